package oracle

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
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
	scaled := &Oracle{Run: o.Run, form: f, r: o.r, rhs: slices.Clone(o.rhs)}
	if p.D != nil {
		p.D = divideRows(p.D, linalg.RowNorms(p.D), scales.Lambda)
		p.RHS = floats.MulTo(scaled.rhs[:f.Equalities], p.RHS, scales.Lambda[:f.Equalities])
	}
	if f.Primal > f.N {
		norms := scales.X[f.N:]
		copy(norms, linalg.RowNorms(p.B))
		o.r.Pool(norms)
		p.B = divideRows(p.B, norms, scales.Lambda[f.Equalities:])
		scaled.r = prox.Must(p.Penalty.Composed(o.penalised(scales.X)))
		scaled.equilibrated = true
	}
	scaled.form.Problem = &p
	scaled.sweeps = newSweeps(scaled.form)
	return twin{scaled, scales}
}

// divideRows gives an empty row the norm 1, and writes the factors that it has used.
func divideRows(a linalg.Matrix, norms, factors []float64) linalg.Matrix {
	for i, norm := range norms {
		if norm == 0 {
			norms[i] = 1
		}
		factors[i] = 1 / norms[i]
	}
	return linalg.ScaleRows(a, factors)
}
