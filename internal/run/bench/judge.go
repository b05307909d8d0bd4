package bench

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/output/results"
)

// judge measures iterates. x holds every agent's copy on a network.
type judge struct {
	*instance
	kkt  *problem.KKT // nil under the metric distance
	mean []float64
	gap  []float64
	// start is ‖x⁰ − x*‖, over all copies.
	start float64
}

func newJudge(in *instance) *judge {
	j := &judge{instance: in, mean: make([]float64, in.N), gap: make([]float64, in.N)}
	if in.entry.Metric == results.KKT {
		j.kkt = problem.NewKKT(in.Problem)
	} else {
		j.start = linalg.Norm(in.optimum) * math.Sqrt(float64(len(in.Parts())))
	}
	return j
}

// distance is from all copies in x to one point.
func (j *judge) distance(x, point []float64) float64 {
	sum := 0.0
	for ; len(x) > 0; x = x[j.N:] {
		floats.SubTo(j.gap, x[:j.N], point)
		sum += floats.Dot(j.gap, j.gap)
	}
	return math.Sqrt(sum)
}

// consensus returns the mean of the copies, and their distance from it.
func (j *judge) consensus(x []float64) (mean []float64, disagreement float64) {
	if j.Mixing == nil {
		return x, 0
	}
	clear(j.mean)
	for rest := x; len(rest) > 0; rest = rest[j.N:] {
		floats.Add(j.mean, rest[:j.N])
	}
	floats.Scale(1/float64(len(j.Agents)), j.mean)
	return j.mean, j.distance(x, j.mean)
}

// error returns the metric, or a lower bound on it if that is above enough and spares a gradient.
// It is not finite if the iterate is not.
func (j *judge) error(x, dual []float64, enough float64) float64 {
	if j.kkt == nil {
		return j.distance(x, j.optimum) / j.start
	}
	if !results.Finite(floats.Dot(x, x) + floats.Dot(dual, dual)) {
		return math.NaN()
	}
	mean, disagreement := j.consensus(x)
	if j.Mixing != nil {
		dual = dual[len(x):] // the μ sum to zero, and drop out of the pooled problem
	}
	bound := disagreement / (1 + linalg.Norm(x))
	if !math.IsInf(enough, 1) {
		bound = max(bound, j.kkt.LowerBound(mean, dual))
		if bound > enough {
			return bound
		}
	}
	return max(bound, j.kkt.At(mean, dual).Max())
}
