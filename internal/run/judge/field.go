package judge

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/measure"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/output/results"
)

// fieldRule is one of the field's two rules for calling a program solved. Each takes the largest of
//
//	the primal residual  ‖violation‖∞
//	the dual residual    ‖∇f + Dᵀλ + Bᵀν‖∞
//	the duality gap      |⟨∇f, x⟩ + ⟨λ, d⟩ + r(Bx) + r*(ν)|
//
// as they are (absolute, qpbenchmark's), or each over one plus the size of its terms (relative, PDQP's and HPR-QP's).
// As in those solvers, the variables' own bounds and their multipliers are not among those terms.
type fieldRule struct {
	*measure.Pair
	program  *program // nil for other problems
	relative bool
	// largestBound is ‖b‖∞, and largestSlope is ‖c‖∞.
	largestBound, largestSlope float64
	scratch, spread            []float64

	// What was found at the anchor.
	measured    bool
	x, dual     anchor
	row, column int
	terms       fieldTerms
	curved      []float64 // Qx
}

// fieldTerms are ‖Ax‖∞, ‖Qx‖∞ and ‖Aᵀy‖∞, or upper bounds on them.
type fieldTerms struct{ image, curved, pull float64 }

func newFieldRule(s *Subject) *fieldRule {
	f := &fieldRule{Pair: s.NewPair(), program: s.program(), relative: s.Metric == results.Relative, largestSlope: linalg.MaxAbs(s.Slope)}
	f.scratch, f.curved = make([]float64, s.N), make([]float64, s.N)
	lower, upper := s.Intervals()
	for i := range len(lower) - s.VariableBounds {
		for _, bound := range [2]float64{lower[i], upper[i]} {
			if !math.IsInf(bound, 0) {
				f.largestBound = max(f.largestBound, math.Abs(bound))
			}
		}
	}
	return f
}

// over divides a residual by one plus the largest of some terms, under the relative rule.
func (f *fieldRule) over(residual, first, second float64) float64 {
	if f.relative {
		return residual / (1 + max(first, second))
	}
	return residual
}

func (f *fieldRule) measure(x, dual []float64, enough float64) float64 {
	if f.program != nil && f.measured && !math.IsInf(enough, 1) {
		if least := f.leastOfProgram(x, dual, safely*enough) / safely; least >= enough {
			return least
		}
	}
	f.Set(x, dual)
	f.measured = true
	f.x.set(x)
	f.dual.set(dual)
	f.findTerms()
	f.column = linalg.MaxAbsIndex(f.Residual)

	penalty := f.PenaltyValue()
	primal := f.Loss() + penalty
	gap := floats.Dot(f.Gradient, x) + floats.Dot(f.Lambda(), f.RHS) + penalty + f.Conjugate
	return max(
		f.over(f.violation(), f.largestBound, f.terms.image),
		f.over(linalg.MaxAbs(f.Residual), f.largestSlope, max(f.terms.curved, f.terms.pull)),
		f.over(math.Abs(gap), math.Abs(primal), math.Abs(primal-gap)),
	)
}

// violation also notes the worst row.
func (f *fieldRule) violation() (worst float64) {
	if f.R != nil {
		worst, _ = f.R.Excess(f.Bx())
	}
	f.row = -1
	for i, value := range f.Image[:f.BoundedRows()] {
		if amount, _ := f.Breach(i, value); amount > worst {
			worst, f.row = amount, i
		}
	}
	return worst
}

func (f *fieldRule) findTerms() {
	general := len(f.Dual) - f.VariableBounds
	floats.SubTo(f.curved, f.Gradient, f.Slope)
	pull := floats.SubTo(f.scratch, f.Residual, f.Gradient)
	for i := general; i < len(f.Dual) && f.relative; i++ {
		index, value := f.Row(i)
		for k, j := range index {
			pull[j] -= value[k] * f.Dual[i]
		}
	}
	f.terms = fieldTerms{linalg.MaxAbs(f.Image[:general]), linalg.MaxAbs(f.curved), linalg.MaxAbs(pull)}
}

// leastOfProgram bounds each part from below, by the entry that was worst at the anchor, and stops at the first that is enough.
func (f *fieldRule) leastOfProgram(x, dual []float64, enough float64) float64 {
	p, least := f.program, 0.0
	moved := 0.0
	if f.relative {
		moved = f.x.distance(x)
	}
	if f.row >= 0 {
		amount, _ := f.Breach(f.row, p.rowValue(f.row, x))
		least = f.over(amount, f.largestBound, f.terms.image+p.normK*moved)
	}
	if least >= enough {
		return least
	}
	given, complete, own := dual, len(dual) == len(f.Dual), 0.0
	if !complete {
		dual = p.spread(&f.spread, dual)
		own, _ = p.ownMultiplier(f.column, x, dual)
	}
	least = math.Abs(p.dualResidual(f.column, x, dual, true) + own)
	if f.relative && least >= enough {
		pulled := p.normK * f.dual.distance(given)
		if !complete { // the own rows' multipliers move with the rest of the residual
			pulled += pulled + p.normQ*moved
		}
		least = f.over(least, f.largestSlope, max(f.terms.curved+p.normQ*moved, f.terms.pull+pulled))
	}
	if least >= enough {
		return least
	}
	if !f.relative {
		f.x.distance(x)
	}
	// With δ the move from the anchor, xᵀQx is ⟨Q·anchor, x + δ⟩ + δᵀQδ, whose last term lies between 0 and doubt.
	curved, doubt := 0.0, p.curvatureAlong(f.x.move)
	if p.normQ > 0 {
		curved = floats.Dot(f.curved, x) + floats.Dot(f.curved, f.x.move)
	}
	linear := floats.Dot(p.q.C, x)
	gap := curved + linear + p.support(dual)
	for k := 0; !complete && k < len(p.offCentre); k++ {
		multiplier, bound := p.ownMultiplier(p.offCentre[k], x, dual)
		gap += multiplier * bound
	}
	primal := curved/2 + linear + p.q.Constant
	return f.over(max(gap, -gap-doubt, 0), math.Abs(primal)+doubt, math.Abs(primal-gap)+doubt)
}
