// Package pdhg is the primal–dual hybrid gradient method, which takes the loss through its prox.
package pdhg

import (
	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/plugins/afba"
)

// Method returns PDHG.
func Method() algorithm.Method {
	rule := afba.Method() // its default steps are AFBA's, though α has no limit here
	return algorithm.Method{
		Name:     "pdhg",
		Title:    "PDHG",
		Citation: "Chambolle and Pock 2011",
		Summary:  "Condat–Vũ with F = 0; the loss enters through its prox",
		// In these forms F and R act on different entries, so the prox of their sum is known.
		Forms:            []algorithm.Form{algorithm.Lifted, algorithm.Stacked},
		FullGradientOnly: true,
		Needs:            []algorithm.Need{algorithm.NeedLossProx},
		Params:           rule.Params,
		StepRule:         rule.StepRule,
		Condition:        "αβ‖K‖² < 1",
		Steps:            rule.Steps,
		PaperSteps:       rule.PaperSteps,
		Converges: func(c algorithm.Constants, p algorithm.Params) bool {
			return p["alpha"] > 0 && p["beta"] > 0 && p["alpha"]*p["beta"]*c.NormK2 < 1
		},
		Region: func(c algorithm.Constants, s, t float64) algorithm.Params {
			alpha := c.Alpha * s / (1 - s)
			return algorithm.Params{"alpha": alpha, "beta": t / (alpha * c.NormK2)}
		},
		Rate:  algorithm.Rate{Power: 1, Averaged: true},
		Start: start,
	}
}

type stepper struct {
	p           algorithm.Problem
	w           algorithm.State
	alpha, beta float64
	lossProx    func(dst, v []float64)

	bar      []float64 // X̄
	ahead    []float64 // X̂
	ktLambda []float64 // KᵀΛ, kept from the last step
	image    []float64 // a product with K
}

func start(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
	lossProx, err := p.LossProx(params["alpha"])
	if err != nil {
		return nil, err
	}
	s := &stepper{
		p:        p,
		w:        w,
		alpha:    params["alpha"],
		beta:     params["beta"],
		lossProx: lossProx,
		bar:      make([]float64, len(w.X)),
		ahead:    make([]float64, len(w.X)),
		ktLambda: make([]float64, len(w.X)),
		image:    make([]float64, len(w.Lambda)),
	}
	p.KT(s.ktLambda, w.Lambda)
	return s, nil
}

func (s *stepper) Step() {
	p, x, lambda := s.p, s.w.X, s.w.Lambda

	// X̄ = prox_{α(F + R)}(X − αKᵀΛ)
	algorithm.Combine(s.bar, 1, x, -s.alpha, s.ktLambda)
	p.Prox(s.bar, s.bar, s.alpha)
	s.lossProx(s.bar, s.bar)

	// X̂ = 2X̄ − X, which feeds only the dual step
	algorithm.Combine(s.ahead, 2, s.bar, -1, x)

	// Λ⁺ = prox_{βH*}(Λ + βKX̂)
	p.K(s.image, s.ahead)
	algorithm.Combine(lambda, 1, lambda, s.beta, s.image)
	p.DualProx(lambda, lambda, s.beta)
	p.KT(s.ktLambda, lambda)

	// X⁺ = X̄
	algorithm.Copy(x, s.bar)
}

// Distance is ‖δX‖²/α − 2⟨δΛ, KδX⟩ + ‖δΛ‖²/β.
func (s *stepper) Distance(d algorithm.Difference) float64 {
	kt := make([]float64, len(d.X))
	s.p.KT(kt, d.Lambda)
	return algorithm.Dot(d.X, d.X)/s.alpha - 2*algorithm.Dot(kt, d.X) + algorithm.Dot(d.Lambda, d.Lambda)/s.beta
}

// Carried is KᵀΛ.
func (s *stepper) Carried() [][]float64 { return [][]float64{s.ktLambda} }

// Reflection is 2, since the step takes no gradient.
func (s *stepper) Reflection() float64 { return 2 }

// Inner is Distance's inner product.
func (s *stepper) Inner(a, b algorithm.Move) float64 {
	coupling := algorithm.Dot(a.Carried[0], b.X) + algorithm.Dot(a.X, b.Carried[0])
	return algorithm.Dot(a.X, b.X)/s.alpha - coupling + algorithm.Dot(a.Lambda, b.Lambda)/s.beta
}
