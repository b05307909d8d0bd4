package suite

import (
	"math"
	"slices"

	"github.com/pdbench/pdbench/internal/input/dataset"
	"github.com/pdbench/pdbench/internal/model/problem"
)

type valueType int

const (
	text   valueType = iota // one of choices, if there are any
	whole                   // at least min
	number                  // at least min, or one of choices
	flag
	array // a file, {values: …}, a number for every entry, or one of choices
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
}

// tiny as a minimum means "above zero".
const tiny = math.SmallestNonzeroFloat64

func count(key string, least float64, value any) Field {
	if v, ok := value.(int); ok {
		value = float64(v)
	}
	return Field{Key: key, kind: whole, min: least, max: dataset.MaxDimension, Default: value}
}

func decimal(key string, least float64, value any, words ...string) Field {
	return Field{Key: key, kind: number, min: least, Default: value, choices: words}
}

// choice takes the first of its words by default.
func choice(key string, words ...string) Field {
	return Field{Key: key, choices: words, Default: words[0]}
}

func file(key string, value any, words ...string) Field {
	return Field{Key: key, kind: array, Default: value, choices: words}
}

func (f Field) onlyFor(types ...string) Field { f.only = types; return f }
func (f Field) needed() Field                 { f.required = true; return f }
func (f Field) optional() Field               { f.Default = nil; return f }
func (f Field) upTo(most float64) Field       { f.max = most; return f }

// fileKeys may stand beside `path` wherever a file is named.
var fileKeys = []Field{
	choice("format", dataset.Formats...).optional(), {Key: "variable"},
	{Key: "column"}, {Key: "exclude"}, {Key: "where"}, {Key: "header", kind: flag}, count("skip", 0, nil),
	choice("delimiter", ",", ";", "|", ":", "\t", " ", "tab", "space").optional(), choice("decimal", ".", ",").optional(),
	count("base", 0, nil).upTo(1), count("width", 1, nil),
	{Key: "transpose", kind: flag}, decimal("add", math.Inf(-1), nil), {Key: "log", kind: flag}, {Key: "center", kind: flag},
	choice("normalize", "none", "max").optional(),
}

// Kinds holds the keys of each kind of problem, besides `kind` and `name`.
var Kinds = map[string][]Field{
	"genlasso": {
		count("n", 1, 500), count("blocks", 1, 10), count("penalty_rows", 0, 20), count("constraint_rows", 0, 20),
		choice("design", "unit", "raw"), decimal("norm", tiny, 1e3), decimal("cond", 1, 1.0),
	},
	"files": {
		choice("loss.type", problem.Squares, problem.Logistic, problem.Huber), file("loss.matrix", nil, "identity"), file("loss.target", nil),
		decimal("loss.scale", 0, 1.0, "mean"), decimal("loss.ridge", 0, 0.0), count("loss.blocks", 1, nil),
		decimal("loss.delta", tiny, 1.0).onlyFor(problem.Huber),
		choice("penalty.type", "l1", "l2", "group-l2", "linf", "elastic-net", "huber", "hinge", "box", "nonneg",
			"simplex", "l1-ball", "l2-ball", "nuclear", "tv"),
		decimal("penalty.weight", 0, 1.0), file("penalty.matrix", nil, "identity", "diff1", "diff2", "grad2d"),
		file("penalty.weights", nil).onlyFor("l1", "group-l2", "elastic-net", "huber", "hinge"),
		file("penalty.groups", nil).onlyFor("group-l2"), count("penalty.group_size", 1, nil).onlyFor("group-l2"),
		decimal("penalty.ridge", 0, 1.0).onlyFor("elastic-net"), decimal("penalty.delta", tiny, 1.0).onlyFor("huber"),
		file("penalty.labels", nil).onlyFor("hinge"),
		file("penalty.lower", nil).onlyFor("box"), file("penalty.upper", nil).onlyFor("box"),
		decimal("penalty.radius", tiny, 1.0).onlyFor("simplex", "l1-ball", "l2-ball"), count("penalty.rows", 1, nil),
		file("constraint.matrix", nil, "identity", "ones"), file("constraint.rhs", nil).needed(),
	},
	"qps": {Field{Key: "path"}.needed()},
	"network": {
		file("data", nil), count("rows", 1, nil), count("n", 1, nil),
		choice("loss", problem.Logistic, problem.Squares), decimal("ridge", 0, 1.0), count("blocks", 1, nil),
		count("agents", 2, 10).upTo(100_000), {Key: "topology", Default: "ring"},
		count("penalty_rows", 0, 5), decimal("weight", 0, 0.5), decimal("norm", tiny, nil),
	},
	"tv":            {choice("signal", "steps", "trend", "image"), count("n", 3, 1000), decimal("noise", 0, 0.1), decimal("weight", 0, 1.0)},
	"compositional": {count("n", 2, 50), count("rows", 2, 100), count("blocks", 1, nil), decimal("noise", 0, 0.5), decimal("weight", 0, 0.1)},
}

func problemFields(kind string) []Field {
	return slices.Concat([]Field{{Key: "kind"}, {Key: "name"}}, Kinds[kind])
}

// Policies are the ways of choosing steps.
var Policies = []string{"theory", "paper", "tuned"}

// MaxSeed keeps reported seeds apart from the one that tuning uses.
const MaxSeed = math.MaxInt32

var (
	stepsField   = choice("steps", Policies...)
	iterateField = choice("iterate", "last", "average")

	// settingFields are the keys of a suite that take one value.
	settingFields = []Field{
		{Key: "name"}, {Key: "description"}, count("seeds", 1, 1).upTo(10_000), count("seed", 0, 1).upTo(MaxSeed - 10_000),
		choice("stop.metric", "auto", "distance", "kkt"), decimal("stop.tol", 0, 1e-6), decimal("stop.max_epochs", tiny, nil),
		count("stop.max_iterations", 1, nil).upTo(1e15), {Key: "stop.timeout", Default: "60s"}, choice("stop.iterate", iterateField.choices...),
	}

	// Options are the keys that every algorithm takes beside its own parameters.
	Options = []Field{
		choice("form", problem.Forms...).optional(), stepsField.optional(), iterateField.optional(),
		choice("gradient", "full", "sgd", "saga", "lsvrg"), count("batch", 1, 1), choice("sampling", "replacement", "reshuffle"),
		choice("schedule", "sqrt", "horizon", "strong"), count("horizon", 1, nil).upTo(1e15), decimal("mu", tiny, nil),
		choice("solver", "auto", "cholesky", "cg"), decimal("solver_tol", tiny, 1e-10).upTo(0.5),
	}
)

// Choices lists the words that the key takes.
func (f Field) Choices() []string { return f.choices }

// IsArray reports whether the key takes a matrix or a vector.
func (f Field) IsArray() bool { return f.kind == array }
