package judge

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/measure"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// program has what it takes to bound a program's residuals from below at a fraction of their cost.
type program struct {
	*measure.Sizes
	q            *problem.Quadratic
	columns      linalg.Matrix // Kᵀ
	lower, upper []float64
	// rowSums has Σₖ|Qⱼₖ|, a diagonal that is at least Q.
	rowSums []float64
	// normQ and normK bound ‖Q‖ and ‖K‖ from above.
	normQ, normK float64
	parts        problem.Partition
	// offCentre lists the variables whose own row has a finite bound other than 0.
	offCentre []int
}

// newProgram returns nil for a problem that is no program.
func newProgram(s *measure.Sizes) *program {
	if !s.IsProgram() {
		return nil
	}
	p := &program{Sizes: s, q: s.ProgramObjective(), columns: linalg.NewDense(s.N, 0, nil)}
	if k := linalg.Stack(s.D, s.B); k != nil {
		p.columns = linalg.Transpose(k)
	}
	p.lower, p.upper = s.Intervals()
	p.rowSums = linalg.TermSizes(p.q.Q, linalg.Fill(s.N, 1))
	p.normQ = linalg.MaxAbs(p.rowSums)
	p.normK = math.Sqrt(linalg.NormBound(s.N, s.D, s.B))
	p.parts = s.Partition()
	counts := func(bound float64) bool { return bound != 0 && !math.IsInf(bound, 0) }
	for j, i := range p.parts.Own {
		if i >= 0 && (counts(s.Penalty.Lower[i]) || counts(s.Penalty.Upper[i])) {
			p.offCentre = append(p.offCentre, j)
		}
	}
	return p
}

// spread gives the multipliers of the direct or the split form a place for each row. The variables' own rows get 0.
func (p *program) spread(room *[]float64, dual []float64) []float64 {
	if len(*room) != len(p.lower) {
		*room = make([]float64, len(p.lower))
	}
	p.parts.Spread(*room, dual)
	return *room
}

// ownMultiplier returns, for spread multipliers, the one of variable j's own row that makes it stationary, or 0 if that has the wrong sign.
func (p *program) ownMultiplier(j int, x, dual []float64) (multiplier, bound float64) {
	if p.parts.Own[j] < 0 {
		return 0, 0
	}
	multiplier = -p.dualResidual(j, x, dual, true)
	bound = p.boundOf(len(p.RHS)+int(p.parts.Own[j]), multiplier)
	if math.IsInf(bound, 0) {
		return 0, 0
	}
	return multiplier, bound
}

// curvatureAlong bounds vᵀQv from above.
func (p *program) curvatureAlong(v []float64) float64 {
	sum := 0.0
	for j := 0; p.normQ > 0 && j < len(v); j++ {
		sum += p.rowSums[j] * v[j] * v[j]
	}
	return sum
}

func (p *program) rowValue(i int, x []float64) float64 {
	index, value := p.Row(i)
	return linalg.RowDot(index, value, x)
}

// boundOf is the bound that a multiplier of row i belongs to. If it is infinite, the multiplier has the wrong sign.
func (p *program) boundOf(i int, multiplier float64) float64 {
	if multiplier > 0 {
		return p.upper[i]
	}
	return p.lower[i]
}

// dualResidual returns entry j of Qx + c + Kᵀy, without the multipliers of a wrong sign if those are to be projected away.
func (p *program) dualResidual(j int, x, dual []float64, project bool) float64 {
	index, value := p.q.Q.Row(j)
	sum := linalg.RowDot(index, value, x) + p.q.C[j]
	rows, coefficients := p.columns.Row(j)
	for k, i := range rows {
		if !project || !math.IsInf(p.boundOf(int(i), dual[i]), 0) {
			sum += coefficients[k] * dual[i]
		}
	}
	return sum
}

// support returns S(y) = uᵀy₊ + lᵀy₋ over the finite bounds.
func (p *program) support(dual []float64) float64 {
	equalities := len(p.RHS)
	sum := floats.Dot(p.RHS, dual[:equalities])
	for i := equalities; i < len(dual); i++ {
		if bound := p.boundOf(i, dual[i]); math.Abs(bound) <= math.MaxFloat64 {
			sum += bound * dual[i]
		}
	}
	return sum
}

// anchor is the point last measured in full. The norms in a metric's denominators cannot have moved further than the point has.
type anchor struct{ at, move []float64 }

func (a *anchor) set(v []float64) {
	a.at = append(a.at[:0], v...)
	a.move = slices.Grow(a.move[:0], len(v))[:len(v)]
}

// distance also sets move.
func (a *anchor) distance(v []float64) float64 { return linalg.Norm(floats.SubTo(a.move, v, a.at)) }
