package linalg

import (
	"cmp"
	"errors"
	"slices"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
)

// Sparse is a matrix in compressed sparse row form.
type Sparse struct{ kernel.Sparse }

// NewSparse returns a matrix with no rows yet, to be built with Add and EndRow.
func NewSparse(cols int) *Sparse { return &Sparse{kernel.Sparse{Cols: cols, Ptr: []int32{0}}} }

// Reserve makes room for more rows and entries.
func (a *Sparse) Reserve(rows, entries int) *Sparse {
	a.Ptr = slices.Grow(a.Ptr, rows)
	a.Index = slices.Grow(a.Index, entries)
	a.Value = slices.Grow(a.Value, entries)
	return a
}

// Add appends an entry to the open row, unless it is zero. Columns must rise.
func (a *Sparse) Add(col int, v float64) {
	if v != 0 {
		a.Index = append(a.Index, int32(col))
		a.Value = append(a.Value, v)
	}
}

// AddEntries is Add for each of a row's entries.
func (a *Sparse) AddEntries(index []int32, value []float64) {
	for k, j := range index {
		a.Add(int(j), value[k])
	}
}

// EndRow closes the open row.
func (a *Sparse) EndRow() {
	a.Ptr = append(a.Ptr, int32(len(a.Value)))
	a.Rows++
}

// AddRow appends scale times a row of another matrix.
func (a *Sparse) AddRow(from Matrix, i int, scale float64) {
	index, value := from.Row(i)
	for k, j := range index {
		a.Add(int(j), scale*value[k])
	}
	a.EndRow()
}

// Validate checks what the kernels take on trust.
func (a *Sparse) Validate() error {
	if len(a.Ptr) != a.Rows+1 || a.Ptr[0] != 0 || int(a.Ptr[a.Rows]) != len(a.Value) ||
		len(a.Index) != len(a.Value) || !slices.IsSorted(a.Ptr) {
		return errors.New("a sparse matrix's row pointers do not fit its entries")
	}
	if slices.ContainsFunc(a.Index, func(j int32) bool { return j < 0 || int(j) >= a.Cols }) {
		return errors.New("a sparse matrix has an index outside its shape")
	}
	return nil
}

func (a *Sparse) Dims() (rows, cols int)      { return a.Rows, a.Cols }
func (a *Sparse) Stored() int                 { return len(a.Value) }
func (a *Sparse) MulVec(dst, x []float64)     { kernel.SparseMulVec(dst, &a.Sparse, x) }
func (a *Sparse) AddMulVecT(dst, c []float64) { kernel.SparseAddMulVecT(dst, &a.Sparse, c) }

func (a *Sparse) Row(i int) ([]int32, []float64) {
	return a.Index[a.Ptr[i]:a.Ptr[i+1]], a.Value[a.Ptr[i]:a.Ptr[i+1]]
}

func (a *Sparse) Slice(from, to int) Matrix {
	first, last := a.Ptr[from], a.Ptr[to]
	ptr := slices.Clone(a.Ptr[from : to+1])
	for i := range ptr {
		ptr[i] -= first
	}
	return &Sparse{kernel.Sparse{Rows: to - from, Cols: a.Cols, Ptr: ptr, Index: a.Index[first:last], Value: a.Value[first:last]}}
}

func (a *Sparse) Fused(dst, x []float64, from, to int, link kernel.Link) {
	kernel.SparseFused(dst, &a.Sparse, x, from, to, link)
}

// Entry is one element of a matrix.
type Entry struct {
	Row, Col int32
	Value    float64
}

// FromEntries builds a matrix, summing entries at one place in their order.
func FromEntries(rows, cols int, entries []Entry) *Sparse {
	ends := make([]int, rows+1)
	for _, e := range entries {
		ends[e.Row+1]++
	}
	for i := range rows {
		ends[i+1] += ends[i]
	}
	byRow := make([]Entry, len(entries))
	for _, e := range entries {
		byRow[ends[e.Row]] = e
		ends[e.Row]++
	}
	a, start := NewSparse(cols).Reserve(rows, len(entries)), 0
	for _, end := range ends[:rows] {
		row := byRow[start:end]
		slices.SortStableFunc(row, func(a, b Entry) int { return cmp.Compare(a.Col, b.Col) })
		for k := 0; k < len(row); {
			col, sum := row[k].Col, 0.0
			for ; k < len(row) && row[k].Col == col; k++ {
				sum += row[k].Value
			}
			a.Add(int(col), sum)
		}
		a.EndRow()
		start = end
	}
	return a
}

// Identity returns the n × n identity.
func Identity(n int) *Sparse {
	ptr := Count(n + 1)
	return &Sparse{kernel.Sparse{Rows: n, Cols: n, Ptr: ptr, Index: ptr[:n], Value: Fill(n, 1)}}
}

// Difference returns the first or second differences of a vector of length n.
func Difference(n, order int) *Sparse {
	stencil := [][]float64{1: {-1, 1}, 2: {1, -2, 1}}[order]
	a := NewSparse(n).Reserve(n, n*len(stencil))
	for i := range n - order {
		for k, v := range stencil {
			a.Add(i+k, v)
		}
		a.EndRow()
	}
	return a
}

// Gradient2D returns forward differences of a row-major image: for each pixel
// the one to the right and then the one below, zero at the border.
func Gradient2D(height, width int) *Sparse {
	n := height * width
	a := NewSparse(n).Reserve(2*n, 4*n)
	difference := func(pixel, step int, inside bool) {
		if inside {
			a.Add(pixel, -1)
			a.Add(pixel+step, 1)
		}
		a.EndRow()
	}
	for pixel := range n {
		difference(pixel, 1, pixel%width < width-1)
		difference(pixel, width, pixel/width < height-1)
	}
	return a
}
