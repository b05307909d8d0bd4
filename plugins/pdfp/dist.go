package pdfp

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
)

// Dist returns PDFP-Dist.
func Dist() algorithm.Method {
	m := Method()
	m.Name = "pdfp-dist"
	m.Title = "PDFP-Dist"
	m.Citation = "derived here from PDFP"
	m.Summary = "PDFP on the consensus constraint, with one pair of steps for all agents"
	m.Network = true
	m.SameAs = algorithm.Twin{}
	m.Forms = []algorithm.Form{algorithm.Lifted, algorithm.Stacked}
	m.PaperSteps = func(_ algorithm.Constants, p algorithm.Params) {
		p.Default("alpha", 0.25)
		p.Default("beta", 0.01)
	}
	m.Start = startAgent
	return m
}

// agent iterates on its own K, and on the rows ((I − U)/2)^½ of consensus.
// It carries their multiplier as μ, which is as long as x, so that no square root appears.
type agent struct {
	p           algorithm.Problem
	w           algorithm.State
	alpha, beta float64

	g     []float64 // ∇F(X), or its estimate
	bar   []float64 // X̄
	pull  []float64 // KᵀΛ + (μ, 0), kept from the last step
	image []float64 // a product with K
	mixed []float64 // Σⱼ Uᵢⱼxⱼ
}

func startAgent(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
	a := &agent{
		p:     p,
		w:     w,
		alpha: params["alpha"],
		beta:  params["beta"],
		g:     make([]float64, len(w.X)),
		bar:   make([]float64, len(w.X)),
		pull:  make([]float64, len(w.X)),
		image: make([]float64, len(w.Lambda)),
		mixed: make([]float64, len(w.Mu)),
	}
	p.KT(a.pull, w.Lambda)
	floats.Add(a.pull[:len(w.Mu)], w.Mu)
	return a, nil
}

func (a *agent) Step() {
	p, x, lambda, mu := a.p, a.w.X, a.w.Lambda, a.w.Mu
	alpha := p.StepSize(a.alpha)

	// X̄ = prox_{αR}(X − α(KᵀΛ + μ + g)), with g = ∇F(X)
	p.Gradient(a.g, x)
	for i := range x {
		a.bar[i] = x[i] - alpha*(a.pull[i]+a.g[i])
	}
	p.Prox(a.bar, a.bar, alpha)

	// Λ⁺ = prox_{βH*}(Λ + βKX̄)
	p.K(a.image, a.bar)
	floats.AddScaled(lambda, a.beta, a.image)
	p.DualProx(lambda, lambda, a.beta)

	// μ⁺ = μ + β/2·(x̄ − Σⱼ Uᵢⱼx̄ⱼ), in one round
	p.Exchange(a.mixed, a.bar[:len(mu)])
	for i := range mu {
		mu[i] += a.beta / 2 * (a.bar[i] - a.mixed[i])
	}
	p.KT(a.pull, lambda)
	floats.Add(a.pull[:len(mu)], mu)

	// X⁺ = prox_{αR}(X − α(KᵀΛ⁺ + μ⁺ + g)), with the same g
	for i := range x {
		x[i] -= alpha * (a.pull[i] + a.g[i])
	}
	p.Prox(x, x, alpha)
}

// Distance is the agent's share of ‖δX‖²/α + ‖δΛ‖²/β.
func (a *agent) Distance(d algorithm.Difference) float64 {
	return floats.Dot(d.X, d.X)/a.alpha + (floats.Dot(d.Lambda, d.Lambda)+d.MuNorm2)/a.beta
}
