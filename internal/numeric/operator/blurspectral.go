package operator

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/transform"
)

// spectralBlur is a periodic blur by the Hartley transform H. With E and O the even and the odd part of the kernel's,
//
//	H(k∗x)(u) = E(u)·Hx(u) + O(u)·Hx(−u)
type spectralBlur struct {
	*blur
	hartley *transform.Transform
	// response is E + O.
	response []float64
	images   kernel.Scratch
}

func newSpectralBlur(b *blur) *spectralBlur {
	s := &spectralBlur{blur: b, hartley: transform.Hartley(b.Height, b.Width), response: make([]float64, b.Pixels())}
	for _, e := range b.row(0) { // the first row is the kernel, flipped around the first pixel
		s.response[s.hartley.Opposite(e.column)] = e.value * math.Sqrt(float64(b.Pixels()))
	}
	s.hartley.Forward(s.response, s.response)
	return s
}

type filterCall struct {
	*spectralBlur
	v []float64
	// sign is that of O, which the adjoint turns.
	sign float64
}

// filterLoop takes a row together with its opposite.
var filterLoop = kernel.Loop[filterCall]{Body: func(c filterCall, from, to int) {
	for i := from; i < to; i++ {
		mirror := (c.Height - i) % c.Height
		for j := range c.Width {
			u, opposite := i*c.Width+j, mirror*c.Width+c.Width-j
			if j == 0 {
				opposite = mirror * c.Width
			}
			if u > opposite {
				continue
			}
			even := (c.response[u] + c.response[opposite]) / 2
			odd := c.sign * (c.response[u] - c.response[opposite]) / 2
			c.v[u], c.v[opposite] = even*c.v[u]+odd*c.v[opposite], even*c.v[opposite]-odd*c.v[u]
		}
	}
}}

func (s *spectralBlur) filter(dst, x []float64, sign float64) {
	s.hartley.Forward(dst, x)
	filterLoop.Run(filterCall{s, dst, sign}, s.Height/2+1, 4*s.Width)
	s.hartley.Inverse(dst, dst)
}

func (s *spectralBlur) apply(dst, x []float64, _, _ int) { s.filter(dst, x, 1) }

func (s *spectralBlur) addAdjoint(dst, y []float64, _, _ int) {
	buffer := s.images.Get(len(y))
	defer s.images.Put(buffer)
	s.filter(*buffer, y, -1)
	kernel.Combine(dst, 1, dst, 1, *buffer)
}

func (s *spectralBlur) sums(power int) (rows, columns []float64) {
	sum := floats.Sum(magnitudes(s.taps.Data, power))
	return linalg.Fill(s.Pixels(), sum), linalg.Fill(s.Pixels(), sum)
}
