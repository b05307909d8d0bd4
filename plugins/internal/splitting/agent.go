package splitting

import (
	"errors"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
)

// Agent has the dual step that BALPA-Dist and DISA share, with Q = diag(α/γ·I, S).
type Agent struct {
	Base
	gamma float64
	// S = α(1+γ)/γ·I + α/(1−γ)·BBᵀ is shift·I + scale·KKᵀ, since the agent's own KKᵀ is BBᵀ + I.
	shift, scale float64
	solve        func([]float64)
}

// NewAgent factorises S.
func NewAgent(p algorithm.Problem, params algorithm.Params, w algorithm.State) (a Agent, err error) {
	a = Agent{Base: New(p, params, w), gamma: params["gamma"]}
	if !(a.gamma > 0 && a.gamma < 1) {
		return a, errors.New("the matrix S is defined only for 0 < gamma < 1")
	}
	a.scale = a.Alpha / (1 - a.gamma)
	a.shift = a.Alpha*(1+a.gamma)/a.gamma - a.scale
	a.solve, err = p.Factor(a.shift, a.scale)
	return a, err
}

// DualStep sets μ ← μ + γ/(2α)·(x̄ − Ux̄) and ν ← ν + S⁻¹(Bx̄ − ȳ).
func (a *Agent) DualStep() {
	a.Agree(a.Bar, a.gamma/a.Alpha)
	a.Residual(a.Bar)
	a.solve(a.Image)
	floats.Add(a.Lambda, a.Image)
	a.UpdatePull()
}

// Distance is ‖δX‖²/α + ‖δΛ‖²_Q.
func (a *Agent) Distance(d algorithm.Difference) float64 {
	pull := Like(d.X)
	a.KT(pull, d.Lambda)
	return Norm2(d.X)/a.Alpha + a.Alpha/a.gamma*d.MuNorm2 + a.shift*Norm2(d.Lambda) + a.scale*Norm2(pull)
}

// AgentRule gives m the steps and the condition of an Agent.
func AgentRule(m algorithm.Method) algorithm.Method {
	m.Network, m.Factors = true, true
	m.Params = []algorithm.Param{{Name: "alpha", Doc: "primal step", Default: "1/max Lᵢ"}, {Name: "gamma", Doc: "dual step", Default: "0.5"}}
	m.StepRule, m.Condition = "α = 1/max Lᵢ, γ = 0.5", "α < 2/L, 0 < γ < 1"
	m.Steps = func(c algorithm.Constants, p algorithm.Params) {
		p.Default("alpha", c.Alpha)
		p.Default("gamma", 0.5)
	}
	m.PaperSteps = func(_ algorithm.Constants, p algorithm.Params) { p.Default("alpha", NetworkAlpha) }
	m.Converges = func(c algorithm.Constants, p algorithm.Params) bool {
		return PrimalOK(c, p) && p["gamma"] > 0 && p["gamma"] < 1
	}
	m.Region = func(c algorithm.Constants, s, t float64) algorithm.Params {
		return algorithm.Params{"alpha": c.AlphaAt(s), "gamma": t}
	}
	return m
}
