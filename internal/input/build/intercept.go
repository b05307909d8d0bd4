package build

import (
	"math"
	"slices"

	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
)

// addIntercept appends a variable that is added to each row of the loss, and on which neither ridge, penalty nor constraint acts.
// x is then no image, so operators are stored.
func (a *assembly) addIntercept() error {
	l := a.Losses[0]
	matrices := []linalg.Matrix{l.A, a.D}
	for _, t := range a.terms {
		matrices = append(matrices, t.B)
	}
	if !linalg.CanStore(matrices...) || a.Has("truth") {
		return a.errorf("loss.intercept", "an intercept makes x longer than the image, so it cannot go with `truth`, or with operators too large to store")
	}
	a.Image = operator.Shape{}
	l.A = withColumn(l.A, 1)
	if l.Ridge != 0 {
		l.RidgeWeights = append(linalg.Fill(a.N, 1), 0)
	}
	a.D = withColumn(a.D, 0)
	for k, t := range a.terms {
		if linalg.IsIdentity(t.B) && addFreeEntry(t.Penalty) {
			a.terms[k].B = linalg.Identity(a.N + 1) // which the direct form needs
		} else {
			a.terms[k].B = withColumn(t.B, 0)
		}
	}
	a.N++
	return nil
}

// addFreeEntry gives the penalty a last entry that it leaves alone, if its kind allows that.
func addFreeEntry(r *prox.Penalty) bool {
	parts := r.Size
	switch {
	case !r.IsPlain():
		return false
	case r.Kind == prox.Box:
		r.Lower = slices.Concat(r.Lower, []float64{math.Inf(-1)})
		r.Upper = slices.Concat(r.Upper, []float64{math.Inf(1)})
		r.Size++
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
