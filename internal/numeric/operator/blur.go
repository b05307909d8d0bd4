package operator

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/transform"
)

// What lies beyond the image's edge.
const (
	periodic = "periodic"
	zero     = "zero"
	reflect  = "reflect" // the image again, mirrored between two pixels
)

func init() {
	register(Kind{Name: "blur", ShapeFor: shapeOfData, build: newBlur, Keys: []Key{
		{Name: "kernel", Type: Array}, {Name: "sigma", Type: Number}, {Name: "boundary", Type: Word, Words: []string{periodic, zero, reflect}},
	}})
}

const (
	// gaussianReach is where a Gaussian is cut off, in standard deviations, as scipy.ndimage does.
	gaussianReach = 4
	// mostDirectTaps is the size of kernel beyond which a periodic blur goes through Fourier space.
	mostDirectTaps = 128
)

// blur is the convolution (Ax)[i, j] = Σ k[a, b]·x[i − a + h/2, j − b + w/2], with a kernel k of h × w.
// It slides the flipped kernel over the image as extended beyond its edges.
type blur struct {
	Shape
	taps, flipped *linalg.Dense
	down, across  extension
}

// extension has, for each place along one side of the extended image, the image's own that it repeats, or −1.
type extension struct {
	source []int
	// before is how many places come before the image, and copies lists the places of each of its own.
	before int
	copies [][]int
}

func extend(length, taps int, boundary string) extension {
	e := extension{source: make([]int, length+taps-1), before: (taps - 1) / 2, copies: make([][]int, length)}
	for place := range e.source {
		i := place - e.before
		switch {
		case i >= 0 && i < length:
		case boundary == periodic:
			i = (i + length) % length
		case boundary == zero:
			i = -1
		case i < 0:
			i = -1 - i
		default:
			i = 2*length - 1 - i
		}
		e.source[place] = i
		if i >= 0 {
			e.copies[i] = append(e.copies[i], place)
		}
	}
	return e
}

func newBlur(s Spec) (linear, Traits, error) {
	taps, err := kernelOf(s)
	if err != nil {
		return nil, Traits{}, err
	}
	boundary := cmp.Or(s.Words["boundary"], periodic)
	s.Arrays["kernel"], s.Words["boundary"] = taps, boundary
	delete(s.Numbers, "sigma")
	b, entries := blurBy(s.Shape, taps, boundary), len(taps.Data)*s.Pixels()
	traits := Traits{Output: s.Shape, entries: entries, work: entries, banded: true}
	if boundary == periodic {
		traits.Basis = Fourier
	}
	var quickest linear = b
	if separable := separate(b, boundary); separable != nil && min(taps.Rows, taps.Cols) > 3 {
		quickest, traits.work = separable, (taps.Rows+taps.Cols)*s.Pixels()
	}
	if boundary == periodic && traits.work > mostDirectTaps*s.Pixels() {
		quickest, traits.work, traits.banded = newSpectralBlur(b), 2*transform.Work(s.Pixels())+2*s.Pixels(), false
	}
	return quickest, traits, nil
}

func blurBy(shape Shape, taps *linalg.Dense, boundary string) *blur {
	b := &blur{Shape: shape, down: extend(shape.Height, taps.Rows, boundary), across: extend(shape.Width, taps.Cols, boundary)}
	b.setTaps(taps)
	return b
}

func kernelOf(s Spec) (*linalg.Dense, error) {
	taps := s.Arrays["kernel"]
	sigma, gaussian := s.Numbers["sigma"]
	switch {
	case gaussian == (taps != nil):
		return nil, keyError("kernel", "blur needs either `kernel`, a file or {values: [...]}, or `sigma`, a Gaussian's standard deviation in pixels")
	case gaussian:
		return gaussianKernel(s.Shape, sigma)
	case s.Height == 1 && taps.Cols == 1:
		taps = linalg.NewDense(1, taps.Rows, taps.Data)
	}
	if taps.Rows > s.Height || taps.Cols > s.Width {
		return nil, keyError("kernel", "the kernel is %v, which is larger than the image of %v", ShapeOf(taps), s.Shape)
	}
	if linalg.MaxAbs(taps.Data) == 0 {
		return nil, keyError("kernel", "all entries of the kernel are 0")
	}
	return taps, nil
}

func gaussianKernel(image Shape, sigma float64) (*linalg.Dense, error) {
	side := 2*math.Floor(gaussianReach*sigma+0.5) + 1
	if side > float64(image.Width) || image.Height > 1 && side > float64(image.Height) {
		return nil, keyError("sigma", "a Gaussian with sigma = %g is a kernel of %g pixels a side, which is larger than the image of %v", sigma, side, image)
	}
	taps := linalg.NewDense(min(int(side), image.Height), int(side), nil)
	for k := range taps.Data {
		down, across := float64(k/taps.Cols-taps.Rows/2)/sigma, float64(k%taps.Cols-taps.Cols/2)/sigma
		taps.Data[k] = math.Exp(-(down*down + across*across) / 2)
	}
	floats.Scale(1/floats.Sum(taps.Data), taps.Data)
	return taps, nil
}

