package prox

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// l1Ball is the set ‖u‖₁ ≤ radius.
type l1Ball struct{ simplex }

func (b *l1Ball) threshold(u []float64) float64 {
	if floats.Norm(u, 1) <= b.radius {
		return 0
	}
	return b.level(u, math.Abs)
}

func (b *l1Ball) prox(u []float64, _ float64) {
	level := b.threshold(u)
	for i, v := range u {
		u[i] = shrink(v, level)
	}
}

func (b *l1Ball) derive(u []float64, t float64, eigen func([]float64, float64)) {
	if floats.Norm(u, 1) <= b.radius {
		fill(u, 1)
		return
	}
	b.prox(u, t)
	deriveFace(u, eigen)
}

func newL1Ball(p *Penalty) block { return &l1Ball{simplex{radius: p.Shape}} }

func (b *l1Ball) support(v []float64) float64 { return b.radius * floats.Norm(v, math.Inf(1)) }

func (b *l1Ball) excess(u []float64) (amount, size float64) {
	norm := floats.Norm(u, 1)
	return max(norm-b.radius, 0), max(norm, b.radius)
}
