package linalg

import (
	"slices"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
)

// Implicit is a Matrix whose entries are not kept. Stored says how many its explicit form has, at most, and Row works one out on each call.
type Implicit interface {
	Matrix
	// Work is the multiplications of a product.
	Work() int
	// NormBound bounds ‖A‖² from above.
	NormBound() float64
	// Sums returns Σ|Aᵢⱼ|^power over each row and over each column, for the power 1 or 2.
	// Where they are not known, those of the power 1 are upper bounds, and those of 2 estimates.
	Sums(power int) (rows, columns []float64)
	// Narrow reports whether it costs little to store: each row that is not stored already has a few entries.
	Narrow() bool
	// IsIdentity needs no pass over the entries.
	IsIdentity() bool
}

// MostExplicit is how many entries the explicit form of an Implicit may have.
const MostExplicit = 1 << 26

// Work is the multiplications of a product with a, which may be nil.
func Work(a Matrix) int {
	switch a := a.(type) {
	case nil:
		return 0
	case Implicit:
		return a.Work()
	}
	return a.Stored()
}

// IsImplicit reports whether a is not stored.
func IsImplicit(a Matrix) bool { _, implicit := a.(Implicit); return implicit }

// Narrow reports whether each of the matrices is nil, stored or cheap to store.
func Narrow(parts ...Matrix) bool {
	return !slices.ContainsFunc(parts, func(a Matrix) bool { m, implicit := a.(Implicit); return implicit && !m.Narrow() })
}

// CanStore reports whether Explicit is within its limit for each of the matrices.
func CanStore(parts ...Matrix) bool {
	return !slices.ContainsFunc(parts, func(a Matrix) bool { return IsImplicit(a) && a.Stored() > MostExplicit })
}

// Explicit returns a as a stored matrix. It maps nil to nil.
func Explicit(a Matrix) Matrix {
	if !IsImplicit(a) {
		return a
	}
	stored := CopyRows(a, 0, Rows(a))
	if Narrow(a) {
		return stored
	}
	return Compact(stored)
}

// CopyRows stores the rows [from, to).
func CopyRows(a Matrix, from, to int) *Sparse {
	rows, cols := a.Dims()
	s := NewSparse(cols).Reserve(to-from, a.Stored()/max(rows, 1)*(to-from)+a.Stored()%max(rows, 1))
	for i := from; i < to; i++ {
		s.AddRow(a, i, 1)
	}
	return s
}

// Sums is Implicit.Sums for any matrix.
func Sums(a Matrix, power int) (rows, columns []float64) {
	if m, implicit := a.(Implicit); implicit {
		return m.Sums(power)
	}
	return SumsByRows(a, power)
}

// SumsByRows finds them exactly, from the entries.
func SumsByRows(a Matrix, power int) (rows, columns []float64) {
	height, width := a.Dims()
	rows, columns = make([]float64, height), make([]float64, width)
	Each(a, func(i, j int, v float64) {
		size := Magnitude(v, power)
		rows[i] += size
		columns[j] += size
	})
	return rows, columns
}

// Magnitude is |v| to the power 1 or 2.
func Magnitude(v float64, power int) float64 {
	if power == 2 {
		return v * v
	}
	return max(v, -v)
}

// Uniform reports whether the entries of v differ by at most a share of the first.
func Uniform(v []float64, share float64) bool {
	if len(v) == 0 {
		return true
	}
	slack := 0.0
	if share > 0 {
		slack = share * Magnitude(v[0], 1)
	}
	return kernel.FirstOutside(v, v[0]-slack, v[0]+slack) == len(v)
}
