package prox

import "math"

func shrink(v, t float64) float64 { return v - max(-t, min(t, v)) }

// elasticNet is |y| + ridge/2·y². Without the ridge it is the ℓ1 norm.
type elasticNet struct{ ridge float64 }

func (e elasticNet) value(_ int, y float64) float64 { return math.Abs(y) + e.ridge/2*y*y }

func (e elasticNet) prox(_ int, v, t float64) (y, slope float64) {
	if math.Abs(v) < t {
		return 0, 0
	}
	slope = 1 / (1 + t*e.ridge)
	return shrink(v, t) * slope, slope
}

func newElasticNet(p *Penalty) scalar { return elasticNet{p.Shape} }
func newL1(*Penalty) scalar           { return elasticNet{} }

func (e elasticNet) conjugate(_ int, v float64) (nearest, value float64) {
	if e.ridge == 0 {
		return max(-1, min(1, v)), 0
	}
	beyond := shrink(v, 1)
	return v, beyond * beyond / (2 * e.ridge)
}
