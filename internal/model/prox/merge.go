package prox

import (
	"slices"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// Merged returns the same function as a penalty that IsPlain, or nil if there is none.
// Terms of one separable kind merge by their weights, and an ℓ1 norm joins ℓ2 norms as groups of one.
func (p *Penalty) Merged() *Penalty {
	if p.IsPlain() {
		return p
	}
	if p.Any(func(term *Penalty) bool { return !term.IsPlain() || term.Scale != nil }) {
		return nil
	}
	first := p.Terms[0]
	merged := &Penalty{Kind: first.Kind, Size: p.Size, Weight: 1, Shape: first.Shape}
	switch {
	case KindNamed(first.Kind).Separable() && !p.Any(func(term *Penalty) bool { return term.Kind != first.Kind || term.Shape != first.Shape }):
	case !p.Any(func(term *Penalty) bool { return term.Kind != L1 && term.Kind != L2 }):
		merged.Kind, merged.Starts = L2, []int32{0}
		for _, members := range Must(p).Parts() {
			merged.Members = append(merged.Members, members...)
			merged.Starts = append(merged.Starts, int32(len(merged.Members)))
		}
	default:
		return nil
	}
	for _, term := range p.Terms {
		weights := linalg.Fill(Must(term).partCount(), 0)
		for g := range weights {
			weights[g] = term.WeightOf(g)
		}
		merged.Weights = append(merged.Weights, weights...)
		merged.Lower, merged.Upper = slices.Concat(merged.Lower, term.Lower), slices.Concat(merged.Upper, term.Upper)
	}
	if merged.Kind == Box {
		merged.Weights = nil
	}
	return merged
}
