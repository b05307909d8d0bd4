package judge

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/measure"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/output/results"
)

// distance is from all copies in x to one point.
func (j *Judge) distance(x, point []float64) float64 {
	sum := 0.0
	for ; len(x) > 0; x = x[j.N:] {
		floats.SubTo(j.difference, x[:j.N], point)
		sum += floats.Dot(j.difference, j.difference)
	}
	return math.Sqrt(sum)
}

// Consensus returns the mean of the agents' copies of x, and their distance from it. The mean is valid until the next call.
func (j *Judge) Consensus(x []float64) (mean []float64, spread float64) {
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

// disagreement measures the constraint that all copies are equal, as a metric measures any other constraint.
func (j *Judge) disagreement(metric string, x, mean []float64, spread float64) float64 {
	if spread == 0 || metric == results.Objective {
		return 0
	}
	if metric == results.KKT {
		return spread / (1 + linalg.Norm(x))
	}
	worst := 0.0
	for own := range slices.Chunk(x, j.N) {
		for k, v := range own {
			apart := math.Abs(v - mean[k])
			if metric == results.Gap {
				apart /= max(math.Abs(v)+math.Abs(mean[k]), measure.VanishingShare*j.Variable[k])
			}
			worst = max(worst, apart)
		}
	}
	if metric == results.Relative {
		return worst / (1 + linalg.MaxAbs(x))
	}
	return worst
}

// pooledMultipliers returns the pooled problem's ν. Where all agents penalise x itself, that is the sum of theirs.
func (j *Judge) pooledMultipliers(nu []float64) []float64 {
	rows := linalg.Rows(j.B)
	if len(nu) <= rows {
		return nu
	}
	j.pooled = append(j.pooled[:0], nu[:rows]...)
	for own := range slices.Chunk(nu[rows:], rows) {
		floats.Add(j.pooled, own)
	}
	return j.pooled
}
