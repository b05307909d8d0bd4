package prox

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// nuclear is the sum of the singular values of a row-major matrix.
type nuclear struct{ rows int }

// decompose reports false for input that is not finite, on which the SVD would not end.
func (n nuclear) decompose(u []float64, kind mat.SVDKind) (svd mat.SVD, ok bool) {
	if size := linalg.Norm(u); math.IsNaN(size) || math.IsInf(size, 0) {
		return svd, false
	}
	ok = svd.Factorize(mat.NewDense(n.rows, len(u)/n.rows, u), kind)
	return svd, ok
}

func (n nuclear) value(u []float64) float64 {
	svd, ok := n.decompose(u, mat.SVDNone)
	if !ok {
		return math.NaN()
	}
	return floats.Sum(svd.Values(nil))
}

func (n nuclear) prox(u []float64, t float64) {
	svd, ok := n.decompose(u, mat.SVDThin)
	if !ok {
		fill(u, math.NaN())
		return
	}
	var left, right mat.Dense
	svd.UTo(&left)
	svd.VTo(&right)
	sigma := svd.Values(nil)
	left.Apply(func(_, j int, v float64) float64 { return v * max(sigma[j]-t, 0) }, &left)
	clear(u)
	kernel.AddMul(linalg.NewDense(n.rows, len(u)/n.rows, u).Dense, 1, left.RawMatrix(), mat.DenseCopyOf(right.T()).RawMatrix())
}

// derive uses that a spectral map's derivative is diagonal in the basis of the
// symmetric and skew combinations of uᵢvⱼᵀ and uⱼvᵢᵀ.
func (n nuclear) derive(u []float64, t float64, eigen func([]float64, float64)) {
	defer clear(u)
	svd, ok := n.decompose(u, mat.SVDFull)
	if !ok {
		return
	}
	var left, right mat.Dense
	svd.UTo(&left)
	svd.VTo(&right)
	sigma, cols := svd.Values(nil), len(u)/n.rows
	report := func(i, j int, sign, value float64) {
		for k := range u {
			u[k] = left.At(k/cols, i) * right.At(k%cols, j)
			if sign != 0 {
				u[k] += sign * left.At(k/cols, j) * right.At(k%cols, i)
			}
		}
		eigen(u, value)
	}
	for i, s := range sigma {
		if s <= t {
			break
		}
		report(i, i, 0, 1)
		for j := i + 1; j < len(sigma); j++ {
			symmetric := 1.0
			if sigma[j] <= t {
				symmetric = (s - t) / (s - sigma[j])
			}
			report(i, j, 1, symmetric)
			report(i, j, -1, (s-t+max(sigma[j]-t, 0))/(s+sigma[j]))
		}
		for j := len(sigma); j < cols; j++ {
			report(i, j, 0, 1-t/s)
		}
		for j := len(sigma); j < n.rows; j++ {
			report(j, i, 0, 1-t/s)
		}
	}
}

func newNuclear(p *Penalty) block { return nuclear{int(p.Shape)} }
