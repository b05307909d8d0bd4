package transform

import (
	"math"
	"math/bits"
	"math/cmplx"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
)

// largestRadix is the largest prime factor that gets a pass of its own. Beyond it Bluestein's way is quicker.
const largestRadix = 13

// fft is the complex discrete Fourier transform of one length, without a factor, on four sequences at once.
type fft interface {
	// room is how long both vectors of run must be.
	room() int
	// run transforms the first entries of v. It writes over both vectors, and returns first the one with the result.
	run(v, spare []kernel.Lanes) (result, other []kernel.Lanes)
}

func newFFT(n int) fft {
	s := &stockham{n: n}
	for _, radix := range []int{4, 2, 3, 5, 7, 11, largestRadix} {
		for ; n%radix == 0; n /= radix {
			s.passes = append(s.passes, newPass(n, radix))
		}
	}
	if n > 1 {
		return newBluestein(s.n)
	}
	return s
}

// root is exp(−2πik/n).
func root(k, n int) complex128 { return cmplx.Rect(1, -2*math.Pi*float64(k%n)/float64(n)) }

// stockham divides the length by one factor in each pass, and needs no reordering at the end.
type stockham struct {
	n      int
	passes []pass
}

// pass has the twiddles of kernel.Butterflies, or for an odd radix their products with each root of unity.
type pass struct {
	radix, groups int
	factors       []complex128
}

func newPass(length, radix int) pass {
	p := pass{radix: radix, groups: length / radix}
	for g := range p.groups {
		for k := range radix {
			if radix%2 == 0 {
				p.factors = append(p.factors, root(g*k, length))
				continue
			}
			for j := range radix {
				p.factors = append(p.factors, root(g*k+j*k*p.groups, length))
			}
		}
	}
	return p
}

func (s *stockham) room() int { return s.n }

func (s *stockham) run(v, spare []kernel.Lanes) (result, other []kernel.Lanes) {
	run := 1
	for _, p := range s.passes {
		if p.radix%2 == 0 {
			kernel.Butterflies(spare, v, p.radix, run, p.factors)
		} else {
			p.odd(spare[:s.n], v, run)
		}
		v, spare = spare, v
		run *= p.radix
	}
	return v, spare
}

func (p pass) odd(dst, src []kernel.Lanes, run int) {
	clear(dst)
	for out := range p.groups * p.radix {
		g := out / p.radix
		for j := range p.radix {
			kernel.AddRotated(dst[out*run:][:run], src[(g+j*p.groups)*run:], &p.factors[out*p.radix+j])
		}
	}
}

// bluestein writes the transform as cₖ·Σⱼ (cⱼvⱼ)·conj(cₖ₋ⱼ), with cₖ = exp(−πik²/n), and convolves at a power of two.
type bluestein struct {
	n     int
	inner fft
	// These are factors for kernel.Mirror. The filter also reverses the order, which makes the next transform an inverse one.
	chirp, filter []complex128
}

func newBluestein(n int) *bluestein {
	m := 1 << bits.Len(uint(2*n-2))
	b := &bluestein{n: n, inner: newFFT(m), chirp: make([]complex128, 2*n), filter: make([]complex128, 2*m)}
	const imaginary = len(kernel.Lanes{}) / 2
	taps := make([]kernel.Lanes, m)
	for k := range n {
		c := root(k*k, 2*n)
		b.chirp[2*k] = c
		taps[k][0], taps[k][imaginary] = real(c), -imag(c)
		taps[(m-k)%m] = taps[k]
	}
	spectrum, _ := b.inner.run(taps, make([]kernel.Lanes, m))
	for k := range m {
		opposite := spectrum[(m-k)%m]
		b.filter[2*k+1] = complex(opposite[0]/float64(m), opposite[imaginary]/float64(m))
	}
	return b
}

func (b *bluestein) room() int { return b.inner.room() }

func (b *bluestein) run(v, spare []kernel.Lanes) (result, other []kernel.Lanes) {
	m := b.room()
	kernel.Mirror(spare[:b.n], v, b.chirp)
	clear(spare[b.n:m])
	v, spare = b.inner.run(spare, v)
	kernel.Mirror(spare[:m], v, b.filter)
	v, spare = b.inner.run(spare, v)
	kernel.Mirror(spare[:b.n], v, b.chirp)
	return spare, v
}
