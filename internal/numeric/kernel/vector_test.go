package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestBlendAndClamp(t *testing.T) {
	onEveryPath(t, func(t *rapid.T, r *rand.Rand) {
		n := size(t, "n") - 1
		z, image, anchor := normals(r, n), normals(r, n), normals(r, n)
		lower, upper := normals(r, n), normals(r, n)
		blended, clamped := make([]float64, n), slices.Clone(z)
		for i := range z {
			blended[i] = 2*image[i] - 3*z[i] + 5*anchor[i]
			upper[i] = lower[i] + []float64{0, 1, math.Inf(1)}[r.IntN(3)]
			if z[i] < lower[i] {
				clamped[i] = lower[i]
			} else if z[i] > upper[i] {
				clamped[i] = upper[i]
			}
		}
		got := slices.Clone(z)
		Clamp(got, got, lower, upper)
		near(t, "Clamp", got, clamped)
		Clamp(got, slices.Repeat([]float64{math.NaN()}, n), lower, upper)
		if slices.ContainsFunc(got, func(v float64) bool { return !math.IsNaN(v) }) {
			t.Fatal("Clamp hid a NaN")
		}
		Blend(z, image, anchor, 2, -3, 5)
		near(t, "Blend's z", z, blended)
		near(t, "Blend's image", image, blended)
	})
}

func TestASweepTakesItsRowsInTurn(t *testing.T) {
	onEveryPath(t, func(t *rapid.T, r *rand.Rand) {
		n := size(t, "n")
		got := normals(r, n)
		want := slices.Clone(got)
		var sweep Sweep
		for range size(t, "runs") {
			length := r.IntN(12)
			for range 1 + r.IntN(3) {
				target, index, value := r.IntN(n), make([]int32, length), normals(r, length)
				sum := 0.0
				for k := range index {
					index[k] = int32(r.IntN(n))
					value[k] /= 20
					sum += value[k] * want[index[k]]
				}
				want[target] -= sum
				sweep.Add(int32(target), index, value)
			}
		}
		sweep.Subtract(got, got)
		near(t, "Subtract", got, want)
	})
}
