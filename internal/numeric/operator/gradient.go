package operator

import "github.com/pdbench/pdbench/internal/numeric/kernel"

// Gradient names an image's differences.
const Gradient = "grad2d"

func init() {
	register(Kind{Name: Gradient, build: func(s Spec) (linear, Traits, error) {
		entries := 2 * (s.Height*(s.Width-1) + (s.Height-1)*s.Width)
		return gradient{s.Shape}, Traits{Output: Shape{s.Height, 2 * s.Width}, Basis: Cosine, entries: entries, work: entries}, nil
	}})
}

// gradient has two rows for each pixel: its difference to the right, and the one downwards. Both are 0 at the edge.
type gradient struct{ Shape }

type gradientCall struct {
	Shape
	// lifted is nil but for the products of lifting.
	image, pairs, lifted []float64
}

func (c gradientCall) pairsOf(i int) []float64  { return c.band(c.pairs, 2*i, 2*i+2) }
func (c gradientCall) liftedOf(i int) []float64 { return c.band(c.lifted, 2*i, 2*i+2) }

var gradientLoop = kernel.Loop[gradientCall]{Body: func(c gradientCall, from, to int) {
	for i := from; i < to; i++ {
		below := min(i+1, c.Height-1) // the last row's differences with itself are 0
		kernel.GradientRow(c.pairsOf(i), c.band(c.image, i, i+1), c.band(c.image, below, below+1))
		if c.lifted != nil {
			kernel.Combine(c.pairsOf(i), 1, c.pairsOf(i), -1, c.liftedOf(i))
		}
	}
}}

var gradientAdjointLoop = kernel.Loop[gradientCall]{Body: func(c gradientCall, from, to int) {
	for i := from; i < to; i++ {
		dst, own := c.band(c.image, i, i+1), c.pairsOf(i)
		if c.lifted != nil {
			kernel.Scale(c.liftedOf(i), -1, own)
		}
		if i > 0 && i < c.Height-1 {
			kernel.AddGradientRowT(dst, own, c.pairsOf(i-1))
			continue
		}
		// With itself as the row above, the downward terms cancel. The one that an edge has is added alone.
		kernel.AddGradientRowT(dst, own, own)
		for j := 0; j < c.Width && c.Height > 1; j++ {
			if i == 0 {
				dst[j] -= own[2*j+1]
			} else {
				dst[j] += c.pairsOf(i - 1)[2*j+1]
			}
		}
	}
}}

func (g gradient) apply(dst, x []float64, _, _ int)      { g.applyLifted(dst, x, nil) }
func (g gradient) addAdjoint(dst, y []float64, _, _ int) { g.addAdjointLifted(dst, nil, y) }

func (g gradient) applyLifted(dst, x, y []float64) {
	gradientLoop.Run(gradientCall{g.Shape, x, dst, y}, g.Height, 2*g.Width)
}

func (g gradient) addAdjointLifted(onX, onY, nu []float64) {
	gradientAdjointLoop.Run(gradientCall{g.Shape, onX, nu, onY}, g.Height, 2*g.Width)
}

// neighbour returns the pixel that row i takes its own from, and whether there is one.
func (g gradient) neighbour(i int) (int, bool) {
	pixel := i / 2
	if i%2 == 0 {
		return pixel + 1, pixel%g.Width < g.Width-1
	}
	return pixel + g.Width, pixel+g.Width < g.Pixels()
}

func (g gradient) row(i int) []entry {
	if next, inside := g.neighbour(i); inside {
		return []entry{{i / 2, -1}, {next, 1}}
	}
	return nil
}

func (g gradient) sums(int) (rows, columns []float64) {
	rows, columns = make([]float64, 2*g.Pixels()), make([]float64, g.Pixels())
	for i := range rows {
		if next, inside := g.neighbour(i); inside {
			rows[i] = 2
			columns[i/2]++
			columns[next]++
		}
	}
	return rows, columns
}

var variationLoop = kernel.Loop[gradientCall]{Sum: func(c gradientCall, from, to int) (sum float64) {
	pairs := lineScratch.Get(2 * c.Width)
	defer lineScratch.Put(pairs)
	for i := from; i < to; i++ {
		below := min(i+1, c.Height-1)
		kernel.GradientRow(*pairs, c.band(c.image, i, i+1), c.band(c.image, below, below+1))
		sum += kernel.PairLengths(*pairs)
	}
	return sum
}}

// TotalVariation returns the sum of the lengths of the gradient's pairs, in one pass that writes nothing.
func TotalVariation(shape Shape, x []float64) float64 {
	return variationLoop.Run(gradientCall{Shape: shape, image: x}, shape.Height, 4*shape.Width)
}
