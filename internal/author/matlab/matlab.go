// Package matlab starts Octave or Matlab on a method's file, as the far end of the bridge.
package matlab

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	_ "github.com/pdbench/pdbench" // sets sdk.Source
	"github.com/pdbench/pdbench/internal/author/sdk"
)

// Folder is where the bridge's .m files are in sdk.Source.
const Folder = "framework/matlab"

// ErrMissing says that no interpreter was found.
var ErrMissing = errors.New("it needs Octave or Matlab: put octave on PATH (on Debian: apt install octave), or name one in PDBENCH_MATLAB")

// Find returns the path of the interpreter: that of PDBENCH_MATLAB, or else the one that is preferred, or else the first on PATH.
func Find(preferred string) (string, error) {
	for _, named := range []string{os.Getenv("PDBENCH_MATLAB"), preferred} {
		if named != "" {
			path, err := exec.LookPath(named)
			if err != nil {
				return "", fmt.Errorf("the interpreter %s: %w", named, errors.Unwrap(err))
			}
			return filepath.Abs(path)
		}
	}
	for _, name := range []string{"octave-cli", "octave", "matlab"} {
		if path, err := exec.LookPath(name); err == nil {
			return path, nil
		}
	}
	return "", ErrMissing
}

var functionFile = regexp.MustCompile(`^[A-Za-z]\w*\.m$`)

// Command returns the interpreter, set to serve a file from that file's folder. The bridge's own files are written to scratch.
func Command(interpreter, file, scratch string) (*exec.Cmd, error) {
	if _, err := os.Stat(file); err != nil {
		return nil, err
	}
	name := filepath.Base(file)
	if !functionFile.MatchString(name) {
		return nil, fmt.Errorf("%s cannot hold a function: its name must be letters, digits and underscores, and then .m", file)
	}
	own, err := fs.Sub(sdk.Source, Folder)
	if err != nil {
		return nil, err
	}
	if err := os.CopyFS(scratch, own); err != nil {
		return nil, err
	}
	// Paths go through the environment, which needs no quoting. Matlab may start in a folder of its own choice.
	code := fmt.Sprintf("addpath(getenv('PDBENCH_BRIDGE_FILES')); cd(getenv('PDBENCH_BRIDGE_FOLDER')); pdbench_serve('%s')", strings.TrimSuffix(name, ".m"))
	args := []string{"--no-window-system", "--no-history", "--quiet", "--eval", code}
	if strings.Contains(strings.ToLower(filepath.Base(interpreter)), "matlab") {
		args = []string{"-batch", code}
	}
	folder, err := filepath.Abs(filepath.Dir(file))
	cmd := exec.Command(interpreter, args...)
	cmd.Dir = folder
	cmd.Env = append(cmd.Environ(), "PDBENCH_BRIDGE_FILES="+scratch, "PDBENCH_BRIDGE_FOLDER="+folder)
	return cmd, err
}
