package kernel

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// These take vectors as long as images, on all threads. Their dst may be one of their inputs.

// vectors are the arguments of such a loop.
type vectors struct {
	dst, x, y, z          []float64
	a, b, c, lower, upper float64
}

// whole returns how many of n entries the assembly takes, which is none if there is none.
func whole(n int) int {
	if images() == nil {
		return 0
	}
	return n - n%vectorLanes
}

var copyLoop = Loop[vectors]{Body: func(v vectors, from, to int) { copy(v.dst[from:to], v.x[from:to]) }}

// Copy sets dst = x.
func Copy(dst, x []float64) {
	if len(dst) > 0 && &dst[0] != &x[0] {
		copyLoop.Run(vectors{dst: dst, x: x}, len(dst), 1)
	}
}

var clearLoop = Loop[[]float64]{Body: func(dst []float64, from, to int) { clear(dst[from:to]) }}

// Clear sets dst = 0.
func Clear(dst []float64) { clearLoop.Run(dst, len(dst), 1) }

var combineLoop = Loop[vectors]{Body: func(v vectors, from, to int) {
	dst, x, y := v.dst[from:to], v.x[from:to], v.y[from:to]
	done := whole(len(dst))
	if done > 0 {
		images().combine(done, &dst[0], &x[0], &y[0], v.a, v.b)
	}
	for i := done; i < len(dst); i++ {
		dst[i] = float64(v.a*x[i]) + float64(v.b*y[i])
	}
}}

// Combine sets dst = a·x + b·y, with each product rounded.
func Combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	combineLoop.Run(vectors{dst: dst, x: x, y: y, a: a, b: b}, len(dst), 1)
}

var advanceLoop = Loop[vectors]{Body: func(v vectors, from, to int) {
	dst, x, y, z := v.dst[from:to], v.x[from:to], v.y[from:to], v.z[from:to]
	done := whole(len(dst))
	if done > 0 {
		images().advance(done, &dst[0], &x[0], &y[0], &z[0], v.a, v.b)
	}
	for i := done; i < len(dst); i++ {
		dst[i] = x[i] + float64(v.a*(y[i]+float64(v.b*z[i])))
	}
}}

// Advance sets dst = x + a·(y + b·z), with each product rounded.
func Advance(dst, x []float64, a float64, y []float64, b float64, z []float64) {
	advanceLoop.Run(vectors{dst: dst, x: x, y: y, z: z, a: a, b: b}, len(dst), 1)
}

// Scale sets dst = a·x.
func Scale(dst []float64, a float64, x []float64) {
	scaleLoop.Run(vectors{dst: dst, x: x, a: a}, len(dst), 1)
}

var scaleLoop = Loop[vectors]{Body: func(v vectors, from, to int) { floats.ScaleTo(v.dst[from:to], v.a, v.x[from:to]) }}

var multiplyLoop = Loop[vectors]{Body: func(v vectors, from, to int) {
	dst, x, y := v.dst[from:to], v.x[from:to], v.y[from:to]
	done := whole(len(dst))
	if done > 0 {
		images().multiply(done, &dst[0], &x[0], &y[0])
	}
	floats.MulTo(dst[done:], x[done:], y[done:])
}}

// Multiply sets dst = x∘y.
func Multiply(dst, x, y []float64) { multiplyLoop.Run(vectors{dst: dst, x: x, y: y}, len(dst), 1) }

var dotLoop = Loop[vectors]{Sum: func(v vectors, from, to int) float64 { return floats.Dot(v.x[from:to], v.y[from:to]) }}

// Dot returns ⟨x, y⟩.
func Dot(x, y []float64) float64 { return dotLoop.Run(vectors{x: x, y: y}, len(x), 1) }

