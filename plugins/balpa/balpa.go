// Package balpa is the balanced primal–dual algorithm, exactly as its paper has it.
package balpa

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
)

const citation = "Guo, Cao, Shi and Yang 2022, arXiv:2212.02835"

// Method returns BALPA. With a stochastic gradient it is S-BALPA.
func Method() algorithm.Method {
	return algorithm.Method{
		Name:     "balpa",
		Title:    "BALPA",
		Citation: citation,
		Summary:  "a dual step preconditioned by Q = I/γ + αKKᵀ, so that no step depends on ‖K‖",
		Forms:    []algorithm.Form{algorithm.Lifted, algorithm.Direct}, // H must be the indicator of a point
		Proved:   []string{"sgd", "saga", "lsvrg"},
		Factors:  true,
		Params: []algorithm.Param{
			{Name: "alpha", Doc: "primal step", Default: "1/L"},
			{Name: "gamma", Doc: "dual step", Default: "1e9/(α‖K‖²)"},
		},
		StepRule:  "α = 1/L, γ = 1e9/(α‖K‖²)",
		Condition: "α < 2/L, γ > 0",
		Steps: func(c algorithm.Constants, p algorithm.Params) {
			alpha := p.Default("alpha", c.Alpha)
			p.Default("gamma", 1e9/(alpha*c.NormK2))
		},
		PaperSteps: func(c algorithm.Constants, p algorithm.Params) {
			p.Default("alpha", 1/c.MeanBlockL)
			p.Default("gamma", 1)
		},
		Converges: func(c algorithm.Constants, p algorithm.Params) bool {
			return 0 < p["alpha"] && p["alpha"] < c.MaxAlpha && p["gamma"] > 0
		},
		// γ has no limit in theory; past γα‖K‖² = 1e9 rounding sets one.
		Region: func(c algorithm.Constants, s, t float64) algorithm.Params {
			alpha := c.AlphaAt(s)
			return algorithm.Params{"alpha": alpha, "gamma": math.Pow(10, 12*t-3) / (alpha * c.NormK2)}
		},
		Start: start,
	}
}

type stepper struct {
	p            algorithm.Problem
	w            algorithm.State
	alpha, gamma float64
	solveQ       func(v []float64)

	g        []float64 // ∇F(X), or its estimate
	bar      []float64 // X̄
	ktLambda []float64 // KᵀΛ, kept from the last step
	ktNext   []float64 // KᵀΛ⁺
	move     []float64 // KX̄ − b, and then Λ⁺ − Λ
}

func start(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
	solveQ, err := p.Factor(1/params["gamma"], params["alpha"]) // Q = I/γ + αKKᵀ
	if err != nil {
		return nil, err
	}
	s := &stepper{
		p:        p,
		w:        w,
		alpha:    params["alpha"],
		gamma:    params["gamma"],
		solveQ:   solveQ,
		g:        make([]float64, len(w.X)),
		bar:      make([]float64, len(w.X)),
		ktLambda: make([]float64, len(w.X)),
		ktNext:   make([]float64, len(w.X)),
		move:     make([]float64, len(w.Lambda)),
	}
	p.KT(s.ktLambda, w.Lambda)
	return s, nil
}

func (s *stepper) Step() {
	p, x, lambda := s.p, s.w.X, s.w.Lambda
	alpha := p.StepSize(s.alpha)

	// X̄ = prox_{αR}(X − α(KᵀΛ + g)), with g = ∇F(X)
	p.Gradient(s.g, x)
	for i := range x {
		s.bar[i] = x[i] - alpha*(s.ktLambda[i]+s.g[i])
	}
	p.Prox(s.bar, s.bar, alpha)

	// Λ⁺ = Λ + Q⁻¹(KX̄ − b)
	p.K(s.move, s.bar)
	floats.Sub(s.move, p.RHS())
	s.solveQ(s.move)
	floats.Add(lambda, s.move)

	// X⁺ = X̄ + αKᵀ(Λ − Λ⁺)
	p.KT(s.ktNext, lambda)
	for i := range x {
		x[i] = s.bar[i] + alpha*(s.ktLambda[i]-s.ktNext[i])
	}
	s.ktLambda, s.ktNext = s.ktNext, s.ktLambda
}

// Distance is ‖δX‖²/α + ‖δΛ‖²_Q.
func (s *stepper) Distance(d algorithm.Difference) float64 {
	kt := make([]float64, len(d.X))
	s.p.KT(kt, d.Lambda)
	return floats.Dot(d.X, d.X)/s.alpha + floats.Dot(d.Lambda, d.Lambda)/s.gamma + s.alpha*floats.Dot(kt, kt)
}
