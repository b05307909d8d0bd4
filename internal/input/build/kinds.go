package build

import (
	"io"
	"maps"
	"slices"

	"github.com/pdbench/pdbench/internal/input/suite"
)

// kinds is the one place that names the kinds of problem. Each has a file of its own.
var kinds map[string]Kind

func init() { // as a plain initialiser the table would refer to itself, through the builders
	kinds = map[string]Kind{
		"genlasso":      genlassoKind,
		"files":         filesKind,
		"qps":           qpsKind,
		"program":       programKind,
		"network":       networkKind,
		"imaging":       imagingKind,
		"tv":            tvKind,
		"compositional": compositionalKind,
	}
}

// Kind is what the rest of pdbench may know about a kind of problem.
type Kind struct {
	// Seeded says that a seed redraws the problem.
	Seeded bool
	// Network says that the problem is shared among agents.
	Network bool
	// PaperSteps says that the step policy `paper` is defined for it.
	PaperSteps bool
	// Program says that it is a linear or quadratic program, from a file that a pattern may name.
	Program bool
	// Titles has the names in tables of the keys that are not shown as they are written.
	Titles map[string]string

	keys  []suite.Field
	build func(*job) (*Instance, error)
	// memory is nil where the sizes of the files are the best guess.
	memory func(suite.Spec, Needs) Memory
	// shareKey is nil where problems have no data in common.
	shareKey func(spec suite.Spec, seed int64) string
	// namesFile tells which keys, other than arrays, name files. It may be nil.
	namesFile func(spec suite.Spec, key string) bool
}

// KindNamed returns the zero Kind for a name that it does not know.
func KindNamed(name string) Kind { return kinds[name] }

// KindsWithPaperSteps lists the kinds for which the policy `paper` is defined.
func KindsWithPaperSteps() []string {
	names := slices.Sorted(maps.Keys(kinds))
	return slices.DeleteFunc(names, func(name string) bool { return !kinds[name].PaperSteps })
}

// Keys returns the keys of every kind.
func Keys() suite.Kinds {
	keys := suite.Kinds{}
	for name, kind := range kinds {
		keys[name] = kind.keys
	}
	return keys
}

// ParseSuite reads a suite of these kinds. file names it in errors, and dir is where its paths start from.
func ParseSuite(raw io.Reader, file, dir string) (*suite.Suite, error) {
	return suite.Parse(raw, file, dir, Keys())
}

// ShareKey is the same for problems that are best built in one Workspace, and "" for one that shares nothing.
func ShareKey(spec suite.Spec, seed int64) string {
	if key := kinds[spec.Kind].shareKey; key != nil {
		return key(spec, seed)
	}
	return ""
}
