package registry

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/wire"
)

const prefix = "pdbench-"

// UserDir is the user's plugin folder: PDBENCH_PLUGINS, or pdbench/plugins in the configuration folder.
func UserDir() string {
	dir, err := os.UserConfigDir()
	if err == nil {
		dir = filepath.Join(dir, "pdbench", "plugins")
	}
	return cmp.Or(os.Getenv("PDBENCH_PLUGINS"), dir)
}

// discover finds executables named pdbench-NAME. It passes over relative entries
// of PATH, so that a file in the current folder is never run unasked.
func discover() []*Plugin {
	dirs := slices.DeleteFunc(filepath.SplitList(os.Getenv("PATH")), func(dir string) bool { return !filepath.IsAbs(dir) })
	if dir, err := filepath.Abs(UserDir()); err == nil && UserDir() != "" {
		dirs = append(dirs, dir)
	}
	var found []*Plugin
	for _, dir := range dirs {
		entries, _ := os.ReadDir(dir)
		for _, e := range entries {
			if !strings.HasPrefix(e.Name(), prefix) || !wire.ValidName(nameOf(e.Name())) {
				continue
			}
			file, err := exec.LookPath(filepath.Join(dir, e.Name()))
			if err == nil && !slices.ContainsFunc(found, func(p *Plugin) bool { return p.is(nameOf(file), file) }) {
				found = append(found, &Plugin{Name: nameOf(file), Command: host.Command{Path: file}})
			}
		}
	}
	return found
}

// is reports whether p is this plugin found again: the same file under the same name.
func (p *Plugin) is(name, file string) bool {
	if p.Builtin || p.Name != name {
		return false
	}
	first, errA := os.Stat(p.Command.Path)
	second, errB := os.Stat(file)
	return errA == nil && errB == nil && os.SameFile(first, second)
}
