package registry

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/system/program"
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
	var read []os.FileInfo
	for _, dir := range dirs {
		info, err := os.Stat(dir)
		if err != nil || slices.ContainsFunc(read, func(other os.FileInfo) bool { return os.SameFile(info, other) }) {
			continue // such as /bin, where that is /usr/bin
		}
		read = append(read, info)
		for _, name := range pluginNames(dir) {
			file := program.Locate(filepath.Join(dir, name))
			if program.CanRun(file) && !slices.ContainsFunc(found, func(p *Plugin) bool { return p.is(nameOf(file), file) }) {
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

// pluginNames lists a folder's files that are named like plugins. It sorts only those, since PATH has thousands of others.
func pluginNames(dir string) []string {
	folder, err := os.Open(dir)
	if err != nil {
		return nil
	}
	defer folder.Close()
	names, _ := folder.Readdirnames(0)
	names = slices.DeleteFunc(names, func(name string) bool { return !strings.HasPrefix(name, prefix) || !wire.ValidName(nameOf(name)) })
	slices.Sort(names)
	return names
}
