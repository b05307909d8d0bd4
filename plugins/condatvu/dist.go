package condatvu

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
)

// Dist returns TriPD-Dist.
func Dist() algorithm.Method {
	m := Method()
	m.Name = "tripd-dist"
	m.Title = "TriPD-Dist"
	m.Citation = "after " + triPD
	m.Summary = "derived here from Condat–Vũ on the consensus constraint; its steps need the network's L and ‖K‖², " +
		"where the published ones use local information only"
	m.Network = true
	m.Forms = []algorithm.Form{algorithm.Lifted, algorithm.Stacked, algorithm.Direct}
	m.Aliases = []algorithm.Alias{{
		Name:     "pg-extra",
		Title:    "PG-EXTRA",
		Citation: "Shi, Ling, Wu and Yin 2015",
		Note:     "in the direct form, whose steps are PG-EXTRA's: αβ = 1",
		Form:     algorithm.Direct,
	}}
	m.StepRule += "; in the direct form α = min(1, 0.98(1 + λ_min(U)))/L, β = 1/α"
	m.Steps = func(c algorithm.Constants, p algorithm.Params) {
		if c.Form == algorithm.Direct {
			// ‖K‖² is (1 − λ_min(U))/2 there, so with αβ = 1 the condition is α < (1 + λ_min(U))/L.
			limit := 2 * (1 - c.NormK2) / c.L
			p.Default("beta", 1/p.Default("alpha", min(c.Alpha, 0.98*limit)))
		}
		Method().Steps(c, p)
	}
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
	ahead []float64 // X̂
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
		ahead: make([]float64, len(w.X)),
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

	// X̂ = 2X̄ − X, which feeds only the dual step
	for i := range x {
		a.ahead[i] = 2*a.bar[i] - x[i]
	}

	// Λ⁺ = prox_{βH*}(Λ + βKX̂)
	p.K(a.image, a.ahead)
	floats.AddScaled(lambda, a.beta, a.image)
	p.DualProx(lambda, lambda, a.beta)

	// μ⁺ = μ + β/2·(x̂ − Σⱼ Uᵢⱼx̂ⱼ), in one round
	p.Exchange(a.mixed, a.ahead[:len(mu)])
	for i := range mu {
		mu[i] += a.beta / 2 * (a.ahead[i] - a.mixed[i])
	}
	p.KT(a.pull, lambda)
	floats.Add(a.pull[:len(mu)], mu)

	// X⁺ = X̄
	copy(x, a.bar)
}

// Distance is the agent's share of ‖δX‖²/α − 2⟨δΛ, KδX⟩ + ‖δΛ‖²/β.
func (a *agent) Distance(d algorithm.Difference) float64 {
	pull := make([]float64, len(d.X))
	a.p.KT(pull, d.Lambda)
	floats.Add(pull[:len(d.Mu)], d.Mu)
	return floats.Dot(d.X, d.X)/a.alpha - 2*floats.Dot(pull, d.X) + (floats.Dot(d.Lambda, d.Lambda)+d.MuNorm2)/a.beta
}
