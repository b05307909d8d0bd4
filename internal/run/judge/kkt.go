package judge

import (
	"math"
	"slices"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// kkt is the KKT residual of problem.KKT. On a program the entries that were worst last time are tried first.
type kkt struct {
	*problem.KKT
	program *program // nil for other problems

	spread []float64

	measured                  bool
	x, dual                   anchor
	column, equality, penalty int
	owner                     int // the variable whose own row is the penalty's worst, or −1
	// The three residuals' denominators at the anchor.
	stationarityScale, equalityScale, penaltyScale float64
}

func newKKT(s *Subject) *kkt {
	return &kkt{KKT: problem.NewKKT(s.Problem), program: s.program(), equalityScale: 1 + linalg.Norm(s.RHS)}
}

func (k *kkt) measure(x, dual []float64, enough float64) float64 {
	if !math.IsInf(enough, 1) {
		var least float64
		if k.program == nil {
			least = k.LowerBound(x, dual)
		} else if k.measured {
			least = k.leastOfProgram(x, dual, safely*enough) / safely
		}
		if least >= enough {
			return least
		}
	}
	residual := k.At(x, dual).Max()
	if k.program != nil {
		k.measured = true
		k.x.set(x)
		k.dual.set(dual)
		k.column, k.equality, k.penalty = k.Worst()
		k.owner = slices.Index(k.program.parts.Own, int32(k.penalty))
		k.stationarityScale, k.penaltyScale = k.StationarityScale, k.PenaltyScale
	}
	return residual
}

// leastOfProgram takes one entry for each norm in the numerators, and stops at the first that is enough.
func (k *kkt) leastOfProgram(x, dual []float64, enough float64) float64 {
	p, least := k.program, 0.0
	if k.equality >= 0 {
		least = math.Abs(p.rowValue(k.equality, x)-p.RHS[k.equality]) / k.equalityScale
	}
	if least >= enough {
		return least
	}
	moved, dualMoved := k.x.distance(x), k.dual.distance(dual)
	complete := len(dual) == len(p.lower)
	if complete {
		least = math.Abs(p.dualResidual(k.column, x, dual, false)) / (k.stationarityScale + p.normQ*moved + 2*p.normK*dualMoved)
	}
	if least >= enough || k.penalty < 0 {
		return least
	}
	i := len(p.RHS) + k.penalty
	if !complete {
		dual = p.spread(&k.spread, dual)
		dualMoved += p.normQ*moved + p.normK*dualMoved
	}
	nu := dual[i]
	if !complete && k.owner >= 0 { // the ν that makes x stationary
		nu = -p.dualResidual(k.owner, x, dual, false)
	}
	value := p.rowValue(i, x)
	nearest := max(p.lower[i], min(p.upper[i], value+nu))
	return math.Abs(nearest-value) / (k.penaltyScale + p.normK*moved + dualMoved)
}
