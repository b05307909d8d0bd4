package algorithm

import "math"

// Problem is min F(X) + R(X) + H(KX), or one agent's share of it, behind oracles whose calls are counted.
// The start point's slices give the lengths. Only pdbench implements it.
type Problem interface {
	// Constants returns what Method.Steps was given.
	Constants() Constants
	// Gradient sets dst to ∇F(x), or to a new draw of the run's estimator. dst must not be x.
	Gradient(dst, x []float64)
	// StepSize returns this iteration's primal step: alpha itself, unless the estimator is SGD with its falling steps.
	StepSize(alpha float64) float64
	// Prox sets dst = prox_{tR}(v). dst may be v.
	Prox(dst, v []float64, t float64)
	// DualProx sets dst = prox_{tH*}(v), which is v − t·b where H is the indicator of b. dst may be v.
	DualProx(dst, v []float64, t float64)
	// RHS returns b, to be read only. In the stacked and the mixed form it covers only the rows of D.
	RHS() []float64
	// K sets dst = Kx.
	K(dst, x []float64)
	// KT sets dst = Kᵀλ.
	KT(dst, lambda []float64)

	// Factor returns a function that overwrites v with (shift·I + scale·KKᵀ)⁻¹v,
	// by Cholesky, by a fast transform or by conjugate gradients.
	Factor(shift, scale float64) (solve func(v []float64), err error)
	// LossProx returns a function that sets dst = prox_{tF}(v); dst may be v. For a quadratic
	// F a call counts as one epoch; for others, as the gradients that it takes.
	LossProx(t float64) (prox func(dst, v []float64), err error)
	// Equilibrate returns the same problem with the rows of D and B scaled to unit
	// length, and y with them. A state of it, times the scales entry by entry, is a state of this one.
	Equilibrate() (scaled Problem, scales State)

	// Exchange sends v to an agent's neighbours and sets dst = Σⱼ Uᵢⱼ vⱼ; dst may be v. It is one
	// round of communication: every agent must call it, from Step, and equally often.
	Exchange(dst, v []float64)
}

// Constants are what step rules need. The host computes them once, for all algorithms.
type Constants struct {
	// N is the length of x, with which X begins.
	N int
	// L bounds the Lipschitz constant of ∇F from above. It is 0 for an affine F. On a network it is the largest agent's.
	L float64
	// NormK2 bounds ‖K‖² from above, and is positive. On a network K includes the consensus constraint.
	NormK2 float64
	// Mu bounds from below the modulus of strong convexity of f, in x and not in a lifted y. It is 0 without NeedConvexity.
	Mu float64
	// Quadratic says that F is quadratic or affine.
	Quadratic bool
	// Form is the form of this run.
	Form Form
	// Diagonal says that the run is to take a primal step for each entry, from [Curvature]. Alpha and MaxAlpha
	// are then those of an entry without curvature. It needs Method.DiagonalSteps.
	Diagonal bool
	// Alpha is the usual primal step: 1/L, or 1/‖K‖ if L is 0, or 0.99·MaxAlpha for a stochastic gradient.
	Alpha float64
	// MaxAlpha is the usual limit on the primal step: 2/L, or 1/(1 + L) for SGD, or for SAGA and
	// loopless SVRG with batches of b blocks 1/(8·BlockL/b + 2(1 − 1/b)L). It may be +Inf.
	MaxAlpha float64

	// BlockL and MeanBlockL are the largest and the mean Lipschitz constant of the
	// blocks. They are set for a stochastic gradient and under the policy "paper".
	BlockL, MeanBlockL float64
	// Norm is genlasso's ‖[D; B]‖², and else 0.
	Norm float64

	// Network says that the problem is a network's. There, MinL is the smallest
	// agent's L, and OwnL that of the agent whose Problem gave these constants.
	Network    bool
	MinL, OwnL float64
	// MixingMin bounds the least eigenvalue of the mixing matrix U from below, and MixingSecond its
	// second largest from above. Both are 0 without NeedMixing.
	MixingMin, MixingSecond float64
}

// AlphaAt maps s in (0, 1) onto the primal steps below MaxAlpha.
func (c Constants) AlphaAt(s float64) float64 {
	if math.IsInf(c.MaxAlpha, 1) {
		return c.Alpha * s / (1 - s)
	}
	return s * c.MaxAlpha
}
