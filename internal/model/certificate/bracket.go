package certificate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/measure"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// Bracket holds the optimum between the objective at a feasible point and the dual function at some multipliers. Either may be infinite.
type Bracket struct {
	Lower, Upper float64
	// Size is the optimum's magnitude, or what stands in for that of 0.
	Size float64
}

// Width is relative to Size.
func (b Bracket) Width() float64 { return math.Abs(b.Upper-b.Lower) / b.Size }

// NewBracket sizes the interval. x is the point of the upper bound.
func NewBracket(s *measure.Sizes, x []float64, lower, upper float64) Bracket {
	if !(math.Abs(upper-lower) <= math.MaxFloat64) {
		return Bracket{math.Inf(-1), math.Inf(1), 1}
	}
	return Bracket{lower, upper, s.ObjectiveSize(x, upper, upper-lower)}
}

// UpperBound returns the objective at x, or +Inf unless x meets each constraint to SharpResidual.
func UpperBound(s *measure.Sizes, x []float64) float64 {
	if len(x) != s.N || !(s.Violation(prox.Must(s.Penalty), x, 1).Share <= SharpResidual) {
		return math.Inf(1)
	}
	if value := s.Objective(x); !math.IsNaN(value) {
		return value
	}
	return math.Inf(1)
}

// LowerBound returns the dual function, which no feasible point's objective is below:
//
//	min over u in the box of g(u) + Σ ⟨νₖ, Bₖu⟩ − rₖ*(νₖ)
//
// It first moves ν to where r* is finite. It expands about x, which changes only the rounding.
// Where nothing holds a variable back, the slope in it must vanish to SharpResidual, or the result is −Inf.
func LowerBound(s *measure.Sizes, p *problem.Separated, x, multipliers []float64) float64 {
	if len(x) != s.N || len(multipliers) != p.Rows {
		return math.Inf(-1)
	}
	value := p.G.Value(x)
	slope, slopeTerms := make([]float64, s.N), make([]float64, s.N)
	p.G.Gradient(slope, x)
	for _, t := range p.Terms {
		nu := slices.Clone(t.Of(multipliers))
		value -= prox.Must(t.Penalty).Conjugate(nu)
		value += floats.Dot(nu, problem.Times(t.B, x))
		t.B.AddMulVecT(slope, nu)
		linalg.AddTermSizesT(slopeTerms, t.B, nu)
	}
	for j, pull := range slope {
		lower, upper := p.Bounds(j)
		curvature := p.Curvature[j]
		move := max(lower-x[j], min(upper-x[j], -pull/curvature))
		switch {
		case pull == 0 && curvature == 0:
		case !math.IsInf(move, 0):
			value += move * (pull + curvature*move/2)
		case math.Abs(pull) <= SharpResidual*slopeTerms[j]:
			value -= math.Abs(pull) * max(math.Abs(x[j]), s.Variable[j])
		default:
			return math.Inf(-1)
		}
	}
	if math.IsNaN(value) {
		return math.Inf(-1)
	}
	return value
}
