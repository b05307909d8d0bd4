package main

import (
	"bytes"
	"debug/buildinfo"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

const mainPackage = "github.com/pdbench/pdbench/cmd/pdbench"

// completions gives each shell's file the name under which that shell looks for it.
var completions = map[string]string{"bash": "pdbench.bash", "zsh": "_pdbench", "fish": "pdbench.fish", "powershell": "pdbench.ps1"}

// builder holds what all targets share.
type builder struct {
	scratch, version string
	common           files
}

func output(cmd *exec.Cmd) ([]byte, error) {
	cmd.Stderr = os.Stderr
	return cmd.Output()
}

// goFor runs the go command for a target, with the user's settings that would change the binary set aside.
func goFor(target string, args ...string) ([]byte, error) {
	system, processor, _ := strings.Cut(target, "/")
	cmd := exec.Command("go", args...)
	cmd.Env = append(os.Environ(), "GOOS="+system, "GOARCH="+processor,
		"CGO_ENABLED=0", "GOAMD64=v1", "GOARM64=v8.0", "GOFLAGS=-mod=readonly", "GOEXPERIMENT=", "GOFIPS140=off", "GOWORK=off")
	return output(cmd)
}

// compile returns the path of a target's binary.
func (b *builder) compile(target string) (string, error) {
	path := filepath.Join(b.scratch, target, "pdbench")
	if strings.HasPrefix(target, "windows/") {
		path += ".exe"
	}
	_, err := goFor(target, "build", "-trimpath", "-ldflags=-s -w", "-o", path, mainPackage)
	return path, err
}

func newBuilder() (*builder, error) {
	scratch, err := os.MkdirTemp("", "pdbench-release")
	if err != nil {
		return nil, err
	}
	b := &builder{scratch: scratch, common: files{}}
	if err := errors.Join(b.askOwnBinary(), b.addManual()); err != nil {
		return nil, errors.Join(err, os.RemoveAll(scratch))
	}
	return b, nil
}

// askOwnBinary takes the version and the completions from this computer's binary.
func (b *builder) askOwnBinary() error {
	binary, err := b.compile(runtime.GOOS + "/" + runtime.GOARCH)
	if err != nil {
		return err
	}
	info, err := buildinfo.ReadFile(binary)
	if err != nil {
		return err
	}
	b.version = strings.Trim(info.Main.Version, "()") // outside git it is (devel)
	for shell, name := range completions {
		b.common["completions/"+name], err = output(exec.Command(binary, "completion", shell))
		if err != nil {
			return err
		}
	}
	return nil
}

func (b *builder) addManual() error {
	root, err := output(exec.Command("go", "list", "-f", "{{.Module.Dir}}", mainPackage))
	if err != nil {
		return err
	}
	checkout := os.DirFS(string(bytes.TrimSpace(root)))
	pages, _ := fs.Glob(checkout, "docs/[a-z]*")
	for _, name := range append(pages, "README.md") {
		b.common[name], err = fs.ReadFile(checkout, name)
		if err != nil {
			return err
		}
	}
	return nil
}

// licences returns those of the libraries in a target's binary, which ask to go along with it.
func licences(target string) (files, error) {
	modules, err := goFor(target, "list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}", mainPackage)
	if err != nil {
		return nil, err
	}
	found := files{}
	for _, line := range slices.Compact(slices.Sorted(strings.Lines(string(modules)))) {
		module, dir, _ := strings.Cut(strings.TrimSpace(line), " ")
		entries, err := os.ReadDir(dir)
		if err != nil {
			return nil, err
		}
		for _, e := range entries {
			if e.IsDir() || !isLicence(e.Name()) {
				continue
			}
			found["licences/"+module+"/"+e.Name()], err = os.ReadFile(filepath.Join(dir, e.Name()))
			if err != nil {
				return nil, err
			}
		}
	}
	return found, nil
}

func isLicence(name string) bool {
	return slices.ContainsFunc([]string{"LICEN", "COPYING", "NOTICE"}, func(start string) bool { return strings.HasPrefix(strings.ToUpper(name), start) })
}

// archive returns a target's archive and its name.
func (b *builder) archive(target string) (name string, content []byte, err error) {
	binary, err := b.compile(target)
	if err != nil {
		return "", nil, err
	}
	all, err := licences(target)
	if err != nil {
		return "", nil, err
	}
	maps.Copy(all, b.common)
	all[filepath.Base(binary)], err = os.ReadFile(binary)
	if err != nil {
		return "", nil, err
	}
	folder := fmt.Sprintf("pdbench_%s_%s", b.version, strings.ReplaceAll(target, "/", "_"))
	if strings.HasPrefix(target, "windows/") {
		content, err = all.zip(folder)
		return folder + ".zip", content, err
	}
	content, err = all.tarGz(folder)
	return folder + ".tar.gz", content, err
}
