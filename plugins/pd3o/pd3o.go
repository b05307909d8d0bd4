// Package pd3o is primal–dual three-operator splitting.
package pd3o

import (
	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/plugins/internal/splitting"
)

// Method returns PD3O. With a stochastic gradient it is S-PD3O.
func Method() algorithm.Method {
	rule := splitting.Separate()
	rule.PaperShare = 0.8
	return rule.Apply(algorithm.Method{
		Name: "pd3o", Title: "PD3O", Citation: "Yan 2018",
		Summary: "Condat–Vũ's extrapolation, corrected by the change in the gradient",
		Forms:   splitting.AllForms(), Proved: []string{"saga", "lsvrg"},
		Start: start,
	})
}

func start(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
	return &stepper{Base: splitting.New(p, params, w), next: splitting.Like(w.X)}, nil
}

type stepper struct {
	splitting.Base
	next    []float64 // the gradient at X̄, which becomes the next step's G
	started bool
}

func (s *stepper) Step() {
	if !s.started { // here and not in start, so that it is solve time like every other gradient
		s.Gradient(s.G, s.X)
		s.started = true
	}
	alpha := s.StepSize(s.Alpha)
	s.Descend(s.Bar, alpha)
	s.Gradient(s.next, s.Bar)
	for i, bar := range s.Bar {
		s.X[i] = 2*bar - s.X[i] + alpha*(s.G[i]-s.next[i])
	}
	s.Ascend(s.X)
	copy(s.X, s.Bar)
	s.G, s.next = s.next, s.G
}

// Variables replaces X by Z = X − α∇F(X) − αKᵀΛ.
func (s *stepper) Variables(w algorithm.State) {
	g, pull := splitting.Like(w.X), s.PullOf(splitting.Like(w.X), w)
	s.Gradient(g, w.X)
	for i := range w.X {
		w.X[i] -= s.Alpha * (g[i] + pull[i])
	}
}

// Distance is ‖δZ‖²/α + ⟨δΛ, (I/β − αKKᵀ)δΛ⟩.
func (s *stepper) Distance(d algorithm.Difference) float64 {
	return s.Plain(d) - s.Alpha*splitting.Norm2(s.PullOf(splitting.Like(d.X), d.State))
}
