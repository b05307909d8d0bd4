package oracle

import (
	"cmp"
	"fmt"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/plugin/wire"
)

// rowBlock has first some rows on which H is the indicator of rhs, and then some parts of r.
type rowBlock struct {
	o       *Oracle
	rows    []int
	rhs     []float64
	parts   []int
	r       *prox.Func // nil without parts
	k       linalg.Matrix
	normK2  float64
	scratch []float64
	// share is the block's part of a product with K.
	share float64
}

func (o *Oracle) RowBlocks(count int) []algorithm.RowBlock {
	if count < 1 {
		panic(fmt.Sprintf("Problem.RowBlocks cannot make %d blocks", count))
	}
	return recall(&o.SetUp, request{o, "RowBlocks", float64(count)}, func() []algorithm.RowBlock { return o.rowBlocks(count) })
}

func (o *Oracle) rowBlocks(count int) []algorithm.RowBlock {
	defer func(began time.Time) { o.Untimed += time.Since(began) }(time.Now())
	split := len(o.rhs)
	var parts [][]int32
	if split < o.form.Dual {
		parts = o.r.Parts()
	}
	blocks := make([]rowBlock, min(count, split+len(parts)))
	for i, bound := range o.rhs {
		b := &blocks[i%len(blocks)]
		b.rows = append(b.rows, i)
		b.rhs = append(b.rhs, bound)
	}
	for g, members := range parts {
		b := &blocks[(split+g)%len(blocks)]
		b.parts = append(b.parts, g)
		for _, i := range members {
			b.rows = append(b.rows, split+int(i))
		}
	}
	k := o.form.Matrix()
	finished := make([]algorithm.RowBlock, len(blocks))
	for i := range blocks {
		blocks[i].finish(o, k, parts)
		finished[i] = &blocks[i]
	}
	return finished
}

func (b *rowBlock) finish(o *Oracle, k linalg.Matrix, parts [][]int32) {
	rows := linalg.NewSparse(o.form.Primal)
	for _, i := range b.rows {
		rows.AddRow(k, i, 1)
	}
	b.o = o
	b.k = linalg.Compact(rows)
	b.normK2 = cmp.Or(linalg.NormSquared(b.k, 1e-3).Bound, 1)
	b.share = float64(rows.Stored()+len(b.rows)) / float64(o.form.Entries()+o.form.Dual)
	if b.parts != nil {
		b.r = o.r.Restrict(parts, b.parts)
		b.scratch = make([]float64, b.r.Size)
	}
}

func (b *rowBlock) Rows() []int     { return b.rows }
func (b *rowBlock) NormK2() float64 { return b.normK2 }

func (b *rowBlock) K(dst, x []float64) {
	need("RowBlock.K", len(b.rows), dst)
	need("RowBlock.K", b.o.form.Primal, x)
	b.o.Tally[wire.Products] += b.share
	b.k.MulVec(dst, x)
}

func (b *rowBlock) AddKT(dst, lambda []float64) {
	need("RowBlock.AddKT", b.o.form.Primal, dst)
	need("RowBlock.AddKT", len(b.rows), lambda)
	b.o.Tally[wire.Products] += b.share
	b.k.AddMulVecT(dst, lambda)
}

func (b *rowBlock) DualProx(dst, v []float64, t float64) {
	need("RowBlock.DualProx", len(b.rows), dst, v)
	split := len(b.rhs)
	floats.AddScaledTo(dst[:split], v[:split], -t, b.rhs)
	if b.r != nil {
		b.o.Tally[wire.Proxes] += float64(b.r.Size) / float64(b.o.r.Size)
		conjugateProx(b.r, dst[split:], v[split:], t, b.scratch)
	}
}
