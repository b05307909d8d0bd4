package oracle

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
)

// Saddle gives a saddle point its gaps, which are not counted.
func (o *Oracle) Saddle(star algorithm.State) algorithm.Saddle {
	f := o.form
	pull, image := make([]float64, f.Primal), make([]float64, f.Dual)
	f.KT(pull, star.Lambda)
	floats.Add(pull[:len(star.Mu)], star.Mu)
	f.K(image, star.X)

	// F(X) + R(X) + ⟨KᵀΛ*, X⟩
	primal := func(x []float64) float64 {
		need("PrimalGap", f.Primal, x)
		sum := f.Losses[0].Value(x[:f.N]) + floats.Dot(pull, x)
		if o.r != nil {
			sum += o.r.Value(penalised(o.r, x))
		}
		return sum
	}
	// H*(Λ) − ⟨Λ, KX*⟩
	dual := func(lambda []float64) float64 {
		need("DualGap", f.Dual, lambda)
		sum := floats.Dot(o.rhs, lambda[:len(o.rhs)]) - floats.Dot(lambda, image)
		if o.h != nil {
			sum += o.h.Conjugate(slices.Clone(penalised(o.h, lambda)))
		}
		return sum
	}
	return algorithm.Saddle{
		State:     star,
		PrimalGap: func(x []float64) float64 { return primal(x) - primal(star.X) },
		DualGap:   func(lambda []float64) float64 { return dual(lambda) - dual(star.Lambda) },
	}
}
