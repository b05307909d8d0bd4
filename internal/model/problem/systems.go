package problem

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
)

// minPivot is the share of its diagonal entry below which a pivot is mostly rounding.
const minPivot = 1e-14

// Matrix returns K. It has no rows where K is empty.
func (f Form) Matrix() linalg.Matrix {
	if f.Primal == f.N && f.Dual > 0 {
		return linalg.Stack(f.Parts()...)
	}
	k := linalg.NewSparse(f.Primal)
	for i := range f.Dual {
		k.AddEntries(f.Row(i))
		if i >= f.Equalities {
			k.Add(f.N+i-f.Equalities, -1)
		}
		k.EndRow()
	}
	return k
}

// Entries is how many entries of K are stored. An operator counts with its work.
func (f Form) Entries() int {
	entries := f.Primal - f.N
	for _, part := range f.Parts() {
		entries += linalg.Work(part)
	}
	return entries
}

// A Weighted gives a system for any diagonals. All that it gives have one pattern.
type Weighted func(shift, weights []float64) linalg.System

// DualSystem gives diag(shift) + K·diag(weights)·Kᵀ.
func (f Form) DualSystem() Weighted {
	var columns linalg.Matrix = linalg.NewSparse(0)
	if f.Dual > 0 {
		columns = linalg.Transpose(linalg.Stack(f.Parts()...))
	}
	return func(shift, weights []float64) linalg.System {
		diagonal := slices.Clone(shift)
		if f.Primal > f.N { // the −I of the lifted y
			floats.Add(diagonal[f.Equalities:], weights[f.N:])
		}
		return linalg.System{Diagonal: diagonal, Terms: []linalg.Term{{A: columns, Scale: 1, Weight: weights[:f.N]}}, MinPivot: minPivot, MayBorder: true}
	}
}

// PrimalSystem gives ∇²F + diag(shift) + Kᵀ·diag(weights)·K, for a quadratic F.
func (f Form) PrimalSystem() Weighted {
	l, k := f.Losses[0], f.Matrix()
	hessian := l.Hessian(nil)
	hessian.A = linalg.Explicit(hessian.A)
	if f.Primal > f.N {
		hessian.A = padded(hessian.A, f.Primal, hessian.Symmetric)
	}
	return func(shift, weights []float64) linalg.System {
		diagonal := slices.Clone(shift)
		l.AddRidgeTo(diagonal[:f.N])
		return linalg.System{Diagonal: diagonal, Terms: []linalg.Term{hessian, {A: k, Scale: 1, Weight: weights}}}
	}
}

// padded adds empty columns to a matrix, and as many empty rows if it is to stay square.
func padded(a linalg.Matrix, cols int, square bool) linalg.Matrix {
	wider := linalg.NewSparse(cols)
	for i := range linalg.Rows(a) {
		wider.AddRow(a, i, 1)
	}
	for square && wider.Rows < cols {
		wider.EndRow()
	}
	return wider
}

// ProxSystem returns I + t∇²f, for a quadratic f of n variables.
func (l *Loss) ProxSystem(n int, t float64) linalg.System {
	hessian := l.Hessian(nil)
	hessian.A = linalg.Explicit(hessian.A)
	hessian.Scale *= t
	diagonal := make([]float64, n)
	for j := range diagonal {
		diagonal[j] = 1 + t*l.RidgeAt(j)
	}
	return linalg.System{Diagonal: diagonal, Terms: []linalg.Term{hessian}}
}

// OuterDiagonal returns what shift·I + scale·KKᵀ has beside scale·CCᵀ, for C = [D; B]: the shift, and the rows of a lifted y.
func (f Form) OuterDiagonal(shift, scale float64) []float64 {
	diagonal := linalg.Fill(f.Dual, shift)
	if f.Primal > f.N {
		floats.AddConst(scale, diagonal[f.Equalities:])
	}
	return diagonal
}

// OuterSystem returns shift·I + scale·KKᵀ, which is quicker to form than DualSystem.
func (f Form) OuterSystem(shift, scale float64) linalg.System {
	outer := linalg.OuterProduct(scale, f.Parts()...)
	return linalg.System{Diagonal: f.OuterDiagonal(shift, scale), Terms: []linalg.Term{outer}, MinPivot: minPivot, MayBorder: true}
}

// Sums is linalg.Sums of K.
func (f Form) Sums(power int) (rows, columns []float64) {
	columns = make([]float64, f.N)
	if k := operator.Stack(f.Parts()...); k != nil {
		rows, columns = linalg.Sums(k, power)
	}
	if f.Primal > f.N { // the −I of the lifted y
		floats.AddConst(1, rows[f.Equalities:])
	}
	return rows, append(columns, linalg.Fill(f.Primal-f.N, 1)...)
}

// CanFactor reports whether K is stored, or costs little to store.
func (f Form) CanFactor() bool { return linalg.Narrow(f.Parts()...) }

// SolvesOnImage reports whether a system with KKᵀ is best solved through one with BᵀB, on the image and without a factorisation.
func (f Form) SolvesOnImage() bool {
	if f.Image.Pixels() == 0 || f.D != nil || f.Primal == f.N {
		return false
	}
	lacksBasis := func(a linalg.Matrix) bool {
		inner := operator.Unwrap(a).A
		return inner == nil || inner.Basis == operator.NoBasis
	}
	return !f.CanFactor() || !slices.ContainsFunc(operator.PartsOf(f.B), lacksBasis)
}
