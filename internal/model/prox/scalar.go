package prox

import "math"

// scalar is a penalty that acts on each entry alone.
type scalar interface {
	value(y float64) float64
	// prox returns the prox of entry i with step t, and its derivative.
	prox(i int, v, t float64) (y, slope float64)
}

func scalarOf(p *Penalty) scalar {
	switch p.Kind {
	case L1:
		return elasticNet{}
	case ElasticNet:
		return elasticNet{p.Shape}
	case Huber:
		return huber{p.Shape}
	case Hinge:
		return hinge{}
	case Box:
		return box{p.Lower, p.Upper}
	}
	return nil
}

func shrink(v, t float64) float64 { return v - max(-t, min(t, v)) }

type elasticNet struct{ ridge float64 }

func (e elasticNet) value(y float64) float64 { return math.Abs(y) + e.ridge/2*y*y }

func (e elasticNet) prox(_ int, v, t float64) (y, slope float64) {
	if math.Abs(v) < t {
		return 0, 0
	}
	slope = 1 / (1 + t*e.ridge)
	return shrink(v, t) * slope, slope
}

type huber struct{ delta float64 }

// HuberValue is y²/2 up to |y| = delta, and continues along its tangents.
func HuberValue(y, delta float64) float64 {
	inner := min(math.Abs(y), delta)
	return inner * (math.Abs(y) - inner/2)
}

func (h huber) value(y float64) float64 { return HuberValue(y, h.delta) }

func (h huber) prox(_ int, v, t float64) (y, slope float64) {
	if math.Abs(v) <= h.delta*(1+t) {
		return v / (1 + t), 1 / (1 + t)
	}
	return shrink(v, t*h.delta), 1
}

type hinge struct{}

func (hinge) value(y float64) float64 { return max(0, 1-y) }

func (hinge) prox(_ int, v, t float64) (y, slope float64) {
	switch {
	case v+t < 1:
		return v + t, 1
	case v < 1:
		return 1, 0
	}
	return v, 1
}

type box struct{ lower, upper []float64 }

func (box) value(float64) float64 { return 0 }

func (b box) prox(i int, v, _ float64) (y, slope float64) {
	if b.lower[i] < v && v < b.upper[i] {
		return v, 1
	}
	return max(b.lower[i], min(b.upper[i], v)), 0
}
