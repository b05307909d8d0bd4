package operator

import (
	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// lifting is a kind that takes the products with [A −I] in one pass over memory.
type lifting interface {
	applyLifted(dst, x, y []float64)
	addAdjointLifted(onX, onY, nu []float64)
}

func liftingOf(a linalg.Matrix) lifting {
	if plain, ok := a.(*Operator); ok {
		l, _ := plain.linear.(lifting)
		return l
	}
	return nil
}

// MulLifted sets dst = Ax − y.
func MulLifted(a linalg.Matrix, dst, x, y []float64) {
	if b, ok := a.(*Blocks); ok {
		for k, part := range b.Parts {
			MulLifted(part, b.rowsOf(k, dst), x, b.rowsOf(k, y))
		}
	} else if l := liftingOf(a); l != nil {
		l.applyLifted(dst, x, y)
	} else {
		a.MulVec(dst, x)
		kernel.Combine(dst, 1, dst, -1, y)
	}
}

// AddMulLiftedT adds Aᵀν to onX, and sets onY = −ν.
func AddMulLiftedT(a linalg.Matrix, onX, onY, nu []float64) {
	if b, ok := a.(*Blocks); ok {
		for k, part := range b.Parts {
			AddMulLiftedT(part, onX, b.rowsOf(k, onY), b.rowsOf(k, nu))
		}
	} else if l := liftingOf(a); l != nil {
		l.addAdjointLifted(onX, onY, nu)
	} else {
		a.AddMulVecT(onX, nu)
		kernel.Scale(onY, -1, nu)
	}
}
