// Package afba is asymmetric forward–backward–adjoint splitting, and its other names PDDY and PAPC.
package afba

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
)

// Method returns AFBA.
func Method() algorithm.Method {
	return algorithm.Method{
		Name:     "afba",
		Title:    "AFBA",
		Citation: "Latafat and Patrinos 2017, doi:10.1007/s10589-017-9909-6",
		Summary:  "a plain dual step, then a linear correction",
		Aliases: []algorithm.Alias{{
			Name:     "pddy",
			Title:    "PDDY",
			Citation: "Salim, Condat, Mishchenko and Richtárik 2022, doi:10.1007/s10957-022-02061-8",
			Note:     "after the change of variable p = X + αKᵀΛ",
		}, {
			Name:     "papc",
			Title:    "PAPC",
			Citation: "Drori, Sabach and Teboulle 2015",
			Note:     "with R = 0, the stacked form",
			Form:     algorithm.Stacked,
		}},
		Forms:  []algorithm.Form{algorithm.Lifted, algorithm.Stacked, algorithm.Direct, algorithm.Mixed},
		Proved: []string{"saga", "lsvrg"},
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
		Rate:  algorithm.Rate{Power: 1, Averaged: true},
		Start: start,
	}
}

// betaLimit is where the condition ends for this α.
func betaLimit(c algorithm.Constants, alpha float64) float64 { return 1 / (alpha * c.NormK2) }

type stepper struct {
	p           algorithm.Problem
	w           algorithm.State
	alpha, beta float64

	bar      []float64 // X̄
	ktLambda []float64 // KᵀΛ, kept from the last step
	ktNext   []float64 // KᵀΛ⁺
	image    []float64 // a product with K
}

func start(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
	s := &stepper{
		p:        p,
		w:        w,
		alpha:    params["alpha"],
		beta:     params["beta"],
		bar:      make([]float64, len(w.X)),
		ktLambda: make([]float64, len(w.X)),
		ktNext:   make([]float64, len(w.X)),
		image:    make([]float64, len(w.Lambda)),
	}
	p.KT(s.ktLambda, w.Lambda)
	return s, nil
}

func (s *stepper) Step() {
	p, x, lambda := s.p, s.w.X, s.w.Lambda
	bar, ktLambda, ktNext := s.bar, s.ktLambda, s.ktNext
	g := bar // X̄ takes its room, which keeps an image in the cache
	alpha := p.StepSize(s.alpha)

	// X̄ = prox_{αR}(X − α(KᵀΛ + g)), with g = ∇F(X)
	p.Gradient(g, x)
	algorithm.Descend(bar, x, alpha, ktLambda, g)
	p.Prox(bar, bar, alpha)

	// Λ⁺ = prox_{βH*}(Λ + βKX̄)
	p.K(s.image, bar)
	algorithm.Combine(lambda, 1, lambda, s.beta, s.image)
	p.DualProx(lambda, lambda, s.beta)

	// X⁺ = X̄ + αKᵀ(Λ − Λ⁺)
	p.KT(ktNext, lambda)
	algorithm.Correct(x, bar, alpha, ktLambda, ktNext)
	s.ktLambda, s.ktNext = ktNext, ktLambda
}

// Distance is ‖δX‖²/α + ‖δΛ‖²/β.
func (s *stepper) Distance(d algorithm.Difference) float64 {
	return algorithm.Dot(d.X, d.X)/s.alpha + algorithm.Dot(d.Lambda, d.Lambda)/s.beta
}

// Decrease is (1/α − L/2)‖X̄ − X‖² + ‖Λ⁺ − Λ‖²/β − α‖Kᵀ(Λ⁺ − Λ)‖².
func (s *stepper) Decrease(move algorithm.Difference) float64 {
	kt := make([]float64, len(move.X))
	s.p.KT(kt, move.Lambda)
	lead := floats.AddScaledTo(make([]float64, len(kt)), move.X, s.alpha, kt) // X̄ − X
	return (1/s.alpha-s.p.Constants().L/2)*algorithm.Dot(lead, lead) + algorithm.Dot(move.Lambda, move.Lambda)/s.beta - s.alpha*algorithm.Dot(kt, kt)
}

// Carried is KᵀΛ.
func (s *stepper) Carried() [][]float64 { return [][]float64{s.ktLambda} }

// Reflection is 2 − αL/2.
func (s *stepper) Reflection() float64 { return 2 - s.alpha*s.p.Constants().L/2 }
