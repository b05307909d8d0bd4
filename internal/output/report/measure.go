package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pdbench/pdbench/internal/output/results"
)

// Measure is a number that each run has, smaller being better unless it isQuality.
type Measure struct {
	Name, Title string
	Of          func(*results.Run) float64
}

// The measures that rankings use.
var (
	Epochs  = Measure{"epochs", "Epochs", func(r *results.Run) float64 { return r.Epochs }}
	Work    = Measure{"work", "Work, in multiplications", func(r *results.Run) float64 { return float64(known(r.Work)) }}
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
	rate       = Measure{"rate", "Fitted rate: the power of the epochs that the error follows", fittedRate}
	psnr       = Measure{"psnr", "PSNR against the truth, in dB", func(r *results.Run) float64 { return float64(known(r.PSNR)) }}
	ssim       = Measure{"ssim", "SSIM against the truth", func(r *results.Run) float64 { return float64(known(r.SSIM)) }}
)

// Measures lists what a table can show.
var Measures = []Measure{Epochs, Work, iterations, Seconds, setup, solve, gradients, proxes, products, rounds, sent, finalError, violation, rate, psnr, ssim}

func (m Measure) isQuality() bool { return m.Name == psnr.Name || m.Name == ssim.Name }

func (m Measure) isTime() bool {
	return m.Name == Seconds.Name || m.Name == setup.Name || m.Name == solve.Name
}

// isCount reports whether it is one of Counts, which a whole solver does not have.
func (m Measure) isCount() bool {
	return slices.ContainsFunc(Counts, func(count Measure) bool { return count.Name == m.Name })
}

// isOutcome reports whether it says how far a run got, and so means something for one that did not converge.
func (m Measure) isOutcome() bool { return !m.isCount() && !m.isTime() }

// lacking says why a run that has been made has no such measure, or is "".
func (m Measure) lacking(r *results.Run) string {
	switch {
	case r.Status == results.Unsupported || r.Status == results.Crashed:
	case r.WholeSolver != nil && (m.isCount() || m.Name == rate.Name):
		return "time only"
	case m.Name == Work.Name && r.Work == nil && r.Status != results.Timeout:
		return "not recorded"
	case m.Name == rate.Name && math.IsNaN(m.Of(r)):
		return "no fit"
	case m.isQuality() && r.PSNR == nil:
		return "no truth"
	case m.isQuality() && math.IsNaN(m.Of(r)) && r.Status != results.Diverged:
		return "not defined"
	}
	return ""
}

// cost is the measure, or +Inf for a run that did not get there. With no tolerance, to use up the budget is to get there.
func (m Measure) cost(r *results.Run) float64 {
	ended := r.Status == results.Budget && r.Stop.Tol == 0 || m.isOutcome() && r.Status != results.Crashed
	if v := m.Of(r); (ended || r.Status == results.Converged) && !math.IsNaN(v) && m.lacking(r) == "" {
		return v
	}
	return math.Inf(1)
}

// limit is the most of the measure that a rule allows, or 0.
func (m Measure) limit(stop results.Stop) float64 {
	return map[string]float64{Epochs.Name: stop.MaxEpochs, Work.Name: stop.MaxWork, Seconds.Name: stop.TimeoutSeconds}[m.Name]
}

// measureNamed returns Epochs for a name that it does not know, such as a later release's cost.
func measureNamed(name string) Measure {
	return Measures[max(slices.IndexFunc(Measures, func(m Measure) bool { return m.Name == name }), 0)]
}

// unit is how a sentence names an amount of the measure.
func (m Measure) unit() string {
	return cmp.Or(map[string]string{Work.Name: "multiplications", Seconds.Name: "seconds"}[m.Name], m.Name)
}

// cost is the measure that ranks the view's runs.
func (v *View) cost() Measure { return measureNamed(v.Cost) }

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

// Format prints an amount of the measure. Work spans many powers of ten, so it always has an exponent.
func (m Measure) Format(v float64) string {
	if m.isQuality() {
		return strconv.FormatFloat(v, 'f', map[string]int{psnr.Name: 2, ssim.Name: 3}[m.Name], 64)
	}
	if m.Name != Work.Name || v < 1e3 {
		return Short(v)
	}
	return strings.NewReplacer("e+0", "e", "e+", "e").Replace(fmt.Sprintf("%.2e", v))
}

// roughly prints an amount with two digits, which is as many as the end of an interval has.
func (m Measure) roughly(v float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', 1, 64), 64)
	if m.Name == Work.Name && v >= 1e3 || v >= 1e5 || v < 1e-3 && v > 0 {
		return strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(fmt.Sprintf("%.1e", v))
	}
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// rough prints a time with the two digits that repeat from run to run.
func rough(v float64) string {
	if v >= 9.95 {
		return fmt.Sprintf("%.0f", v)
	}
	return strconv.FormatFloat(v, 'g', 2, 64)
}

// Counts are the measures that do not depend on the machine.
var Counts = []Measure{Epochs, Work, iterations, gradients, proxes, products, rounds, sent}

// known returns a field that a run may lack.
func known(field *results.Float) results.Float {
	if field == nil {
		return results.Unknown
	}
	return *field
}
