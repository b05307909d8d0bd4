package prox

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// l2Ball is the set ‖u‖₂ ≤ radius.
type l2Ball struct{ radius float64 }

func (l2Ball) value([]float64) float64 { return 0 }

func (b l2Ball) prox(u []float64, _ float64) { floats.Scale(min(1, b.radius/linalg.Norm(u)), u) }

func (b l2Ball) derive(u []float64, _ float64, eigen func([]float64, float64)) {
	kept := min(1, b.radius/linalg.Norm(u))
	if kept < 1 {
		eigen(u, 0)
	}
	fill(u, kept)
}

func newL2Ball(p *Penalty) block { return l2Ball{p.Shape} }

func (b l2Ball) support(v []float64) float64 { return b.radius * linalg.Norm(v) }

func (b l2Ball) excess(u []float64) (amount, size float64) {
	norm := linalg.Norm(u)
	return max(norm-b.radius, 0), max(norm, b.radius)
}
