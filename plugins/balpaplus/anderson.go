package balpaplus

import (
	"math"

	"github.com/pdbench/pdbench/framework/algorithm"
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

const (
	depth = 10
	// ridge keeps the least-squares problem solvable when the differences become dependent.
	ridge = 1e-10
)

// sample is one application of the step T, or the difference of two.
type sample struct {
	image []float64 // T(w)
	move  []float64 // T(w) − w
	qMove []float64 // Q times move's dual part, which is KX̄ − b
}

func newSample(primal, dual int) sample {
	return sample{make([]float64, primal+dual), make([]float64, primal+dual), make([]float64, dual)}
}

// mixer is Anderson mixing in BALPA's norm H = diag(I/α, Q).
type mixer struct {
	alpha       float64
	meter       algorithm.Meter
	last        sample
	differences [depth]sample
	added       int // differences since the last forget; −1 before the first sample
	gram        [depth][depth]float64

	factor     [depth * depth]float64
	theta      [depth]float64
	correction []float64
}

func newMixer(primal, dual int, alpha float64, meter algorithm.Meter) *mixer {
	m := &mixer{alpha: alpha, meter: meter, last: newSample(primal, dual), added: -1, correction: make([]float64, primal+dual)}
	for i := range m.differences {
		m.differences[i] = newSample(primal, dual)
	}
	return m
}

func (m *mixer) inner(a, b sample) float64 {
	primal := len(a.move) - len(a.qMove)
	m.meter.AddWork(float64(len(a.move)))
	return floats.Dot(a.move[:primal], b.move[:primal])/m.alpha + floats.Dot(a.move[primal:], b.qMove)
}

func (m *mixer) forget() { m.added = 0 }

func (m *mixer) add(s sample) {
	m.added++
	if m.added > 0 {
		k := (m.added - 1) % depth
		d := m.differences[k]
		floats.SubTo(d.image, s.image, m.last.image)
		floats.SubTo(d.move, s.move, m.last.move)
		floats.SubTo(d.qMove, s.qMove, m.last.qMove)
		for j := range min(m.added, depth) {
			m.gram[j][k] = m.inner(m.differences[j], d)
			m.gram[k][j] = m.gram[j][k]
		}
	}
	copy(m.last.image, s.image)
	copy(m.last.move, s.move)
	copy(m.last.qMove, s.qMove)
}

// mix moves w, the last image, to the combination of images whose moves cancel best.
// It leaves w alone, and reports false, if that is further away than limit.
func (m *mixer) mix(w []float64, limit float64) bool {
	n := min(m.added, depth)
	if n == 0 {
		return false
	}
	for j := range n {
		copy(m.factor[j*depth:], m.gram[j][:n])
		m.factor[j*depth+j] *= 1 + ridge
		m.theta[j] = m.inner(m.differences[j], m.last)
	}
	u, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: depth, Data: m.factor[:]})
	if !ok {
		m.forget()
		return false
	}
	lapack64.Potrs(u, blas64.General{Rows: n, Cols: 1, Stride: 1, Data: m.theta[:n]})
	m.meter.AddWork(float64(n*n*n/6 + n*n + (n+1)*len(w)))
	clear(m.correction)
	for j := range n {
		floats.AddScaled(m.correction, m.theta[j], m.differences[j].image)
	}
	if !(math.Sqrt(floats.Dot(m.correction, m.correction)) <= limit) {
		return false
	}
	floats.Sub(w, m.correction)
	return true
}
