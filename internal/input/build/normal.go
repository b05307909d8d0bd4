package build

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"sync"
)

// A ziggurat (Marsaglia and Tsang) of 256 layers of equal area under exp(−x²/2). It is here because
// math/rand's costs a call through an interface for each number, and a large problem has 10⁹ of them.
const (
	layers    = 256
	tailStart = 3.6541528853610088
	layerArea = 4.92867323399e-3
)

func density(x float64) float64 { return math.Exp(-x * x / 2) }

// edges returns the width of each layer, from the base up; the last is 0.
var edges = sync.OnceValue(func() *[layers + 1]float64 {
	e := &[layers + 1]float64{layerArea / density(tailStart), tailStart}
	for i := 2; i < layers; i++ {
		e[i] = math.Sqrt(-2 * math.Log(layerArea/e[i-1]+density(e[i-1])))
	}
	return e
})

// fillGaussian draws standard normal numbers. Its main stream is xoshiro256++, seeded
// from random, which also serves the one draw in a hundred that needs more.
func fillGaussian(dst []float64, random *rand.Rand) {
	e := edges()
	a := random.Uint64()
	b := random.Uint64()
	c := random.Uint64()
	d := random.Uint64()
	for i := 0; i < len(dst); {
		word := bits.RotateLeft64(a+d, 23) + a
		a, b, c, d = a^d^b, b^c^a, c^a^b<<17, bits.RotateLeft64(d^b, 45)
		layer := word % layers
		x := float64(int64(word)>>10) * 0x1p-53 * e[layer]
		dst[i] = x
		if math.Abs(x) < e[layer+1] || outsideCore(&dst[i], e[layer:], layer == 0, random) {
			i++
		}
	}
}

// outsideCore accepts or rejects a point in a layer's wedge, or replaces one of the base by a draw from the tail.
func outsideCore(x *float64, e []float64, base bool, random *rand.Rand) bool {
	if !base {
		low, high := density(e[0]), density(e[1])
		return low+random.Float64()*(high-low) < density(*x)
	}
	for {
		if beyond := random.ExpFloat64() / tailStart; 2*random.ExpFloat64() > beyond*beyond {
			*x = math.Copysign(tailStart+beyond, *x)
			return true
		}
	}
}
