package scaffold

import (
	"errors"
	"go/parser"
	"go/token"
	"go/version"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/mod/semver"
)

// renewedModule returns a plugin's go.mod and go.sum with today's needs. Nothing of the author's is dropped or lowered.
func renewedModule(dir string, own *modfile.File) (files map[string][]byte, err error) {
	needs, err := readNeeds()
	if err != nil {
		return nil, err
	}
	if own.Go == nil || version.Compare("go"+own.Go.Version, "go"+needs.goVersion) < 0 {
		if err := own.AddGoStmt(needs.goVersion); err != nil {
			return nil, err
		}
	}
	for _, need := range needs.modules {
		at := slices.IndexFunc(own.Require, func(r *modfile.Require) bool { return r.Mod.Path == need.Path })
		if at < 0 {
			own.AddNewRequire(need.Path, need.Version, true)
		} else if semver.Compare(own.Require[at].Mod.Version, need.Version) < 0 {
			err = errors.Join(err, own.AddRequire(need.Path, need.Version))
		}
	}
	for _, path := range leftovers(dir, own) {
		err = errors.Join(err, own.DropRequire(path))
	}
	own.Cleanup()
	own.SortBlocks()
	text, errFormat := own.Format()
	sums, errSums := os.ReadFile(filepath.Join(dir, "go.sum"))
	if errors.Is(errSums, fs.ErrNotExist) {
		errSums = nil
	}
	return map[string][]byte{"go.mod": text, "go.sum": joinSums(sums, needs.sums)}, errors.Join(err, errFormat, errSums)
}

// leftovers lists the requirements that came with the old SDK, and that nothing needs.
// There are none if the author imports any further module, since that may need any of them.
func leftovers(dir string, own *modfile.File) (paths []string) {
	text, _ := os.ReadFile(filepath.Join(dir, goSDK.folder, "go.mod"))
	old, err := modfile.Parse("go.mod", text, nil)
	if err != nil || len(own.Tool) > 0 || !importsOnly(dir, slices.Concat(neededModules, []string{sdkModule, own.Module.Mod.Path})) {
		return nil
	}
	for _, r := range own.Require {
		cameWithIt := slices.ContainsFunc(old.Require, func(then *modfile.Require) bool { return then.Mod == r.Mod })
		if cameWithIt && !slices.Contains(neededModules, r.Mod.Path) {
			paths = append(paths, r.Mod.Path)
		}
	}
	return paths
}

var errOtherImport = errors.New("a file imports another module")

// importsOnly reports whether the author's Go files keep to the standard library and these modules.
func importsOnly(dir string, modules []string) bool {
	return filepath.WalkDir(dir, func(name string, _ fs.DirEntry, err error) error {
		if name == filepath.Join(dir, goSDK.folder) {
			return fs.SkipDir
		}
		if err != nil || filepath.Ext(name) != ".go" {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			path := strings.Trim(spec.Path.Value, "\"`")
			host, _, _ := strings.Cut(path, "/")
			holds := func(module string) bool { return path == module || strings.HasPrefix(path, module+"/") }
			if strings.Contains(host, ".") && !slices.ContainsFunc(modules, holds) {
				return errOtherImport
			}
		}
		return nil
	}) == nil
}

func joinSums(own, needed []byte) []byte {
	var lines []string
	for line := range strings.Lines(string(own) + "\n" + string(needed)) {
		if trimmed := strings.TrimSpace(line); trimmed != "" {
			lines = append(lines, trimmed+"\n")
		}
	}
	slices.Sort(lines)
	return []byte(strings.Join(slices.Compact(lines), ""))
}
