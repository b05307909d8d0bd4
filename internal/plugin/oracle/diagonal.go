package oracle

import (
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"gonum.org/v1/gonum/floats"
)

func (o *Oracle) AbsSums() (rows, columns []float64) {
	o.Tally[wire.Scans] += 2
	return o.form.Sums(1)
}

func (o *Oracle) PoolSteps(primal, dual []float64) {
	if o.r != nil && primal != nil {
		need("PoolSteps", o.form.Primal, primal)
		o.r.PoolLeast(penalised(o.r, primal))
	}
	if o.h != nil && dual != nil {
		need("PoolSteps", o.form.Dual, dual)
		o.h.PoolLeast(penalised(o.h, dual))
	}
}

// pooledSteps returns a penalty's part of t, and counts its prox.
func (o *Oracle) pooledSteps(call string, r *prox.Func, t []float64) []float64 {
	if !r.IsPooled(penalised(r, t)) {
		panic("Problem." + call + " got steps that differ within a group of the penalty; PoolSteps makes them equal")
	}
	o.countProx(r.Size)
	return penalised(r, t)
}

func (o *Oracle) DiagonalProx(dst, v, t []float64) {
	need("DiagonalProx", o.form.Primal, dst, v, t)
	kernel.Copy(dst, v)
	if o.r == nil {
		return
	}
	y := penalised(o.r, dst)
	o.r.Prox(y, y, 1, o.pooledSteps("DiagonalProx", o.r, t))
}

func (o *Oracle) DiagonalDualProx(dst, v, t []float64) {
	need("DiagonalDualProx", o.form.Dual, dst, v, t)
	for i, bound := range o.rhs {
		dst[i] = v[i] - t[i]*bound
	}
	if len(o.rhs) == len(v) {
		return
	}
	// Moreau: prox_{Tr*}(v) = v − T·prox_{T⁻¹r}(T⁻¹v).
	dst, v, t = penalised(o.h, dst), penalised(o.h, v), o.pooledSteps("DiagonalDualProx", o.h, t)
	inverse, nearest := sized(&o.steps, len(t)), sized(&o.scratch, len(t))
	for i, step := range t {
		inverse[i] = 1 / step
		nearest[i] = v[i] * inverse[i]
	}
	o.h.Prox(nearest, nearest, 1, inverse)
	for i, step := range t {
		dst[i] = v[i] - step*nearest[i]
	}
}

func (o *Oracle) Majorant() []float64  { return o.diagonalOnly("Majorant", o.Curvatures) }
func (o *Oracle) Restraint() []float64 { return o.diagonalOnly("Restraint", o.Restraints) }

func (o *Oracle) diagonalOnly(call string, v []float64) []float64 {
	if !o.Known.Diagonal {
		panic("Problem." + call + " needs Constants.Diagonal")
	}
	return v
}

func (o *Oracle) RowSquares(weights []float64) []float64 {
	need("RowSquares", o.form.Primal, weights)
	o.Tally[wire.Scans]++
	f := o.form
	sums := make([]float64, f.Dual)
	if f.Dual == 0 {
		return sums
	}
	copy(sums[f.Equalities:], weights[f.N:])                                     // the −I of a lifted y
	if f.OnOperators() && (!f.CanFactor() || linalg.Uniform(weights[:f.N], 0)) { // unequal weights then count by their mean
		squares, _ := linalg.Sums(operator.Stack(f.Parts()...), 2)
		floats.AddScaled(sums, floats.Sum(weights[:f.N])/float64(f.N), squares)
		return sums
	}
	for i := range sums {
		index, value := f.Row(i)
		for k, j := range index {
			sums[i] += weights[j] * value[k] * value[k]
		}
	}
	return sums
}
