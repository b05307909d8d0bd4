package transform

import (
	"math"
	"math/cmplx"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
)

// axis is a real orthonormal transform of one length. With V the Fourier transform of the samples in a certain order, its
// k-th coefficient is cₖVₖ + conj(cₖ)V₋ₖ. That is linear over the complex numbers, so one complex sequence carries two real ones.
type axis struct {
	n   int
	fft fft
	// order[k] is the sample that goes to place k. It is nil for the plain order.
	order []int
	// These are factors for kernel.Mirror: those above, and those of their transpose.
	forward, backward []complex128
}

func newAxis(n int, coefficient func(k int) complex128) *axis {
	a := &axis{n: n, fft: newFFT(n)}
	for k := range n {
		c := coefficient(k)
		a.forward = append(a.forward, c, cmplx.Conj(c))
		a.backward = append(a.backward, c, cmplx.Conj(coefficient((n-k)%n)))
	}
	return a
}

// hartleyAxis has the coefficients (Re Vₖ − Im Vₖ)/√n.
func hartleyAxis(n int) *axis {
	half := 0.5 / math.Sqrt(float64(n))
	return newAxis(n, func(int) complex128 { return complex(half, half) })
}

// cosineAxis is the DCT-II in Makhoul's way: the even samples, and then the odd ones backwards.
func cosineAxis(n int) *axis {
	a := newAxis(n, func(k int) complex128 {
		norm := math.Sqrt(float64(min(k+1, 2)) / float64(n))
		return complex(norm/2, 0) * root(k, 4*n)
	})
	for k := range n {
		a.order = append(a.order, min(2*k, 2*(n-k)-1))
	}
	return a
}

// run transforms eight real sequences, with the contract of fft.run, and returns the result.
func (a *axis) run(v, spare []kernel.Lanes, inverse bool) []kernel.Lanes {
	if inverse {
		kernel.Mirror(spare[:a.n], v, a.backward)
		v, spare = a.fft.run(spare, v)
		if a.order == nil {
			return v[:a.n]
		}
		for k, sample := range a.order {
			spare[sample] = v[k]
		}
		return spare[:a.n]
	}
	if a.order != nil {
		for k, sample := range a.order {
			spare[k] = v[sample]
		}
		v, spare = spare, v
	}
	v, spare = a.fft.run(v, spare)
	kernel.Mirror(spare[:a.n], v, a.forward)
	return spare[:a.n]
}
