package oracle

import (
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/plugin/wire"
)

func (o *Oracle) AbsSums() (rows, columns []float64) {
	o.Tally[wire.Scans] += 2
	k := o.form.Matrix()
	columns = make([]float64, o.form.Primal)
	linalg.AddTermSizesT(columns, k, linalg.Fill(o.form.Dual, 1))
	return linalg.TermSizes(k, linalg.Fill(o.form.Primal, 1)), columns
}

// penalised returns the entries of a vector that r takes, which are its last.
func (o *Oracle) penalised(v []float64) []float64 { return v[len(v)-o.r.Size:] }

func (o *Oracle) PoolSteps(primal, dual []float64) {
	if o.r != nil && primal != nil && o.form.Name != problem.Stacked {
		need("PoolSteps", o.form.Primal, primal)
		o.r.PoolLeast(o.penalised(primal))
	}
	if o.r != nil && dual != nil && o.form.Name == problem.Stacked {
		need("PoolSteps", o.form.Dual, dual)
		o.r.PoolLeast(o.penalised(dual))
	}
}

// pooledSteps returns r's part of t, and counts a prox.
func (o *Oracle) pooledSteps(call string, t []float64) []float64 {
	if !o.r.IsPooled(o.penalised(t)) {
		panic("Problem." + call + " got steps that differ within a group of the penalty; PoolSteps makes them equal")
	}
	o.Tally[wire.Proxes]++
	return o.penalised(t)
}

func (o *Oracle) DiagonalProx(dst, v, t []float64) {
	need("DiagonalProx", o.form.Primal, dst, v, t)
	copy(dst, v)
	if o.r == nil || o.form.Name == problem.Stacked {
		return
	}
	y := o.penalised(dst)
	o.r.Prox(y, y, 1, o.pooledSteps("DiagonalProx", t))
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
	dst, v, t = o.penalised(dst), o.penalised(v), o.pooledSteps("DiagonalDualProx", t)
	inverse, nearest := sized(&o.steps, len(t)), sized(&o.scratch, len(t))
	for i, step := range t {
		inverse[i] = 1 / step
		nearest[i] = v[i] * inverse[i]
	}
	o.r.Prox(nearest, nearest, 1, inverse)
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
	copy(sums[f.Equalities:], weights[f.N:]) // the −I of a lifted y
	for i := range sums {
		index, value := f.Row(i)
		for k, j := range index {
			sums[i] += weights[j] * value[k] * value[k]
		}
	}
	return sums
}
