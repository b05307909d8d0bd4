// Package pd3o is primal–dual three-operator splitting.
package pd3o

import (
	"github.com/pdbench/pdbench/framework/algorithm"
)

// Method returns PD3O. With a stochastic gradient it is S-PD3O.
func Method() algorithm.Method {
	return algorithm.Method{
		Name:     "pd3o",
		Title:    "PD3O",
		Citation: "Yan 2018, doi:10.1007/s10915-018-0680-3",
		Summary:  "Condat–Vũ's extrapolation, corrected by the change in the gradient",
		Forms:    []algorithm.Form{algorithm.Lifted, algorithm.Stacked, algorithm.Direct, algorithm.Mixed},
		Proved:   []string{"saga", "lsvrg"},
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
			p.Default("alpha", 0.8/(beta*c.NormK2+c.MeanBlockL))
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
	started     bool

	g        []float64 // ∇F(X), or its estimate
	gNext    []float64 // ∇F(X̄), which becomes the next g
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
		gNext:    make([]float64, len(w.X)),
		bar:      make([]float64, len(w.X)),
		ktLambda: make([]float64, len(w.X)),
		image:    make([]float64, len(w.Lambda)),
	}
	p.KT(s.ktLambda, w.Lambda)
	return s, nil
}

// takeFirstGradient is not in start, so that it is solve time like every other gradient.
func (s *stepper) takeFirstGradient() {
	if !s.started {
		s.p.Gradient(s.g, s.w.X)
		s.started = true
	}
}

func (s *stepper) Step() {
	p, x, lambda := s.p, s.w.X, s.w.Lambda
	g, gNext, bar, ktLambda := s.g, s.gNext, s.bar, s.ktLambda
	ahead := x // X̂ takes the room of X, which keeps an image in the cache
	alpha := p.StepSize(s.alpha)
	s.takeFirstGradient()

	// X̄ = prox_{αR}(X − α(KᵀΛ + g)), with g = ∇F(X) from the last step
	algorithm.Descend(bar, x, alpha, ktLambda, g)
	p.Prox(bar, bar, alpha)

	// X̂ = 2X̄ − X + α(g − g⁺), with g⁺ = ∇F(X̄); it feeds only the dual step
	p.Gradient(gNext, bar)
	algorithm.Combine(ahead, 2, bar, -1, x)
	algorithm.Correct(ahead, ahead, alpha, g, gNext)

	// Λ⁺ = prox_{βH*}(Λ + βKX̂)
	p.K(s.image, ahead)
	algorithm.Combine(lambda, 1, lambda, s.beta, s.image)
	p.DualProx(lambda, lambda, s.beta)
	p.KT(ktLambda, lambda)

	// X⁺ = X̄
	algorithm.Copy(x, bar)
	s.g, s.gNext = gNext, g
}

// Variables replaces X by Z = X − α∇F(X) − αKᵀΛ.
func (s *stepper) Variables(w algorithm.State) {
	g := make([]float64, len(w.X))
	kt := make([]float64, len(w.X))
	s.p.Gradient(g, w.X)
	s.p.KT(kt, w.Lambda)
	for i := range w.X {
		w.X[i] -= s.alpha * (g[i] + kt[i])
	}
}

// Distance is ‖δZ‖²/α + ‖δΛ‖²/β − α‖KᵀδΛ‖².
func (s *stepper) Distance(d algorithm.Difference) float64 {
	kt := make([]float64, len(d.X))
	s.p.KT(kt, d.Lambda)
	return algorithm.Dot(d.X, d.X)/s.alpha + algorithm.Dot(d.Lambda, d.Lambda)/s.beta - s.alpha*algorithm.Dot(kt, kt)
}

// Carried is KᵀΛ and g. A step reads X and g only as X − αg, so combining them combines Z.
func (s *stepper) Carried() [][]float64 {
	s.takeFirstGradient()
	return [][]float64{s.ktLambda, s.g}
}

// Reflection is 2 − αL/2.
func (s *stepper) Reflection() float64 { return 2 - s.alpha*s.p.Constants().L/2 }

// Inner is Distance's inner product, with δZ = δX − α(δKᵀΛ + δg).
func (s *stepper) Inner(a, b algorithm.Move) float64 {
	sum := 0.0
	for i := range a.X {
		aZ := a.X[i] - s.alpha*(a.Carried[0][i]+a.Carried[1][i])
		bZ := b.X[i] - s.alpha*(b.Carried[0][i]+b.Carried[1][i])
		sum += aZ * bZ
	}
	return sum/s.alpha + algorithm.Dot(a.Lambda, b.Lambda)/s.beta - s.alpha*algorithm.Dot(a.Carried[0], b.Carried[0])
}
