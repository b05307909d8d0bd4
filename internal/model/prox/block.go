package prox

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// block is a penalty that couples the entries of a group.
type block interface {
	value(u []float64) float64
	// prox overwrites u with its prox.
	prox(u []float64, t float64)
	// derive reports each eigenvector of the prox's derivative whose eigenvalue
	// is not the diagonal's, and then overwrites u with that diagonal.
	derive(u []float64, t float64, eigen func(q []float64, value float64))
}

func blockOf(p *Penalty) block {
	switch p.Kind {
	case L2:
		return l2{}
	case L2Ball:
		return l2Ball{p.Shape}
	case Simplex:
		return &simplex{radius: p.Shape}
	case L1Ball:
		return &l1Ball{simplex{radius: p.Shape}}
	case LInf:
		return &lInf{}
	case Nuclear:
		return nuclear{int(p.Shape)}
	}
	return nil
}

func fill(u []float64, v float64) {
	for i := range u {
		u[i] = v
	}
}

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

// simplex is {u ≥ 0, Σu = radius}.
type simplex struct {
	radius float64
	sorted []float64
}

func (*simplex) value([]float64) float64 { return 0 }

// level returns the θ with Σ max(size(uᵢ) − θ, 0) = radius.
func (s *simplex) level(u []float64, size func(float64) float64) float64 {
	s.sorted = s.sorted[:0]
	for _, v := range u {
		s.sorted = append(s.sorted, -size(v))
	}
	slices.Sort(s.sorted)
	level, sum := 0.0, -s.radius
	for k, v := range s.sorted {
		if k > 0 && -v <= level {
			break
		}
		sum -= v
		level = sum / float64(k+1)
	}
	return level
}

func same(v float64) float64 { return v }

func (s *simplex) prox(u []float64, _ float64) {
	level := s.level(u, same)
	for i, v := range u {
		u[i] = max(v-level, 0)
	}
}

func (s *simplex) derive(u []float64, t float64, eigen func([]float64, float64)) {
	s.prox(u, t)
	deriveFace(u, eigen)
}

// deriveFace differentiates a projection that landed at u on a face Σ|uᵢ| = constant.
func deriveFace(u []float64, eigen func([]float64, float64)) {
	for i, v := range u {
		if v != 0 {
			u[i] = math.Copysign(1, v)
		}
	}
	if linalg.Norm(u) > 0 {
		eigen(u, 0)
	}
	floats.Mul(u, u)
}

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
