// Package prox has the penalties r: their values, proximal maps, and the
// derivatives of those maps that the reference's Newton method needs.
package prox

import (
	"iter"
	"slices"
)

// Penalty describes a function of Size numbers: a weighted sum over its entries or over groups of them, or a sum of such functions.
type Penalty struct {
	Kind   string
	Size   int
	Weight float64
	// Weights has a further factor for each entry or group; nil means ones.
	Weights []float64
	// Shape is elastic-net's ridge, huber's δ, a set's radius or nuclear's number of rows.
	Shape        float64
	Lower, Upper []float64
	// Counts are kl's.
	Counts []float64
	// Group g is Members[Starts[g]:Starts[g+1]]. Nil Starts make one group, nil Members the plain order.
	Starts, Members []int32
	// Shift, if not nil, makes the function y ↦ r(y − Shift). A box has none.
	Shift []float64
	// Scale, if not nil, then makes it y ↦ r(Scale∘y − Shift). Only the proxes and Restrict read it, since only plugins see such a penalty.
	Scale []float64
	// Terms are those of a Sum, which has no other field but Size. Each takes the next entries, and none is a Sum.
	Terms []*Penalty
}

// Add returns the sum of some penalties: nil for none, and a single one as it is.
func Add(terms ...*Penalty) *Penalty {
	switch len(terms) {
	case 0:
		return nil
	case 1:
		return terms[0]
	}
	sum := &Penalty{Kind: Sum, Terms: terms}
	for _, term := range terms {
		sum.Size += term.Size
	}
	return sum
}

// Each visits the terms of a Sum, each with its first entry. Any other penalty is its own only term, and nil has none.
func (p *Penalty) Each() iter.Seq2[int, *Penalty] {
	return func(yield func(int, *Penalty) bool) {
		if p == nil {
			return
		}
		if p.Kind != Sum {
			yield(0, p)
		}
		first := 0
		for _, term := range p.Terms {
			if !yield(first, term) {
				return
			}
			first += term.Size
		}
	}
}

// Any reports whether some term passes a test. p may be nil.
func (p *Penalty) Any(test func(*Penalty) bool) bool {
	return p != nil && (p.Kind != Sum && test(p) || slices.ContainsFunc(p.Terms, test))
}

// IsSet reports whether r is the indicator of a set.
func (p *Penalty) IsSet() bool {
	return !p.Any(func(term *Penalty) bool { return !KindNamed(term.Kind).Set })
}

// Constrains reports whether some y is not allowed. p may be nil.
func (p *Penalty) Constrains() bool {
	return p.Any(func(term *Penalty) bool { return term.IsSet() || term.Kind == KL })
}

// IsPlain reports whether it is one of Kinds, without a Shift.
func (p *Penalty) IsPlain() bool {
	return p.Shift == nil && slices.ContainsFunc(Kinds, func(k Kind) bool { return k.Name == p.Kind })
}

// Data returns what a term is to fit: its counts, its shift, or nil.
func (p *Penalty) Data() []float64 {
	if p.Kind == KL {
		return p.Counts
	}
	return p.Shift
}

// WeightOf is the weight of an entry, or of a group.
func (p *Penalty) WeightOf(i int) float64 {
	if p.Weights == nil {
		return p.Weight
	}
	return p.Weight * p.Weights[i]
}

// isPairs reports whether it is the sum of the lengths of neighbouring pairs, as total variation is.
func (p *Penalty) isPairs() bool {
	if p.Kind != L2 || p.Members != nil || 2*(len(p.Starts)-1) != p.Size {
		return false
	}
	for g, start := range p.Starts {
		if int(start) != 2*g {
			return false
		}
	}
	return true
}
