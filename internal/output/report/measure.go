package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/pdbench/pdbench/internal/output/results"
)

// Measure is a number that each run has, smaller being better.
type Measure struct {
	Name, Title string
	Of          func(*results.Run) float64
}

// The measures that rankings use.
var (
	Epochs  = Measure{"epochs", "Epochs", func(r *results.Run) float64 { return r.Epochs }}
	Seconds = Measure{"time", "Set-up + solve time", func(r *results.Run) float64 { return r.SetupSeconds + r.SolveSeconds }}
)

var (
	iterations = Measure{"iterations", "Iterations", func(r *results.Run) float64 { return float64(r.Iterations) }}
	setup      = Measure{"setup", "Set-up time", func(r *results.Run) float64 { return r.SetupSeconds }}
	solve      = Measure{"solve", "Solve time", func(r *results.Run) float64 { return r.SolveSeconds }}
	gradients  = Measure{"gradients", "Gradient calls", func(r *results.Run) float64 { return r.Counts.Gradients }}
	proxes     = Measure{"proxes", "Proxes", func(r *results.Run) float64 { return r.Counts.Proxes }}
	products   = Measure{"products", "Products with K or Kᵀ", func(r *results.Run) float64 { return r.Counts.Products }}
	rounds     = Measure{"rounds", "Communication rounds", func(r *results.Run) float64 { return r.Counts.Rounds }}
	sent       = Measure{"sent", "Numbers sent", func(r *results.Run) float64 { return r.Counts.NumbersSent }}
	finalError = Measure{"error", "Final error", func(r *results.Run) float64 { return float64(r.Error) }}
	violation  = Measure{"violation", "Final relative violation", func(r *results.Run) float64 { return float64(known(r.Violation)) }}
)

// Measures lists what a table can show.
var Measures = []Measure{Epochs, iterations, Seconds, setup, solve, gradients, proxes, products, rounds, sent, finalError, violation}

func (m Measure) isTime() bool {
	return m.Name == Seconds.Name || m.Name == setup.Name || m.Name == solve.Name
}

// cost is the measure, or +Inf for a run that did not get there. With no tolerance, to use up the budget is to get there.
func (m Measure) cost(r *results.Run) float64 {
	ended := r.Status == results.Budget && r.Stop.Tol == 0 || (m.Name == finalError.Name || m.Name == violation.Name) && r.Status != results.Crashed
	if v := m.Of(r); (ended || r.Status == results.Converged) && !math.IsNaN(v) {
		return v
	}
	return math.Inf(1)
}

// Median returns the middle of some values, or the mean of the middle two.
func Median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

func collect(runs []*results.Run, of func(*results.Run) float64) []float64 {
	values := make([]float64, len(runs))
	for i, r := range runs {
		values[i] = of(r)
	}
	return values
}

// Short prints a number with three digits, or as a whole number if it has more.
func Short(v float64) string {
	switch size := math.Abs(v); {
	case size >= 1e7 || size < 1e-3 && size > 0:
		return fmt.Sprintf("%.1e", v)
	case size >= 100:
		return fmt.Sprintf("%.0f", v)
	}
	return strconv.FormatFloat(v, 'g', 3, 64)
}

// rough prints a time with the two digits that repeat from run to run.
func rough(v float64) string {
	if v >= 9.95 {
		return fmt.Sprintf("%.0f", v)
	}
	return strconv.FormatFloat(v, 'g', 2, 64)
}

// Counts are the measures that do not depend on the machine.
var Counts = []Measure{Epochs, iterations, gradients, proxes, products, rounds, sent}

// known returns a field that a run may lack.
func known(field *results.Float) results.Float {
	if field == nil {
		return results.Unknown
	}
	return *field
}
