package oracle

import (
	"cmp"
	"slices"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
	"github.com/pdbench/pdbench/internal/plugin/wire"
)

// mostSwept is the number of entries of K past which its products wait for memory, and gain more from threads than from sweeps.
const mostSwept = 1 << 18

// sweeps holds −K and −Kᵀ with their rows sorted by length.
type sweeps struct{ k, kt kernel.Sweep }

// newSweeps returns nil where the matrices as they are serve better.
func newSweeps(f problem.Form) *sweeps {
	isDense := func(a linalg.Matrix) bool { _, dense := a.(*linalg.Dense); return dense }
	if f.Dual == 0 || f.Entries() > mostSwept || f.OnOperators() || slices.ContainsFunc(operator.PartsOf(operator.Stack(f.Parts()...)), isDense) {
		return nil
	}
	negated := linalg.Map(f.Matrix(), func(_, _ int, v float64) float64 { return -v })
	return &sweeps{byLength(negated), byLength(linalg.Transpose(negated))}
}

func byLength(a linalg.Matrix) (sweep kernel.Sweep) {
	length := func(i int32) int { index, _ := a.Row(int(i)); return len(index) }
	rows := linalg.Count(linalg.Rows(a))
	slices.SortStableFunc(rows, func(i, j int32) int { return cmp.Compare(length(i), length(j)) })
	for _, i := range rows {
		index, value := a.Row(int(i))
		sweep.Add(i, index, value)
	}
	return sweep
}

func (o *Oracle) K(dst, x []float64) {
	need("K", o.form.Dual, dst)
	need("K", o.form.Primal, x)
	o.Tally[wire.Products]++
	if o.sweeps == nil {
		o.form.K(dst, x)
		return
	}
	clear(dst)
	o.sweeps.k.Subtract(dst, x)
}

func (o *Oracle) KT(dst, lambda []float64) {
	need("KT", o.form.Primal, dst)
	need("KT", o.form.Dual, lambda)
	o.Tally[wire.Products]++
	if o.sweeps == nil {
		o.form.KT(dst, lambda)
		return
	}
	clear(dst)
	o.sweeps.kt.Subtract(dst, lambda)
}
