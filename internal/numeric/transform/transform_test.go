package transform

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/testkit/seeded"
)

func cosine(k, i, n int) float64 {
	return math.Sqrt(float64(min(k+1, 2))/float64(n)) * math.Cos(math.Pi*float64(k)*(float64(i)+0.5)/float64(n))
}

// Sides with large prime factors take another path than those with small ones.
func TestTransformsAreTheirDefiningSums(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		side := rapid.OneOf(rapid.IntRange(1, 20), rapid.SampledFrom([]int{37, 48, 64, 67, 100, 128, 131}))
		height, width := side.Draw(t, "height"), side.Draw(t, "width")
		random := rand.New(rand.NewPCG(uint64(height), uint64(width)))
		x := make([]float64, height*width)
		for k := range x {
			x[k] = random.NormFloat64()
		}
		for transform, wave := range map[*Transform]func(u, v, i, j int) float64{
			Cosine(height, width): func(u, v, i, j int) float64 { return cosine(u, i, height) * cosine(v, j, width) },
			Hartley(height, width): func(u, v, i, j int) float64 {
				sin, cos := math.Sincos(2 * math.Pi * (float64(u*i)/float64(height) + float64(v*j)/float64(width)))
				return (cos + sin) / math.Sqrt(float64(len(x)))
			},
		} {
			got := make([]float64, len(x))
			transform.Forward(got, x)
			for _, k := range []int{0, len(x) - 1, random.IntN(len(x)), random.IntN(len(x))} {
				want := 0.0
				for at, v := range x {
					want += v * wave(k/width, k%width, at/width, at%width)
				}
				if !(math.Abs(got[k]-want) < 1e-10) {
					t.Fatalf("coefficient %d is %v, not %v", k, got[k], want)
				}
			}
			length := floats.Norm(got, 2)
			transform.Inverse(got, got)
			if !floats.EqualApprox(got, x, 1e-11) || math.Abs(length/floats.Norm(x, 2)-1) > 1e-12 {
				t.Fatal("it is not orthogonal")
			}
		}
	})
}
