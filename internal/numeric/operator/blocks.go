package operator

import (
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// Blocks is matrices on top of each other, which it does not copy. It implements linalg.Implicit.
type Blocks struct {
	Parts []linalg.Matrix
	// starts has each part's first row, and then the number of rows.
	starts []int
}

// Stack returns nil for no parts, and a single one as it is.
func Stack(parts ...linalg.Matrix) linalg.Matrix {
	b := &Blocks{starts: []int{0}}
	for _, a := range parts {
		for _, part := range PartsOf(a) {
			b.Parts = append(b.Parts, part)
			b.starts = append(b.starts, b.starts[len(b.starts)-1]+linalg.Rows(part))
		}
	}
	switch len(b.Parts) {
	case 0:
		return nil
	case 1:
		return b.Parts[0]
	}
	return b
}

// PartsOf undoes Stack.
func PartsOf(a linalg.Matrix) []linalg.Matrix {
	switch a := a.(type) {
	case nil:
		return nil
	case *Blocks:
		return a.Parts
	}
	return []linalg.Matrix{a}
}

func (b *Blocks) Dims() (rows, cols int) {
	_, cols = b.Parts[0].Dims()
	return b.starts[len(b.Parts)], cols
}

func (b *Blocks) total(of func(linalg.Matrix) int) (sum int) {
	for _, a := range b.Parts {
		sum += of(a)
	}
	return sum
}

func (b *Blocks) Stored() int      { return b.total(linalg.Matrix.Stored) }
func (b *Blocks) Work() int        { return b.total(linalg.Work) }
func (b *Blocks) Narrow() bool     { return linalg.Narrow(b.Parts...) }
func (b *Blocks) IsIdentity() bool { return false }

func (b *Blocks) NormBound() float64 {
	_, cols := b.Dims()
	return linalg.NormBound(cols, b.Parts...)
}

func (b *Blocks) Sums(power int) (rows, columns []float64) {
	height, width := b.Dims()
	rows, columns = make([]float64, 0, height), make([]float64, width)
	for _, a := range b.Parts {
		ownRows, ownColumns := linalg.Sums(a, power)
		rows = append(rows, ownRows...)
		floats.Add(columns, ownColumns)
	}
	return rows, columns
}

func (b *Blocks) Row(i int) ([]int32, []float64) {
	k := sort.SearchInts(b.starts, i+1) - 1
	return b.Parts[k].Row(i - b.starts[k])
}

func (b *Blocks) Slice(from, to int) linalg.Matrix {
	if first, last := slices.Index(b.starts, from), slices.Index(b.starts, to); first >= 0 && last > first {
		return Stack(b.Parts[first:last]...)
	}
	return sliceOf(b, from, to)
}

func (b *Blocks) rowsOf(part int, v []float64) []float64 { return v[b.starts[part]:b.starts[part+1]] }

func (b *Blocks) MulVec(dst, x []float64) {
	for k, a := range b.Parts {
		a.MulVec(b.rowsOf(k, dst), x)
	}
}

func (b *Blocks) AddMulVecT(dst, y []float64) {
	for k, a := range b.Parts {
		a.AddMulVecT(dst, b.rowsOf(k, y))
	}
}

func (b *Blocks) Fused(dst, x []float64, from, to int, link kernel.Link) {
	for k, a := range b.Parts {
		top := b.starts[k]
		if first, last := max(from, top), min(to, b.starts[k+1]); first < last {
			a.Fused(dst, x, first-top, last-top, linkFunc(func(row int, z []float64) { link.Apply(top+row, z) }))
		}
	}
}
