package prox

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
)

// Conjugate overwrites nu with the nearest point at which r* is finite, and returns r* there.
func (f *Func) Conjugate(nu []float64) float64 {
	sum := 0.0
	switch {
	case f.terms != nil:
		for _, t := range f.terms {
			sum += t.Conjugate(t.of(nu))
		}
		return sum
	case f.scalar != nil:
		for i, v := range nu {
			var value float64
			nu[i], value = f.ConjugateOfEntry(i, v)
			sum += value
		}
	case f.pairs:
		kernel.ProjectPairs(nu, nu, f.Weight)
	default:
		sum = f.conjugateOfGroups(nu)
	}
	if f.Shift != nil {
		sum += floats.Dot(f.Shift, nu)
	}
	return sum
}

func (f *Func) conjugateOfGroups(nu []float64) (sum float64) {
	set, isSet := f.block.(blockSet)
	f.eachGroup(nu, func(g int, members []int32, u []float64) {
		if isSet {
			sum += set.support(u)
			return
		}
		// A norm's conjugate is the indicator of a ball, and the prox is what lies beyond that ball.
		f.block.prox(u, f.WeightOf(g))
		for k, i := range members {
			nu[i] -= u[k]
		}
	})
	return sum
}

// ConjugateOfEntry is Conjugate for one entry of a separable penalty, without its Shift.
func (f *Func) ConjugateOfEntry(i int, v float64) (nearest, value float64) {
	if f.set {
		return f.scalar.conjugate(i, v)
	}
	weight := f.WeightOf(i)
	if weight == 0 {
		return 0, 0
	}
	nearest, value = f.scalar.conjugate(i, v/weight)
	return weight * nearest, weight * value
}

// Slackness returns r(y) + r*(ν) − ⟨ν, y⟩, for a ν at which r* is finite, and the sum of its magnitudes
// over the entries or groups. Both are 0 if ν is a subgradient at y. Outside a set the first may be negative.
func (f *Func) Slackness(y, nu []float64) (signed, absolute float64) {
	add := func(part float64) {
		signed += part
		absolute += math.Abs(part)
	}
	if f.terms != nil {
		for _, t := range f.terms {
			ownSigned, ownAbsolute := t.Slackness(t.of(y), t.of(nu))
			signed += ownSigned
			absolute += ownAbsolute
		}
		return signed, absolute
	}
	y = f.unshifted(y)
	if f.scalar != nil {
		for i, v := range y {
			_, conjugate := f.ConjugateOfEntry(i, nu[i])
			if weight := f.WeightOf(i); weight != 0 {
				add(weight*f.scalar.value(i, v) + conjugate - nu[i]*v)
			} else {
				add(conjugate - nu[i]*v)
			}
		}
		return signed, absolute
	}
	set, isSet := f.block.(blockSet)
	f.eachGroup(y, func(g int, members []int32, u []float64) {
		part := f.WeightOf(g) * f.block.value(u)
		for k, i := range members {
			part -= nu[i] * y[i]
			u[k] = nu[i]
		}
		if isSet {
			part += set.support(u)
		}
		add(part)
	})
	return signed, absolute
}

// HasExcess reports whether Excess can be other than 0.
func (p *Penalty) HasExcess() bool {
	return p.Any(func(term *Penalty) bool { return term.Kind != Box && term.Constrains() })
}

// Excess says how far y is outside a set that couples its entries, or below kl's domain: at most, and as a share
// of the set's own size or of the mean count. It is 0 for every other penalty.
func (f *Func) Excess(y []float64) (amount, share float64) {
	note := func(own, size float64) {
		amount = max(amount, own)
		share = max(share, own/size)
	}
	for _, t := range f.terms {
		ownAmount, ownShare := t.Excess(t.of(y))
		amount, share = max(amount, ownAmount), max(share, ownShare)
	}
	if set, ok := f.block.(blockSet); ok {
		f.eachGroup(f.unshifted(y), func(_ int, _ []int32, u []float64) { note(set.excess(u)) })
	}
	if f.Kind == KL {
		below := 0.0
		for i, z := range f.unshifted(y) {
			if z < -below && f.WeightOf(i) != 0 {
				below = -z
			}
		}
		if below > 0 {
			note(below, max(floats.Sum(f.Counts)/float64(f.Size), below))
		}
	}
	return amount, share
}

// FlatDirections returns the box, with sides of 0 or ±Inf, of the directions along which r never grows.
func (f *Func) FlatDirections() (lower, upper []float64) {
	if f.terms != nil {
		for _, t := range f.terms {
			ownLower, ownUpper := t.FlatDirections()
			lower, upper = append(lower, ownLower...), append(upper, ownUpper...)
		}
		return lower, upper
	}
	lower, upper = make([]float64, f.Size), make([]float64, f.Size)
	if f.scalar != nil { // r grows towards the side on which it has a slope
		for i := range lower {
			if slope, _ := f.ConjugateOfEntry(i, -1); slope == 0 {
				lower[i] = math.Inf(-1)
			}
			if slope, _ := f.ConjugateOfEntry(i, 1); slope == 0 {
				upper[i] = math.Inf(1)
			}
		}
		return lower, upper
	}
	f.eachGroup(lower, func(g int, members []int32, _ []float64) {
		for _, i := range members {
			if !f.set && f.WeightOf(g) == 0 {
				lower[i], upper[i] = math.Inf(-1), math.Inf(1)
			}
		}
	})
	return lower, upper
}

// Misfit returns the terms that have data, where each entry misses its datum by a share of it.
func (f *Func) Misfit(share float64) (sum float64) {
	for _, t := range f.terms {
		sum += t.Misfit(share)
	}
	data := f.Data()
	if data == nil || f.set {
		return sum
	}
	y := floats.ScaleTo(make([]float64, f.Size), 1+share, data)
	if f.Kind == KL && f.Shift != nil {
		floats.Add(y, f.Shift)
	}
	return f.Value(y)
}