var distanceLoop = Loop[vectors]{Sum: func(v vectors, from, to int) (sum float64) {
	const piece = 1 << 10 // stays in the nearest cache
	buffer := smallScratch.Get(piece)
	defer smallScratch.Put(buffer)
	for ; from < to; from += piece {
		difference := (*buffer)[:min(piece, to-from)]
		combineLoop.Body(vectors{dst: difference, x: v.x[from:], y: v.y[from:], a: 1, b: -1}, 0, len(difference))
		sum += floats.Dot(difference, difference)
	}
	return sum
}}

// SquaredDistance returns ‖x − y‖².
func SquaredDistance(x, y []float64) float64 { return distanceLoop.Run(vectors{x: x, y: y}, len(x), 1) }

var clipLoop = Loop[vectors]{Body: func(v vectors, from, to int) {
	dst, x := v.dst[from:to], v.x[from:to]
	done := whole(len(dst))
	if done > 0 {
		images().clip(done, &dst[0], &x[0], v.lower, v.upper, v.a, v.b)
	}
	for i := done; i < len(dst); i++ {
		dst[i] = v.a*x[i] + v.b*max(v.lower, min(v.upper, x[i]))
	}
}}

// Clip sets dst to x, moved into [lower, upper]. What is not finite becomes NaN.
func Clip(dst, x []float64, lower, upper float64) {
	clipLoop.Run(vectors{dst: dst, x: x, lower: lower, upper: upper, b: 1}, len(dst), 1)
}

// Beyond sets dst to what Clip takes off x.
func Beyond(dst, x []float64, lower, upper float64) {
	clipLoop.Run(vectors{dst: dst, x: x, lower: lower, upper: upper, a: 1, b: -1}, len(dst), 1)
}

// FirstOutside returns the first entry of x that is not in [lower, upper], or len(x). It stays on this thread.
func FirstOutside(x []float64, lower, upper float64) int {
	i := 0
	if done := whole(len(x)); done > 0 {
		i = images().outside(done, &x[0], lower, upper)
	}
	for i < len(x) && x[i] >= lower && x[i] <= upper {
		i++
	}
	return i
}

// pairCost is the time of a root and a division, in multiplications.
const pairCost = 4

// pairsLoop multiplies each pair by a + b·upper/max(its length, upper).
var pairsLoop = Loop[vectors]{Body: func(v vectors, from, to int) {
	dst, x := v.dst[2*from:2*to], v.x[2*from:2*to]
	done := whole(to - from)
	if done > 0 {
		images().scalePairs(done, &dst[0], &x[0], v.upper, v.a, v.b)
	}
	for i := 2 * done; i < len(dst); i += 2 {
		length := math.Sqrt(x[i]*x[i] + x[i+1]*x[i+1])
		factor := v.a + v.b*(v.upper/max(length, v.upper))
		dst[i], dst[i+1] = factor*x[i], factor*x[i+1]
	}
}}

// ProjectPairs shortens each pair (x₂ᵢ, x₂ᵢ₊₁) to at most a positive radius.
func ProjectPairs(dst, x []float64, radius float64) {
	pairsLoop.Run(vectors{dst: dst, x: x, upper: radius, b: 1}, len(dst)/2, pairCost)
}

// ShrinkPairs takes a positive amount off the length of each pair.
func ShrinkPairs(dst, x []float64, amount float64) {
	pairsLoop.Run(vectors{dst: dst, x: x, upper: amount, a: 1, b: -1}, len(dst)/2, pairCost)
}

var lengthsLoop = Loop[[]float64]{Sum: func(all []float64, from, to int) float64 {
	x, sum := all[2*from:2*to], 0.0
	done := whole(to - from)
	if done > 0 {
		sums := smallScratch.Get(vectorLanes)
		images().pairLengths(done, &x[0], &(*sums)[0])
		sum = floats.Sum(*sums)
		smallScratch.Put(sums)
	}
	for i := 2 * done; i < len(x); i += 2 {
		sum += math.Sqrt(x[i]*x[i] + x[i+1]*x[i+1])
	}
	return sum
}}

// PairLengths returns the sum of the pairs' lengths.
func PairLengths(x []float64) float64 { return lengthsLoop.Run(x, len(x)/2, pairCost) }
