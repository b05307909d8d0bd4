// Package disa is DISA: BALPA-Dist's dual step with PDFP's correction.
package disa

import (
	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/plugins/internal/splitting"
)

// Method returns DISA.
func Method() algorithm.Method {
	return splitting.AgentRule(algorithm.Method{
		Name: "disa", Title: "DISA", Citation: "Guo, Shi, Yang and Cao 2022",
		Summary: "BALPA-Dist with a second prox in place of the linear correction",
		Start: func(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
			a, err := splitting.NewAgent(p, params, w)
			return &agent{a}, err
		},
	})
}

type agent struct{ splitting.Agent }

func (a *agent) Step() {
	alpha := a.Predict()
	a.DualStep()
	a.Descend(a.X, alpha)
}
