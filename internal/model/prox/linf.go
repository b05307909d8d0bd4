package prox

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// lInf's prox is u minus its projection on the ℓ1 ball of radius t.
type lInf struct{ dual l1Ball }

func (*lInf) value(u []float64) float64 { return floats.Norm(u, math.Inf(1)) }

func (n *lInf) prox(u []float64, t float64) {
	n.dual.radius = t
	level := n.dual.threshold(u)
	for i, v := range u {
		u[i] = max(-level, min(level, v))
	}
}

func (n *lInf) derive(u []float64, t float64, eigen func([]float64, float64)) {
	n.dual.radius = t
	n.dual.derive(u, t, func(q []float64, value float64) { eigen(q, 1-value) })
	for i, v := range u {
		u[i] = 1 - v
	}
}

func newLInf(*Penalty) block { return &lInf{} }
