package prox

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Composed returns y ↦ r(scale∘y), for a positive scale that is constant on each group.
func (p *Penalty) Composed(scale []float64) *Penalty {
	composed := *p
	composed.Scale = slices.Clone(scale)
	if p.Scale != nil {
		floats.Mul(composed.Scale, p.Scale)
	}
	return &composed
}

// Folded returns the same function with its Scale moved into its bounds or weights, where the kind allows. Its prox is then quicker.
func (p *Penalty) Folded() *Penalty {
	folded := *p
	folded.Scale = nil
	switch p.Kind {
	case Box:
		folded.Lower = floats.DivTo(make([]float64, p.Size), p.Lower, p.Scale)
		folded.Upper = floats.DivTo(make([]float64, p.Size), p.Upper, p.Scale)
	case L1, L2:
		folded.Weights = nil
		for g, members := range Must(p).Parts() {
			weight := p.Scale[members[0]]
			if p.Weights != nil {
				weight *= p.Weights[g]
			}
			folded.Weights = append(folded.Weights, weight)
		}
	default:
		return p
	}
	return &folded
}
