package problem

import (
	"math"

	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// Partition deals out the rows of B for the split form. Where B = I, it describes the direct form too.
type Partition struct {
	// Own has, for each variable, the row that is that variable alone, or −1.
	Own []int32
	// Lifted lists the other rows.
	Lifted []int32
}

// Partition gives a variable the last row of B that is a unit vector on it. A penalty on groups is not taken apart.
func (p *Problem) Partition() Partition {
	parts := Partition{Own: make([]int32, p.N)}
	for j := range parts.Own {
		parts.Own[j] = -1
	}
	if p.B == nil {
		return parts
	}
	taken := make([]bool, p.Penalty.Size)
	if prox.KindNamed(p.Penalty.Kind).Separable() || linalg.IsIdentity(p.B) {
		for i := len(taken) - 1; i >= 0; i-- {
			if j := unitColumn(p.B.Row(i)); j >= 0 && parts.Own[j] < 0 {
				parts.Own[j] = int32(i)
				taken[i] = true
			}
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
func (p *Problem) KeepsSome() bool { return len(p.Partition().Lifted) < linalg.Rows(p.B) }

// Split returns a problem for the lifted form alone: B has only the lifted rows, and the penalty takes all of X = (x, y).
func (p *Problem) Split() *Problem {
	parts := p.Partition()
	if len(parts.Lifted) == linalg.Rows(p.B) {
		return p
	}
	split := *p
	split.B, split.VariableBounds = nil, 0
	if len(parts.Lifted) > 0 {
		rows := linalg.NewSparse(p.N)
		for _, i := range parts.Lifted {
			rows.AddRow(p.B, int(i), 1)
		}
		split.B = linalg.Compact(rows)
	}
	if prox.KindNamed(p.Penalty.Kind).Separable() {
		split.Penalty = rearranged(p.Penalty, append(parts.Own, parts.Lifted...))
	}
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
