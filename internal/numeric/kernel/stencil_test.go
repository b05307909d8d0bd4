package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// fenced returns a copy with NaN on both sides, so that a stray read shows in the result, and a function that finds a stray write.
func fenced(v []float64) (inner []float64, isWhole func() bool) {
	fence := slices.Repeat([]float64{math.NaN()}, 16)
	all := slices.Concat(fence, v, fence)
	return all[len(fence):][:len(v)], func() bool {
		return !slices.ContainsFunc(slices.Concat(all[:len(fence)], all[len(fence)+len(v):]), func(x float64) bool { return !math.IsNaN(x) })
	}
}

func TestStencils(t *testing.T) {
	onEveryPath(t, func(t *rapid.T, r *rand.Rand) {
		n, count := size(t, "n"), rapid.IntRange(1, 12).Draw(t, "taps")
		draw := func(length int) []float64 {
			v, _ := fenced(normals(r, length))
			return v
		}
		row, below, pairs, above, taps, src := draw(n), draw(n), draw(2*n), draw(2*n), draw(count), draw(n+count-1)
		gradient, adjoint, correlation := make([]float64, 2*n), slices.Clone(row), slices.Clone(row)
		for j := range n {
			if j+1 < n {
				gradient[2*j] = row[j+1] - row[j]
				adjoint[j] -= pairs[2*j]
				adjoint[j+1] += pairs[2*j]
			}
			gradient[2*j+1] = below[j] - row[j]
			adjoint[j] += above[2*j+1] - pairs[2*j+1]
			for k, tap := range taps {
				correlation[j] += tap * src[j+k]
			}
		}
		for name, c := range map[string]struct {
			start, want []float64
			run         func(dst []float64)
		}{
			"the gradient":    {pairs, gradient, func(dst []float64) { GradientRow(dst, row, below) }},
			"its adjoint":     {row, adjoint, func(dst []float64) { AddGradientRowT(dst, pairs, above) }},
			"the correlation": {row, correlation, func(dst []float64) { AddCorrelation(dst, src, taps) }},
		} {
			got, isWhole := fenced(c.start)
			c.run(got)
			near(t, name, got, c.want)
			if !isWhole() {
				t.Fatalf("%s wrote outside its row", name)
			}
		}
	})
}
