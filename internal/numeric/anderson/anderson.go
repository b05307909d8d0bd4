// Package anderson is Anderson mixing for a map T: it finds the combination of the last images whose moves cancel best.
package anderson

import (
	"math"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

const (
	// Depth is how many differences are kept.
	Depth = 10
	// ridge keeps the least-squares problem solvable when the differences become dependent.
	ridge = 1e-10
	// The k-th mixed point lies within reach·(the first step's length)/k^decay of a plain
	// step. Those distances have a finite sum, which keeps the plain method's convergence.
	reach = 1e6
	decay = 1.1
	// Where T moves steadily in one direction, mixing can undo each step, and that bound takes too long to bite.
	// So if patience samples leave the move as long as it was, mixing rests: for as many, and each further time for twice as long.
	patience = 1000
	// While it rests, a move that changes by less than this share from step to step is a drift, and is followed in growing strides.
	steady = 1e-6
	// Rounding has the safeguard reject about every other stride, which halves it, so it must grow faster than that.
	strideGrowth = 8
)

// Sample is one application of T, or the difference of two.
type Sample struct {
	Image []float64 // T(w)
	Move  []float64 // T(w) − w, and whatever else the inner product reads
}

// NewSample returns zeros of these lengths.
func NewSample(image, move int) Sample { return Sample{make([]float64, image), make([]float64, move)} }

// Mixer holds the history.
type Mixer struct {
	// Last is the sample added last.
	Last Sample
	// Mixes counts the mixed points.
	Mixes float64

	inner       func(a, b []float64) float64
	addWork     func(multiplications float64)
	differences [Depth]Sample
	added       int // differences since the last Forget; −1 before the first sample
	// checked is the squared length of the move when samples was last a multiple of patience. Mixing rests until the sample restsUntil.
	samples, restsUntil, rests int
	checked                    float64
	// stride is how many steps of a drift the last point has skipped.
	stride float64
	gram   [Depth][Depth]float64

	factor     [Depth * Depth]float64
	theta      [Depth]float64
	correction []float64
}

// New returns a mixer for samples of these lengths. inner is the inner product of moves, and counts its own work.
func New(image, move int, inner func(a, b []float64) float64, addWork func(float64)) *Mixer {
	m := &Mixer{Last: NewSample(image, move), inner: inner, addWork: addWork, added: -1, correction: make([]float64, image)}
	for i := range m.differences {
		m.differences[i] = NewSample(image, move)
	}
	return m
}

// Forget drops all but the last sample.
func (m *Mixer) Forget() {
	m.added = 0
	m.stride /= 2 * strideGrowth
}

// Reset drops that too, as a new T needs.
func (m *Mixer) Reset() { m.added, m.samples, m.restsUntil = -1, 0, 0 }

// Add copies a sample into the history.
func (m *Mixer) Add(s Sample) {
	m.added++
	if m.added > 0 {
		k := (m.added - 1) % Depth
		d := m.differences[k]
		kernel.Combine(d.Image, 1, s.Image, -1, m.Last.Image)
		kernel.Combine(d.Move, 1, s.Move, -1, m.Last.Move)
		for j := range min(m.added, Depth) {
			m.gram[j][k] = m.inner(m.differences[j].Move, d.Move)
			m.gram[k][j] = m.gram[j][k]
		}
	}
	kernel.Copy(m.Last.Image, s.Image)
	kernel.Copy(m.Last.Move, s.Move)
	m.samples++
	if m.samples%patience == 0 {
		m.checkProgress()
	}
}

func (m *Mixer) checkProgress() {
	squared := m.inner(m.Last.Move, m.Last.Move)
	if m.samples > max(m.restsUntil, patience) && squared > 0.999*m.checked {
		m.restsUntil = m.samples + patience<<min(m.rests, 10)
		m.rests++
	}
	m.checked = squared
}

// Mix moves w, the last image, to the mixed point. It leaves w alone, and reports false, if that is
// out of reach. firstLength is the Euclidean length of the run's first step.
func (m *Mixer) Mix(w []float64, firstLength float64) bool {
	correct := m.combine
	if m.samples < m.restsUntil {
		correct = m.followDrift
	}
	if m.added <= 0 || !correct() {
		return false
	}
	if !(math.Sqrt(kernel.Dot(m.correction, m.correction)) <= reach*firstLength/math.Pow(m.Mixes+1, decay)) {
		m.stride /= 2 * strideGrowth
		return false
	}
	kernel.Combine(w, 1, w, -1, m.correction)
	m.Mixes++
	return true
}

// combine sets the correction to Σθⱼ·(the j-th difference of images), where θ minimises ‖(the last move) − Σθⱼ·(the j-th difference of moves)‖.
func (m *Mixer) combine() bool {
	n := min(m.added, Depth)
	for j := range n {
		copy(m.factor[j*Depth:], m.gram[j][:n])
		m.factor[j*Depth+j] *= 1 + ridge
		m.theta[j] = m.inner(m.differences[j].Move, m.Last.Move)
	}
	u, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: Depth, Data: m.factor[:]})
	if !ok {
		m.Forget()
		return false
	}
	lapack64.Potrs(u, blas64.General{Rows: n, Cols: 1, Stride: 1, Data: m.theta[:n]})
	m.addWork(float64(n*n*n/6 + n*n + (n+1)*len(m.correction)))
	kernel.Clear(m.correction)
	for j := range n {
		kernel.Combine(m.correction, 1, m.correction, m.theta[j], m.differences[j].Image)
	}
	return true
}

// followDrift skips steps that would all repeat the last move. Earlier mixing may have leapt so far against a drift that walking back would take millions.
func (m *Mixer) followDrift() bool {
	k := (m.added - 1) % Depth
	if !(m.gram[k][k] <= steady*steady*m.checked) {
		return false
	}
	m.stride = max(strideGrowth*m.stride, 1)
	floats.ScaleTo(m.correction, -m.stride, m.Last.Move[:len(m.correction)])
	m.addWork(float64(2 * len(m.correction)))
	return true
}
