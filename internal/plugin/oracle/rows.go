package oracle

import (
	"cmp"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/system/stopwatch"
)

// rowBlock has first some rows on which H is the indicator of rhs, and then some parts of the penalty.
type rowBlock struct {
	o    *Oracle
	rows []int
	rhs  []float64
	h    *prox.Func // nil without parts
	// k takes the leading entries of X. lifts says that the block is [k −I], with the entries of y that go with its rows.
	k      linalg.Matrix
	lifts  bool
	normK2 float64
	// share is the block's part of a product with K.
	share float64
}

func (o *Oracle) RowBlocks(count int) []algorithm.RowBlock {
	if count < 1 {
		panic(fmt.Sprintf("Problem.RowBlocks cannot make %d blocks", count))
	}
	return recall(&o.SetUp, request{o, "RowBlocks", float64(count)}, func() []algorithm.RowBlock {
		defer func(watch stopwatch.Watch) { o.Untimed += watch.Elapsed() }(stopwatch.Start())
		if o.form.CanFactor() {
			return o.dealRows(count)
		}
		return o.dealTerms(count)
	})
}

func (o *Oracle) dealRows(count int) (finished []algorithm.RowBlock) {
	split := len(o.rhs)
	var parts [][]int32
	if o.h != nil {
		parts = o.h.Parts()
	}
	blocks := make([]rowBlock, min(count, split+len(parts)))
	chosen := make([][]int, len(blocks))
	for i, bound := range o.rhs {
		b := &blocks[i%len(blocks)]
		b.rows = append(b.rows, i)
		b.rhs = append(b.rhs, bound)
	}
	for g, members := range parts {
		k := (split + g) % len(blocks)
		chosen[k] = append(chosen[k], g)
		for _, i := range members {
			blocks[k].rows = append(blocks[k].rows, split+int(i))
		}
	}
	whole, entries := o.form.Matrix(), o.form.Entries()
	if o.form.OnOperators() { // a mask is charged for its zeros, which the blocks share out
		entries = 0
		linalg.Each(whole, func(_, _ int, v float64) {
			if v != 0 {
				entries++
			}
		})
	}
	for k := range blocks {
		b, rows := &blocks[k], linalg.NewSparse(o.form.Primal)
		for _, i := range b.rows {
			rows.AddRow(whole, i, 1)
		}
		b.k = linalg.Compact(rows)
		if chosen[k] != nil {
			b.h = o.h.Restrict(chosen[k])
		}
		finished = append(finished, b.finish(o, rows.Stored(), entries))
	}
	return finished
}

// dealTerms makes one block of D and of each term, or count blocks of one that has views and acts on each row alone.
func (o *Oracle) dealTerms(count int) (blocks []algorithm.RowBlock) {
	f, first := o.form, 0
	matrices := operator.PartsOf(operator.Stack(f.Parts()...))
	for k, a := range matrices {
		var h *prox.Func
		if first >= len(o.rhs) {
			h = o.h.Term(k - len(operator.PartsOf(f.D)))
		}
		whole := &rowBlock{k: a, h: h, lifts: f.Primal > f.N && first >= f.Equalities}
		for i := range linalg.Rows(a) {
			whole.rows = append(whole.rows, first+i)
		}
		subsets := []*rowBlock{whole}
		if operator.Views(a) > 0 && (h == nil || prox.KindNamed(h.Kind).Separable()) {
			subsets = whole.dealViews(count)
		}
		for _, b := range subsets {
			for i := 0; h == nil && i < len(b.rows); i++ {
				b.rhs = append(b.rhs, o.rhs[b.rows[i]])
			}
			blocks = append(blocks, b.finish(o, linalg.Work(b.k), f.Entries()))
		}
		first += linalg.Rows(a)
	}
	return blocks
}

// dealViews deals them out in turn, so that each subset sees the image from all around.
func (b *rowBlock) dealViews(count int) (subsets []*rowBlock) {
	views := operator.Views(b.k)
	length := len(b.rows) / views
	for first := range min(count, views) {
		subset := &rowBlock{lifts: b.lifts}
		var chosen, entries []int
		for view := first; view < views; view += count {
			chosen = append(chosen, view)
			for i := view * length; i < (view+1)*length; i++ {
				entries, subset.rows = append(entries, i), append(subset.rows, b.rows[i])
			}
		}
		subset.k = operator.WithViews(b.k, chosen)
		if b.h != nil {
			subset.h = b.h.Restrict(entries)
		}
		subsets = append(subsets, subset)
	}
	return subsets
}

// finish takes the multiplications of a product with k, and with K.
func (b *rowBlock) finish(o *Oracle, work, whole int) *rowBlock {
	b.o, b.normK2 = o, linalg.NormSquared(b.k, 1e-3).Bound
	if b.lifts {
		b.normK2++
		work += len(b.rows)
	}
	b.normK2 = cmp.Or(b.normK2, 1)
	b.share = float64(work+len(b.rows)) / float64(whole+o.form.Dual)
	return b
}

func (b *rowBlock) Rows() []int     { return b.rows }
func (b *rowBlock) NormK2() float64 { return b.normK2 }

func (b *rowBlock) K(dst, x []float64) {
	need("RowBlock.K", len(b.rows), dst)
	need("RowBlock.K", b.o.form.Primal, x)
	b.o.Tally[wire.Products] += b.share
	f := b.o.form
	_, cols := b.k.Dims()
	b.k.MulVec(dst, x[:cols])
	for k := 0; b.lifts && k < len(dst); k++ {
		dst[k] -= x[f.N+b.rows[k]-f.Equalities]
	}
}

func (b *rowBlock) AddKT(dst, lambda []float64) {
	need("RowBlock.AddKT", b.o.form.Primal, dst)
	need("RowBlock.AddKT", len(b.rows), lambda)
	b.o.Tally[wire.Products] += b.share
	f := b.o.form
	_, cols := b.k.Dims()
	b.k.AddMulVecT(dst[:cols], lambda)
	for k := 0; b.lifts && k < len(lambda); k++ {
		dst[f.N+b.rows[k]-f.Equalities] -= lambda[k]
	}
}

func (b *rowBlock) DualProx(dst, v []float64, t float64) {
	need("RowBlock.DualProx", len(b.rows), dst, v)
	split := len(b.rhs)
	floats.AddScaledTo(dst[:split], v[:split], -t, b.rhs)
	if b.h != nil {
		b.o.countProx(b.h.Size)
		b.h.DualProx(dst[split:], v[split:], t)
	}
}
