package prox

import (
	"math"
	"slices"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// Parts returns the smallest sets of entries over which the penalty is a sum: its groups, or else each entry alone.
func (f *Func) Parts() [][]int32 {
	var parts [][]int32
	all := linalg.Count(f.Size)
	switch {
	case f.terms != nil:
		for _, t := range f.terms {
			for _, members := range t.Parts() {
				for k := range members {
					members[k] += int32(t.first)
				}
				parts = append(parts, members)
			}
		}
	case f.block == nil:
		for i := range all {
			parts = append(parts, all[i:i+1])
		}
	default:
		for g := range f.partCount() {
			count := copy(all, f.members(g))
			parts, all = append(parts, all[:count]), all[count:]
		}
	}
	return parts
}

func (f *Func) partCount() int {
	if f.block == nil {
		return f.Size
	}
	return max(len(f.Starts)-1, 1)
}

// Restrict returns the sum over some rising ones of Parts, as a function of their entries one part after another.
func (f *Func) Restrict(chosen []int) *Func {
	if f.terms == nil {
		return Must(f.restricted(chosen, 0))
	}
	var terms []*Penalty
	first := 0
	for _, t := range f.terms {
		count, _ := slices.BinarySearch(chosen, first+t.partCount())
		if count > 0 {
			terms = append(terms, t.restricted(chosen[:count], first))
		}
		chosen, first = chosen[count:], first+t.partCount()
	}
	return Must(Add(terms...))
}

// restricted numbers the parts from first.
func (f *Func) restricted(chosen []int, first int) *Penalty {
	var parts, entries []int32
	p := &Penalty{Kind: f.Kind, Weight: f.Weight, Shape: f.Shape}
	for _, g := range chosen {
		parts = append(parts, int32(g-first))
		if f.block != nil {
			p.Starts = append(p.Starts, int32(len(entries)))
			entries = append(entries, f.members(g-first)...)
		}
	}
	if f.block == nil {
		entries = parts
	} else {
		p.Starts = append(p.Starts, int32(len(entries)))
	}
	p.Size = len(entries)
	p.Weights = pick(f.Weights, parts)
	p.Lower, p.Upper = pick(f.Lower, entries), pick(f.Upper, entries)
	p.Counts, p.Shift, p.Scale = pick(f.Counts, entries), pick(f.Shift, entries), pick(f.Scale, entries)
	return p
}

func pick(all []float64, places []int32) (picked []float64) {
	for k := 0; all != nil && k < len(places); k++ {
		picked = append(picked, all[places[k]])
	}
	return picked
}

// Free sets each entry of dst to whether r leaves that one alone.
func (f *Func) Free(dst []bool) {
	for _, t := range f.terms {
		t.Free(dst[t.first:])
	}
	for g := 0; f.terms == nil && g < f.partCount(); g++ {
		unused := !f.set && f.WeightOf(g) == 0 || f.Kind == Box && math.IsInf(f.Lower[g], -1) && math.IsInf(f.Upper[g], 1)
		if f.block == nil {
			dst[g] = unused
			continue
		}
		for _, i := range f.members(g) {
			dst[i] = unused
		}
	}
}

// Pool replaces each group's entries of s by their root mean square, as Prox needs of a scale.
func (f *Func) Pool(s []float64) { f.poolBy(s, RootMeanSquare) }

// RootMeanSquare is that of some numbers.
func RootMeanSquare(u []float64) float64 { return linalg.Norm(u) / math.Sqrt(float64(len(u))) }

// PoolLeast replaces each group's entries of s by their least.
func (f *Func) PoolLeast(s []float64) { f.poolBy(s, slices.Min) }

// PoolLargest replaces them by their largest.
func (f *Func) PoolLargest(s []float64) { f.poolBy(s, slices.Max) }

// poolBy replaces each group's entries of s by one number for all of them.
func (f *Func) poolBy(s []float64, summary func(group []float64) float64) {
	for _, t := range f.terms {
		t.poolBy(t.of(s), summary)
	}
	if f.block == nil {
		return
	}
	f.eachGroup(s, func(_ int, members []int32, u []float64) {
		pooled := summary(u)
		for _, i := range members {
			s[i] = pooled
		}
	})
}

// IsPooled reports whether s is constant on each group.
func (f *Func) IsPooled(s []float64) bool {
	pooled := true
	for _, t := range f.terms {
		pooled = pooled && t.IsPooled(t.of(s))
	}
	if f.block != nil && !linalg.Uniform(s, 0) {
		f.eachGroup(s, func(_ int, _ []int32, u []float64) { pooled = pooled && !(slices.Min(u) < slices.Max(u)) })
	}
	return pooled
}
