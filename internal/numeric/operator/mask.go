package operator

import (
	"slices"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

func init() {
	register(Kind{Name: "mask", Keys: []Key{{Name: "mask", Type: Array}}, ShapeFor: shapeOfMask, build: newMask})
}

func shapeOfMask(s Spec, _ Shape) Shape {
	if m := s.Arrays["mask"]; m != nil {
		return lying(ShapeOf(m))
	}
	return Shape{}
}

// lying turns a single column into a row, as a signal is.
func lying(s Shape) Shape {
	if s.Width == 1 {
		return Shape{1, s.Height}
	}
	return s
}

// maskOf returns the key `mask`, which has the shape of x.
func maskOf(s Spec) ([]float64, error) {
	m := s.Arrays["mask"]
	switch {
	case m == nil:
		return nil, keyError("mask", "%s needs `mask`, a file or {values: [...]} in the image's shape", s.Name)
	case lying(ShapeOf(m)) != lying(s.Shape):
		return nil, keyError("mask", "the mask is %v, but the image is %v", ShapeOf(m), s.Shape)
	case linalg.MaxAbs(m.Data) == 0:
		return nil, keyError("mask", "the mask is empty: all its entries are 0, so nothing is observed")
	}
	return m.Data, nil
}

// mask multiplies each pixel by a factor, which is usually 0 or 1.
type mask struct {
	Shape
	factors []float64
}

func newMask(s Spec) (linear, Traits, error) {
	factors, err := maskOf(s)
	largest := linalg.MaxAbs(factors)
	return mask{s.Shape, factors}, Traits{Output: s.Shape, Basis: Pixels, entries: s.Pixels(), work: s.Pixels(), norm: largest * largest, banded: true}, err
}

type maskCall struct{ dst, v, factors []float64 }

var addMaskedLoop = kernel.Loop[maskCall]{Body: func(c maskCall, from, to int) {
	dst, v := c.dst[from:to], c.v[from:to]
	for i, factor := range c.factors[from:to] {
		dst[i] += factor * v[i]
	}
}}

func (m mask) apply(dst, x []float64, from, to int) {
	kernel.Multiply(m.band(dst, from, to), m.band(x, from, to), m.band(m.factors, from, to))
}

func (m mask) addAdjoint(dst, y []float64, from, to int) {
	addMaskedLoop.Run(maskCall{m.band(dst, from, to), m.band(y, from, to), m.band(m.factors, from, to)}, (to-from)*m.Width, 1)
}

func (m mask) row(i int) []entry { return []entry{{i, m.factors[i]}} }

func (m mask) sums(power int) (rows, columns []float64) {
	rows = magnitudes(m.factors, power)
	return rows, slices.Clone(rows)
}

func magnitudes(v []float64, power int) []float64 {
	sizes := make([]float64, len(v))
	for i, entry := range v {
		sizes[i] = linalg.Magnitude(entry, power)
	}
	return sizes
}
