package pd3o

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
)

// TPUS returns PD3O on a network, where agent i takes the step αᵢ = min(alpha, own/Lᵢ).
func TPUS() algorithm.Method {
	parent := Method()
	m := parent
	m.Name = "tpus"
	m.Title = "TPUS"
	m.Citation = "after Li, Ding, Wang, Lü, Ji, Li and Huang 2022, doi:10.1109/TSMC.2022.3144187"
	m.Summary = "derived here from PD3O on the consensus constraint; each agent has its own primal step, " +
		"but all share one dual step, where the published ones differ by agent or edge"
	m.Network = true
	m.Aliases = []algorithm.Alias{{
		Name:     "nids",
		Title:    "NIDS",
		Citation: "Li, Shi and Yan 2019, arXiv:1704.07807",
		Note:     "in the direct form, whose steps are NIDS's: α = 1/L and αβ = 1",
		Form:     algorithm.Direct,
	}}
	m.Proved = nil
	m.Params = []algorithm.Param{
		{Name: "alpha", Doc: "the largest primal step", Default: "1/min Lᵢ"},
		{Name: "own", Doc: "agent i steps by min(alpha, own/Lᵢ); 0 gives all agents alpha", Default: "1, or 0 if alpha is set or the form is direct"},
		parent.Params[1],
	}
	m.StepRule = "αᵢ = 1/Lᵢ, β = 0.99/(max αᵢ·‖K‖²); in the direct form α = 1/L, β = 1/α"
	m.Condition = "αᵢ < 2/Lᵢ, max αᵢ·β‖K‖² < 1"
	m.Steps = func(c algorithm.Constants, p algorithm.Params) {
		if c.Form == algorithm.Direct {
			p.Default("own", 0)
		}
		if _, set := p["alpha"]; !set && c.MinL > 0 {
			if own := p.Default("own", c.Alpha*c.L); own > 0 {
				p["alpha"] = own / c.MinL
			}
		}
		p.Default("own", 0)
		if c.Form == algorithm.Direct {
			p.Default("beta", 1/p.Default("alpha", c.Alpha))
		}
		parent.Steps(c, p)
	}
	m.Converges = func(c algorithm.Constants, p algorithm.Params) bool {
		if p["own"] > 0 && p["own"] < c.MaxAlpha*c.L {
			c.MaxAlpha = math.Inf(1)
		}
		return parent.Converges(c, p)
	}
	m.Region = func(c algorithm.Constants, s, t float64) algorithm.Params {
		if c.MinL == 0 {
			return parent.Region(c, s, t)
		}
		own := c.AlphaAt(s) * c.L
		return algorithm.Params{"own": own, "alpha": own / c.MinL, "beta": t * c.MinL / (own * c.NormK2)}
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
	started     bool

	g     []float64 // ∇F(X), or its estimate
	gNext []float64 // ∇F(X̄), which becomes the next g
	bar   []float64 // X̄
	ahead []float64 // X̂
	pull  []float64 // KᵀΛ + (μ, 0), kept from the last step
	image []float64 // a product with K
	mixed []float64 // Σⱼ Uᵢⱼxⱼ
}

func startAgent(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
	if params["own"] > 0 {
		params["alpha"] = min(params["alpha"], params["own"]/p.Constants().OwnL)
	}
	a := &agent{
		p:     p,
		w:     w,
		alpha: params["alpha"],
		beta:  params["beta"],
		g:     make([]float64, len(w.X)),
		gNext: make([]float64, len(w.X)),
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
	if !a.started { // here and not in start, so that it is solve time like every other gradient
		p.Gradient(a.g, x)
		a.started = true
	}

	// X̄ = prox_{αR}(X − α(KᵀΛ + μ + g)), with g = ∇F(X) from the last step
	for i := range x {
		a.bar[i] = x[i] - alpha*(a.pull[i]+a.g[i])
	}
	p.Prox(a.bar, a.bar, alpha)

	// X̂ = 2X̄ − X + α(g − g⁺), with g⁺ = ∇F(X̄); it feeds only the dual step
	p.Gradient(a.gNext, a.bar)
	for i := range x {
		a.ahead[i] = 2*a.bar[i] - x[i] + alpha*(a.g[i]-a.gNext[i])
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
	a.g, a.gNext = a.gNext, a.g
}

// pullOf returns KᵀΛ + (μ, 0).
func (a *agent) pullOf(w algorithm.State) []float64 {
	pull := make([]float64, len(w.X))
	a.p.KT(pull, w.Lambda)
	floats.Add(pull[:len(w.Mu)], w.Mu)
	return pull
}

// Variables replaces X by Z = X − α(∇F(X) + KᵀΛ + μ).
func (a *agent) Variables(w algorithm.State) {
	g := make([]float64, len(w.X))
	a.p.Gradient(g, w.X)
	for i, pull := range a.pullOf(w) {
		w.X[i] -= a.alpha * (g[i] + pull)
	}
}

// Distance is the agent's share of ‖δZ‖²/α + ‖δΛ‖²/β − α‖KᵀδΛ‖².
func (a *agent) Distance(d algorithm.Difference) float64 {
	pull := a.pullOf(d.State)
	multipliers := floats.Dot(d.Lambda, d.Lambda) + d.MuNorm2
	return floats.Dot(d.X, d.X)/a.alpha + multipliers/a.beta - a.alpha*floats.Dot(pull, pull)
}
