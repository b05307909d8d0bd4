// Package malitskypock is Malitsky and Pock's primal–dual method with a line search.
package malitskypock

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
)

// Method returns Malitsky–Pock, with the search on the primal step so that it covers F.
func Method() algorithm.Method {
	return algorithm.Method{
		Name:             "malitsky-pock",
		Title:            "Malitsky–Pock",
		Citation:         "Malitsky and Pock 2018, arXiv:1608.08883, Algorithm 4",
		Summary:          "Condat–Vũ with a line search in place of L and ‖K‖; each trial is an epoch",
		Forms:            []algorithm.Form{algorithm.Stacked, algorithm.Direct, algorithm.Lifted, algorithm.Mixed},
		FullGradientOnly: true,
		Params: []algorithm.Param{
			{Name: "t", Doc: "the primal step is t² times the dual", Default: "1"},
			{Name: "sigma", Doc: "the first dual step", Default: "1/(t‖K‖)"},
			{Name: "shrink", Doc: "μ, the factor on a step that fails", Default: "0.7"},
			{Name: "delta", Doc: "δ, the margin of the test", Default: "0.99"},
		},
		StepRule:  "each step first tries √(1 + θ) times the last, and shrinks until it passes",
		Condition: "t > 0, σ > 0, μ < 1, δ < 1",
		Steps: func(c algorithm.Constants, p algorithm.Params) {
			t := p.Default("t", 1)
			p.Default("sigma", 1/(t*math.Sqrt(c.NormK2)))
			p.Default("shrink", 0.7)
			p.Default("delta", 0.99)
		},
		Converges: func(_ algorithm.Constants, p algorithm.Params) bool {
			return p["t"] > 0 && p["sigma"] > 0 && p["shrink"] < 1 && p["delta"] < 1
		},
		Region: func(_ algorithm.Constants, s, t float64) algorithm.Params {
			return algorithm.Params{"t": s / (1 - s), "delta": t}
		},
		Rate:   algorithm.Rate{Power: 1, Averaged: true},
		Ranges: []algorithm.Range{{Name: "shrink", Low: 0.1, High: 0.95}, {Name: "sigma", Low: 0.01, High: 100}},
		Start:  start,
	}
}

// point is an X with what is known there.
type point struct {
	x, g, kx []float64 // X, ∇F(X) and KX
	value    float64   // F(X)
}

func newPoint(w algorithm.State) point {
	return point{x: make([]float64, len(w.X)), g: make([]float64, len(w.X)), kx: make([]float64, len(w.Lambda))}
}

type stepper struct {
	p                algorithm.Problem
	w                algorithm.State
	t, shrink, delta float64
	started          bool

	sigma, theta float64
	sigmaMax     float64
	backtracks   float64

	now, trial       point
	ktLambda, ktLast []float64 // KᵀΛ⁺ and KᵀΛ
	move, kMove      []float64 // X⁺ − X, and K times that
}

// maxGrowth keeps the step finite where X no longer moves, and so every trial passes.
const maxGrowth = 1e12

func start(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
	if params["shrink"] >= 1 {
		return nil, errors.New("shrink must be below 1, or the search would not end")
	}
	s := &stepper{
		p:        p,
		w:        w,
		t:        params["t"],
		shrink:   params["shrink"],
		delta:    params["delta"],
		sigma:    params["sigma"],
		sigmaMax: maxGrowth * params["sigma"],
		theta:    1,
		now:      newPoint(w),
		trial:    newPoint(w),
		ktLambda: make([]float64, len(w.X)),
		ktLast:   make([]float64, len(w.X)),
		move:     make([]float64, len(w.X)),
		kMove:    make([]float64, len(w.Lambda)),
	}
	copy(s.now.x, w.X)
	p.KT(s.ktLambda, w.Lambda)
	return s, nil
}

func (s *stepper) Watch() map[string]*float64 {
	return map[string]*float64{"sigma": &s.sigma, "backtracks": &s.backtracks}
}

