package operator

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

func init() {
	register(Kind{Name: "diff1", OnSignals: true, build: differences(-1, 1)})
	register(Kind{Name: "diff2", OnSignals: true, build: differences(1, -2, 1)})
}

// difference slides a stencil along x, as far as it fits.
type difference struct {
	n       int
	stencil []float64
}

func differences(stencil ...float64) func(Spec) (linear, Traits, error) {
	return func(s Spec) (linear, Traits, error) {
		rows := s.Pixels() - len(stencil) + 1
		if rows < 1 {
			return nil, Traits{}, keyError("operator", "%s needs more than %d entries in x", s.Name, len(stencil)-1)
		}
		return difference{s.Pixels(), stencil}, Traits{Output: Shape{1, rows}, entries: rows * len(stencil), work: rows * len(stencil)}, nil
	}
}

func (d difference) apply(dst, x []float64, _, _ int) {
	kernel.Combine(dst, d.stencil[0], x[:len(dst)], d.stencil[1], x[1:][:len(dst)])
	for k := 2; k < len(d.stencil); k++ {
		kernel.Combine(dst, 1, dst, d.stencil[k], x[k:][:len(dst)])
	}
}

func (d difference) addAdjoint(dst, y []float64, _, _ int) {
	for k := len(d.stencil) - 1; k >= 0; k-- {
		shifted := dst[k:][:len(y)]
		kernel.Combine(shifted, 1, shifted, d.stencil[k], y)
	}
}

func (d difference) row(i int) []entry {
	entries := make([]entry, len(d.stencil))
	for k, v := range d.stencil {
		entries[k] = entry{i + k, v}
	}
	return entries
}

func (d difference) sums(power int) (rows, columns []float64) {
	sizes := difference{d.n, magnitudes(d.stencil, power)}
	count := d.n - len(d.stencil) + 1
	columns = make([]float64, d.n)
	sizes.addAdjoint(columns, linalg.Fill(count, 1), 0, 1)
	return linalg.Fill(count, floats.Sum(sizes.stencil)), columns
}
