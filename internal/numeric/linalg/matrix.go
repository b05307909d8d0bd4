// Package linalg has the matrices, norm bounds and positive definite solvers
// that problems, oracles and the reference share.
package linalg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/system/machine"
)

// Matrix is a dense or sparse matrix. It is not changed once built, and may lie in a read-only mapping.
type Matrix interface {
	Dims() (rows, cols int)
	// Stored is the number of entries kept.
	Stored() int
	// Row returns the kept entries of row i, by rising column. The caller must not change them.
	Row(i int) (index []int32, value []float64)
	// Slice returns rows [from, to), sharing the entries.
	Slice(from, to int) Matrix
	// MulVec sets dst = Ax.
	MulVec(dst, x []float64)
	// AddMulVecT sets dst += Aᵀc.
	AddMulVecT(dst, c []float64)
	// Fused sets dst += Aᵀ·link(Ax) over rows [from, to).
	Fused(dst, x []float64, from, to int, link kernel.Link)
}

// Dense is a row-major matrix without padding.
type Dense struct {
	kernel.Dense
	columns []int32
}

// NewDense wraps data, or allocates zeros if it is nil.
func NewDense(rows, cols int, data []float64) *Dense {
	if data == nil {
		data = make([]float64, rows*cols)
		machine.PreferHugePages(data)
	}
	return &Dense{kernel.Dense{Rows: rows, Cols: cols, Stride: cols, Data: data}, Count(cols)}
}

// Count returns 0, 1, …, n−1.
func Count(n int) []int32 {
	v := make([]int32, n)
	for i := range v {
		v[i] = int32(i)
	}
	return v
}

// Fill returns n copies of v.
func Fill(n int, v float64) []float64 { return slices.Repeat([]float64{v}, n) }

// Norm is the Euclidean norm. It skips the slow overflow-proof sum unless that is needed.
func Norm(v []float64) float64 {
	if s := floats.Dot(v, v); s > 1e-280 && s < 1e280 {
		return math.Sqrt(s)
	}
	return floats.Norm(v, 2)
}

func (a *Dense) Dims() (rows, cols int)         { return a.Rows, a.Cols }
func (a *Dense) Stored() int                    { return a.Rows * a.Cols }
func (a *Dense) Row(i int) ([]int32, []float64) { return a.columns, a.Values(i) }
func (a *Dense) MulVec(dst, x []float64)        { kernel.MulVec(dst, a.Dense, x) }
func (a *Dense) AddMulVecT(dst, c []float64)    { kernel.AddMulVecT(dst, a.Dense, c) }

// Values returns row i, for the matrix's builder to fill.
func (a *Dense) Values(i int) []float64 { return a.Data[i*a.Cols:][:a.Cols] }

func (a *Dense) Slice(from, to int) Matrix {
	return &Dense{kernel.View(a.Dense, from, 0, to-from, a.Cols), a.columns}
}

func (a *Dense) Fused(dst, x []float64, from, to int, link kernel.Link) {
	kernel.Fused(dst, a.Dense, x, from, to, link)
}

// Mirror copies the upper triangle of a square matrix into the lower.
func (a *Dense) Mirror() {
	const tile = 32
	n := a.Rows
	kernel.Parallel((n+tile-1)/tile, func(t int) {
		for j0 := 0; j0 <= t*tile; j0 += tile {
			for i := t * tile; i < min((t+1)*tile, n); i++ {
				for j := j0; j < min(j0+tile, i); j++ {
					a.Data[i*n+j] = a.Data[j*n+i]
				}
			}
		}
	})
}

// SymMulVec sets dst = Ax for a symmetric A with both triangles stored.
func SymMulVec(dst []float64, a Matrix, x []float64) {
	// Reading one triangle pays only once the matrix has outgrown the nearest cache.
	if d, ok := a.(*Dense); ok && d.Rows > 128 {
		kernel.SymMulVec(dst, d.Dense, x)
		return
	}
	a.MulVec(dst, x)
}

// Rows is the height of a, or 0 if it is nil.
func Rows(a Matrix) int {
	if a == nil {
		return 0
	}
	rows, _ := a.Dims()
	return rows
}
