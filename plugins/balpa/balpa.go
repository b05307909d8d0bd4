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
		Name:          "balpa",
		Title:         "BALPA",
		Citation:      citation,
		Summary:       "a dual step preconditioned by Q = I/γ + αKKᵀ, so that no step depends on ‖K‖",
		Forms:         []algorithm.Form{algorithm.Lifted, algorithm.Direct}, // H must be the indicator of a point
		Proved:        []string{"sgd", "saga", "lsvrg"},
		Factors:       true,
		DiagonalSteps: true,
		Params: []algorithm.Param{
			{Name: "alpha", Doc: "primal step", Default: "1/L"},
			{Name: "gamma", Doc: "dual step", Default: "1e9/(α‖K‖²)"},
		},
		StepRule:  "α = 1/L, γ = 1e9/(α‖K‖²)",
		Condition: "α < 2/L, γ > 0",
		Steps: func(c algorithm.Constants, p algorithm.Params) {
			alpha := p.Default("alpha", c.Alpha)
			p.Default("gamma", math.Pow(10, digits(c))/(alpha*c.NormK2))
		},
		PaperSteps: func(c algorithm.Constants, p algorithm.Params) {
			p.Default("alpha", 1/c.MeanBlockL)
			p.Default("gamma", 1)
		},
		Converges: func(c algorithm.Constants, p algorithm.Params) bool {
			return 0 < p["alpha"] && p["alpha"] < c.MaxAlpha && p["gamma"] > 0
		},
		Region: func(c algorithm.Constants, s, t float64) algorithm.Params {
			alpha := c.AlphaAt(s)
			return algorithm.Params{"alpha": alpha, "gamma": math.Pow(10, (digits(c)+3)*t-3) / (alpha * c.NormK2)}
		},
		Rate:  algorithm.Rate{Power: 1, Averaged: true},
		Start: start,
	}
}

// digits is the largest log₁₀(γα‖K‖²) to use. γ has no limit in theory, but rounding sets one, which is higher where each row has a γ of its own.
func digits(c algorithm.Constants) float64 {
	if c.Diagonal {
		return 13
	}
	return 9
}

type stepper struct {
	p            algorithm.Problem
	w            algorithm.State
	alpha, gamma float64
	solveQ       func(v []float64)

	bar      []float64 // X̄
	ktLambda []float64 // KᵀΛ, kept from the last step
	ktNext   []float64 // KᵀΛ⁺
	move     []float64 // KX̄ − b, and then Λ⁺ − Λ
}

func start(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
	if p.Constants().Diagonal {
		return startDiagonal(p, params, w)
	}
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
	bar, ktLambda, ktNext := s.bar, s.ktLambda, s.ktNext
	g := bar // X̄ takes its room, which keeps an image in the cache
	alpha := p.StepSize(s.alpha)

	// X̄ = prox_{αR}(X − α(KᵀΛ + g)), with g = ∇F(X)
	p.Gradient(g, x)
	algorithm.Descend(bar, x, alpha, ktLambda, g)
	p.Prox(bar, bar, alpha)

	// Λ⁺ = Λ + Q⁻¹(KX̄ − b)
	p.K(s.move, bar)
	algorithm.Combine(s.move, 1, s.move, -1, p.RHS())
	s.solveQ(s.move)
	algorithm.Combine(lambda, 1, lambda, 1, s.move)

	// X⁺ = X̄ + αKᵀ(Λ − Λ⁺)
	p.KT(ktNext, lambda)
	algorithm.Correct(x, bar, alpha, ktLambda, ktNext)
	s.ktLambda, s.ktNext = ktNext, ktLambda
}

// Distance is ‖δX‖²/α + ‖δΛ‖²_Q.
func (s *stepper) Distance(d algorithm.Difference) float64 {
	kt := make([]float64, len(d.X))
	s.p.KT(kt, d.Lambda)
	return algorithm.Dot(d.X, d.X)/s.alpha + algorithm.Dot(d.Lambda, d.Lambda)/s.gamma + s.alpha*algorithm.Dot(kt, kt)
}

// Decrease is Lemma 1's (1/α − L/2)‖X̄ − X‖² + ‖Λ⁺ − Λ‖²/γ.
func (s *stepper) Decrease(move algorithm.Difference) float64 {
	lead := make([]float64, len(move.X)) // X̄ − X = X⁺ − X + αKᵀ(Λ⁺ − Λ)
	s.p.KT(lead, move.Lambda)
	floats.AddScaledTo(lead, move.X, s.alpha, lead)
	return (1/s.alpha-s.p.Constants().L/2)*algorithm.Dot(lead, lead) + algorithm.Dot(move.Lambda, move.Lambda)/s.gamma
}

// Carried is KᵀΛ.
func (s *stepper) Carried() [][]float64 { return [][]float64{s.ktLambda} }

// Reflection is 2 − αL/2.
func (s *stepper) Reflection() float64 { return 2 - s.alpha*s.p.Constants().L/2 }

// Inner is Distance's inner product.
func (s *stepper) Inner(a, b algorithm.Move) float64 {
	return algorithm.Dot(a.X, b.X)/s.alpha + algorithm.Dot(a.Lambda, b.Lambda)/s.gamma + s.alpha*algorithm.Dot(a.Carried[0], b.Carried[0])
}
