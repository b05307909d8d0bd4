// Package results is the saved format, which docs/results.md describes.
// Fields may be added; any other change needs a new Format and a migration.
package results

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/pdbench/pdbench/internal/input/suite"
)

// Format is the version that this pdbench writes.
const Format = 1

// How a run ended.
const (
	Converged   = "converged"
	Budget      = "budget"
	Timeout     = "timeout"
	Diverged    = "diverged"
	Crashed     = "crashed"
	Unsupported = "unsupported"
)

// The metrics.
const (
	Distance = "distance"
	KKT      = "kkt"
)

// Document is what `--format json` prints.
type Document struct {
	Format     int              `json:"format"`
	Suite      string           `json:"suite"`
	Problems   []*Problem       `json:"problems"`
	Runs       []*Run           `json:"runs"`
	Missing    []Identity       `json:"missing,omitempty"`
	Published  *suite.Published `json:"published,omitempty"`
	Provenance []*Provenance    `json:"provenance"`
}

// Problem is one instance: a setting, and a seed if that redraws it.
type Problem struct {
	ID     string         `json:"id"`
	Kind   string         `json:"kind"`
	Params map[string]any `json:"params"`
	Seed   *int64         `json:"seed,omitempty"`
	// Data is a hash of the files that it reads.
	Data        string    `json:"data,omitempty"`
	Variables   int       `json:"variables,omitempty"`
	SpectralGap float64   `json:"spectral_gap,omitempty"`
	Metric      string    `json:"metric"`
	Reference   Reference `json:"reference"`
	Notes       []string  `json:"notes,omitempty"`
	// Error says why it could not be built; it then has no runs.
	Error string `json:"error,omitempty"`
}

// Reference is the optimum that runs are judged against.
type Reference struct {
	Certified bool    `json:"certified"`
	Unique    bool    `json:"unique"`
	Objective Float   `json:"objective"`
	KKT       Float   `json:"kkt"`
	X         []Float `json:"x,omitempty"`
}

// Identity says which run this is. Runs of one Slot differ at most in their
// inputs' content and their stopping rule; Key covers those too.
type Identity struct {
	Problem   string `json:"problem"`
	Algorithm string `json:"algorithm"`
	// Label is the name in tables, with the options that the user set.
	Label  string `json:"label"`
	Policy string `json:"policy"`
	Seed   int64  `json:"seed"`
	Slot   string `json:"slot"`
	Key    string `json:"key"`
}

// Run is one algorithm on one problem with one seed.
type Run struct {
	Identity
	Params   map[string]any `json:"params"`
	Status   string         `json:"status"`
	Message  string         `json:"message"`
	Warnings []string       `json:"warnings,omitempty"`

	Iterations    int64   `json:"iterations"`
	Epochs        float64 `json:"epochs"`
	Error         Float   `json:"error"`
	Objective     Float   `json:"objective"`
	Infeasibility Float   `json:"infeasibility"`
	Disagreement  *Float  `json:"disagreement,omitempty"`
	SetupSeconds  float64 `json:"setup_seconds"`
	SolveSeconds  float64 `json:"solve_seconds"`
	Counts        Counts  `json:"counts"`
	Stop          Stop    `json:"stop"`
	Tuning        *Tuning `json:"tuning,omitempty"`
	X             []Float `json:"x,omitempty"`
	Trace         Trace   `json:"trace"`

	Plugin     Plugin    `json:"plugin"`
	Kernels    string    `json:"kernels"`
	Threads    int       `json:"threads"`
	Jobs       int       `json:"jobs"`
	Provenance string    `json:"provenance"`
	Finished   time.Time `json:"finished"`
}

// Counts are oracle calls; on a network, the mean over the agents, except for NumbersSent.
type Counts struct {
	Gradients   float64 `json:"gradients"`
	Proxes      float64 `json:"proxes"`
	Products    float64 `json:"k_products"`
	Solves      float64 `json:"solves"`
	Rounds      float64 `json:"rounds"`
	NumbersSent float64 `json:"numbers_sent"`
}

// Stop is the rule that the run was judged by. A zero limit is none.
type Stop struct {
	Metric         string  `json:"metric"`
	Iterate        string  `json:"iterate"`
	Tol            float64 `json:"tol"`
	MaxEpochs      float64 `json:"max_epochs"`
	MaxIterations  int64   `json:"max_iterations"`
	TimeoutSeconds float64 `json:"timeout_seconds"`
}

// Tuning is the cost and the outcome of the search for a run's steps.
type Tuning struct {
	Trials  int     `json:"trials"`
	Seed    int64   `json:"seed"`
	Epochs  float64 `json:"epochs"`
	Seconds float64 `json:"seconds"`
	// Point is the chosen (s, t) of the convergence region; it is absent if the theory's steps won.
	Point []float64 `json:"point,omitempty"`
}

// Trace has one entry in each list for each recorded iteration. Seconds include the set-up.
type Trace struct {
	Iterations []float64 `json:"iterations"`
	Epochs     []float64 `json:"epochs"`
	Seconds    []float64 `json:"seconds"`
	Rounds     []float64 `json:"rounds,omitempty"`
	Error      []Float   `json:"error"`
}

// Plugin is the executable that ran.
type Plugin struct {
	Name   string `json:"name"`
	SHA256 string `json:"sha256"`
}

// Provenance describes one call of `pdbench run`.
type Provenance struct {
	ID        string    `json:"id"`
	Version   string    `json:"version"`
	Go        string    `json:"go"`
	System    string    `json:"system"`
	CPU       string    `json:"cpu"`
	Started   time.Time `json:"started"`
	Arguments []string  `json:"arguments"`
	Seeds     []int64   `json:"seeds"`
	SuiteText string    `json:"suite_text"`
}

// Float is null in JSON where it is not finite, and NaN when read back.
type Float float64

// Unknown is a Float that has no value.
var Unknown = Float(math.NaN())

// MarshalJSON implements json.Marshaler.
func (f Float) MarshalJSON() ([]byte, error) {
	if !Finite(float64(f)) {
		return []byte("null"), nil
	}
	return strconv.AppendFloat(nil, float64(f), 'g', -1, 64), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (f *Float) UnmarshalJSON(text []byte) (err error) {
	v := math.NaN()
	if string(text) != "null" {
		v, err = strconv.ParseFloat(string(text), 64)
	}
	*f = Float(v)
	return err
}

// Finite reports whether v is neither infinite nor NaN.
func Finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// Floats converts a vector.
func Floats(v []float64) []Float {
	out := make([]Float, len(v))
	for i, x := range v {
		out[i] = Float(x)
	}
	return out
}

// Hash names values by their JSON. Saved ids come from it, so it must not change.
func Hash(values ...any) string {
	text, err := json.Marshal(values)
	if err != nil {
		panic(err) // callers pass only text and finite numbers
	}
	return fmt.Sprintf("%x", sha256.Sum256(text))[:20]
}
