// Package pdfp is the primal–dual fixed-point algorithm.
package pdfp

import (
	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/plugins/internal/splitting"
)

// Method returns PDFP.
func Method() algorithm.Method {
	return splitting.Separate().Apply(algorithm.Method{
		Name: "pdfp", Title: "PDFP", Citation: "Chen, Huang and Zhang 2016",
		Summary: "a plain dual step, then a second prox with the same gradient",
		Forms:   splitting.AllForms(),
		Start: func(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
			return &stepper{splitting.New(p, params, w)}, nil
		},
	})
}

// Dist returns PDFP-Dist.
func Dist() algorithm.Method { return splitting.Decentralized(Method(), "pdfp-dist", "PDFP-Dist") }

type stepper struct{ splitting.Base }

func (s *stepper) Step() {
	alpha := s.Predict()
	s.Ascend(s.Bar)
	s.Descend(s.X, alpha)
}

func (s *stepper) Distance(d algorithm.Difference) float64 { return s.Plain(d) }
