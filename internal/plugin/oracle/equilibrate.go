package oracle

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
	"github.com/pdbench/pdbench/internal/plugin/wire"
)

func (o *Oracle) Equilibrate() (algorithm.Problem, algorithm.State) {
	twin := recall(&o.SetUp, request{o, "Equilibrate", 0}, o.equilibrate)
	return twin.oracle, algorithm.State{X: slices.Clone(twin.scales.X), Lambda: slices.Clone(twin.scales.Lambda)}
}

type twin struct {
	oracle *Oracle
	scales algorithm.State
}

func (o *Oracle) equilibrate() twin {
	f, p := o.form, *o.form.Problem
	scales := algorithm.State{X: linalg.Fill(f.Primal, 1), Lambda: linalg.Fill(f.Dual, 1)}
	if o.equilibrated {
		return twin{o, scales}
	}
	o.Tally[wire.Scans] += 2
	scaled := &Oracle{Run: o.Run, form: f, r: o.r, h: o.h, rhs: slices.Clone(o.rhs)}
	if p.D != nil {
		p.D = o.divideRows(p.D, linalg.RowNorms(p.D), scales.Lambda)
		p.RHS = floats.MulTo(scaled.rhs[:f.Equalities], p.RHS, scales.Lambda[:f.Equalities])
	}
	if f.Primal > f.N {
		norms := scales.X[f.N:]
		copy(norms, linalg.RowNorms(p.B))
		o.r.Pool(penalised(o.r, scales.X))
		p.B = o.divideRows(p.B, norms, scales.Lambda[f.Equalities:])
		scaled.r = prox.Must(p.Penalty.Composed(penalised(o.r, scales.X)))
		scaled.equilibrated = true
	}
	scaled.form.Problem = &p
	scaled.sweeps = newSweeps(scaled.form)
	return twin{scaled, scales}
}

// divideRows gives an empty row the norm 1, and writes the factors that it has used.
// In a sum on operators, or among wide ones, all rows of one count with their mean square, so that it stays what it is.
func (o *Oracle) divideRows(a linalg.Matrix, norms, factors []float64) linalg.Matrix {
	f := o.form
	isSumOnOperators := f.OnOperators() && f.Penalty != nil && !f.Penalty.IsPlain()
	if f.CanFactor() && !isSumOnOperators {
		invert(norms, factors)
		return linalg.ScaleRows(a, factors)
	}
	var parts []linalg.Matrix
	for _, part := range operator.PartsOf(a) {
		rows := linalg.Rows(part)
		copy(norms, linalg.Fill(rows, prox.RootMeanSquare(norms[:rows])))
		invert(norms[:rows], factors)
		parts = append(parts, operator.Scale(part, factors[0], nil))
		norms, factors = norms[rows:], factors[rows:]
	}
	return operator.Stack(parts...)
}

func invert(norms, factors []float64) {
	for i, norm := range norms {
		norms[i] = cmp.Or(norm, 1)
		factors[i] = 1 / norms[i]
	}
}
