package balpa

import (
	"errors"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
)

// Dist returns BALPA-Dist. With a stochastic gradient it is S-BALPA-Dist.
func Dist() algorithm.Method {
	return algorithm.Method{
		Name:     "balpa-dist",
		Title:    "BALPA-Dist",
		Citation: citation,
		Summary:  "BALPA on a network, with a preconditioner that each agent factorises alone",
		Network:  true,
		Proved:   []string{"sgd", "saga", "lsvrg"},
		Factors:  true,
		Params: []algorithm.Param{
			{Name: "alpha", Doc: "primal step", Default: "1/max Lᵢ"},
			{Name: "gamma", Doc: "dual step", Default: "0.5"},
		},
		StepRule:  "α = 1/max Lᵢ, γ = 0.5",
		Condition: "α < 2/L, 0 < γ < 1",
		Steps: func(c algorithm.Constants, p algorithm.Params) {
			p.Default("alpha", c.Alpha)
			p.Default("gamma", 0.5)
		},
		PaperSteps: func(_ algorithm.Constants, p algorithm.Params) { p.Default("alpha", 0.25) },
		Converges: func(c algorithm.Constants, p algorithm.Params) bool {
			return 0 < p["alpha"] && p["alpha"] < c.MaxAlpha && 0 < p["gamma"] && p["gamma"] < 1
		},
		Region: func(c algorithm.Constants, s, t float64) algorithm.Params {
			return algorithm.Params{"alpha": c.AlphaAt(s), "gamma": t}
		},
		Rate:  algorithm.Rate{Power: 1, Averaged: true},
		Start: startAgent,
	}
}

// agent iterates on its own K, and on the rows ((I − U)/2)^½ of consensus.
// It carries their multiplier as μ, which is as long as x, so that no square root appears.
type agent struct {
	p            algorithm.Problem
	w            algorithm.State
	alpha, gamma float64
	shift, scale float64
	solveS       func(v []float64)

	g        []float64 // ∇F(X), or its estimate
	bar      []float64 // X̄
	pull     []float64 // KᵀΛ + (μ, 0), kept from the last step
	pullNext []float64 // the same for Λ⁺ and μ⁺
	move     []float64 // KX̄ − b, and then Λ⁺ − Λ
	mixed    []float64 // Σⱼ Uᵢⱼxⱼ
}

func startAgent(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
	alpha, gamma := params["alpha"], params["gamma"]
	if !(0 < gamma && gamma < 1) {
		return nil, errors.New("the matrix S is defined only for 0 < gamma < 1")
	}
	// S = α(1+γ)/γ·I + α/(1−γ)·BBᵀ is shift·I + scale·KKᵀ, since the agent's own KKᵀ is BBᵀ + I.
	scale := alpha / (1 - gamma)
	shift := alpha*(1+gamma)/gamma - scale
	solveS, err := p.Factor(shift, scale)
	if err != nil {
		return nil, err
	}
	a := &agent{
		p:        p,
		w:        w,
		alpha:    params["alpha"],
		gamma:    params["gamma"],
		shift:    shift,
		scale:    scale,
		solveS:   solveS,
		g:        make([]float64, len(w.X)),
		bar:      make([]float64, len(w.X)),
		pull:     make([]float64, len(w.X)),
		pullNext: make([]float64, len(w.X)),
		move:     make([]float64, len(w.Lambda)),
		mixed:    make([]float64, len(w.Mu)),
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

	// μ⁺ = μ + γ/(2α)·(x̄ − Σⱼ Uᵢⱼx̄ⱼ), in one round
	p.Exchange(a.mixed, a.bar[:len(mu)])
	for i := range mu {
		mu[i] += a.gamma / a.alpha / 2 * (a.bar[i] - a.mixed[i])
	}

	// Λ⁺ = Λ + S⁻¹(KX̄ − b), which is ν⁺ = ν + S⁻¹(Bx̄ − ȳ)
	p.K(a.move, a.bar)
	floats.Sub(a.move, p.RHS())
	a.solveS(a.move)
	floats.Add(lambda, a.move)

	// X⁺ = X̄ + α(Kᵀ(Λ − Λ⁺) + μ − μ⁺)
	p.KT(a.pullNext, lambda)
	floats.Add(a.pullNext[:len(mu)], mu)
	for i := range x {
		x[i] = a.bar[i] + alpha*(a.pull[i]-a.pullNext[i])
	}
	a.pull, a.pullNext = a.pullNext, a.pull
}

// Distance is the agent's share of ‖δX‖²/α + ‖δΛ‖²_Q, with Q = diag(α/γ·I, S).
func (a *agent) Distance(d algorithm.Difference) float64 {
	kt := make([]float64, len(d.X))
	a.p.KT(kt, d.Lambda)
	inS := a.shift*floats.Dot(d.Lambda, d.Lambda) + a.scale*floats.Dot(kt, kt)
	return floats.Dot(d.X, d.X)/a.alpha + a.alpha/a.gamma*d.MuNorm2 + inS
}
