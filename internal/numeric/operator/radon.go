package operator

import (
	"cmp"
	"math"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

func init() {
	register(Kind{Name: "radon", Keys: []Key{{Name: "angles", Type: Array}, {Name: "detectors", Type: Count}}, ShapeFor: shapeOfSinogram, Guesses: true, build: newRadon})
}

// shapeOfSinogram takes the detectors from the data, and returns the largest square whose diagonal they span.
func shapeOfSinogram(s Spec, data Shape) Shape {
	if data.Height > 1 && s.Numbers["detectors"] == 0 {
		s.Numbers["detectors"] = float64(data.Width)
	}
	side := int(s.Numbers["detectors"] / math.Sqrt2)
	return Shape{side, side}
}

// radon has a band for each angle θ, and in it a row for each detector: the integral along x·cos θ + y·sin θ = s.
// x runs to the right and y upwards, both from the image's middle, and the detectors lie one pixel apart around s = 0.
//
// It is Joseph's method. A ray crosses each line of pixels, and takes the linear interpolation there times its length between two lines.
type radon struct {
	Shape
	detectors int
	views     []view
	images    kernel.Scratch
}

// view is one angle. The lines that its rays cross are the image's rows, or its columns if the rays are nearer to level.
type view struct {
	byColumns bool
	// Detector k's ray crosses line l at origin + l·perLine + k·perDetector, counted from one pixel before the line's first.
	origin, perLine, perDetector float64
	length                       float64
}

// mostRays keeps a row's number within 32 bits.
const mostRays = 1 << 28

func newRadon(s Spec) (linear, Traits, error) {
	detectors := int(cmp.Or(s.Numbers["detectors"], math.Ceil(math.Hypot(float64(s.Height), float64(s.Width)))))
	degrees, err := anglesOf(s, detectors)
	if err != nil {
		return nil, Traits{}, err
	}
	s.Numbers["detectors"], s.Arrays["angles"] = float64(detectors), linalg.NewDense(1, len(degrees), degrees)
	delete(s.Numbers, "angles")
	r, entries := &radon{Shape: s.Shape, detectors: detectors}, 0
	for _, angle := range degrees {
		v := r.newView(angle)
		r.views = append(r.views, v)
		count, length := r.lines(v.byColumns)
		for line := range count {
			_, first, last := v.crossings(line, length, detectors)
			entries += 2 * (last - first)
		}
	}
	return r, Traits{Output: Shape{len(degrees), detectors}, entries: entries, work: entries, banded: true}, nil
}

func anglesOf(s Spec, detectors int) ([]float64, error) {
	list, count := s.Arrays["angles"], s.Numbers["angles"]
	if list != nil {
		count = float64(len(list.Data))
	}
	switch {
	case count < 1 || count != math.Trunc(count):
		return nil, keyError("angles", "radon needs `angles`: how many there are in a half turn, or a file or {values: [...]} of them in degrees")
	case count*float64(detectors) > mostRays:
		return nil, keyError("angles", "%g angles of %d detectors are more than the limit of %d rays", count, detectors, mostRays)
	case list != nil && min(list.Rows, list.Cols) > 1:
		return nil, keyError("angles", "the angles must be a vector, but they are %v", ShapeOf(list))
	case list != nil:
		return list.Data, nil
	}
	degrees := make([]float64, int(count))
	for k := range degrees {
		degrees[k] = 180 * float64(k) / count
	}
	return degrees, nil
}

func (r *radon) newView(degrees float64) view {
	sin, cos := sincos(math.Mod(degrees, 360) / 360)
	right, top, firstS := float64(r.Width-1)/2, float64(r.Height-1)/2, -float64(r.detectors-1)/2
	if math.Abs(cos) >= math.Abs(sin) { // in the row at y = top − l, x = (s − y·sin θ)/cos θ
		return view{false, 1 + right + (firstS-top*sin)/cos, sin / cos, 1 / cos, 1 / math.Abs(cos)}
	}
	// In the column at x = l − right, y = (s − x·cos θ)/sin θ, and the rows count downwards from the top.
	return view{true, 1 + top - (firstS+right*cos)/sin, cos / sin, -1 / sin, 1 / math.Abs(sin)}
}

// lines returns how many there are, and how long.
func (r *radon) lines(byColumns bool) (count, length int) {
	if byColumns {
		return r.Width, r.Height
	}
	return r.Height, r.Width
}

// pixel returns where a line begins in the image, and the distance of its pixels.
func (r *radon) pixel(byColumns bool, line int) (first, stride int) {
	if byColumns {
		return line, r.Width
	}
	return line * r.Width, 1
}

// crossings returns where the ray of detector 0 crosses a line, and the detectors [first, last) whose rays touch its pixels.
func (v view) crossings(line, length, detectors int) (start float64, first, last int) {
	start = v.origin + float64(line)*v.perLine
	atStart, atEnd := -start/v.perDetector, (float64(length+1)-start)/v.perDetector
	first = max(int(math.Ceil(min(atStart, atEnd))), 0)
	last = min(int(math.Floor(max(atStart, atEnd)))+1, detectors)
	return start, first, max(first, last)
}

// linePadding is a zero before a line's pixels, and two after them, since a ray may cross at the very end.
const linePadding = 3

// radonCall is a product over the views [from, to).
type radonCall struct {
	*radon
	image, sinogram []float64
	// padded has the lines one after another: the rows, and then the columns.
	padded    []float64
	byColumns bool
	from, to  int
}

func (c radonCall) line(byColumns bool, line int) []float64 {
	_, length := c.lines(byColumns)
	if byColumns {
		return c.padded[c.Height*(c.Width+linePadding)+line*(length+linePadding):][:length+linePadding]
	}
	return c.padded[line*(length+linePadding):][:length+linePadding]
}

var padLoop = kernel.Loop[radonCall]{Body: func(c radonCall, from, to int) {
	for l := from; l < to; l++ {
		line := c.line(c.byColumns, l)
		clear(line)
		first, stride := c.pixel(c.byColumns, l)
		for k := range len(line) - linePadding {
			line[1+k] = c.image[first+k*stride]
		}
	}
}}

var projectLoop = kernel.Loop[radonCall]{Body: func(c radonCall, from, to int) {
	for a := c.from + from; a < c.from+to; a++ {
		v, rays := c.views[a], c.sinogram[a*c.detectors:][:c.detectors]
		clear(rays)
		count, length := c.lines(v.byColumns)
		for l := range count {
			start, first, last := v.crossings(l, length, c.detectors)
			kernel.AddInterpolated(rays[first:last], c.line(v.byColumns, l), start+float64(first)*v.perDetector, v.perDetector, v.length)
		}
	}
}}

var backprojectLoop = kernel.Loop[radonCall]{Body: func(c radonCall, from, to int) {
	_, length := c.lines(c.byColumns)
	buffer := lineScratch.Get(length + linePadding)
	defer lineScratch.Put(buffer)
	line := *buffer
	for l := from; l < to; l++ {
		clear(line)
		for a := c.from; a < c.to; a++ {
			if v := c.views[a]; v.byColumns == c.byColumns {
				start, first, last := v.crossings(l, length, c.detectors)
				kernel.AddInterpolatedT(line, c.sinogram[a*c.detectors:][first:last], start+float64(first)*v.perDetector, v.perDetector, v.length)
			}
		}
		first, stride := c.pixel(c.byColumns, l)
		for k, sum := range line[1:][:length] {
			c.image[first+k*stride] += sum
		}
	}
}}

// rayCost is the time of one crossing, in multiplications.
const rayCost = 4

// eachSide runs a loop over the rows and over the columns, as far as some view crosses them.
func (c radonCall) eachSide(loop *kernel.Loop[radonCall], costPerView int) {
	for _, c.byColumns = range [2]bool{false, true} {
		views := 0
		for _, v := range c.views[c.from:c.to] {
			if v.byColumns == c.byColumns {
				views++
			}
		}
		if count, length := c.lines(c.byColumns); views > 0 {
			loop.Run(c, count, length*(1+views*costPerView))
		}
	}
}

func (r *radon) apply(dst, x []float64, from, to int) {
	buffer := r.images.Get(2*r.Pixels() + linePadding*(r.Height+r.Width))
	defer r.images.Put(buffer)
	call := radonCall{radon: r, image: x, sinogram: dst, padded: *buffer, from: from, to: to}
	call.eachSide(&padLoop, 0)
	projectLoop.Run(call, to-from, rayCost*r.Pixels())
}

func (r *radon) addAdjoint(dst, y []float64, from, to int) {
	radonCall{radon: r, image: dst, sinogram: y, from: from, to: to}.eachSide(&backprojectLoop, rayCost)
}

// eachEntry visits those of the rows of one view's detectors [from, to).
func (r *radon) eachEntry(v view, from, to int, visit func(detector int, e entry)) {
	count, length := r.lines(v.byColumns)
	for l := range count {
		start, first, last := v.crossings(l, length, r.detectors)
		pixel, stride := r.pixel(v.byColumns, l)
		for k := max(first, from); k < min(last, to); k++ {
			before, beyond := math.Modf(start + float64(k)*v.perDetector)
			for side, share := range [2]float64{1 - beyond, beyond} {
				if place := int(before) + side - 1; place >= 0 && place < length && share > 0 {
					visit(k, entry{pixel + place*stride, share * v.length})
				}
			}
		}
	}
}

func (r *radon) row(i int) (entries []entry) {
	k := i % r.detectors
	r.eachEntry(r.views[i/r.detectors], k, k+1, func(_ int, e entry) { entries = append(entries, e) })
	return entries
}

func (r *radon) sums(power int) (rows, columns []float64) {
	rows, columns = make([]float64, len(r.views)*r.detectors), make([]float64, r.Pixels())
	if power == 1 { // no entry is negative
		r.apply(rows, linalg.Fill(len(columns), 1), 0, len(r.views))
		r.addAdjoint(columns, linalg.Fill(len(rows), 1), 0, len(r.views))
		return rows, columns
	}
	for a, v := range r.views {
		r.eachEntry(v, 0, r.detectors, func(k int, e entry) {
			rows[a*r.detectors+k] += e.value * e.value
			columns[e.column] += e.value * e.value
		})
	}
	return rows, columns
}

// withViews implements viewed.
func (r *radon) withViews(spec Spec, chosen []int) Spec {
	part := NewSpec(spec.Name, spec.Shape)
	part.Numbers["detectors"] = float64(r.detectors)
	part.Arrays["angles"] = linalg.NewDense(1, len(chosen), nil)
	for k, a := range chosen {
		part.Arrays["angles"].Data[k] = spec.Arrays["angles"].Data[a]
	}
	return part
}
