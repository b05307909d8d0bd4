package operator

import (
	"math"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/transform"
)

func init() {
	register(Kind{Name: "fourier", Keys: []Key{{Name: "mask", Type: Array}, {Name: "centred", Type: Flag}}, ShapeFor: shapeOfMask, Complex: true, build: newFourier})
}

// fourier has two rows for each entry of the mask that is not 0, row by row: the real and the imaginary part
// of that coefficient of the unitary transform. The frequency 0 is the mask's first entry, or if it is centred its middle one.
type fourier struct {
	Shape
	hartley *transform.Transform
	samples []sample
	images  kernel.Scratch
}

// sample has the places of a frequency and of its opposite.
type sample struct{ own, opposite int32 }

func newFourier(s Spec) (linear, Traits, error) {
	mask, err := maskOf(s)
	if err != nil {
		return nil, Traits{}, err
	}
	f := &fourier{Shape: s.Shape, hartley: transform.Hartley(s.Height, s.Width)}
	kept := 0.0
	for k, v := range mask {
		if v == 0 {
			continue
		}
		if kept != 0 && v != kept {
			return nil, Traits{}, keyError("mask", "the mask says which coefficients are sampled, so it has two values; but it has 0, %g and, in row %d and column %d, %g",
				kept, k/s.Width+1, k%s.Width+1, v)
		}
		kept = v
		if s.Numbers["centred"] != 0 {
			k = (k/s.Width+s.Height-s.Height/2)%s.Height*s.Width + (k%s.Width+s.Width-s.Width/2)%s.Width
		}
		f.samples = append(f.samples, sample{int32(k), int32(f.hartley.Opposite(k))})
	}
	rows := 2 * len(f.samples)
	return f, Traits{Output: Shape{len(f.samples), 2}, Basis: Fourier, entries: rows * s.Pixels(), work: transform.Work(s.Pixels()) + rows, norm: 1}, nil
}

// apply takes F(u) = (H(u) + H(−u))/2 − i(H(u) − H(−u))/2 from the Hartley transform H.
func (f *fourier) apply(dst, x []float64, _, _ int) {
	buffer := f.images.Get(len(x))
	defer f.images.Put(buffer)
	h := *buffer
	f.hartley.Forward(h, x)
	for k, s := range f.samples {
		dst[2*k] = (h[s.opposite] + h[s.own]) / 2
		dst[2*k+1] = (h[s.opposite] - h[s.own]) / 2
	}
}

func (f *fourier) addAdjoint(dst, y []float64, _, _ int) {
	buffer := f.images.Get(len(dst))
	defer f.images.Put(buffer)
	h := *buffer
	kernel.Clear(h)
	for k, s := range f.samples {
		h[s.opposite] += (y[2*k] + y[2*k+1]) / 2
		h[s.own] += (y[2*k] - y[2*k+1]) / 2
	}
	f.hartley.Inverse(h, h)
	kernel.Combine(dst, 1, dst, 1, h)
}

func (f *fourier) row(i int) []entry {
	u, v := int(f.samples[i/2].own)/f.Width, int(f.samples[i/2].own)%f.Width
	entries := make([]entry, f.Pixels())
	for k := range entries {
		turns := (u*(k/f.Width)%f.Height*f.Width + v*(k%f.Width)%f.Width*f.Height) % f.Pixels()
		sin, cos := sincos(-float64(turns) / float64(f.Pixels()))
		entries[k] = entry{k, [2]float64{cos, sin}[i%2] / math.Sqrt(float64(f.Pixels()))}
	}
	return entries
}

// sums bounds the absolute sums by the squares, with Cauchy and Schwarz.
func (f *fourier) sums(power int) (rows, columns []float64) {
	pixels, count := float64(f.Pixels()), float64(len(f.samples))
	for _, s := range f.samples {
		if s.own == s.opposite { // this coefficient is real
			rows = append(rows, 1, 0)
		} else {
			rows = append(rows, 0.5, 0.5)
		}
	}
	if power == 2 {
		return rows, linalg.Fill(f.Pixels(), count/pixels)
	}
	for i, square := range rows {
		rows[i] = math.Sqrt(square * pixels)
	}
	return rows, linalg.Fill(f.Pixels(), count*math.Sqrt(2/pixels))
}
