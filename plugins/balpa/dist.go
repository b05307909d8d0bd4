package balpa

import (
	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/plugins/internal/splitting"
)

// Dist returns BALPA-Dist. With a stochastic gradient it is S-BALPA-Dist.
func Dist() algorithm.Method {
	return splitting.AgentRule(algorithm.Method{
		Name: "balpa-dist", Title: "BALPA-Dist", Citation: splitting.Paper,
		Summary: "BALPA on a network, with a preconditioner that each agent factorises alone",
		Proved:  []string{"sgd", "saga", "lsvrg"},
		Start: func(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
			a, err := splitting.NewAgent(p, params, w)
			return &agent{a}, err
		},
	})
}

type agent struct{ splitting.Agent }

func (a *agent) Step() {
	alpha := a.Predict()
	a.Corrected(alpha, a.DualStep)
}