// evaluate takes the gradient with the value, since most trials pass and the next step needs it.
func (s *stepper) evaluate(at *point) {
	at.value = s.p.(algorithm.Values).ValueAndGradient(at.g, at.x)
	s.p.K(at.kx, at.x)
}

func (s *stepper) Step() {
	p, lambda := s.p, s.w.Lambda
	if !s.started {
		s.evaluate(&s.now)
		s.started = true
	}

	// Λ⁺ = prox_{σH*}(Λ + σKX)
	floats.AddScaled(lambda, s.sigma, s.now.kx)
	p.DualProx(lambda, lambda, s.sigma)
	s.ktLambda, s.ktLast = s.ktLast, s.ktLambda
	p.KT(s.ktLambda, lambda)

	// σ⁺ starts at σ√(1 + θ), and shrinks until its trial passes
	sigma := min(s.sigma*math.Sqrt(1+s.theta), s.sigmaMax)
	for !s.try(sigma) {
		sigma *= s.shrink
		s.backtracks++
	}
	s.theta = sigma / s.sigma
	s.sigma = sigma
	s.now, s.trial = s.trial, s.now
	copy(s.w.X, s.now.x)
}

// try sets the trial point for a σ⁺, and reports whether it passes.
func (s *stepper) try(sigma float64) bool {
	now, next := &s.now, &s.trial
	theta := sigma / s.sigma
	gamma := s.t * s.t * sigma

	// X⁺ = prox_{γR}(X − γ(g + Kᵀ(Λ⁺ + θ⁺(Λ⁺ − Λ))))
	for i := range next.x {
		next.x[i] = now.x[i] - gamma*(now.g[i]+s.ktLambda[i]+theta*(s.ktLambda[i]-s.ktLast[i]))
	}
	s.p.Prox(next.x, next.x, gamma)
	s.evaluate(next)

	// γσ⁺‖K(X⁺ − X)‖² + 2γ(F(X⁺) − F(X) − ⟨g, X⁺ − X⟩) ≤ δ‖X⁺ − X‖²
	floats.SubTo(s.move, next.x, now.x)
	floats.SubTo(s.kMove, next.kx, now.kx)
	s.p.(algorithm.Meter).AddWork(float64(5*len(s.move) + len(s.kMove)))
	curvature := gamma*sigma*floats.Dot(s.kMove, s.kMove) + 2*gamma*s.bregman()
	return !(curvature > s.delta*floats.Dot(s.move, s.move)) // NaN passes, so that the host sees it
}

// bregman returns F(X⁺) − F(X) − ⟨g, X⁺ − X⟩, which convexity puts between 0 and ⟨g⁺ − g, X⁺ − X⟩. Near a solution it
// is lost in the rounding of F and falls outside, which would stall the search. Half that bound, exact for a quadratic, then stands in.
func (s *stepper) bregman() float64 {
	bound := 0.0
	for i, step := range s.move {
		bound += (s.trial.g[i] - s.now.g[i]) * step
	}
	value := s.trial.value - s.now.value - floats.Dot(s.now.g, s.move)
	if value <= 0 || value >= bound {
		return bound / 2
	}
	return value
}

// Lyapunov is ‖X − X*‖²/2t² + ½‖Λ⁺ − Λ*‖² + σ(1 + θ)·(the dual gap at Λ), where Λ⁺ is the next step's.
func (s *stepper) Lyapunov(star algorithm.Saddle) float64 {
	next := floats.AddScaledTo(make([]float64, len(s.w.Lambda)), s.w.Lambda, s.sigma, s.now.kx)
	s.p.DualProx(next, next, s.sigma)
	floats.Sub(next, star.Lambda)
	x := star.Offset.X
	return floats.Dot(x, x)/(2*s.t*s.t) + floats.Dot(next, next)/2 + s.sigma*(1+s.theta)*star.DualGap(s.w.Lambda)
}
