package anderson

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// iterate mixes after every step, and returns the point that it ends at.
func iterate(w []float64, steps int, apply func(image, w []float64)) []float64 {
	m, s := New(len(w), len(w), floats.Dot, func(float64) {}), NewSample(len(w), len(w))
	for range steps {
		apply(s.Image, w)
		floats.SubTo(s.Move, s.Image, w)
		m.Add(s)
		copy(w, s.Image)
		m.Mix(w, 1)
	}
	return w
}

// On an affine map it is GMRES, which ends after as many steps as there are dimensions.
func TestAnAffineMapIsSolvedInItsDimension(t *testing.T) {
	slopes := []float64{0.999, 0.9, -0.8, 0.5}
	w := iterate(make([]float64, len(slopes)), len(slopes)+3, func(image, w []float64) {
		for i, slope := range slopes {
			image[i] = 1 + slope*(w[i]-1)
		}
	})
	floats.AddConst(-1, w)
	if off := floats.Norm(w, 2); !(off < 1e-4) {
		t.Errorf("it is off by %g", off)
	}
}

func TestMixingRestsWhileTheMoveGetsNoShorter(t *testing.T) {
	for _, shrink := range []float64{1, 0.9999} {
		m, s := New(12, 12, floats.Dot, func(float64) {}), NewSample(12, 12)
		random := rand.New(rand.NewPCG(1, 0))
		rested := 0
		for k := range 7 * patience {
			for i := range s.Move {
				s.Move[i] = random.NormFloat64()
			}
			floats.Scale(math.Pow(shrink, float64(k))/floats.Norm(s.Move, 2), s.Move)
			m.Add(s)
			if !m.Mix(s.Image, 1) && k > 0 {
				rested++
			}
		}
		// It rests from the second check for one patience, and from the fourth for two.
		if want := map[float64]int{1: 3 * patience}[shrink]; math.Abs(float64(rested-want)) > 5 {
			t.Errorf("with moves that shrink by %g it rested for %d samples, not %d", shrink, rested, want)
		}
	}
}
