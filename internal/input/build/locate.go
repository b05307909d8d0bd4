package build

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/input/catalog"
	"github.com/pdbench/pdbench/internal/input/suite"
)

// locate finds the files that a key names: beside the suite, or else a data set of that name.
func locate(spec suite.Spec, key string) ([]string, catalog.Set, error) {
	name := spec.Text(key)
	dir := spec.Dir
	if strings.HasPrefix(string(spec.Values[key].Place), "--set") {
		dir = "." // a path on the command line is the shell's
	}
	path := name
	if !filepath.IsAbs(name) {
		path = filepath.Join(dir, name)
	}
	set, known := catalog.Find(name)
	if info, err := os.Stat(path); err == nil && dir != "" && (!known || !info.IsDir()) {
		return []string{path}, catalog.Set{}, nil
	}
	if known {
		paths, err := set.Locate()
		if err != nil {
			err = spec.Values[key].Place.Errorf("%w", err)
		}
		return paths, set, err
	}
	if paths := catalog.Glob(dir, name); kinds[spec.Kind].Program && len(paths) > 0 {
		return paths, set, nil
	}
	return nil, set, spec.Values[key].Place.Errorf("%s: no such file: %s", key, path)
}

// namesFile reports whether a key's value is a file's name and not a word such as diff1.
func namesFile(spec suite.Spec, f suite.Field) bool {
	name := spec.Text(f.Key)
	if f.IsArray() {
		return name != "" && !slices.Contains(f.Choices(), name)
	}
	rule := kinds[spec.Kind].namesFile
	return rule != nil && rule(spec, f.Key)
}

// Files lists the files that a problem reads.
func Files(spec suite.Spec) ([]string, error) {
	var all []string
	for _, f := range suite.Fields(kinds[spec.Kind].keys, spec.Values) {
		if namesFile(spec, f) {
			paths, _, err := locate(spec, f.Key)
			if err != nil {
				return nil, err
			}
			all = append(all, paths...)
		}
	}
	return all, nil
}

// Unnamed returns a problem's parameters without its own name and those of its files.
func Unnamed(spec suite.Spec) map[string]any {
	params := spec.Plain()
	delete(params, "name")
	for _, f := range suite.Fields(kinds[spec.Kind].keys, spec.Values) {
		if namesFile(spec, f) {
			params[f.Key] = "a file"
		}
	}
	return params
}

// Split makes one setting, named after its file, for each file that a `qps` problem's pattern matches.
func Split(spec suite.Spec) []suite.Spec {
	paths, _ := Files(spec)
	if !kinds[spec.Kind].Program || len(paths) == 0 {
		return []suite.Spec{spec}
	}
	var specs []suite.Spec
	for _, path := range paths {
		one := spec
		one.Values = maps.Clone(spec.Values)
		if len(paths) > 1 || !spec.Has("name") {
			one.Values["name"] = suite.Value{V: strings.TrimSpace(spec.Text("name") + " " + catalog.Stem(path))}
		}
		// The path stays as short as it was written, so that results compare between machines.
		one.Dir = filepath.Dir(path)
		one.Values["path"] = suite.Value{V: filepath.Base(path), Place: spec.Place}
		specs = append(specs, one)
	}
	return specs
}
