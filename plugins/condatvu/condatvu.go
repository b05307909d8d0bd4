// Package condatvu is the Condat–Vũ algorithm, and its other names TriPD and L-ALM.
package condatvu

import (
	"github.com/pdbench/pdbench/framework/algorithm"
)

const triPD = "Latafat, Freris and Patrinos 2019, arXiv:1706.02882"

// Method returns Condat–Vũ.
func Method() algorithm.Method {
	return algorithm.Method{
		Name:     "condatvu",
		Title:    "Condat–Vũ",
		Citation: "Condat 2013; Vũ 2013",
		Summary:  "a dual step at the extrapolated point 2X̄ − X",
		Aliases: []algorithm.Alias{{
			Name:     "tripd",
			Title:    "TriPD",
			Citation: triPD,
			Note:     "with its corrected multiplier as Λ",
		}, {
			Name:     "lalm",
			Title:    "L-ALM",
			Citation: "Xu 2017, arXiv:1606.09155",
			Note:     "with Λ + β(KX − b) as the multiplier",
			Form:     algorithm.Lifted,
		}},
		Forms: []algorithm.Form{algorithm.Lifted, algorithm.Stacked, algorithm.Direct, algorithm.Mixed},
		Params: []algorithm.Param{
			{Name: "alpha", Doc: "primal step", Default: "1/L"},
			{Name: "beta", Doc: "dual step", Default: "0.98(1 − αL/2)/(α‖K‖²)"},
		},
		StepRule:  "α = 1/L, β = 0.49/(α‖K‖²)",
		Condition: "αβ‖K‖² + αL/2 < 1",
		Steps: func(c algorithm.Constants, p algorithm.Params) {
			alpha := p.Default("alpha", c.Alpha)
			beta := 0.98 * betaLimit(c, alpha)
			if beta <= 0 { // no β suits the user's α; the run goes on, with its warning
				beta = 0.49 / (alpha * c.NormK2)
			}
			p.Default("beta", beta)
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
func betaLimit(c algorithm.Constants, alpha float64) float64 {
	return (1 - alpha*c.L/2) / (alpha * c.NormK2)
}

type stepper struct {
	p           algorithm.Problem
	w           algorithm.State
	alpha, beta float64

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
		bar:      make([]float64, len(w.X)),
		ktLambda: make([]float64, len(w.X)),
		image:    make([]float64, len(w.Lambda)),
	}
	p.KT(s.ktLambda, w.Lambda)
	return s, nil
}

func (s *stepper) Step() {
	p, x, lambda := s.p, s.w.X, s.w.Lambda
	bar, ktLambda := s.bar, s.ktLambda
	g, ahead := bar, x // X̄ takes the room of g, and X̂ that of X, which keeps an image in the cache
	alpha := p.StepSize(s.alpha)

	// X̄ = prox_{αR}(X − α(KᵀΛ + g)), with g = ∇F(X)
	p.Gradient(g, x)
	algorithm.Descend(bar, x, alpha, ktLambda, g)
	p.Prox(bar, bar, alpha)

	// X̂ = 2X̄ − X, which feeds only the dual step
	algorithm.Combine(ahead, 2, bar, -1, x)

	// Λ⁺ = prox_{βH*}(Λ + βKX̂)
	p.K(s.image, ahead)
	algorithm.Combine(lambda, 1, lambda, s.beta, s.image)
	p.DualProx(lambda, lambda, s.beta)
	p.KT(ktLambda, lambda)

	// X⁺ = X̄
	algorithm.Copy(x, bar)
}

// Distance is ‖δX‖²/α − 2⟨δΛ, KδX⟩ + ‖δΛ‖²/β.
func (s *stepper) Distance(d algorithm.Difference) float64 {
	kt := make([]float64, len(d.X))
	s.p.KT(kt, d.Lambda)
	return algorithm.Dot(d.X, d.X)/s.alpha - 2*algorithm.Dot(kt, d.X) + algorithm.Dot(d.Lambda, d.Lambda)/s.beta
}

// Carried is KᵀΛ.
func (s *stepper) Carried() [][]float64 { return [][]float64{s.ktLambda} }

// Reflection is 2 − L/(2(1/α − β‖K‖²)).
func (s *stepper) Reflection() float64 {
	c := s.p.Constants()
	return 2 - c.L/(2*(1/s.alpha-s.beta*c.NormK2))
}

// Inner is Distance's inner product.
func (s *stepper) Inner(a, b algorithm.Move) float64 {
	coupling := algorithm.Dot(a.Carried[0], b.X) + algorithm.Dot(a.X, b.Carried[0])
	return algorithm.Dot(a.X, b.X)/s.alpha - coupling + algorithm.Dot(a.Lambda, b.Lambda)/s.beta
}
