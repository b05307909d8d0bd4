package prox

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Composed returns y ↦ r(scale∘y), for a positive scale that is constant on each group.
func (p *Penalty) Composed(scale []float64) *Penalty {
	if p.Kind == Sum {
		return p.mapTerms(func(first int, term *Penalty) *Penalty { return term.Composed(scale[first:][:term.Size]) })
	}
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
	case Sum:
		return p.mapTerms(func(_ int, term *Penalty) *Penalty { return term.Folded() })
	case Box:
		folded.Lower = floats.DivTo(make([]float64, p.Size), p.Lower, p.Scale)
		folded.Upper = floats.DivTo(make([]float64, p.Size), p.Upper, p.Scale)
	case L1, L2:
		if p.Shift != nil {
			folded.Shift = floats.DivTo(make([]float64, p.Size), p.Shift, p.Scale)
		}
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

func (p *Penalty) mapTerms(f func(first int, term *Penalty) *Penalty) *Penalty {
	var terms []*Penalty
	for first, term := range p.Each() {
		terms = append(terms, f(first, term))
	}
	return Add(terms...)
}

// Stretched returns y ↦ r(factor·y), for a positive factor and a penalty that is no Sum and has no Scale.
func (p *Penalty) Stretched(factor float64) *Penalty {
	if factor == 1 {
		return p
	}
	over := func(v []float64) []float64 {
		if v == nil {
			return nil
		}
		return floats.ScaleTo(make([]float64, len(v)), 1/factor, v)
	}
	s := *p
	switch p.Kind {
	case L1, L2, KL, Box:
		s.Weight *= factor
	case Squares:
		s.Weight *= factor * factor
	default:
		return p.Composed(slices.Repeat([]float64{factor}, p.Size))
	}
	s.Lower, s.Upper, s.Counts, s.Shift = over(p.Lower), over(p.Upper), over(p.Counts), over(p.Shift)
	return &s
}
