// Package pdfp is the primal–dual fixed-point algorithm.
package pdfp

import (
	"github.com/pdbench/pdbench/framework/algorithm"
)

// Method returns PDFP.
func Method() algorithm.Method {
	return algorithm.Method{
		Name:     "pdfp",
		Title:    "PDFP",
		Citation: "Chen, Huang and Zhang 2016, doi:10.1186/s13663-016-0543-2",
		Summary:  "a plain dual step, then a second prox with the same gradient",
		Forms:    []algorithm.Form{algorithm.Lifted, algorithm.Stacked, algorithm.Direct, algorithm.Mixed},
		Params: []algorithm.Param{
			{Name: "alpha", Doc: "primal step", Default: "1/L"},
			{Name: "beta", Doc: "dual step", Default: "0.99/(α‖K‖²)"},
		},
		StepRule:  "α = 1/L, β = 0.99/(α‖K‖²)",
		Condition: "α < 2/L, αβ‖K‖² < 1",
		Steps: func(c algorithm.Constants, p algorithm.Params) {
			alpha := p.Default("alpha", c.Alpha)
			p.Default("beta", 0.99*betaLimit(c, alpha))
		},
		PaperSteps: func(c algorithm.Constants, p algorithm.Params) {
			beta := p.Default("beta", 1/c.Norm)
			p.Default("alpha", 1/(beta*c.NormK2+c.MeanBlockL))
		},
		Converges: func(c algorithm.Constants, p algorithm.Params) bool {
			alpha, beta := p["alpha"], p["beta"]
			return 0 < alpha && alpha < c.MaxAlpha && 0 < beta && beta < betaLimit(c, alpha)
		},
		Region: func(c algorithm.Constants, s, t float64) algorithm.Params {
			alpha := c.AlphaAt(s)
			return algorithm.Params{"alpha": alpha, "beta": t * betaLimit(c, alpha)}
		},
		SameAs: algorithm.Twin{Name: "afba", Form: algorithm.Stacked}, // where R = 0
		Start:  start,
	}
}

// betaLimit is where the condition ends for this α.
func betaLimit(c algorithm.Constants, alpha float64) float64 { return 1 / (alpha * c.NormK2) }

type stepper struct {
	p           algorithm.Problem
	w           algorithm.State
	alpha, beta float64

	g        []float64 // ∇F(X), or its estimate
	bar      []float64 // X̄
	ktLambda []float64 // KᵀΛ, kept from the last step
	image    []float64 // a product with K
}

func start(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
	s := &stepper{
		p:        p,
		w:        w,
		alpha:    params["alpha"],
		beta:     params["beta"],
		g:        make([]float64, len(w.X)),
		bar:      make([]float64, len(w.X)),
		ktLambda: make([]float64, len(w.X)),
		image:    make([]float64, len(w.Lambda)),
	}
	p.KT(s.ktLambda, w.Lambda)
	return s, nil
}

func (s *stepper) Step() {
	p, x, lambda := s.p, s.w.X, s.w.Lambda
	g, bar, ktLambda := s.g, s.bar, s.ktLambda
	alpha := p.StepSize(s.alpha)

	// X̄ = prox_{αR}(X − α(KᵀΛ + g)), with g = ∇F(X)
	p.Gradient(g, x)
	algorithm.Descend(bar, x, alpha, ktLambda, g)
	p.Prox(bar, bar, alpha)

	// Λ⁺ = prox_{βH*}(Λ + βKX̄)
	p.K(s.image, bar)
	algorithm.Combine(lambda, 1, lambda, s.beta, s.image)
	p.DualProx(lambda, lambda, s.beta)
	p.KT(ktLambda, lambda)

	// X⁺ = prox_{αR}(X − α(KᵀΛ⁺ + g)), with the same g
	algorithm.Descend(x, x, alpha, ktLambda, g)
	p.Prox(x, x, alpha)
}

// Distance is ‖δX‖²/α + ‖δΛ‖²/β.
func (s *stepper) Distance(d algorithm.Difference) float64 {
	return algorithm.Dot(d.X, d.X)/s.alpha + algorithm.Dot(d.Lambda, d.Lambda)/s.beta
}

// Carried is KᵀΛ.
func (s *stepper) Carried() [][]float64 { return [][]float64{s.ktLambda} }

// Reflection is AFBA's 2 − αL/2 where R = 0, since the two are then the same. No theorem lengthens a step with two proxes.
func (s *stepper) Reflection() float64 {
	if c := s.p.Constants(); c.Form == algorithm.Stacked {
		return 2 - s.alpha*c.L/2
	}
	return 1
}

// Translate gives AFBA's state, which is the same.
func (s *stepper) Translate() algorithm.State { return s.w }
