// Package adapdm is the adaptive primal–dual method, whose steps follow the local curvature of F without a line search.
package adapdm

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
)

// Method returns adaPDM.
func Method() algorithm.Method {
	return algorithm.Method{
		Name:             "adapdm",
		Title:            "adaPDM",
		Citation:         "Latafat, Themelis, Stella and Patrinos, arXiv:2301.04431",
		Summary:          "Condat–Vũ with steps from the last change of the gradient, and no need of L",
		Forms:            []algorithm.Form{algorithm.Stacked, algorithm.Direct, algorithm.Lifted, algorithm.Mixed},
		FullGradientOnly: true,
		Params: []algorithm.Param{
			{Name: "t", Doc: "the dual step is t² times the primal", Default: "1"},
			{Name: "theta", Doc: "Θ, which keeps the primal step below 1/(2Θt‖K‖)", Default: "1.2"},
		},
		StepRule:  "adaptive, from γ = 1/(2Θt‖K‖), or from 1/L where K is empty",
		Condition: "t > 0, Θ > 1",
		Steps: func(_ algorithm.Constants, p algorithm.Params) {
			p.Default("t", 1)
			p.Default("theta", 1.2)
		},
		Converges: func(_ algorithm.Constants, p algorithm.Params) bool { return p["t"] > 0 && p["theta"] > 1 },
		Region: func(_ algorithm.Constants, s, t float64) algorithm.Params {
			return algorithm.Params{"t": (1 - s) / s, "theta": 1 / t}
		},
		Start: start,
	}
}

type stepper struct {
	p        algorithm.Problem
	w        algorithm.State
	t, normK float64
	steps    int

	gamma, gammaLast float64 // the primal step, and the one before
	gammaMax         float64 // 1/(2Θt‖K‖)

	xLast      []float64
	g, gLast   []float64 // ∇F(X)
	kx, kxLast []float64 // KX
	ktLambda   []float64 // KᵀΛ
}

func start(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
	s := &stepper{
		p:        p,
		w:        w,
		t:        params["t"],
		normK:    math.Sqrt(p.Constants().NormK2),
		xLast:    make([]float64, len(w.X)),
		g:        make([]float64, len(w.X)),
		gLast:    make([]float64, len(w.X)),
		kx:       make([]float64, len(w.Lambda)),
		kxLast:   make([]float64, len(w.Lambda)),
		ktLambda: make([]float64, len(w.X)),
	}
	s.gammaMax = 1 / (2 * params["theta"] * s.t * s.normK)
	s.gamma = s.gammaMax
	if len(w.Lambda) == 0 { // the method is then adaPGM
		s.normK = 0
		s.gammaMax = maxGrowth * p.Constants().Alpha
		s.gamma = p.Constants().Alpha
	}
	s.gammaLast = s.gamma
	return s, nil
}

// maxGrowth keeps adaPGM's step finite where nothing moves any more, and so nothing else limits it.
const maxGrowth = 1e12

func (s *stepper) Watch() map[string]*float64 { return map[string]*float64{"gamma": &s.gamma} }

// Step has no earlier point the first time, and then moves X alone.
func (s *stepper) Step() {
	p, x, lambda := s.p, s.w.X, s.w.Lambda
	p.Gradient(s.g, x)
	p.K(s.kx, x)
	if s.steps > 0 {
		s.gamma, s.gammaLast = s.nextStep(), s.gamma

		// Λ⁺ = prox_{σH*}(Λ + σ((1 + ρ)KX − ρKX_last)), with σ = t²γ⁺ and ρ = γ⁺/γ
		sigma := s.t * s.t * s.gamma
		rho := s.gamma / s.gammaLast
		for i := range lambda {
			lambda[i] += sigma * ((1+rho)*s.kx[i] - rho*s.kxLast[i])
		}
		p.DualProx(lambda, lambda, sigma)
	}
	s.steps++

	// X⁺ = prox_{γ⁺R}(X − γ⁺(g + KᵀΛ⁺))
	p.KT(s.ktLambda, lambda)
	copy(s.xLast, x)
	for i := range x {
		x[i] -= s.gamma * (s.g[i] + s.ktLambda[i])
	}
	p.Prox(x, x, s.gamma)

	s.g, s.gLast = s.gLast, s.g
	s.kx, s.kxLast = s.kxLast, s.kx
}

// nextStep returns γ⁺. It uses up xLast and gLast.
func (s *stepper) nextStep() float64 {
	gamma := s.gamma
	d := floats.SubTo(s.xLast, s.w.X, s.xLast)
	e := floats.SubTo(s.gLast, s.g, s.gLast)
	s.p.(algorithm.Meter).AddWork(3 * float64(len(d)))

	// Δ = (γ²‖e‖² − γ⟨e, d⟩)/‖d‖², with 0/0 = 0
	delta := 0.0
	if moved := floats.Dot(d, d); moved > 0 {
		delta = (gamma*gamma*floats.Dot(e, e) - gamma*floats.Dot(e, d)) / moved
	}

	// ξ = (tγ‖K‖)², m = 1 − 4ξ
	xi := s.t * gamma * s.normK
	xi *= xi
	m := 1 - 4*xi

	// γ⁺ = min(γ√(1 + γ/γ_last), 1/(2Θt‖K‖), γ√(m/(2(Δ + √(Δ² + ξm)))))
	byGrowth := gamma * math.Sqrt(1+gamma/s.gammaLast)
	byCurvature := gamma * math.Sqrt(m/(2*(delta+math.Sqrt(delta*delta+xi*m))))
	return min(byGrowth, s.gammaMax, byCurvature)
}

// Lyapunov is ½‖X − X*‖² + (1 − 4ξ)/4·‖X − X_last‖² + ‖Λ − Λ*‖²/2t² + γ(1 + γ/γ_last)·(the primal gap at X_last).
// The first X_last is the start, which need not lie in the domain of R, so the function begins with the second step.
func (s *stepper) Lyapunov(star algorithm.Saddle) float64 {
	if s.steps < 2 {
		return math.NaN()
	}
	d := star.Offset
	coupling := s.t * s.gamma * s.normK
	xi := coupling * coupling
	moved := floats.Distance(s.w.X, s.xLast, 2)
	distance := floats.Dot(d.X, d.X)/2 + floats.Dot(d.Lambda, d.Lambda)/(2*s.t*s.t)
	return distance + (1-4*xi)/4*moved*moved + s.gamma*(1+s.gamma/s.gammaLast)*star.PrimalGap(s.xLast)
}
