// Package afba is asymmetric forward–backward–adjoint splitting, and its other names PDDY and PAPC.
package afba

import (
	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/plugins/internal/splitting"
)

// Method returns AFBA.
func Method() algorithm.Method {
	return splitting.Separate().Apply(algorithm.Method{
		Name: "afba", Title: "AFBA", Citation: "Latafat and Patrinos 2017",
		Summary: "a plain dual step, then a linear correction",
		Forms:   splitting.AllForms(), Proved: []string{"saga", "lsvrg"},
		Aliases: []algorithm.Alias{
			{Name: "pddy", Title: "PDDY", Citation: "Salim, Condat, Mishchenko and Richtárik 2022", Note: "after the change of variable p = X + αKᵀΛ"},
			{Name: "papc", Title: "PAPC", Citation: "Drori, Sabach and Teboulle 2015", Note: "with R = 0, the stacked form", Form: algorithm.Stacked},
		},
		Start: func(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
			return &stepper{splitting.New(p, params, w)}, nil
		},
	})
}

type stepper struct{ splitting.Base }

func (s *stepper) Step() {
	alpha := s.Predict()
	s.Corrected(alpha, func() { s.Ascend(s.Bar) })
}

func (s *stepper) Distance(d algorithm.Difference) float64 { return s.Plain(d) }
