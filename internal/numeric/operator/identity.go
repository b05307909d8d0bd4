package operator

import (
	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// Identity names x itself.
const Identity = "identity"

func init() {
	register(Kind{Name: Identity, ShapeFor: shapeOfData, build: func(s Spec) (linear, Traits, error) {
		return identity{s.Shape}, Traits{Output: s.Shape, Basis: Pixels, entries: s.Pixels(), work: s.Pixels(), norm: 1, banded: true}, nil
	}})
}

type identity struct{ Shape }

// band returns the image's rows [from, to).
func (s Shape) band(v []float64, from, to int) []float64 { return v[from*s.Width : to*s.Width] }

func (a identity) apply(dst, x []float64, from, to int) {
	kernel.Copy(a.band(dst, from, to), a.band(x, from, to))
}

func (a identity) addAdjoint(dst, y []float64, from, to int) {
	dst = a.band(dst, from, to)
	kernel.Combine(dst, 1, dst, 1, a.band(y, from, to))
}

func (identity) row(i int) []entry { return []entry{{i, 1}} }

func (a identity) sums(int) (rows, columns []float64) {
	return linalg.Fill(a.Pixels(), 1), linalg.Fill(a.Pixels(), 1)
}

func (identity) applyLifted(dst, x, y []float64) { kernel.Combine(dst, 1, x, -1, y) }

func (identity) addAdjointLifted(onX, onY, nu []float64) {
	kernel.Combine(onX, 1, onX, 1, nu)
	kernel.Scale(onY, -1, nu)
}
