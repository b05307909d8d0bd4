package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pdbench/pdbench/internal/input/build"
	"github.com/pdbench/pdbench/internal/input/catalog"
	"github.com/pdbench/pdbench/internal/input/dataset"
	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/plugin/guest"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/run/builtin"
	"github.com/pdbench/pdbench/internal/run/registry"
	"github.com/pdbench/pdbench/suites"
)

// newRegistry takes 0 for the default time to start.
func newRegistry(startup time.Duration) (*registry.Registry, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	if err := os.Setenv(executableKey, runningImage(self)); err != nil {
		return nil, err
	}
	var plugins []*registry.Plugin
	add := func(d *pb.Description) {
		plugins = append(plugins, &registry.Plugin{Name: d.GetName(), Builtin: true, Description: d,
			Command: host.Command{Path: runningImage(self), Shown: self, Args: []string{serveArgument, d.GetName()}}})
	}
	for _, m := range builtin.Methods() {
		add(guest.Describe(m))
	}
	for _, solver := range builtin.Solvers() {
		add(describeSolver(solver))
	}
	return registry.New(plugins, startup), nil
}

// runningImage returns a path to this very program that a rebuild or an upgrade does not replace, where the system has one.
func runningImage(executable string) string {
	image := fmt.Sprintf("/proc/%d/exe", os.Getpid())
	if target, err := os.Readlink(image); err == nil && target == executable {
		return image
	}
	return executable
}

func completeAlgorithms(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	r, err := newRegistry(0)
	if err != nil {
		return nil, cobra.ShellCompDirectiveError
	}
	return r.Names(), cobra.ShellCompDirectiveDefault
}

func suiteNames() []string {
	files, _ := fs.Glob(suites.Files, "*.yaml")
	for i, file := range files {
		files[i] = strings.TrimSuffix(file, ".yaml")
	}
	return files
}

var problemsKey = regexp.MustCompile(`(?im)(^|[{,])\s*["']?problems["']?\s*:`)

// namesData tells a file or a set of data from a suite, whose file may have any name.
func namesData(name string) bool {
	if slices.Contains(suiteNames(), strings.ToLower(name)) {
		return false
	}
	info, err := os.Stat(name)
	if err != nil || info.IsDir() {
		_, known := catalog.Find(name)
		return known
	}
	if !info.Mode().IsRegular() || slices.Contains([]string{".yaml", ".yml", ".json"}, strings.ToLower(filepath.Ext(name))) {
		return false
	}
	f, err := os.Open(name)
	if err != nil {
		return false
	}
	defer f.Close()
	head, err := io.ReadAll(io.LimitReader(dataset.Decode(bufio.NewReader(f)), 1<<20))
	return err == nil && !problemsKey.Match(head)
}

// openSuite reads a built-in suite, or else a file.
func openSuite(name string) (*suite.Suite, error) {
	if f, err := suites.Files.Open(strings.ToLower(name) + ".yaml"); err == nil {
		defer f.Close()
		return build.ParseSuite(f, "suite "+strings.ToLower(name), "")
	}
	f, err := os.Open(name)
	if errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(name, `./\`) {
		return nil, fmt.Errorf("unknown suite %.40q; did you mean %q? (`pdbench list` shows all)", name, suite.Nearest(name, suiteNames()))
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", name, errors.Unwrap(err))
	}
	defer f.Close()
	return build.ParseSuite(f, name, filepath.Dir(name))
}

// loadResults reads saved results. Those of the first release lack their parameters' titles.
func loadResults(paths ...string) (*results.Loaded, error) {
	saved, err := results.Load(paths...)
	if err != nil {
		return nil, err
	}
	for _, p := range saved.Problems {
		if p.Titles == nil {
			p.Titles = build.KindNamed(p.Kind).Titles
		}
	}
	return saved, nil
}
