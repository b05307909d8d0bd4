// Package ladmm is linearised ADMM.
package ladmm

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/plugins/internal/splitting"
)

// Method returns L-ADMM.
func Method() algorithm.Method {
	return splitting.Coupled().Apply(algorithm.Method{
		Name: "ladmm", Title: "L-ADMM", Citation: "Ouyang, Chen, Lan and Pasiliao 2015",
		Summary: "a linearised step in x, exact minimisation in y, then the multipliers",
		Start: func(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
			s := &stepper{Base: splitting.New(p, params, w), n: p.Constants().N}
			s.Residual(s.X)
			return s, nil
		},
	})
}

// stepper keeps KX − b in Image between steps.
type stepper struct {
	splitting.Base
	n int
}

func (s *stepper) Step() {
	x, y := s.X[:s.n], s.X[s.n:]
	penaltyRows := len(s.Lambda) - len(y)
	nu, gap := s.Lambda[penaltyRows:], s.Image[penaltyRows:]

	// x⁺ = x − α(g + Kᵀ(Λ + β(KX − b))), in x alone.
	s.Gradient(s.G, s.X)
	s.KT(s.Pull, floats.AddScaledTo(s.Image, s.Lambda, s.Beta, s.Image))
	floats.Add(s.G, s.Pull)
	floats.AddScaled(x, -s.StepSize(s.Alpha), s.G[:s.n])

	// y⁺ = prox_{r/β}(Bx⁺ + ν/β). With y cleared, the residual's last rows are Bx⁺.
	clear(y)
	s.Residual(s.X)
	floats.AddScaledTo(y, gap, 1/s.Beta, nu)
	s.Prox(s.X, s.X, 1/s.Beta)

	floats.Sub(gap, y)
	floats.AddScaled(s.Lambda, s.Beta, s.Image)
}

// Distance is ‖δx‖²/α − β‖[D; B]δx‖² + β‖δy‖² + ‖δΛ‖²/β.
func (s *stepper) Distance(d algorithm.Difference) float64 {
	onlyX, image := splitting.Like(d.X), splitting.Like(d.Lambda)
	copy(onlyX, d.X[:s.n])
	s.K(image, onlyX)
	return splitting.Norm2(onlyX)/s.Alpha + s.Beta*(splitting.Norm2(d.X[s.n:])-splitting.Norm2(image)) + splitting.Norm2(d.Lambda)/s.Beta
}
