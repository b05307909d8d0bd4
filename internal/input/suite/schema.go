package suite

import (
	"math"
	"slices"

	"github.com/pdbench/pdbench/internal/input/dataset"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/output/results"
)

type valueType int

const (
	text   valueType = iota // one of choices, if there are any
	whole                   // at least min
	number                  // at least min, or one of choices
	flag
	array // a file, {values: …}, a number for every entry, or one of choices
	names // of columns: one, or a list that is no sweep
)

// Field is a key that a suite may have. Nested keys are joined by dots.
type Field struct {
	Key      string
	Default  any
	kind     valueType
	choices  []string
	min, max float64
	required bool
	// only lists the values of the sibling key `type` to which this one applies.
	only []string
	// takesOperators says that it may be {operator: NAME, …}, and inFull that --set must not take it for its last part.
	takesOperators, inFull bool
}

// Positive as a minimum means "above zero".
const Positive = math.SmallestNonzeroFloat64

// Count is a key for a whole number. Its default is an int, or nil for none.
func Count(key string, least float64, standard any) Field {
	if v, ok := standard.(int); ok {
		standard = float64(v)
	}
	return Field{Key: key, kind: whole, min: least, max: dataset.MaxDimension, Default: standard}
}

// Decimal is a key for a number, or one of some words. Its default is a float64, or nil for none.
func Decimal(key string, least float64, standard any, words ...string) Field {
	return Field{Key: key, kind: number, min: least, Default: standard, choices: words}
}

// Choice is a key for one of some words, the first by default.
func Choice(key string, words ...string) Field {
	return Field{Key: key, choices: words, Default: words[0]}
}

// Switch is a key for true or false, the latter by default.
func Switch(key string) Field { return Field{Key: key, kind: flag, Default: false} }

// Array is a key for a matrix or a vector, or one of some words.
func Array(key string, words ...string) Field {
	return Field{Key: key, kind: array, choices: words}
}

// Matrix is an Array that may also be {operator: NAME, …}.
func Matrix(key string, words ...string) Field {
	f := Array(key, words...)
	f.takesOperators = true
	return f
}

// InFull keeps --set from taking the key for its last part, which an older key has too.
func (f Field) InFull() Field {
	f.inFull = true
	return f
}

// OnlyFor limits the key to some values of its sibling `type`.
func (f Field) OnlyFor(types ...string) Field {
	f.only = types
	return f
}

// Required makes the key's absence an error.
func (f Field) Required() Field {
	f.required = true
	return f
}

// Optional removes the default.
func (f Field) Optional() Field {
	f.Default = nil
	return f
}

// UpTo sets the largest value.
func (f Field) UpTo(most float64) Field {
	f.max = most
	return f
}

// readingKeys say how to read a file.
var readingKeys = []Field{
	Choice("format", dataset.Formats()...).Optional(), {Key: "variable"}, {Key: "sheet"},
	{Key: "column"}, {Key: "columns", kind: names}, {Key: "exclude", kind: names}, {Key: "where"}, {Key: "header", kind: flag}, {Key: "row_names", kind: flag}, Count("skip", 0, nil),
	Choice("delimiter", ",", ";", "|", ":", "\t", " ", "tab", "space").Optional(), Choice("decimal", ".", ",").Optional(),
	Count("base", 0, nil).UpTo(1), Count("width", 1, nil),
}

// FileKeys may stand beside `path` wherever a file is named.
var FileKeys = slices.Concat(readingKeys, []Field{
	{Key: "transpose", kind: flag}, Decimal("multiply", math.Inf(-1), nil), Decimal("add", math.Inf(-1), nil), {Key: "log", kind: flag}, {Key: "center", kind: flag},
	Choice("normalize", "none", "max").Optional(),
})

// Kinds holds the keys of each kind of problem, besides `kind` and `name`.
type Kinds map[string][]Field

func (k Kinds) fieldsOf(kind string) []Field {
	return slices.Concat([]Field{{Key: "kind"}, {Key: "name"}, Choice(ifMissingKey, "error", "skip").Optional()}, k[kind])
}

// ifMissingKey says what becomes of a problem whose files are not there.
const ifMissingKey = "if_missing"

// Policies are the ways of choosing steps.
var Policies = []string{"theory", "paper", "tuned"}

// MaxSeed keeps reported seeds apart from the one that tuning uses.
const MaxSeed = math.MaxInt32

var (
	stepsField   = Choice("steps", Policies...)
	iterateField = Choice("iterate", "last", "average")

	// Settings are the keys of a suite that take one value.
	Settings = []Field{
		{Key: "name"}, {Key: "description"}, Count("seeds", 1, 1).UpTo(10_000), Count("seed", 0, 1).UpTo(MaxSeed - 10_000),
		Decimal("reference_effort", Positive, nil).UpTo(1e6), Choice("cost", results.Costs...).Optional(), Decimal("stop.max_work", Positive, nil),
		Choice("stop.metric", results.Metrics...), Decimal("stop.tol", 0, 1e-6), Decimal("stop.max_epochs", Positive, nil),
		Count("stop.max_iterations", 1, nil).UpTo(1e15), {Key: "stop.timeout", Default: "60s"}, Choice("stop.iterate", iterateField.choices...),
	}

	// Options are the keys that every algorithm takes beside its own parameters.
	Options = []Field{
		Choice("form", problem.Forms...).Optional(), stepsField.Optional(), iterateField.Optional(),
		Choice("gradient", "full", "sgd", "saga", "lsvrg"), Count("batch", 1, 1), Choice("sampling", "replacement", "reshuffle"),
		Choice("schedule", "sqrt", "horizon", "strong"), Count("horizon", 1, nil).UpTo(1e15), Decimal("mu", Positive, nil),
		Choice("solver", "auto", "cholesky", "cg"), Decimal("solver_tol", Positive, 1e-10).UpTo(0.5),
		Switch("boost"), Choice("scale", "none", "ruiz", "ruiz-pc", "auto"), Choice("accelerate", "none", "average", "halpern", "anderson", "hybrid"),
		Switch("reweight"), Switch("diagonal"),
	}
)

// Choices lists the words that the key takes.
func (f Field) Choices() []string {
	if f.kind == flag {
		return []string{"false", "true"}
	}
	return f.choices
}

// IsArray reports whether the key takes a matrix or a vector.
func (f Field) IsArray() bool { return f.kind == array }
