package interior

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// farBound is how many times a variable's size a bound must be away for a reduced cost not to be put on it.
// There the cost is rounding, and its product with the distance would spoil the duality gap.
const farBound = 1e3

// restore returns the original program's point. It undoes the steps from the last,
// each row taking over as its multiplier the reduced costs of the variables that it bounded.
func (r *reduction) restore(x, y []float64) Point {
	p := r.original
	w := Point{X: slices.Clone(r.columnLower), Y: make([]float64, p.A.Rows)}
	for k, j := range r.keptColumns {
		w.X[j] = max(r.columnLower[j], min(r.columnUpper[j], x[k]))
	}
	for k, i := range r.keptRows {
		if y[k] > 0 && !math.IsInf(p.Upper[i], 1) || y[k] < 0 && !math.IsInf(p.Lower[i], -1) {
			w.Y[i] = y[k]
		}
	}
	cost := make([]float64, len(w.X))
	if p.Q != nil {
		p.Q.MulVec(cost, w.X)
	}
	floats.Add(cost, p.C)
	p.A.AddMulVecT(cost, w.Y)
	for _, s := range slices.Backward(r.steps) {
		w.Y[s.row] = s.multiplier(cost, w.X, p.Size)
		index, value := p.A.Row(int(s.row))
		for k, j := range index {
			cost[j] += value[k] * w.Y[s.row]
		}
	}
	return w
}

func (s step) multiplier(cost, x, size []float64) float64 {
	if s.side != 0 { // the least that gives each forced variable's cost the sign of the bound that it is at
		least := 0.0
		for _, b := range s.bounded {
			least = max(least, -s.side*cost[b.column]/b.coefficient)
		}
		return s.side * least
	}
	b := s.bounded[0]
	j, bound := b.column, b.upper
	if cost[j] > 0 {
		bound = b.lower
	}
	if math.Abs(x[j]-bound) > farBound*(math.Abs(x[j])+size[j]) {
		return 0
	}
	return -cost[j] / b.coefficient
}
