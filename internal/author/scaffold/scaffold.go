// Package scaffold creates a new plugin's folder.
package scaffold

import (
	"bytes"
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"text/template"

	_ "github.com/pdbench/pdbench" // sets sdk.Source
	"github.com/pdbench/pdbench/internal/author/python"
	"github.com/pdbench/pdbench/internal/author/sdk"
	"github.com/pdbench/pdbench/internal/plugin/wire"
)

//go:embed templates
var templates embed.FS

// Languages are those that Options.Language takes.
var Languages = []string{"go", "python"}

// Options describe the plugin.
type Options struct {
	Name, Language string
	Network        bool
}

type plugin struct {
	Options
	// Interpreter is what follows #! in a Python plugin, and Lacking says that it misses a package.
	Interpreter string
	Lacking     bool
	// Requirements is the module's go.mod after its first line.
	Requirements string
}

// Create makes the folder Name in the current one, and returns what to do next.
func Create(ctx context.Context, options Options) (next string, err error) {
	switch {
	case !wire.ValidName(options.Name):
		return "", fmt.Errorf("the name %.70q will not do: use lower-case letters, digits, dashes and underscores, starting with a letter", options.Name)
	case options.Network && options.Language != "go":
		return "", errors.New("--network needs --lang go: the Python SDK has no simulated network")
	}
	if err := os.Mkdir(options.Name, 0o777); errors.Is(err, fs.ErrExist) {
		return "", fmt.Errorf("%s exists already; nothing was changed", options.Name)
	} else if err != nil {
		return "", err
	}
	p := &plugin{Options: options}
	if options.Language == "go" {
		err = p.createGo()
	} else {
		err = p.createPython(ctx)
	}
	if err != nil {
		return "", errors.Join(err, os.RemoveAll(options.Name))
	}
	text, err := p.render("next.txt")
	return string(text), err
}

func (p *plugin) createGo() error {
	module, err := fs.ReadFile(sdk.Source, "go.mod")
	if err != nil {
		return err
	}
	_, p.Requirements, _ = strings.Cut(string(module), "\n")
	return errors.Join(
		p.renderAll(map[string]string{"main.go": "main.go", "main_test.go": "main_test.go", "go.mod": "go.mod", "README.md": "README.md", ".gitignore": "gitignore"}),
		p.copyTree("go.sum", "go.sum"), p.copyTree(".", "sdk"))
}

func (p *plugin) createPython(ctx context.Context) error {
	interpreter, err := python.Find(ctx, p.Name) // the folder is still empty
	p.Interpreter, p.Lacking = interpreter, err != nil
	if !path.IsAbs(interpreter) {
		p.Interpreter = "/usr/bin/env " + python.OnPath
	}
	executable := "pdbench-" + p.Name
	return errors.Join(
		p.renderAll(map[string]string{executable: "plugin.py", "test_plugin.py": "test_plugin.py", "README.md": "README.md", ".gitignore": "gitignore"}),
		os.Chmod(filepath.Join(p.Name, executable), 0o755), p.copyTree(path.Join(python.Folder, "pdbench_sdk"), "pdbench_sdk"))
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
			err = p.write(file, content)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *plugin) write(file string, content []byte) error {
	file = filepath.Join(p.Name, file)
	return errors.Join(os.MkdirAll(filepath.Dir(file), 0o777), os.WriteFile(file, content, 0o666))
}

// copyTree copies a file or folder of the SDK, without tests or the other language.
func (p *plugin) copyTree(from, to string) error {
	return fs.WalkDir(sdk.Source, from, func(name string, entry fs.DirEntry, err error) error {
		if name == python.Folder {
			return fs.SkipDir
		}
		if err != nil || entry.IsDir() || strings.HasSuffix(name, "_test.go") {
			return err
		}
		content, err := fs.ReadFile(sdk.Source, name)
		if err != nil {
			return err
		}
		relative, _ := filepath.Rel(from, name)
		return p.write(filepath.Join(to, relative), content)
	})
}
