package prox

import "math"

// kl is z − c + c·log(c/z) for z ≥ 0: minus the log-likelihood of the Poisson count c, less its least value.
type kl struct{ counts []float64 }

func newKL(p *Penalty) scalar { return kl{p.Counts} }

// value is +Inf where the logarithm is. Without a count it goes on below 0, where Excess takes over as it does for a set.
func (k kl) value(i int, z float64) float64 {
	c := k.counts[i]
	switch {
	case c == 0:
		return z
	case z <= 0:
		return math.Inf(1)
	case 2*z < c:
		return z - c + c*math.Log(c/z)
	}
	return z - c - c*math.Log1p((z-c)/c)
}

// prox is the positive root of z² − (v − t)z − tc, in the form that does not cancel.
func (k kl) prox(i int, v, t float64) (z, slope float64) {
	if t == 0 {
		return v, 1
	}
	half, product := (v-t)/2, t*k.counts[i]
	root := math.Sqrt(half*half + product)
	switch {
	case root == 0:
		return 0, 0
	case half < 0:
		z = product / (root - half)
	default:
		z = half + root
	}
	return z, z / (2 * root)
}

// conjugate is −c·log(1 − v).
func (k kl) conjugate(i int, v float64) (nearest, value float64) {
	if k.counts[i] == 0 {
		return min(v, 1), 0
	}
	nearest = min(v, 1-0x1p-52)
	return nearest, -k.counts[i] * math.Log1p(-nearest)
}
