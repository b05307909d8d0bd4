// Package transform has the fast orthonormal transforms of a real image, for any sides.
//
// It takes eight rows or columns at a time, with one in each lane of the vector registers, which gonum's transforms cannot.
package transform

import (
	"math"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
)

// Transform maps an image, row by row, to as many real coefficients. It is safe for concurrent use.
type Transform struct {
	down, across *axis
	isHartley    bool
}

// Cosine returns the DCT-II along both sides. It diagonalises differences that are zero at the edge.
func Cosine(height, width int) *Transform {
	return &Transform{down: cosineAxis(height), across: cosineAxis(width)}
}

// Hartley returns Re F − Im F, where F is the unitary Fourier transform. It diagonalises a periodic convolution whose kernel is symmetric.
func Hartley(height, width int) *Transform {
	return &Transform{down: hartleyAxis(height), across: hartleyAxis(width), isHartley: true}
}

// Work is the multiplications that one transform of so many pixels is charged.
func Work(pixels int) int { return pixels * (1 + int(math.Ceil(math.Log2(float64(pixels))))) }

// Forward sets dst to the coefficients of x. dst may be x.
func (t *Transform) Forward(dst, x []float64) { t.run(call{t, dst, x, false}) }

// Inverse undoes Forward.
func (t *Transform) Inverse(dst, x []float64) { t.run(call{t, dst, x, true}) }

// Opposite returns the place of the frequency −k, where k is a place too.
func (t *Transform) Opposite(k int) int {
	height, width := t.down.n, t.across.n
	return (height-k/width)%height*width + (width-k%width)%width
}

type call struct {
	*Transform
	dst, src []float64
	inverse  bool
}

// strip is how many rows or columns are transformed at once.
const strip = len(kernel.Lanes{})

// pixelCost is about the time of a pass along one side, for each pixel, in multiplications.
const pixelCost = 8

func (t *Transform) run(c call) {
	height, width := t.down.n, t.across.n
	rowsLoop.Run(c, (height+strip-1)/strip, pixelCost*strip*width)
	if height > 1 {
		columnsLoop.Run(c, (width+strip-1)/strip, pixelCost*strip*height)
	}
	if t.isHartley {
		unfoldLoop.Run(c, (height-1)/2, 2*width)
	}
}

var scratch kernel.Scratch

// borrow returns the two vectors that an axis needs, and the buffer to give back.
func (a *axis) borrow() (v, spare []kernel.Lanes, buffer *[]float64) {
	room := a.fft.room()
	buffer = scratch.Get(2 * room * strip)
	both := kernel.AsLanes(*buffer)
	return both[:room], both[room:], buffer
}

var rowsLoop = kernel.Loop[call]{Body: func(c call, from, to int) {
	v, spare, buffer := c.across.borrow()
	defer scratch.Put(buffer)
	height, width := c.down.n, c.across.n
	for top := from * strip; top < to*strip; top += strip {
		first, last := top*width, min(top+strip, height)*width
		kernel.LoadRows(v[:width], c.src[first:last])
		kernel.StoreRows(c.dst[first:last], c.across.run(v, spare, c.inverse))
	}
}}

var columnsLoop = kernel.Loop[call]{Body: func(c call, from, to int) {
	v, spare, buffer := c.down.borrow()
	defer scratch.Put(buffer)
	width := c.across.n
	for left := from * strip; left < to*strip; left += strip {
		count := min(strip, width-left)
		kernel.LoadColumns(v[:c.down.n], c.dst[left:], width, count)
		kernel.StoreColumns(c.dst[left:], c.down.run(v, spare, c.inverse), width, count)
	}
}}

// unfoldLoop turns the product of two sides' Hartley transforms T into the image's:
//
//	H(u, v) = (T(u, v) + T(−u, v) + T(u, −v) − T(−u, −v))/2
var unfoldLoop = kernel.Loop[call]{Body: func(c call, from, to int) {
	height, width := c.down.n, c.across.n
	for u := from + 1; u <= to; u++ {
		upper, lower := c.dst[u*width:][:width], c.dst[(height-u)*width:][:width]
		for v, back := 1, width-1; v < back; v, back = v+1, back-1 {
			excess := (upper[v] + lower[back] - upper[back] - lower[v]) / 2
			upper[v], lower[back], upper[back], lower[v] = upper[v]-excess, lower[back]-excess, upper[back]+excess, lower[v]+excess
		}
	}
}}
