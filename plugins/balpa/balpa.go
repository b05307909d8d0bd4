// Package balpa is the balanced primal–dual algorithm, exactly as its paper has it.
package balpa

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/plugins/internal/splitting"
)

// Method returns BALPA. With a stochastic gradient it is S-BALPA.
func Method() algorithm.Method {
	return algorithm.Method{
		Name: "balpa", Title: "BALPA", Citation: splitting.Paper,
		Summary: "a dual step preconditioned by Q = I/γ + αKKᵀ, so that no step depends on ‖K‖",
		Params: []algorithm.Param{
			{Name: "alpha", Doc: "primal step", Default: "1/L"},
			{Name: "gamma", Doc: "dual step", Default: "1e9/(α‖K‖²)"},
		},
		StepRule: "α = 1/L, γ = 1e9/(α‖K‖²)", Condition: "α < 2/L, γ > 0",
		Forms:  []algorithm.Form{algorithm.Lifted, algorithm.Direct}, // H must be the indicator of a point
		Proved: []string{"sgd", "saga", "lsvrg"}, Factors: true,
		Steps: func(c algorithm.Constants, p algorithm.Params) {
			p.Default("gamma", 1e9/(p.Default("alpha", c.Alpha)*c.NormK2))
		},
		PaperSteps: func(c algorithm.Constants, p algorithm.Params) {
			p.Default("alpha", 1/c.MeanBlockL)
			p.Default("gamma", 1)
		},
		Converges: func(c algorithm.Constants, p algorithm.Params) bool {
			return splitting.PrimalOK(c, p) && p["gamma"] > 0
		},
		// γ has no limit in theory; past γα‖K‖² = 1e9 rounding sets one.
		Region: func(c algorithm.Constants, s, t float64) algorithm.Params {
			alpha := c.AlphaAt(s)
			return algorithm.Params{"alpha": alpha, "gamma": math.Pow(10, 12*t-3) / (alpha * c.NormK2)}
		},
		Start: func(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
			solve, err := p.Factor(1/params["gamma"], params["alpha"])
			return &stepper{splitting.New(p, params, w), params["gamma"], solve}, err
		},
	}
}

type stepper struct {
	splitting.Base
	gamma  float64
	solveQ func([]float64)
}

func (s *stepper) Step() {
	alpha := s.Predict()
	s.Corrected(alpha, func() { // Λ⁺ = Λ + Q⁻¹(KX̄ − b)
		s.Residual(s.Bar)
		s.solveQ(s.Image)
		floats.Add(s.Lambda, s.Image)
		s.UpdatePull()
	})
}

// Distance is ‖δX‖²/α + ‖δΛ‖²_Q.
func (s *stepper) Distance(d algorithm.Difference) float64 {
	pull := s.PullOf(splitting.Like(d.X), d.State)
	return splitting.Norm2(d.X)/s.Alpha + splitting.Norm2(d.Lambda)/s.gamma + s.Alpha*splitting.Norm2(pull)
}
