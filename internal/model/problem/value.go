package problem

import (
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/operator"
)

// PenaltyValue returns a function that evaluates r(Bx), with an indicator counted as zero.
// The problem must not be split, and the function is not safe for concurrent use.
func (p *Problem) PenaltyValue() func(x []float64) float64 {
	var terms []func([]float64) float64
	for _, t := range p.Terms() {
		if !t.IsSet() {
			terms = append(terms, t.value())
		}
	}
	return func(x []float64) (sum float64) {
		for _, term := range terms {
			sum += term(x)
		}
		return sum
	}
}

func (t Term) value() func(x []float64) float64 {
	r := prox.Must(t.Penalty)
	if a, ok := t.B.(*operator.Operator); ok && a.Spec.Name == operator.Gradient && r.SumsPairs() {
		return func(x []float64) float64 { return r.Weight * operator.TotalVariation(a.Spec.Shape, x) }
	}
	product := make([]float64, t.Size)
	return func(x []float64) float64 {
		t.B.MulVec(product, x)
		return r.Value(product)
	}
}
