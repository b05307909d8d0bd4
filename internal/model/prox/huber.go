package prox

import "math"

type huber struct{ delta float64 }

// HuberValue is y²/2 up to |y| = delta, and continues along its tangents.
func HuberValue(y, delta float64) float64 {
	inner := min(math.Abs(y), delta)
	return inner * (math.Abs(y) - inner/2)
}

func (h huber) value(_ int, y float64) float64 { return HuberValue(y, h.delta) }

func (h huber) prox(_ int, v, t float64) (y, slope float64) {
	if math.Abs(v) <= h.delta*(1+t) {
		return v / (1 + t), 1 / (1 + t)
	}
	return shrink(v, t*h.delta), 1
}

func newHuber(p *Penalty) scalar { return huber{p.Shape} }

func (h huber) conjugate(_ int, v float64) (nearest, value float64) {
	nearest = max(-h.delta, min(h.delta, v))
	return nearest, nearest * nearest / 2
}
