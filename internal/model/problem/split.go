package problem

import (
	"math"
	"slices"

	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// Partition deals out the rows of B for the split and the mixed form. Where B = I, it describes the direct form too.
type Partition struct {
	// Own has, for each variable, the row that is that variable alone, or −1.
	Own []int32
	// Lifted lists the other rows.
	Lifted []int32
}

// byTerms reports whether the penalty is taken apart term by term, and not row by row.
func (p *Problem) byTerms() bool {
	return p.Penalty != nil && (!p.Penalty.IsPlain() || p.OnOperators() || !prox.KindNamed(p.Penalty.Kind).Separable())
}

// ownTerm returns the first term on x itself, which is a box if there is such a one, and the others.
func (p *Problem) ownTerm() (own *Term, others []Term) {
	terms := p.Terms()
	k := slices.IndexFunc(terms, func(t Term) bool { return linalg.IsIdentity(t.B) })
	if k < 0 {
		return nil, terms
	}
	return &terms[k], slices.Concat(terms[:k], terms[k+1:])
}

// Partition gives a variable the last row of B that is a unit vector on it, or its row of the ownTerm.
func (p *Problem) Partition() Partition {
	parts := Partition{Own: make([]int32, p.N)}
	for j := range parts.Own {
		parts.Own[j] = -1
	}
	if p.B == nil {
		return parts
	}
	taken := make([]bool, p.Penalty.Size)
	if !p.byTerms() {
		for i := len(taken) - 1; i >= 0; i-- {
			if j := unitColumn(p.B.Row(i)); j >= 0 && parts.Own[j] < 0 {
				parts.Own[j] = int32(i)
				taken[i] = true
			}
		}
	} else if own, _ := p.ownTerm(); own != nil {
		for j := range parts.Own {
			parts.Own[j] = int32(own.First + j)
			taken[own.First+j] = true
		}
	}
	for i := range taken {
		if !taken[i] {
			parts.Lifted = append(parts.Lifted, int32(i))
		}
	}
	return parts
}

// unitColumn returns j if the row is the j-th unit vector, and else −1.
func unitColumn(index []int32, value []float64) int32 {
	column := int32(-1)
	for k, v := range value {
		if v == 0 {
			continue
		}
		if v != 1 || column >= 0 {
			return -1
		}
		column = index[k]
	}
	return column
}

// KeepsSome reports whether the split form differs from the lifted one.
func (p *Problem) KeepsSome() bool {
	if p.byTerms() {
		own, _ := p.ownTerm()
		return own != nil
	}
	return len(p.Partition().Lifted) < linalg.Rows(p.B)
}

// Mixed returns a problem for the stacked form alone: B and its penalty have only the rows that the split form lifts, and Own the rest.
func (p *Problem) Mixed() *Problem {
	if !p.KeepsSome() {
		return p
	}
	mixed := *p
	mixed.VariableBounds = 0
	if p.byTerms() {
		own, others := p.ownTerm()
		mixed.Own = own.Penalty
		mixed.SetTerms(others)
		return &mixed
	}
	parts := p.Partition()
	mixed.Own, mixed.B, mixed.Penalty = rearranged(p.Penalty, parts.Own), p.rowsOfB(parts.Lifted), nil
	if mixed.B != nil {
		mixed.Penalty = rearranged(p.Penalty, parts.Lifted)
	}
	return &mixed
}

// rowsOfB returns nil for none.
func (p *Problem) rowsOfB(chosen []int32) linalg.Matrix {
	if len(chosen) == 0 {
		return nil
	}
	rows := linalg.NewSparse(p.N)
	for _, i := range chosen {
		rows.AddRow(p.B, int(i), 1)
	}
	return linalg.Compact(rows)
}

// Split returns a problem for the lifted form alone: B has only the lifted rows, and the penalty takes all of X = (x, y).
func (p *Problem) Split() *Problem {
	if !p.KeepsSome() {
		return p
	}
	split := *p
	split.VariableBounds = 0
	if p.byTerms() {
		own, others := p.ownTerm()
		split.SetTerms(others)
		penalties := []*prox.Penalty{own.Penalty}
		for _, t := range others {
			penalties = append(penalties, t.Penalty)
		}
		split.Penalty = prox.Add(penalties...)
		return &split
	}
	parts := p.Partition()
	split.B, split.Penalty = p.rowsOfB(parts.Lifted), rearranged(p.Penalty, append(parts.Own, parts.Lifted...))
	return &split
}

// rearranged returns the separable penalty whose k-th entry is entry from[k] of r, or is free where that is −1.
func rearranged(r *prox.Penalty, from []int32) *prox.Penalty {
	pick := func(all []float64, free float64) []float64 {
		picked := linalg.Fill(len(from), free)
		for k, i := range from {
			if i >= 0 {
				picked[k] = all[i]
			}
		}
		return picked
	}
	out := *r
	out.Size = len(from)
	switch {
	case r.Kind == prox.Box:
		out.Lower = pick(r.Lower, math.Inf(-1))
		out.Upper = pick(r.Upper, math.Inf(1))
		out.Weights = nil
	case r.Weights == nil:
		out.Weights = pick(linalg.Fill(r.Size, 1), 0)
	default:
		out.Weights = pick(r.Weights, 0)
	}
	return &out
}

// Spread writes the split form's Λ into dst, which has a place for each row of [D; B]. The variables' own rows get 0.
func (parts Partition) Spread(dst, dual []float64) {
	equalities := len(dual) - len(parts.Lifted)
	copy(dst, dual[:equalities])
	nu := dst[equalities:]
	clear(nu)
	for k, i := range parts.Lifted {
		nu[i] = dual[equalities+k]
	}
}

// Complete gives the variables' own rows the ν that makes x stationary. slope is ∇f(x) + KᵀΛ without those rows.
func (parts Partition) Complete(nu, slope []float64) {
	for j, i := range parts.Own {
		if i >= 0 {
			nu[i] = -slope[j]
		}
	}
}
