package build

import (
	"math"
	"slices"

	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// addIntercept appends a variable that is added to each row of the loss, and on which neither ridge, penalty nor constraint acts.
func (a *assembly) addIntercept() {
	l := a.Losses[0]
	l.A = withColumn(l.A, 1)
	if l.Ridge != 0 {
		l.RidgeWeights = append(linalg.Fill(a.N, 1), 0)
	}
	a.D = withColumn(a.D, 0)
	if a.B != nil && linalg.IsIdentity(a.B) && a.addFreeEntry() {
		a.B = linalg.Identity(a.N + 1) // which the direct form needs
	} else {
		a.B = withColumn(a.B, 0)
	}
	a.N++
}

// addFreeEntry gives the penalty a last entry that it leaves alone, if its kind allows that.
func (a *assembly) addFreeEntry() bool {
	r := a.Penalty
	parts := r.Size
	switch {
	case r.Kind == prox.Box:
		r.Lower = slices.Concat(r.Lower, []float64{math.Inf(-1)})
		r.Upper = slices.Concat(r.Upper, []float64{math.Inf(1)})
		r.Size++
		a.VariableBounds = r.Size
		return true
	case r.Kind == prox.L2 && r.Starts != nil:
		parts = len(r.Starts) - 1
		r.Starts = append(r.Starts, int32(r.Size+1))
		if r.Members != nil {
			r.Members = append(r.Members, int32(r.Size))
		}
	case !prox.KindNamed(r.Kind).Separable():
		return false
	}
	if r.Weights == nil {
		r.Weights = linalg.Fill(parts, 1)
	}
	r.Weights = slices.Concat(r.Weights, []float64{0})
	r.Size++
	return true
}

// withColumn appends a constant column. It maps nil to nil.
func withColumn(m linalg.Matrix, value float64) linalg.Matrix {
	if m == nil {
		return nil
	}
	rows, cols := m.Dims()
	if dense, ok := m.(*linalg.Dense); ok {
		wider := linalg.NewDense(rows, cols+1, nil)
		for i := range rows {
			copy(wider.Values(i), dense.Values(i))
			wider.Values(i)[cols] = value
		}
		return wider
	}
	wider := linalg.NewSparse(cols+1).Reserve(rows, m.Stored()+rows)
	for i := range rows {
		wider.AddEntries(m.Row(i))
		wider.Add(cols, value)
		wider.EndRow()
	}
	return wider
}
