package build

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/input/dataset"
	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// entriesInRow is how many columns are drawn for a row of A or of F.
const entriesInRow = 8

var programKind = Kind{
	Seeded: true,
	keys: []suite.Field{
		suite.Count("n", 1, 200),
		suite.Count("equalities", 0, 50),
		suite.Count("inequalities", 0, 50),
		suite.Decimal("curvature", 0, 1.0),
	},
	build: (*job).program,
	memory: func(spec suite.Spec, _ Needs) Memory {
		n, rows := spec.Float("n"), spec.Float("equalities")+spec.Float("inequalities")
		return estimate(4*entriesInRow*(rows+entriesInRow*n)+denseWork(n+rows), n, n+rows)
	},
}

// program draws min curvature/2·‖Fx‖² + cᵀx subject to equalities, inequalities and x ≥ 0, around a saddle point
// at which each inequality and bound is active with the chance 1/2.
func (j *job) program() (*Instance, error) {
	n, equalities := j.Int("n"), j.Int("equalities")
	rows := equalities + j.Int("inequalities")
	random := j.random("program", 0)
	qp := &dataset.QP{A: sparseNormal(random, rows, n), Lower: make([]float64, n), Upper: linalg.Fill(n, math.Inf(1))}
	qp.Q = scaledGram(sparseNormal(random, (n+1)/2, n), j.Float("curvature"))

	// x* and the multipliers of its bounds, one of which is 0
	x, ofBounds := make([]float64, n), make([]float64, n)
	for i := range x {
		x[i], ofBounds[i] = complementaryPair(random)
	}
	ofRows := make([]float64, rows)
	qp.RowUpper = problem.Times(qp.A, x)
	qp.RowLower = linalg.Fill(rows, math.Inf(-1))
	for i := range rows {
		if i < equalities {
			qp.RowLower[i], ofRows[i] = qp.RowUpper[i], random.NormFloat64()
			continue
		}
		var slack float64
		slack, ofRows[i] = complementaryPair(random)
		qp.RowUpper[i] += slack
	}

	// c = −Qx* − Aᵀy* + (the bounds' multipliers)
	qp.C = problem.Times(qp.Q, x)
	qp.A.AddMulVecT(qp.C, ofRows)
	floats.SubTo(qp.C, ofBounds, qp.C)
	return &Instance{Problem: programOf(qp)}, nil
}

// complementaryPair draws a standard normal number, and returns its positive and its negative part.
func complementaryPair(random *rand.Rand) (positive, negative float64) {
	v := random.NormFloat64()
	return max(v, 0), max(-v, 0)
}

func sparseNormal(random *rand.Rand, rows, cols int) *linalg.Sparse {
	var entries []linalg.Entry
	for i := range rows * entriesInRow {
		entries = append(entries, linalg.Entry{Row: int32(i / entriesInRow), Col: int32(random.IntN(cols)), Value: random.NormFloat64()})
	}
	return linalg.FromEntries(rows, cols, entries)
}

// scaledGram returns scale·FᵀF.
func scaledGram(f *linalg.Sparse, scale float64) *linalg.Sparse {
	var entries []linalg.Entry
	for i := 0; i < f.Rows && scale != 0; i++ {
		index, value := f.Row(i)
		for k, row := range index {
			for l, col := range index {
				entries = append(entries, linalg.Entry{Row: row, Col: col, Value: scale * (value[k] * value[l])})
			}
		}
	}
	return linalg.FromEntries(f.Cols, f.Cols, entries)
}
