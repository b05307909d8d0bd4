package prox

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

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

func newSimplex(p *Penalty) block { return &simplex{radius: p.Shape} }

func (s *simplex) support(v []float64) float64 { return s.radius * floats.Max(v) }

func (s *simplex) excess(u []float64) (amount, size float64) {
	negative := 0.0
	for _, v := range u {
		negative += max(-v, 0)
	}
	return max(negative, math.Abs(floats.Sum(u)-s.radius)), max(floats.Norm(u, 1), s.radius)
}
