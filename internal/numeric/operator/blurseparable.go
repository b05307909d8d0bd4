package operator

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// separableBlur is a blur whose kernel is a column times a row, as a Gaussian's is. It blurs downwards and then across.
type separableBlur struct {
	*blur
	column, line *blur
	images       kernel.Scratch
}

// separate returns nil for any other kernel.
func separate(b *blur, boundary string) *separableBlur {
	const rounding = 1e-14
	taps := b.taps
	at := linalg.MaxAbsIndex(taps.Data)
	largest := taps.Data[at]
	line := linalg.NewDense(1, taps.Cols, floats.ScaleTo(make([]float64, taps.Cols), 1/largest, taps.Values(at/taps.Cols)))
	column := linalg.NewDense(taps.Rows, 1, nil)
	for i := range taps.Rows {
		column.Data[i] = taps.Values(i)[at%taps.Cols]
		for j, tap := range taps.Values(i) {
			if math.Abs(column.Data[i]*line.Data[j]-tap) > rounding*math.Abs(largest) {
				return nil
			}
		}
	}
	return &separableBlur{blur: b, column: blurBy(b.Shape, column, boundary), line: blurBy(b.Shape, line, boundary)}
}

func (s *separableBlur) apply(dst, x []float64, from, to int) {
	between := s.images.Get(len(x))
	defer s.images.Put(between)
	s.column.apply(*between, x, from, to)
	s.line.apply(dst, *between, from, to)
}

func (s *separableBlur) addAdjoint(dst, y []float64, from, to int) {
	between := s.images.Get(len(y))
	defer s.images.Put(between)
	kernel.Clear(*between)
	s.line.addAdjoint(*between, y, from, to)
	s.column.addAdjoint(dst, *between, from, to)
}
