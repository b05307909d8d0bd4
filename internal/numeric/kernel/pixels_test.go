package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestUpdatesOfLongVectors(t *testing.T) {
	onEveryPath(t, func(t *rapid.T, r *rand.Rand) {
		pairs := size(t, "pairs") * rapid.SampledFrom([]int{1, 1, 1, 331}).Draw(t, "times")
		x, y, z := normals(r, 2*pairs), normals(r, 2*pairs), normals(r, 2*pairs)
		x[0], x[1] = 0, 0
		length := func(i int) float64 { return math.Hypot(x[i&^1], x[i|1]) }
		for name, c := range map[string]struct {
			call  func(dst []float64)
			entry func(i int) float64
		}{
			"Combine":      {func(dst []float64) { Combine(dst, 2, dst, -3, y) }, func(i int) float64 { return 2*x[i] - 3*y[i] }},
			"Advance":      {func(dst []float64) { Advance(dst, dst, 2, y, -3, z) }, func(i int) float64 { return x[i] + 2*y[i] - 6*z[i] }},
			"Multiply":     {func(dst []float64) { Multiply(dst, dst, y) }, func(i int) float64 { return x[i] * y[i] }},
			"Clip":         {func(dst []float64) { Clip(dst, dst, -0.5, 1) }, func(i int) float64 { return min(max(x[i], -0.5), 1) }},
			"Beyond":       {func(dst []float64) { Beyond(dst, dst, -0.5, 1) }, func(i int) float64 { return min(x[i]+0.5, 0) + max(x[i]-1, 0) }},
			"ProjectPairs": {func(dst []float64) { ProjectPairs(dst, dst, 0.7) }, func(i int) float64 { return x[i] * min(1, 0.7/length(i)) }},
			"ShrinkPairs":  {func(dst []float64) { ShrinkPairs(dst, dst, 0.7) }, func(i int) float64 { return x[i] * max(0, 1-0.7/length(i)) }},
		} {
			got, want := slices.Clone(x), make([]float64, len(x))
			c.call(got)
			for i := range want {
				want[i] = c.entry(i)
			}
			near(t, name, got, want)
		}
		var dot, distance, lengths float64
		for i := range x {
			dot += x[i] * y[i]
			distance += (x[i] - y[i]) * (x[i] - y[i])
			lengths += length(i) / 2
		}
		count := float64(len(x))
		near(t, "the sums", []float64{Dot(x, y) / count, SquaredDistance(x, y) / count, PairLengths(x) / count}, []float64{dot / count, distance / count, lengths / count})
		at := r.IntN(len(x))
		x[at] = []float64{100, -100, math.NaN()}[r.IntN(3)]
		if got := FirstOutside(x, -50, 50); got != at {
			t.Fatalf("FirstOutside gives %d, not %d", got, at)
		}
	})
}
