package registry

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/system/program"
)

// sourceExtensions are those of the files that a script may load while it runs.
var sourceExtensions = []string{".py", ".pyx", ".pyd", ".so", ".dylib", ".m", ".oct", ".mex", ".jl", ".r", ".sh"}

// mostEntries bounds the search of a script's folder, which may be a whole home. Nearer folders come first.
const mostEntries = 50_000

// Sources lists the files beside the executable that the plugin's results depend on: for a script every
// source file under its folder, since it may import any of them late, and whatever the plugin names itself.
func (p *Plugin) Sources() []string {
	if p.Builtin {
		return nil
	}
	executable, err := filepath.EvalSymlinks(p.Command.Path)
	if err != nil {
		return nil
	}
	var files, folders []string
	if program.IsScript(executable) {
		folders = []string{filepath.Dir(executable)}
	}
	for _, path := range p.Description.GetSources() {
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			folders = append(folders, path)
		} else {
			files = append(files, path)
		}
	}
	files = append(files, sourcesUnder(folders)...)
	slices.Sort(files)
	return slices.DeleteFunc(slices.Compact(files), func(path string) bool { return path == executable })
}

func sourcesUnder(queue []string) (files []string) {
	visited := map[string]bool{}
	roots := len(queue)
	for i, seen := 0, 0; i < len(queue) && seen < mostEntries; i++ {
		dir, err := filepath.EvalSymlinks(queue[i])
		if err != nil || visited[dir] || i >= roots && holdsNoSource(dir) {
			continue
		}
		visited[dir] = true
		entries, _ := os.ReadDir(dir) // what cannot be listed can hardly be imported
		seen += len(entries)
		for _, e := range entries {
			path := filepath.Join(dir, e.Name())
			switch {
			case e.Name()[0] == '.':
			case slices.Contains(sourceExtensions, strings.ToLower(filepath.Ext(path))):
				files = append(files, path)
			case e.IsDir() || e.Type()&os.ModeSymlink != 0:
				queue = append(queue, path)
			}
		}
	}
	return files
}

// holdsNoSource knows installed packages and folders of results.
func holdsNoSource(dir string) bool {
	has := func(name string) bool { _, err := os.Stat(filepath.Join(dir, name)); return err == nil }
	return slices.Contains([]string{"__pycache__", "site-packages", "dist-packages", "node_modules"}, filepath.Base(dir)) ||
		has("pyvenv.cfg") || has("conda-meta") || has("runs") && has("provenance")
}
