// Package condatvu is the Condat–Vũ algorithm, and its other names TriPD and L-ALM.
package condatvu

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/plugins/internal/splitting"
)

// Method returns Condat–Vũ.
func Method() algorithm.Method {
	return splitting.Coupled().Apply(algorithm.Method{
		Name: "condatvu", Title: "Condat–Vũ", Citation: "Condat 2013; Vũ 2013",
		Summary: "a dual step at the extrapolated point 2X̄ − X",
		Forms:   splitting.AllForms(),
		Aliases: []algorithm.Alias{
			{Name: "tripd", Title: "TriPD", Citation: "Latafat, Freris and Patrinos 2019", Note: "with its corrected multiplier as Λ"},
			{Name: "lalm", Title: "L-ALM", Citation: "Xu 2017", Note: "with Λ + β(KX − b) as the multiplier", Form: algorithm.Lifted},
		},
		Start: func(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
			return &stepper{splitting.New(p, params, w)}, nil
		},
	})
}

// Dist returns TriPD-Dist.
func Dist() algorithm.Method { return splitting.Decentralized(Method(), "tripd-dist", "TriPD-Dist") }

type stepper struct{ splitting.Base }

// Step keeps X̄ as the next X. The extrapolated point feeds only the dual step.
func (s *stepper) Step() {
	s.Predict()
	for i, bar := range s.Bar {
		s.X[i] = 2*bar - s.X[i]
	}
	s.Ascend(s.X)
	copy(s.X, s.Bar)
}

// Distance is ‖δX‖²/α − 2⟨δΛ, KδX⟩ + ‖δΛ‖²/β.
func (s *stepper) Distance(d algorithm.Difference) float64 {
	return s.Plain(d) - 2*floats.Dot(s.PullOf(splitting.Like(d.X), d.State), d.X)
}
