// Package balpaplus is BALPA on an equilibrated problem, with safeguarded Anderson mixing.
package balpaplus

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/plugins/internal/splitting"
)

const (
	// dualStep is γα. The scaled rows of K have about unit length, so I/γ is negligible in Q.
	dualStep = 1e9
	// The k-th mixed point lies within reach·(the first step's length)/k^decay of a plain
	// step. Those distances have a finite sum, which keeps BALPA's convergence.
	reach = 1e6
	decay = 1.1
)

// Method returns BALPA+.
func Method() algorithm.Method {
	return algorithm.Method{
		Name: "balpa-plus", Title: "BALPA+", Citation: "pdbench, after " + splitting.Paper,
		Summary:  "BALPA with equilibrated lifting, automatic γ and safeguarded Anderson mixing",
		StepRule: "α = 1/L and γ = 1e9/α on the equilibrated problem", Condition: "none to meet: it has no parameters",
		Forms: []algorithm.Form{algorithm.Lifted, algorithm.Direct}, FullGradientOnly: true, Factors: true,
		Start: start,
	}
}

type stepper struct {
	splitting.Base // on the scaled problem; its X and Λ are the two parts of w
	shown, scales  algorithm.State
	solveQ         func([]float64)

	w        []float64
	now      sample
	mixer    *mixer
	mixed    bool // w is a mixed point, still to be accepted
	mixes    int
	firstLen float64
}

func start(p algorithm.Problem, _ algorithm.Params, shown algorithm.State) (algorithm.Stepper, error) {
	scaled, scales := p.Equilibrate()
	alpha, primal := p.Constants().Alpha, len(shown.X)
	if p.Constants().L == 0 {
		alpha = 1 // 1/‖K‖ would depend on the scaling that was just removed
	}
	solve, err := scaled.Factor(alpha/dualStep, alpha)
	if err != nil {
		return nil, err
	}
	w := make([]float64, primal+len(shown.Lambda))
	inner := algorithm.State{X: floats.DivTo(w[:primal], shown.X, scales.X), Lambda: floats.DivTo(w[primal:], shown.Lambda, scales.Lambda)}
	return &stepper{Base: splitting.New(scaled, algorithm.Params{"alpha": alpha}, inner), shown: shown, scales: scales, solveQ: solve,
		w: w, now: newSample(primal, len(shown.Lambda)), mixer: newMixer(primal, len(shown.Lambda), alpha)}, nil
}

// Step applies BALPA once, at a plain or a mixed point, so a rejected point costs an epoch like any other.
func (s *stepper) Step() {
	s.apply()
	if s.mixed && !(s.mixer.inner(s.now, s.now) <= s.mixer.inner(s.mixer.last, s.mixer.last)) {
		copy(s.w, s.mixer.last.image)
		s.mixer.forget()
		s.mixed = false
	} else {
		s.mixer.add(s.now)
		s.mixed = s.mixer.mix(s.w, reach*s.firstLen/math.Pow(float64(s.mixes+1), decay))
	}
	if s.mixed {
		s.mixes++
	}
	floats.MulTo(s.shown.X, s.X, s.scales.X)
	floats.MulTo(s.shown.Lambda, s.Lambda, s.scales.Lambda)
}

// apply replaces w by BALPA's step from it, and records that in now.
func (s *stepper) apply() {
	copy(s.now.move, s.w)
	s.UpdatePull()
	s.Corrected(s.Predict(), func() {
		s.Residual(s.Bar)
		copy(s.now.qMove, s.Image)
		s.solveQ(s.Image)
		floats.Add(s.Lambda, s.Image)
		s.UpdatePull()
	})
	copy(s.now.image, s.w)
	floats.SubTo(s.now.move, s.w, s.now.move)
	if s.firstLen == 0 {
		s.firstLen = floats.Norm(s.now.move, 2)
	}
}
