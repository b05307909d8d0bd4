// Package ladmm is linearised ADMM.
package ladmm

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/plugins/condatvu"
)

// Method returns L-ADMM.
func Method() algorithm.Method {
	m := condatvu.Method() // for its steps and its condition
	m.Name = "ladmm"
	m.Title = "L-ADMM"
	m.Citation = "Ouyang, Chen, Lan and Pasiliao 2015, doi:10.1137/14095697X"
	m.Summary = "a linearised step in x, exact minimisation in y, then the multipliers"
	m.Aliases = nil
	m.Forms = nil // the lifted form alone
	m.Start = start
	return m
}

type stepper struct {
	p           algorithm.Problem
	w           algorithm.State
	alpha, beta float64
	n           int // the length of x

	g        []float64 // ∇F(X), or its estimate
	kt       []float64 // Kᵀ(Λ + β(KX − b)), kept from the last step
	residual []float64 // KX − b
}

func start(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
	s := &stepper{
		p:        p,
		w:        w,
		alpha:    params["alpha"],
		beta:     params["beta"],
		n:        p.Constants().N,
		g:        make([]float64, len(w.X)),
		kt:       make([]float64, len(w.X)),
		residual: make([]float64, len(w.Lambda)),
	}
	p.K(s.residual, w.X)
	floats.Sub(s.residual, p.RHS())
	floats.AddScaledTo(s.residual, w.Lambda, s.beta, s.residual)
	p.KT(s.kt, s.residual)
	return s, nil
}

func (s *stepper) Step() {
	p, lambda := s.p, s.w.Lambda
	x, y := s.w.X[:s.n], s.w.X[s.n:]
	equalities := len(lambda) - len(y)
	nu, penaltyRows := lambda[equalities:], s.residual[equalities:]

	// x⁺ = x − α(g + Kᵀ(Λ + β(KX − b))), in x alone
	p.Gradient(s.g, s.w.X)
	floats.Add(s.g, s.kt)
	floats.AddScaled(x, -p.StepSize(s.alpha), s.g[:s.n])

	// y⁺ = prox_{r/β}(Bx⁺ + ν/β). With y cleared, the residual's last rows are Bx⁺.
	clear(y)
	p.K(s.residual, s.w.X)
	floats.Sub(s.residual, p.RHS())
	floats.AddScaledTo(y, penaltyRows, 1/s.beta, nu)
	p.Prox(s.w.X, s.w.X, 1/s.beta)

	// Λ⁺ = Λ + β(KX⁺ − b)
	floats.Sub(penaltyRows, y)
	floats.AddScaled(lambda, s.beta, s.residual)

	// Kᵀ(Λ⁺ + β(KX⁺ − b)), for the next step
	floats.AddScaledTo(s.residual, lambda, s.beta, s.residual)
	p.KT(s.kt, s.residual)
}

// Distance is ‖δx‖²/α − β‖[D; B]δx‖² + β‖δy‖² + ‖δΛ‖²/β.
func (s *stepper) Distance(d algorithm.Difference) float64 {
	dx, dy := make([]float64, len(d.X)), d.X[s.n:]
	copy(dx, d.X[:s.n])
	image := make([]float64, len(d.Lambda))
	s.p.K(image, dx)
	return floats.Dot(dx, dx)/s.alpha + s.beta*(floats.Dot(dy, dy)-floats.Dot(image, image)) + floats.Dot(d.Lambda, d.Lambda)/s.beta
}
