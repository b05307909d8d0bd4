package prox

import "math"

// box is the set lower ≤ y ≤ upper.
type box struct{ lower, upper []float64 }

func (box) value(int, float64) float64 { return 0 }

func (b box) prox(i int, v, _ float64) (y, slope float64) {
	if b.lower[i] < v && v < b.upper[i] {
		return v, 1
	}
	return max(b.lower[i], min(b.upper[i], v)), 0
}

func newBox(p *Penalty) scalar { return box{p.Lower, p.Upper} }

func (b box) conjugate(i int, v float64) (nearest, value float64) {
	bound := b.upper[i]
	if v < 0 {
		bound = b.lower[i]
	}
	if math.IsInf(bound, 0) {
		return 0, 0
	}
	return v, v * bound
}