func (b *blur) setTaps(taps *linalg.Dense) {
	b.taps = taps
	b.flipped = linalg.NewDense(taps.Rows, taps.Cols, slices.Clone(taps.Data))
	slices.Reverse(b.flipped.Data)
}

// blurCall is a product that writes or reads the rows [from, to) of the output.
type blurCall struct {
	*blur
	dst, src []float64
	from, to int
}

var lineScratch kernel.Scratch

var blurLoop = kernel.Loop[blurCall]{Body: func(c blurCall, from, to int) {
	from, to = c.from+from, c.from+to
	buffer := lineScratch.Get(len(c.across.source))
	defer lineScratch.Put(buffer)
	line := *buffer
	// Each row of the extended image is laid out once, for all the output's rows that read it.
	for place := from; place < to+c.taps.Rows-1; place++ {
		if place < to {
			clear(c.band(c.dst, place, place+1))
		}
		source := c.down.source[place]
		if source < 0 {
			continue
		}
		c.across.pad(line, c.band(c.src, source, source+1))
		for i := max(from, place-c.taps.Rows+1); i <= min(place, to-1); i++ {
			kernel.AddCorrelation(c.band(c.dst, i, i+1), line, c.flipped.Values(place-i))
		}
	}
}}

// margins returns the places before and after the image's own.
func (e extension) margins() [2][2]int {
	return [2][2]int{{0, e.before}, {e.before + len(e.copies), len(e.source)}}
}

func (e extension) pad(line, row []float64) {
	copy(line[e.before:], row)
	for _, margin := range e.margins() {
		for place := margin[0]; place < margin[1]; place++ {
			line[place] = 0
			if j := e.source[place]; j >= 0 {
				line[place] = row[j]
			}
		}
	}
}

// fold is the adjoint of pad, and adds to the row.
func (e extension) fold(row, line []float64) {
	floats.Add(row, line[e.before:][:len(row)])
	for _, margin := range e.margins() {
		for place := margin[0]; place < margin[1]; place++ {
			if j := e.source[place]; j >= 0 {
				row[j] += line[place]
			}
		}
	}
}

var blurAdjointLoop = kernel.Loop[blurCall]{Body: func(c blurCall, from, to int) {
	extended, margin := len(c.across.source), c.taps.Cols-1
	buffer := lineScratch.Get(2*extended + margin)
	defer lineScratch.Put(buffer)
	line, padded := (*buffer)[:extended], (*buffer)[extended:]
	clear(padded)
	for source := from; source < to; source++ {
		clear(line)
		for _, place := range c.down.copies[source] {
			for i := max(c.from, place-c.taps.Rows+1); i <= min(place, c.to-1); i++ {
				copy(padded[margin:], c.band(c.src, i, i+1))
				kernel.AddCorrelation(line, padded, c.taps.Values(c.taps.Rows-1-(place-i)))
			}
		}
		c.across.fold(c.band(c.dst, source, source+1), line)
	}
}}

// rowCost is the time of a row, in which the taps go four at a time and from the nearest cache.
func (b *blur) rowCost() int { return b.Width * (1 + len(b.taps.Data)/4) }

func (b *blur) apply(dst, x []float64, from, to int) {
	blurLoop.Run(blurCall{b, dst, x, from, to}, to-from, b.rowCost())
}

func (b *blur) addAdjoint(dst, y []float64, from, to int) {
	blurAdjointLoop.Run(blurCall{b, dst, y, from, to}, b.Height, b.rowCost())
}

func (b *blur) row(i int) []entry {
	entries := make([]entry, 0, len(b.taps.Data))
	for k, tap := range b.flipped.Data {
		down, across := b.down.source[i/b.Width+k/b.taps.Cols], b.across.source[i%b.Width+k%b.taps.Cols]
		if down >= 0 && across >= 0 {
			entries = append(entries, entry{down*b.Width + across, tap})
		}
	}
	return entries
}

// sums takes apart the taps that a reflection puts on one pixel.
func (b *blur) sums(power int) (rows, columns []float64) {
	sizes := *b
	sizes.setTaps(linalg.NewDense(b.taps.Rows, b.taps.Cols, magnitudes(b.taps.Data, power)))
	ones := linalg.Fill(b.Pixels(), 1)
	rows, columns = make([]float64, b.Pixels()), make([]float64, b.Pixels())
	sizes.apply(rows, ones, 0, b.Height)
	sizes.addAdjoint(columns, ones, 0, b.Height)
	return rows, columns
}
