package linalg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
)

// ToDense returns a dense copy.
func ToDense(a Matrix) *Dense {
	rows, cols := a.Dims()
	d := NewDense(rows, cols, nil)
	Each(a, func(i, j int, v float64) { d.Data[i*cols+j] = v })
	return d
}

// Each visits the kept entries row by row.
func Each(a Matrix, visit func(i, j int, v float64)) {
	for i := range Rows(a) {
		index, value := a.Row(i)
		for k, j := range index {
			visit(i, int(j), value[k])
		}
	}
}

// Map returns a stored copy with f applied to each kept entry.
func Map(a Matrix, f func(i, j int, v float64) float64) Matrix {
	a = Explicit(a)
	values := make([]float64, 0, a.Stored())
	Each(a, func(i, j int, v float64) { values = append(values, f(i, j, v)) })
	if s, ok := a.(*Sparse); ok {
		out := *s
		out.Value = values
		return &out
	}
	rows, cols := a.Dims()
	return NewDense(rows, cols, values)
}

// ScaleRows returns diag(scale)·A.
func ScaleRows(a Matrix, scale []float64) Matrix {
	return Map(a, func(i, _ int, v float64) float64 { return scale[i] * v })
}

// Transpose returns a copy of Aᵀ, dense if A is.
func Transpose(a Matrix) Matrix {
	a = Explicit(a)
	rows, cols := a.Dims()
	if _, ok := a.(*Dense); ok {
		t := NewDense(cols, rows, nil)
		Each(a, func(i, j int, v float64) { t.Data[j*rows+i] = v })
		return t
	}
	t := kernel.Sparse{Rows: cols, Cols: rows, Ptr: make([]int32, cols+2),
		Index: make([]int32, a.Stored()), Value: make([]float64, a.Stored())}
	Each(a, func(_, j int, _ float64) { t.Ptr[j+2]++ })
	for j := range cols {
		t.Ptr[j+2] += t.Ptr[j+1]
	}
	Each(a, func(i, j int, v float64) {
		t.Index[t.Ptr[j+1]], t.Value[t.Ptr[j+1]] = int32(i), v
		t.Ptr[j+1]++
	})
	t.Ptr = t.Ptr[:cols+1]
	return &Sparse{t}
}

// Stack stores the matrices that are not nil on top of each other. It returns nil for none.
func Stack(parts ...Matrix) Matrix {
	parts = slices.DeleteFunc(slices.Clone(parts), func(a Matrix) bool { return a == nil })
	if len(parts) == 0 {
		return nil
	}
	if len(parts) == 1 {
		return Explicit(parts[0])
	}
	_, cols := parts[0].Dims()
	rows, stored := 0, 0
	for _, a := range parts {
		rows, stored = rows+Rows(a), stored+a.Stored()
	}
	if 2*stored > rows*cols {
		d, first := NewDense(rows, cols, nil), 0
		for _, a := range parts {
			Each(a, func(i, j int, v float64) { d.Data[(first+i)*cols+j] = v })
			first += Rows(a)
		}
		return d
	}
	s := NewSparse(cols).Reserve(rows, stored)
	for _, a := range parts {
		for i := range Rows(a) {
			s.AddRow(a, i, 1)
		}
	}
	return s
}

// Compact stores a matrix in the form in which its products are quicker.
func Compact(a Matrix) Matrix {
	rows, cols := a.Dims()
	entries := 0
	Each(a, func(_, _ int, v float64) {
		if v != 0 {
			entries++
		}
	})
	_, dense := a.(*Dense)
	if wantDense := 3*entries > rows*cols; wantDense && !dense {
		return ToDense(a)
	} else if wantDense || !dense && entries == a.Stored() {
		return a
	}
	s := NewSparse(cols).Reserve(rows, entries)
	for i := range rows {
		s.AddRow(a, i, 1)
	}
	return s
}

// RowNorms returns the Euclidean norm of each row.
func RowNorms(a Matrix) []float64 {
	if m, implicit := a.(Implicit); implicit {
		norms, _ := m.Sums(2)
		for i, square := range norms {
			norms[i] = math.Sqrt(square)
		}
		return norms
	}
	norms := make([]float64, Rows(a))
	for i := range norms {
		_, value := a.Row(i)
		norms[i] = Norm(value)
	}
	return norms
}

// IsIdentity reports whether a is an identity matrix.
func IsIdentity(a Matrix) bool {
	if m, implicit := a.(Implicit); implicit {
		return m.IsIdentity()
	}
	rows, cols := a.Dims()
	ones, others := 0, 0
	Each(a, func(i, j int, v float64) {
		if i == j && v == 1 {
			ones++
		} else if v != 0 {
			others++
		}
	})
	return rows == cols && ones == rows && others == 0
}

// NormBound bounds ‖A‖² from above for the stacked parts. Those that are stored take ‖A‖₁‖A‖∞, which is tight for differences.
func NormBound(cols int, parts ...Matrix) float64 {
	var columnSums []float64
	largestRow, ofImplicit := 0.0, 0.0
	for _, a := range parts {
		if m, implicit := a.(Implicit); implicit {
			ofImplicit += m.NormBound()
			continue
		}
		if a != nil && columnSums == nil {
			columnSums = make([]float64, cols)
		}
		for i := range Rows(a) {
			index, value := a.Row(i)
			largestRow = max(largestRow, floats.Norm(value, 1))
			for k, j := range index {
				columnSums[j] += math.Abs(value[k])
			}
		}
	}
	return largestRow*MaxAbs(columnSums) + ofImplicit
}
