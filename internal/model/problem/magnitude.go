package problem

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// AddGradientSizes adds to each entry of dst the magnitudes of the terms that make up that entry of ∇f(x).
func (l *Loss) AddGradientSizes(dst, x []float64) {
	var sizes []float64
	if q := l.Quadratic; q != nil {
		sizes = linalg.TermSizes(q.Q, x)
		for j, c := range q.C {
			sizes[j] += math.Abs(c)
		}
	} else {
		// A row's slope is a term too, and so is what an error in its product with x does to it.
		slopes := Times(l.A, x)
		l.Apply(0, slopes)
		curvature := l.Hessian(x)
		for i, size := range linalg.TermSizes(l.A, x) {
			if curvature.Weight != nil {
				size *= curvature.Weight[i]
			}
			slopes[i] = math.Abs(slopes[i]) + size
		}
		sizes = make([]float64, len(x))
		linalg.AddTermSizesT(sizes, l.A, slopes)
	}
	for j, size := range sizes {
		dst[j] += l.Scale*size + l.RidgeAt(j)*math.Abs(x[j])
		if l.Linear != nil {
			dst[j] += math.Abs(l.Linear[j])
		}
	}
}

// Curvatures returns the diagonal of a bound on ∇²f that holds everywhere.
func (p *Problem) Curvatures() []float64 {
	diagonal := make([]float64, p.N)
	for _, l := range p.Losses {
		if linalg.IsImplicit(l.A) {
			floats.Add(diagonal, l.Curvatures(p.N))
			continue
		}
		l.AddRidgeTo(diagonal)
		if q := l.Quadratic; q != nil {
			floats.AddScaled(diagonal, l.Scale, linalg.Diagonal(q.Q))
			continue
		}
		bound := l.curvature()
		for i := range l.Target {
			index, value := l.A.Row(i)
			for k, j := range index {
				diagonal[j] += bound * l.weightOf(i) * value[k] * value[k]
			}
		}
	}
	return diagonal
}

// PlainModulus returns a modulus of strong convexity of f that takes no eigenvalue to see. It may be 0.
func (p *Problem) PlainModulus() float64 {
	sum := 0.0
	for _, l := range p.Losses {
		sum += l.leastRidge()
		if l.Kind == Squares && l.A != nil && linalg.IsIdentity(l.A) {
			sum += l.Scale
		}
	}
	return sum
}

// Misfit returns the loss, without its ridge, where each row misses its target by a share of that target.
// It is 0 for a loss that has no targets to meet.
func (l *Loss) Misfit(share float64) float64 {
	if q := l.Quadratic; q != nil && q.SumOfSquares {
		return l.Scale * share * share * q.Constant
	}
	sum := 0.0
	for i := 0; i < len(l.Target) && l.Kind != Logistic; i++ {
		sum += l.weightOf(i) * l.rowValue(share*l.Target[i], 0)
	}
	return l.Scale * sum
}
