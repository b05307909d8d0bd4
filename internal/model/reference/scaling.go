package reference

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// diagonalOf returns the diagonal of a system's matrix.
func diagonalOf(system linalg.System) []float64 {
	diagonal := system.Diagonal
	for _, t := range system.Terms {
		linalg.Each(t.A, func(i, j int, v float64) {
			switch {
			case t.Symmetric && i == j:
				diagonal[j] += t.Scale * v
			case t.Symmetric:
			case t.Weight != nil: // a loss that is flat here need not be so elsewhere
				diagonal[j] += t.Scale * v * v / 4
			default:
				diagonal[j] += t.Scale * v * v
			}
		})
	}
	return diagonal
}

// equilibrate balances the rows and columns of K by Ruiz's iteration, and then weighs them against f.
func (s *solver) equilibrate() {
	s.columnWeight = make([]float64, s.N)
	curvature := diagonalOf(s.hessian(s.best.x, 0))
	rows, columns := linalg.Fill(s.form.Dual, 1), linalg.Fill(s.N, 1)
	each := func(visit func(i, j int, v float64)) {
		linalg.Each(s.D, visit)
		linalg.Each(s.B, func(i, j int, v float64) { visit(s.split+i, j, v) })
	}
	rowSize, columnSize := make([]float64, len(rows)), s.columnWeight
	balance := func(scale, size []float64, root func(float64) float64) {
		for i, v := range size {
			if v > 0 {
				scale[i] /= root(v)
			}
		}
		clear(size)
	}
	for range 8 {
		each(func(i, j int, v float64) {
			v = math.Abs(v) * rows[i] * columns[j]
			rowSize[i], columnSize[j] = max(rowSize[i], v), max(columnSize[j], v)
		})
		balance(rows, rowSize, math.Sqrt)
		balance(columns, columnSize, math.Sqrt)
	}
	each(func(i, j int, v float64) {
		v *= rows[i] * columns[j]
		rowSize[i] += v * v
	})
	balance(rows, rowSize, math.Sqrt)
	if s.r != nil {
		s.r.Pool(rows[s.split:])
	}

	floats.Mul(curvature, columns)
	level := floats.Dot(curvature, columns) / float64(s.N)
	if !(level > 0) {
		s.Gradient(curvature, s.best.x)
		floats.Mul(curvature, columns)
		level = max(floats.Norm(curvature, math.Inf(1)), 1e-8)
	}
	for j, c := range columns {
		s.columnWeight[j] = level / (c * c)
	}
	for i, r := range rows {
		rows[i] = level * r * r
	}
	s.rowWeight = rows
}
