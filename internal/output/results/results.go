// Package results is the saved format, which docs/results.md describes.
// Fields may be added; any other change needs a new Format and a migration.
package results

import (
	"math"
	"time"
)

// Format is the version that this pdbench writes.
const Format = 1

// How a run ended.
const (
	Converged   = "converged"
	Budget      = "budget"
	Timeout     = "timeout"
	Stopped     = "stopped" // a whole solver gave up short
	Diverged    = "diverged"
	Crashed     = "crashed"
	Unsupported = "unsupported"
)

// The metrics. Auto is only ever asked for.
const (
	Auto      = "auto"
	Distance  = "distance"
	Gap       = "gap"
	KKT       = "kkt"
	Relative  = "relative"
	Absolute  = "absolute"
	Objective = "objective"
)

// Metrics lists what a suite may ask for, the default first.
var Metrics = []string{Auto, Distance, Gap, KKT, Relative, Absolute, Objective}

// The costs by which runs are ranked and tuned.
const (
	ByEpochs = "epochs"
	ByWork   = "work"
	ByTime   = "time"
)

// Costs lists them, the default first.
var Costs = []string{ByEpochs, ByWork, ByTime}

// Bridged ends the Kernels of a run whose iteration was in an interpreter, and whose oracles were Go's.
const Bridged = ", bridged"

// FarFrom is the relative error past which a run that has met the tolerance tol is suspect.
// It leaves room for a metric that is the square of the error, and for the reference's own error.
func FarFrom(tol float64) float64 { return max(math.Sqrt(tol), 1e-6) }

// Document is what `--format json` prints.
type Document struct {
	Format int    `json:"format"`
	Suite  string `json:"suite"`
	// Cost is one of Costs, or "" for the default.
	Cost       string        `json:"cost,omitempty"`
	Problems   []*Problem    `json:"problems"`
	Runs       []*Run        `json:"runs"`
	Missing    []Identity    `json:"missing,omitempty"`
	Published  *Published    `json:"published,omitempty"`
	Provenance []*Provenance `json:"provenance"`
}

// Published is a table of epochs from the literature, to print beside the measured one.
type Published struct {
	Source   string           `json:"source"`
	Settings []map[string]any `json:"settings"`
	Rows     []PublishedRow   `json:"rows"`
}

// PublishedRow has one figure for each setting.
type PublishedRow struct {
	Algorithm string    `json:"algorithm"`
	Epochs    []float64 `json:"epochs"`
}

// Problem is one instance: a setting, and a seed if that redraws it.
type Problem struct {
	ID     string         `json:"id"`
	Kind   string         `json:"kind"`
	Params map[string]any `json:"params"`
	Seed   *int64         `json:"seed,omitempty"`
	// Titles has the names in tables of those parameters that are not shown by their key.
	Titles map[string]string `json:"titles,omitempty"`
	// Content is a hash of the problem without its own name and those of its files.
	Content string `json:"content,omitempty"`
	// Data is a hash of the files that it reads.
	Data        string    `json:"data,omitempty"`
	Variables   int       `json:"variables,omitempty"`
	SpectralGap float64   `json:"spectral_gap,omitempty"`
	Metric      string    `json:"metric"`
	Reference   Reference `json:"reference"`
	Notes       []string  `json:"notes,omitempty"`
	// Image is nil unless x is one.
	Image *Image `json:"image,omitempty"`
	// Error says why it could not be built; it then has no runs.
	Error string `json:"error,omitempty"`
}

// Reference is the optimum that runs are judged against.
type Reference struct {
	// Status is optimal, bracketed, infeasible, unbounded, no-minimiser or unknown. The first release wrote none.
	Status    string `json:"status,omitempty"`
	Certified bool   `json:"certified"`
	Unique    bool   `json:"unique"`
	Objective Float  `json:"objective"`
	// Size is what errors in the objective are relative to: its magnitude, unless that is 0.
	Size float64 `json:"size,omitempty"`
	KKT  Float   `json:"kkt"`
	X    []Float `json:"x,omitempty"`
	// These are set if the optimum was bracketed, and Objective is then the middle. Width is relative to Size. The status is optimal if that is at most 1e-7.
	Lower *Float `json:"lower,omitempty"`
	Upper *Float `json:"upper,omitempty"`
	Width *Float `json:"width,omitempty"`
}

// HasOptimum reports whether Objective is known.
func (r Reference) HasOptimum() bool { return r.Certified || r.Status == "bracketed" }

// Unsolvable reports whether the problem is proved to have no solution.
func (r Reference) Unsolvable() bool {
	return !r.HasOptimum() && r.Status != "" && r.Status != "unknown"
}

