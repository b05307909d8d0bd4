// Package acv is accelerated Condat–Vũ, as PDQP runs it: with restarts and a primal weight, but without its scaling.
package acv

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
)

// Method returns accelerated Condat–Vũ.
func Method() algorithm.Method {
	return algorithm.Method{
		Name:             "acv",
		Title:            "ACV",
		Citation:         "Lu and Yang, arXiv:2311.07710",
		Summary:          "Condat–Vũ with Nesterov's momentum, judged at its average, and with PDQP's restarts",
		Forms:            []algorithm.Form{algorithm.Stacked, algorithm.Direct, algorithm.Lifted, algorithm.Mixed},
		FullGradientOnly: true,
		Params: []algorithm.Param{
			{Name: "omega", Doc: "a factor on the first primal weight, which is ‖∇F(0)‖/‖b‖, or 1 if either is 0", Default: "1"},
			{Name: "check", Doc: "iterations between tests for a restart, after the first ten", Default: "96"},
		},
		StepRule:  "τ = η/ω and σ = ηω, where η grows towards 0.99/‖K‖ and each restart renews ω",
		Condition: "ω > 0, check ≥ 1",
		Steps: func(_ algorithm.Constants, p algorithm.Params) {
			p.Default("omega", 1)
			p.Default("check", 96)
		},
		Converges: func(_ algorithm.Constants, p algorithm.Params) bool { return p["omega"] > 0 && p["check"] >= 1 },
		Region: func(_ algorithm.Constants, s, t float64) algorithm.Params {
			return algorithm.Params{"omega": (1 - s) / s, "check": math.Ceil(96 * t)}
		},
		Rate:  algorithm.Rate{Power: 1},
		Start: start,
	}
}

// point is a state with its images, which an average of states has by linearity. For g that holds only if F is quadratic.
type point struct {
	algorithm.State
	g, kx, ktLambda []float64 // ∇F(X), KX and KᵀΛ
}

func newPoint(w algorithm.State) point {
	return point{w, make([]float64, len(w.X)), make([]float64, len(w.Lambda)), make([]float64, len(w.X))}
}

func (a *point) parts() [5][]float64 { return [5][]float64{a.X, a.Lambda, a.g, a.kx, a.ktLambda} }

func (a *point) set(b *point) {
	from := b.parts()
	for k, part := range a.parts() {
		copy(part, from[k])
	}
}

// blend sets a = (1 − share)a + share·b.
func (a *point) blend(share float64, b *point) {
	from := b.parts()
	for k, part := range a.parts() {
		mix(part, part, from[k], share)
	}
}

type stepper struct {
	p         algorithm.Problem
	l, normK  float64
	quadratic bool
	check     int

	eta, omega float64
	t, k       int // the iterations since the last restart, and in all

	now, mean point
	restarter
	middle, g, kxLast []float64
}

func start(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
	c := p.Constants()
	s := &stepper{
		p:         p,
		l:         c.L,
		normK:     math.Sqrt(c.NormK2),
		quadratic: c.Quadratic,
		check:     int(min(max(params["check"], 1), math.MaxInt32)),
		omega:     params["omega"],
		now:       newPoint(w),
		mean:      newPoint(cloned(w)),
		restarter: newRestarter(w),
		middle:    make([]float64, len(w.X)),
		g:         make([]float64, len(w.X)),
		kxLast:    make([]float64, len(w.Lambda)),
	}
	if len(w.Lambda) == 0 && c.L > 0 {
		s.normK = 0
	}
	p.K(s.now.kx, w.X)
	p.KT(s.now.ktLambda, w.Lambda)
	return s, nil
}

func (s *stepper) Report() algorithm.State { return s.mean.State }

func (s *stepper) Watch() map[string]*float64 {
	return map[string]*float64{"omega": &s.omega, "restarts": &s.restarts}
}

// etaLimit is 0.99j/(L/ω + √(j²‖K‖² + L²/ω²)).
func (s *stepper) etaLimit(j float64) float64 {
	return 0.99 * j / (s.l/s.omega + math.Hypot(j*s.normK, s.l/s.omega))
}

func (s *stepper) Step() {
	p, now, mean := s.p, &s.now, &s.mean
	if s.k == 0 {
		s.begin()
	}
	t := float64(s.t)
	share := 1 / (1 + t/2)
	theta := t / (t + 1)
	tau := s.eta / s.omega
	sigma := s.eta * s.omega

	// g = ∇F((1 − 1/b)X̄ + X/b), with b = 1 + t/2
	if s.quadratic || s.t == 0 {
		mix(s.g, mean.g, now.g, share)
	} else {
		mix(s.middle, mean.X, now.X, share)
		p.Gradient(s.g, s.middle)
	}

	// X⁺ = prox_{τR}(X − τ(g + KᵀΛ))
	for i := range now.X {
		now.X[i] -= tau * (s.g[i] + now.ktLambda[i])
	}
	p.Prox(now.X, now.X, tau)
	if s.quadratic {
		p.Gradient(now.g, now.X)
	}

	// Λ⁺ = prox_{σH*}(Λ + σK(X⁺ + θ(X⁺ − X)))
	copy(s.kxLast, now.kx)
	p.K(now.kx, now.X)
	for i := range now.Lambda {
		now.Lambda[i] += sigma * (now.kx[i] + theta*(now.kx[i]-s.kxLast[i]))
	}
	p.DualProx(now.Lambda, now.Lambda, sigma)
	p.KT(now.ktLambda, now.Lambda)

	// (X̄, Λ̄)⁺ = (1 − 1/b)(X̄, Λ̄) + (X⁺, Λ⁺)/b
	mean.blend(share, now)
	p.(algorithm.Meter).AddWork(float64(8*len(now.X) + 4*len(now.Lambda)))

	// η⁺ = min(its limit at t + 3, η(t + 2)/(t + 1))
	s.eta = min(s.etaLimit(t+3), s.eta*(t+2)/(t+1))
	s.t++
	s.k++
	if s.k < firstChecks || s.k%s.check == 0 {
		s.considerRestart()
	}
}

// mix sets dst = (1 − share)a + share·b. dst may be a.
func mix(dst, a, b []float64, share float64) {
	floats.ScaleTo(dst, 1-share, a)
	floats.AddScaled(dst, share, b)
}
