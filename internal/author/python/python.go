// Package python finds an interpreter for the Python SDK, and runs the plugins that pdbench carries in Python.
package python

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	_ "github.com/pdbench/pdbench" // sets sdk.Source
	"github.com/pdbench/pdbench/internal/author/sdk"
	"github.com/pdbench/pdbench/internal/system/program"
)

// Folder is where the SDK and those plugins are in sdk.Source.
const Folder = "framework/python"

// ErrMissing says that no interpreter has the packages.
var ErrMissing = errors.New("no python3 has the packages")

// Find returns an interpreter that can import what the SDK needs, and any further modules.
// It tries them in dir, which should hold nothing that Python might import.
func Find(ctx context.Context, dir string, modules ...string) (string, error) {
	imports := strings.Join(append([]string{"numpy", "scipy", "grpc", "google.protobuf"}, modules...), ", ")
	for _, interpreter := range program.Pythons() {
		probe := exec.CommandContext(ctx, interpreter, "-c", "import "+imports)
		probe.Dir = dir
		if probe.Run() == nil {
			return interpreter, nil
		}
	}
	return "", fmt.Errorf("%w %s", ErrMissing, imports)
}

// Serve runs one of the carried plugins on this process's standard streams, until it ends.
func Serve(ctx context.Context, script string, modules ...string) error {
	// The host removes its socket's folder however this process ends.
	dir, err := os.MkdirTemp(os.Getenv("PLUGIN_UNIX_SOCKET_DIR"), "python")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	interpreter, err := Find(ctx, dir, modules...)
	if err != nil {
		return err
	}
	files, err := fs.Sub(sdk.Source, Folder)
	if err != nil {
		return err
	}
	if err := os.CopyFS(dir, files); err != nil {
		return err
	}
	plugin := exec.CommandContext(ctx, interpreter, "-B", filepath.Join(dir, script))
	plugin.Stdin, plugin.Stdout, plugin.Stderr = os.Stdin, os.Stdout, os.Stderr
	return plugin.Run()
}