// Identity says which run this is. Runs of one Slot differ at most in their
// inputs' content and their stopping rule; Key covers those too.
type Identity struct {
	Problem   string `json:"problem"`
	Algorithm string `json:"algorithm"`
	// Qualifier keeps apart a user's plugin and a built-in algorithm of one name. It is "plugin" for a
	// user's that is named like one of the first release, and "builtin" for those that were added later.
	Qualifier string `json:"qualifier,omitempty"`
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
	// Notes say which of pdbench's names the plugin has taken.
	Notes []string `json:"notes,omitempty"`

	Iterations int64   `json:"iterations"`
	Epochs     float64 `json:"epochs"`
	// Work is in multiplications. Neither a whole solver nor a run saved by the first release has it.
	Work *Float `json:"work,omitempty"`
	// WorkDerived says that the plugin sent too few counts to price its factorisations and its own arithmetic exactly.
	WorkDerived bool `json:"work_derived,omitempty"`
	// WholeSolver is nil for an algorithm that takes steps.
	WholeSolver   *WholeSolver `json:"whole_solver,omitempty"`
	Error         Float        `json:"error"`
	Objective     Float        `json:"objective"`
	Infeasibility Float        `json:"infeasibility"`
	// Violation and ObjectiveError are the two parts of the metric gap. The first release wrote neither, and the second needs a certified optimum.
	Violation      *Float `json:"violation,omitempty"`
	ObjectiveError *Float `json:"objective_error,omitempty"`
	// Suspect says that the run converged by its metric, but far from a solution.
	Suspect      bool    `json:"suspect,omitempty"`
	Disagreement *Float  `json:"disagreement,omitempty"`
	SetupSeconds float64 `json:"setup_seconds"`
	SolveSeconds float64 `json:"solve_seconds"`
	Counts       Counts  `json:"counts"`
	Stop         Stop    `json:"stop"`
	Tuning       *Tuning `json:"tuning,omitempty"`
	X            []Float `json:"x,omitempty"`
	Trace        Trace   `json:"trace"`
	Quality
	// Pictures show an image at each of the problem's Levels that the run went past, and then at its end.
	Pictures []Picture `json:"pictures,omitempty"`

	Plugin  Plugin `json:"plugin"`
	Kernels string `json:"kernels"`
	Threads int    `json:"threads"`
	Jobs    int    `json:"jobs"`
	// Reused says that the process had served another run before, and so was warm.
	Reused     bool      `json:"reused,omitempty"`
	Provenance string    `json:"provenance"`
	Finished   time.Time `json:"finished"`
}

// Counts are oracle calls; on a network, the mean over the agents, except for NumbersSent.
type Counts struct {
	Gradients      float64 `json:"gradients"`
	Proxes         float64 `json:"proxes"`
	Products       float64 `json:"k_products"`
	Solves         float64 `json:"solves"`
	Rounds         float64 `json:"rounds"`
	NumbersSent    float64 `json:"numbers_sent"`
	Values         float64 `json:"values,omitempty"`
	Factorisations float64 `json:"factorisations,omitempty"`
	Transforms     float64 `json:"transforms,omitempty"`
	// OwnWork is the part of the work that the plugin declared.
	OwnWork float64 `json:"own_work,omitempty"`
}

// WholeSolver is what a run has in place of steps, if its plugin runs to its own end. Its time is that of the last call.
type WholeSolver struct {
	Calls int `json:"calls"`
	// Tol is what the solver was asked for in the last call.
	Tol float64 `json:"tol"`
}

// Stop is the rule that the run was judged by. A zero limit is none.
type Stop struct {
	Metric         string  `json:"metric"`
	Iterate        string  `json:"iterate"`
	Tol            float64 `json:"tol"`
	MaxEpochs      float64 `json:"max_epochs"`
	MaxIterations  int64   `json:"max_iterations"`
	MaxWork        float64 `json:"max_work,omitempty"`
	TimeoutSeconds float64 `json:"timeout_seconds"`
}

// Tuning is the cost and the outcome of the search for a run's steps.
type Tuning struct {
	Trials  int     `json:"trials"`
	Seed    int64   `json:"seed"`
	Epochs  float64 `json:"epochs"`
	Work    float64 `json:"work,omitempty"`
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
	Work       []float64 `json:"work,omitempty"`
	Error      []Float   `json:"error"`
	// Watched has the plugin's own numbers by name. They are null at the start.
	Watched map[string][]Float `json:"watched,omitempty"`
}

// Plugin is the executable that ran.
type Plugin struct {
	Name   string `json:"name"`
	SHA256 string `json:"sha256"`
	// Source is a hash of its other source files, if it has any.
	Source string `json:"source,omitempty"`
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
