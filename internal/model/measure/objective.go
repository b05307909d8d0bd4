package measure

import (
	"cmp"
	"math"

	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// An objective is 0 if changing the data by the share unresolved could account for all of it.
// Its size is then what changing them by the share standIn does.
const (
	unresolved = 1e-11
	standIn    = 1e-4
)

// ObjectiveSize returns what an error in the objective is measured against: the value itself,
// unless that is 0 as far as can be told at x, within the given uncertainty.
func (s *Sizes) ObjectiveSize(x []float64, value, uncertainty float64) float64 {
	if math.Abs(value) > max(uncertainty, unresolved*s.programTerms(x, 0)+s.unresolvedMisfit) {
		return math.Abs(value)
	}
	if size := standIn*s.programTerms(x, VanishingShare) + s.standInMisfit; size > 0 {
		return size
	}
	// Nothing is to be fitted, so the ridge or the penalty is all there is.
	typical := s.Typical(x)
	size := 0.0
	for j, v := range typical {
		size += standIn * standIn * s.Curvature[j] * v * v / 2
	}
	size += standIn * s.PenaltySize(typical)
	return cmp.Or(size, 1) // with no objective at all every error is 0
}

// PenaltySize is about the penalty's value where the variables have these magnitudes.
func (s *Sizes) PenaltySize(magnitudes []float64) (size float64) {
	r := prox.Must(s.Penalty)
	if r == nil {
		return 0
	}
	for _, y := range [][]float64{linalg.TermSizes(s.B, magnitudes), make([]float64, r.Size)} {
		if value := r.Value(y); !math.IsInf(value, 1) {
			size = max(size, value)
		}
	}
	return size
}

// programTerms sums the magnitudes of the terms of a program's objective, in which they can cancel.
// Each variable counts with at least a share of its size, and with no more than the data can
// account for: far out along a ray the terms would dwarf any value, and make it pass for 0.
func (s *Sizes) programTerms(x []float64, floorShare float64) float64 {
	q := s.ProgramObjective()
	if q == nil {
		return 0
	}
	sum := math.Abs(q.Constant)
	for j, v := range x {
		size := max(math.Abs(v), floorShare*s.Variable[j])
		size = min(size, s.reach*s.Variable[j])
		sum += math.Abs(s.Slope[j])*size + s.Curvature[j]*size*size/2
	}
	return sum
}
