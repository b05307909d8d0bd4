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

// ziggurat has the width of each layer, from the base up, and the density at that width. The last width is 0.
type ziggurat struct{ width, height [layers + 1]float64 }

var theZiggurat = sync.OnceValue(func() *ziggurat {
	z := &ziggurat{width: [layers + 1]float64{layerArea / density(tailStart), tailStart}}
	for i := 2; i < layers; i++ {
		z.width[i] = math.Sqrt(-2 * math.Log(layerArea/z.width[i-1]+density(z.width[i-1])))
	}
	for i, width := range z.width {
		z.height[i] = density(width)
	}
	return z
})

// fillGaussian draws standard normal numbers. Its main stream is xoshiro256++, seeded
// from random, which also serves the one draw in a hundred that needs more.
func fillGaussian(dst []float64, random *rand.Rand) {
	z := theZiggurat()
	state := [4]uint64{random.Uint64(), random.Uint64(), random.Uint64(), random.Uint64()}
	for len(dst) > 0 {
		count, layer := z.fillFromCore(dst, &state)
		dst = dst[count:]
		if len(dst) > 0 && z.outsideCore(&dst[0], layer, random) {
			dst = dst[1:]
		}
	}
}

// fillFromCore draws until a point falls outside its layer's core, and leaves that one in dst[count]. It calls nothing, so its state stays in registers.
func (z *ziggurat) fillFromCore(dst []float64, state *[4]uint64) (count int, layer uint64) {
	a, b, c, d := state[0], state[1], state[2], state[3]
	for ; count < len(dst); count++ {
		word := bits.RotateLeft64(a+d, 23) + a
		a, b, c, d = a^d^b, b^c^a, c^a^b<<17, bits.RotateLeft64(d^b, 45)
		layer = word % layers
		x := float64(int64(word)>>10) * 0x1p-53 * z.width[layer]
		dst[count] = x
		if core := z.width[layer+1]; x >= core || x <= -core {
			break
		}
	}
	*state = [4]uint64{a, b, c, d}
	return count, layer
}

// outsideCore accepts or rejects a point in a layer's wedge, or replaces one of the base by a draw from the tail.
func (z *ziggurat) outsideCore(x *float64, layer uint64, random *rand.Rand) bool {
	if layer > 0 {
		low, high := z.height[layer], z.height[layer+1]
		return low+random.Float64()*(high-low) < density(*x)
	}
	for {
		if beyond := random.ExpFloat64() / tailStart; 2*random.ExpFloat64() > beyond*beyond {
			*x = math.Copysign(tailStart+beyond, *x)
			return true
		}
	}
}
