package prox

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// l2 is the Euclidean norm.
type l2 struct{}

func (l2) value(u []float64) float64 { return linalg.Norm(u) }

// kept is the share of u that shrinking by t keeps.
func (l2) kept(u []float64, t float64) float64 {
	if t == 0 {
		return 1
	}
	return max(0, 1-t/linalg.Norm(u))
}

func (n l2) prox(u []float64, t float64) { floats.Scale(n.kept(u, t), u) }

func (n l2) derive(u []float64, t float64, eigen func([]float64, float64)) {
	kept := n.kept(u, t)
	if kept > 0 && t > 0 {
		eigen(u, 1)
	}
	fill(u, kept)
}

func newL2(*Penalty) block { return l2{} }
