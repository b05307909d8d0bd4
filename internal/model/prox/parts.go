package prox

import "slices"

// Parts returns the smallest sets of entries over which the penalty is a sum: its groups, or else each entry alone.
func (f *Func) Parts() [][]int32 {
	var parts [][]int32
	if f.block == nil {
		for i := range int32(f.Size) {
			parts = append(parts, []int32{i})
		}
		return parts
	}
	f.eachGroup(make([]float64, f.Size), func(_ int, members []int32, _ []float64) { parts = append(parts, members) })
	return parts
}

// Restrict returns the sum over the chosen ones of Parts, as a function of their entries one part after another.
func (f *Func) Restrict(parts [][]int32, chosen []int) *Func {
	p := &Penalty{Kind: f.Kind, Weight: f.Weight, Shape: f.Shape}
	pick := func(all []float64) (picked []float64) {
		for _, g := range chosen {
			if all != nil {
				picked = append(picked, all[g])
			}
		}
		return picked
	}
	p.Weights = pick(f.Weights)
	p.Lower = pick(f.Lower)
	p.Upper = pick(f.Upper)
	starts := []int32{0}
	for _, g := range chosen {
		p.Size += len(parts[g])
		starts = append(starts, int32(p.Size))
		for _, i := range parts[g] {
			if f.Scale != nil {
				p.Scale = append(p.Scale, f.Scale[i])
			}
		}
	}
	if f.block != nil {
		p.Starts = starts
	}
	return Must(p)
}

// PoolLeast replaces each group's entries of s by their least.
func (f *Func) PoolLeast(s []float64) { f.poolBy(s, slices.Min) }

// PoolLargest replaces them by their largest.
func (f *Func) PoolLargest(s []float64) { f.poolBy(s, slices.Max) }

// IsPooled reports whether s is constant on each group.
func (f *Func) IsPooled(s []float64) bool {
	pooled := true
	if f.block != nil {
		f.eachGroup(s, func(_ int, _ []int32, u []float64) { pooled = pooled && !(slices.Min(u) < slices.Max(u)) })
	}
	return pooled
}
