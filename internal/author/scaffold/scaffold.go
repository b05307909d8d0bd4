// Package scaffold creates a new plugin's folder, and renews the SDK in an old one.
package scaffold

import (
	"bytes"
	"cmp"
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"text/template"

	"golang.org/x/mod/module"

	"github.com/pdbench/pdbench/internal/author/matlab"
	"github.com/pdbench/pdbench/internal/author/python"
	"github.com/pdbench/pdbench/internal/plugin/wire"
)

//go:embed templates
var templates embed.FS

// Languages are those that Options.Language takes.
var Languages = []string{"go", "python", "matlab"}

// Options describe the plugin.
type Options struct {
	Name, Language string
	Network        bool
}

// plugin is what the templates see.
type plugin struct {
	Options
	// Source is the file with the iteration.
	Source string
	// Interpreter is what follows #! in a Python plugin. Lacking says that the language's interpreter, or a package, is missing.
	Interpreter string
	Lacking     bool
	// These are for go.mod.
	GoVersion    string
	Requirements []module.Version
}

// Create makes the folder Name in the current one, and returns what to do next.
func Create(ctx context.Context, options Options) (next string, err error) {
	switch {
	case !wire.ValidName(options.Name):
		return "", fmt.Errorf("the name %.70q will not do: use lower-case letters, digits, dashes and underscores, starting with a letter", options.Name)
	case options.Network && options.Language == "matlab":
		return "", errors.New("--network needs --lang go or python: the bridge to Matlab serves a single machine")
	}
	if err := os.Mkdir(options.Name, 0o777); errors.Is(err, fs.ErrExist) {
		return "", fmt.Errorf("%s exists already; nothing was changed", options.Name)
	} else if err != nil {
		return "", err
	}
	p := &plugin{Options: options}
	switch options.Language {
	case "go":
		err = p.createGo()
	case "python":
		err = p.createPython(ctx)
	default:
		err = p.createMatlab()
	}
	if err != nil {
		return "", errors.Join(err, os.RemoveAll(options.Name))
	}
	text, err := p.render("next.txt")
	return string(text), err
}

func (p *plugin) executable() string { return "pdbench-" + p.Name }

func (p *plugin) createGo() error {
	needs, err := readNeeds()
	if err != nil {
		return err
	}
	p.Source, p.GoVersion, p.Requirements = "main.go", needs.goVersion, needs.modules
	return errors.Join(
		p.renderAll(map[string]string{"main.go": "main.go", "main_test.go": "main_test.go", "go.mod": "go.mod", "README.md": "README.md", ".gitignore": "gitignore"}),
		os.WriteFile(filepath.Join(p.Name, "go.sum"), needs.sums, 0o666),
		goSDK.writeTo(filepath.Join(p.Name, goSDK.folder)))
}

func (p *plugin) createPython(ctx context.Context) error {
	interpreter, err := python.Find(ctx, p.Name) // the folder is still empty
	p.Source, p.Interpreter, p.Lacking = p.executable(), interpreter, err != nil
	if !path.IsAbs(interpreter) {
		p.Interpreter = "/usr/bin/env " + cmp.Or(interpreter, "python3")
	}
	source := "plugin.py"
	if p.Network {
		source = "agent.py"
	}
	return errors.Join(
		p.renderAll(map[string]string{p.executable(): source, "test_plugin.py": "test_plugin.py", "README.md": "README.md", ".gitignore": "gitignore"}),
		os.Chmod(filepath.Join(p.Name, p.executable()), 0o755),
		pythonSDK.writeTo(filepath.Join(p.Name, pythonSDK.folder)))
}

func (p *plugin) createMatlab() error {
	_, err := matlab.Find("")
	p.Source, p.Lacking = "method.m", err != nil
	files := map[string]string{p.Source: "method.m", p.executable(): "launcher.sh", "README.md": "README.md"}
	if runtime.GOOS == "windows" {
		files[p.executable()+".cmd"] = "launcher.cmd"
	}
	return errors.Join(p.renderAll(files), os.Chmod(filepath.Join(p.Name, p.executable()), 0o755))
}

func (p *plugin) render(name string) ([]byte, error) {
	t, err := template.ParseFS(templates, "templates/"+name+".tmpl")
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = t.Execute(&out, p)
	return out.Bytes(), err
}

// renderAll takes the template of each file.
func (p *plugin) renderAll(files map[string]string) error {
	for file, name := range files {
		content, err := p.render(name)
		if err == nil {
			err = os.WriteFile(filepath.Join(p.Name, file), content, 0o666)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
