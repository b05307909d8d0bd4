// Package pdhg is the primal–dual hybrid gradient method, which takes the loss through its prox.
package pdhg

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/plugins/internal/splitting"
)

// Method returns PDHG.
func Method() algorithm.Method {
	m := splitting.Separate().Apply(algorithm.Method{
		Name: "pdhg", Title: "PDHG", Citation: "Chambolle and Pock 2011",
		Summary: "Condat–Vũ with F = 0; the loss enters through its prox",
		// In these forms F and R act on different entries, so the prox of their sum is known.
		Forms: []algorithm.Form{algorithm.Lifted, algorithm.Stacked}, FullGradientOnly: true,
		Start: func(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
			lossProx, err := p.LossProx(params["alpha"])
			return &stepper{splitting.New(p, params, w), lossProx}, err
		},
	})
	m.Condition = "αβ‖K‖² < 1"
	m.Converges = func(c algorithm.Constants, p algorithm.Params) bool {
		return p["alpha"] > 0 && p["beta"] > 0 && p["alpha"]*p["beta"]*c.NormK2 < 1
	}
	m.Region = func(c algorithm.Constants, s, t float64) algorithm.Params {
		alpha := c.Alpha * s / (1 - s)
		return algorithm.Params{"alpha": alpha, "beta": t / (alpha * c.NormK2)}
	}
	return m
}

type stepper struct {
	splitting.Base
	lossProx func(dst, v []float64)
}

func (s *stepper) Step() {
	s.Descend(s.Bar, s.Alpha) // G stays zero
	s.lossProx(s.Bar, s.Bar)
	for i, bar := range s.Bar {
		s.X[i] = 2*bar - s.X[i]
	}
	s.Ascend(s.X)
	copy(s.X, s.Bar)
}

// Distance is Condat–Vũ's.
func (s *stepper) Distance(d algorithm.Difference) float64 {
	return s.Plain(d) - 2*floats.Dot(s.PullOf(splitting.Like(d.X), d.State), d.X)
}
