package judge

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/measure"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/output/results"
)

// metric measures x, which on a network is the agents' mean, with the multipliers of K = [D; B].
// It may stop at a lower bound once that has reached enough. What it keeps from call to call
// only finds such bounds sooner, and depends on the iterates alone, so no verdict rests on timing.
type metric interface {
	measure(x, dual []float64, enough float64) float64
}

// Judge follows one run. It is not safe for concurrent use.
type Judge struct {
	*Subject
	metric           metric        // nil under the metric distance
	gap              *certifiedGap // nil without a certified optimum
	mean, difference []float64
	pooled           []float64 // scratch space for pooledMultipliers
	// start is ‖x⁰ − x*‖, over all copies.
	start float64
}

// NewJudge returns a judge for one run.
func (s *Subject) NewJudge() *Judge {
	j := &Judge{Subject: s, mean: make([]float64, s.N), difference: make([]float64, s.N)}
	j.start = linalg.Norm(s.Reference.X) * math.Sqrt(float64(len(s.Parts())))
	if s.Reference.HasOptimum() {
		j.gap = newCertifiedGap(s)
	}
	switch s.Metric {
	case results.Gap:
		j.metric = j.gap
		if j.gap == nil {
			j.metric = newDualityGap(s)
		}
	case results.Objective:
		j.metric = suboptimality{j.gap.objective}
	case results.KKT:
		j.metric = newKKT(s)
	case results.Relative, results.Absolute:
		j.metric = newFieldRule(s)
	}
	return j
}

// NeedsDual reports whether the metric reads the multipliers.
func (j *Judge) NeedsDual() bool {
	return j.Metric != results.Distance && j.Metric != results.Objective && (j.Metric != results.Gap || j.gap == nil)
}

// Error returns the metric, or a lower bound on it if that has reached enough. x holds every agent's copy on a network.
// The metric itself is not finite if the iterate is not. A bound may miss that, since it reads as little of the iterate as it can.
func (j *Judge) Error(x, dual []float64, enough float64) float64 {
	if j.metric == nil {
		return j.distance(x, j.Reference.X) / j.start
	}
	err := j.measure(x, dual, enough)
	if (err < enough || math.IsInf(enough, 1)) && !results.Finite(floats.Dot(x, x)+floats.Dot(dual, dual)) {
		return math.NaN()
	}
	return err
}

func (j *Judge) measure(x, dual []float64, enough float64) float64 {
	if j.Mixing == nil {
		return j.metric.measure(x, dual, enough)
	}
	mean, spread := j.Consensus(x)
	disagreement := j.disagreement(j.Metric, x, mean, spread)
	if disagreement >= enough {
		return disagreement
	}
	if len(dual) > 0 {
		dual = j.pooledMultipliers(dual[len(x):]) // the μ sum to zero, and drop out of the pooled problem
	}
	return max(disagreement, j.metric.measure(mean, dual, enough))
}

// Solved reports whether an iterate with this error ends the run as converged.
func (j *Judge) Solved(x []float64, err, tol float64) bool {
	if !(err < tol) || j.Reference.Unsolvable() {
		return false
	}
	return !j.guarded || j.gap.measure(x, nil, guardFactor*tol) < guardFactor*tol
}

// IsLost reports whether an error shows that the iterate is not finite. That of a sound one is infinite outside the domain of kl.
func (j *Judge) IsLost(x []float64, err float64) bool {
	if results.Finite(err) {
		return false
	}
	hasDomain := j.Penalty.Any(func(term *prox.Penalty) bool { return term.Kind == prox.KL })
	return !hasDomain || !results.Finite(floats.Dot(x, x))
}

// divergence is how many times its first value an error must reach.
const divergence = 1e12

// Diverged reports whether a finite error has grown beyond hope. A heavy weight or a tiny
// optimum can make the objective's error that large at a harmless point, so there x must be huge too.
func (j *Judge) Diverged(x []float64, err, first float64) bool {
	if !(err > divergence*first && first > 0) {
		return false
	}
	if j.Metric == results.Distance || j.Metric == results.KKT {
		return true
	}
	return linalg.Norm(x) > math.Sqrt(divergence)*max(j.start, linalg.Norm(j.Variable))
}

// Outcome is what is recorded of a run's last iterate, whatever the metric.
type Outcome struct {
	// Violation is the second part of the metric gap, and ObjectiveError the first, or NaN without a certified optimum.
	Violation, ObjectiveError float64
	// Suspect says that the point is far from a solution, for a run that has met its tolerance.
	Suspect bool
}

// Outcome measures the last iterate of a run with the tolerance tol.
func (j *Judge) Outcome(x []float64, tol float64) Outcome {
	mean, spread := j.Consensus(x)
	r := prox.Must(j.Penalty)
	o := Outcome{ObjectiveError: math.NaN()}
	o.Violation = max(j.Violation(r, mean, measure.VanishingShare).Share, j.disagreement(results.Gap, x, mean, spread))
	if j.gap != nil {
		o.ObjectiveError = j.gap.relativeError(mean)
	}
	// Any metric may leave a zero slightly negative, so here a row counts with its whole equilibrated size.
	far := results.FarFrom(tol)
	o.Suspect = o.ObjectiveError > far || j.Violation(r, mean, 1).Share > far
	return o
}
