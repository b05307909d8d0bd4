package linalg

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Operator sets dst = Mx for a symmetric positive semidefinite M.
type Operator func(dst, x []float64)

// Eigenvalue brackets the largest eigenvalue of an operator.
type Eigenvalue struct {
	Estimate float64 // from below, and usually far the closer of the two
	Bound    float64 // from above: what step rules need
}

const (
	// exactSize is the order up to which a dense eigensolver is used.
	exactSize = 64
	// missChance is the probability, over the random start, that Bound is too low.
	missChance = 1e-9
	// roundingMargin keeps a bound above the truth in floating point.
	roundingMargin = 1 + 1e-12
	maxLanczos     = 20000
)

// Largest brackets the largest eigenvalue to the relative width tol. ceiling is
// an upper bound known beforehand, or +Inf.
//
// After k Lanczos steps the next basis vector is p(M)v for a polynomial p, so
// |γ·p(λ)| ≤ 1, where γ is the start vector's component along λ's eigenvector.
// A random start has |γ| ≥ δ almost surely, and λ lies below the root of p = 1/δ.
func Largest(op Operator, n int, tol, ceiling float64) Eigenvalue {
	if n <= exactSize {
		return largestExact(op, n)
	}
	random := rand.New(rand.NewPCG(0x1a2c, uint64(n)))
	v := make([]float64, n)
	last := make([]float64, n)
	w := make([]float64, n)
	for i := range v {
		v[i] = random.NormFloat64()
	}
	floats.Scale(1/Norm(v), v)
	logLevel := math.Log(math.Sqrt(float64(n)) / missChance)
	var t tridiagonal
	for k, check, beta := 1, 4, 0.0; ; k++ {
		op(w, v)
		floats.AddScaled(w, -beta, last)
		alpha := floats.Dot(w, v)
		floats.AddScaled(w, -alpha, v)
		beta = Norm(w)
		t.alpha = append(t.alpha, alpha)
		t.beta = append(t.beta, beta)
		if math.IsNaN(beta) || math.IsInf(beta, 0) {
			return Eigenvalue{math.Inf(1), math.Inf(1)}
		}
		exhausted := beta <= 1e-14*t.alpha[0] || beta == 0
		if exhausted || k >= check {
			e := Eigenvalue{t.root(math.Inf(-1)), min(ceiling, t.root(logLevel)) * roundingMargin}
			if exhausted || k >= maxLanczos || e.Bound <= e.Estimate*(1+tol) {
				return e
			}
			check = k + 2 + k/16
		}
		floats.ScaleTo(last, 1/beta, w)
		v, last = last, v
	}
}

type tridiagonal struct{ alpha, beta []float64 }

// above reports whether x exceeds every Ritz value and log p(x) ≥ logLevel.
func (t *tridiagonal) above(x, logLevel float64) bool {
	logP, shift := 0.0, 0.0
	for i, a := range t.alpha {
		d := x - a - shift
		if d <= 0 {
			return false
		}
		logP += math.Log(d / t.beta[i])
		shift = t.beta[i] / d * t.beta[i]
	}
	return logP >= logLevel
}

// root finds the least x that is above, by bisection.
func (t *tridiagonal) root(logLevel float64) float64 {
	low := max(floats.Max(t.alpha), 0)
	high := low + 2*floats.Max(t.beta)
	if high == 0 {
		return 0
	}
	for !t.above(high, logLevel) {
		low, high = high, 2*high
	}
	for high-low > 1e-15*high {
		if mid := (low + high) / 2; t.above(mid, logLevel) {
			high = mid
		} else {
			low = mid
		}
	}
	return high
}

func largestExact(op Operator, n int) Eigenvalue {
	if n == 0 {
		return Eigenvalue{}
	}
	m, unit := NewDense(n, n, nil), make([]float64, n)
	for i := range n {
		unit[i] = 1
		op(m.Values(i), unit)
		unit[i] = 0
	}
	var eig mat.EigenSym
	if size := Norm(m.Data); math.IsNaN(size) || math.IsInf(size, 0) || !eig.Factorize(mat.NewSymDense(n, m.Data), false) {
		return Eigenvalue{math.Inf(1), math.Inf(1)}
	}
	top := max(eig.Values(nil)[n-1], 0)
	return Eigenvalue{top, top * roundingMargin}
}

// Unlinked leaves Ax as it is, so that Fused multiplies by AᵀA.
type Unlinked struct{}

func (Unlinked) Apply(int, []float64) {}

// NormSquared brackets ‖A‖², the largest eigenvalue of AᵀA.
func NormSquared(a Matrix, tol float64) Eigenvalue {
	rows, cols := a.Dims()
	ceiling := math.Inf(1)
	if _, dense := a.(*Dense); !dense {
		ceiling = NormBound(cols, a)
	}
	if rows < cols {
		inner := make([]float64, cols)
		return Largest(func(dst, x []float64) {
			clear(inner)
			a.AddMulVecT(inner, x)
			a.MulVec(dst, inner)
		}, rows, tol, ceiling)
	}
	return Largest(func(dst, x []float64) {
		clear(dst)
		a.Fused(dst, x, 0, rows, Unlinked{})
	}, cols, tol, ceiling)
}
