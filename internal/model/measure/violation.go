package measure

import (
	"math"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
)

// VanishingShare is how much of its equilibrated size a variable, or a constraint with the bound 0, keeps when its
// own terms vanish. Those sizes are estimates, so it errs on the strict side.
const VanishingShare = 1e-3

// Violation is the worst breach of a constraint, bound or set.
type Violation struct {
	// Share is relative to the size of the one that is broken.
	Share float64
	// Row is the row of K = [D; B] that has it, or −1.
	Row int
}

// BoundedRows is how many of K's leading rows have bounds.
func (s *Sizes) BoundedRows() int { return len(s.lower) }

// Breach returns by how much the value of row i is outside its bounds, and the bound that it breaks.
func (s *Sizes) Breach(i int, value float64) (amount, bound float64) {
	switch {
	case value > s.upper[i]:
		return value - s.upper[i], s.upper[i]
	case value >= s.lower[i]:
		return 0, 0
	}
	return s.lower[i] - value, s.lower[i] // NaN too
}

// RowViolation measures one row against its bound and the magnitudes of its terms.
// A row with the bound 0 is at least a share of its equilibrated size.
func (s *Sizes) RowViolation(i int, x []float64, floorShare float64) float64 {
	index, coefficient := s.Row(i)
	value, terms := 0.0, 0.0
	for k, j := range index {
		term := coefficient[k] * x[j]
		value += term
		terms += math.Abs(term)
	}
	amount, bound := s.Breach(i, value)
	if amount == 0 {
		return 0
	}
	size := math.Abs(bound)
	if size <= s.noise[i] {
		size = floorShare * s.Constraint[i]
	}
	return amount / max(size, terms)
}

// Violation measures every constraint. r is the problem's penalty, or nil if it has none.
func (s *Sizes) Violation(r *prox.Func, x []float64, floorShare float64) Violation {
	worst := Violation{Row: -1}
	if s.image != nil {
		worst.Share = s.image.violation(r, x)
		return worst
	}
	if r != nil && r.HasExcess() {
		_, worst.Share = r.Excess(problem.Times(s.B, x))
	}
	for i := range s.lower {
		share := s.RowViolation(i, x, floorShare)
		if math.IsNaN(share) {
			return Violation{share, i}
		}
		if share > worst.Share {
			worst = Violation{share, i}
		}
	}
	return worst
}
