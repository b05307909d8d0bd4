// Package balpaplus is BALPA on an equilibrated problem, with safeguarded Anderson mixing.
package balpaplus

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/numeric/anderson"
	"github.com/pdbench/pdbench/plugins/balpa"
)

// dualStep is γα. The scaled rows of K have about unit length, so I/γ is negligible in Q.
const dualStep = 1e9

// Method returns BALPA+.
func Method() algorithm.Method {
	return algorithm.Method{
		Name: "balpa-plus", Title: "BALPA+", Citation: "pdbench, after " + balpa.Method().Citation,
		Summary:  "BALPA with equilibrated lifting, automatic γ and safeguarded Anderson mixing",
		StepRule: "α = 1/L and γ = 1e9/α on the equilibrated problem", Condition: "none to meet: it has no parameters",
		Forms: []algorithm.Form{algorithm.Lifted, algorithm.Direct}, FullGradientOnly: true, Factors: true,
		Start: start,
	}
}

type stepper struct {
	p      algorithm.Problem // the scaled one
	alpha  float64
	solveQ func([]float64)

	w                              []float64 // (X, Λ) of the scaled problem
	x, lambda                      []float64 // the two parts of w
	shown, scales                  algorithm.State
	g, bar, ktLambda, ktNext, move []float64

	// now's Move is the change in (X, Λ), followed by Q times that in Λ, which is KX̄ − b.
	now      anderson.Sample
	mixer    *anderson.Mixer
	meter    algorithm.Meter
	mixed    bool // w is a mixed point, still to be accepted
	firstLen float64
}

func start(p algorithm.Problem, _ algorithm.Params, shown algorithm.State) (algorithm.Stepper, error) {
	scaled, scales := p.Equilibrate()
	alpha := p.Constants().Alpha
	if p.Constants().L == 0 {
		alpha = 1 // 1/‖K‖ would depend on the scaling that was just removed
	}
	solveQ, err := scaled.Factor(alpha/dualStep, alpha)
	if err != nil {
		return nil, err
	}
	primal, dual := len(shown.X), len(shown.Lambda)
	w := make([]float64, primal+dual)
	s := &stepper{
		p:        scaled,
		alpha:    alpha,
		solveQ:   solveQ,
		w:        w,
		x:        floats.DivTo(w[:primal], shown.X, scales.X),
		lambda:   floats.DivTo(w[primal:], shown.Lambda, scales.Lambda),
		shown:    shown,
		scales:   scales,
		g:        make([]float64, primal),
		bar:      make([]float64, primal),
		ktLambda: make([]float64, primal),
		ktNext:   make([]float64, primal),
		move:     make([]float64, dual),
		now:      anderson.NewSample(len(w), len(w)+dual),
		meter:    p.(algorithm.Meter),
	}
	s.mixer = anderson.New(len(w), len(w)+dual, s.inner, s.meter.AddWork)
	scaled.KT(s.ktLambda, s.lambda)
	return s, nil
}

func (s *stepper) Watch() map[string]*float64 { return map[string]*float64{"mixes": &s.mixer.Mixes} }

// inner is that of BALPA's norm H = diag(I/α, Q), on two moves.
func (s *stepper) inner(a, b []float64) float64 {
	primal, both := len(s.x), len(s.w)
	s.meter.AddWork(float64(both))
	return floats.Dot(a[:primal], b[:primal])/s.alpha + floats.Dot(a[primal:both], b[both:])
}

// Step applies BALPA once, at a plain or a mixed point, so a rejected point costs an epoch like any other.
func (s *stepper) Step() {
	s.apply()
	if last := s.mixer.Last; s.mixed && !(s.inner(s.now.Move, s.now.Move) <= s.inner(last.Move, last.Move)) {
		copy(s.w, last.Image)
		s.mixer.Forget()
		s.mixed = false
	} else {
		s.mixer.Add(s.now)
		s.mixed = s.mixer.Mix(s.w, s.firstLen)
	}
	s.p.KT(s.ktLambda, s.lambda)
	floats.MulTo(s.shown.X, s.x, s.scales.X)
	floats.MulTo(s.shown.Lambda, s.lambda, s.scales.Lambda)
}

// apply replaces w by BALPA's step from it, and records that in now.
func (s *stepper) apply() {
	p, x, lambda, alpha := s.p, s.x, s.lambda, s.alpha
	change, qChange := s.now.Move[:len(s.w)], s.now.Move[len(s.w):]
	copy(change, s.w)

	// X̄ = prox_{αR}(X − α(KᵀΛ + g)), with g = ∇F(X)
	p.Gradient(s.g, x)
	for i := range x {
		s.bar[i] = x[i] - alpha*(s.ktLambda[i]+s.g[i])
	}
	p.Prox(s.bar, s.bar, alpha)

	// Λ⁺ = Λ + Q⁻¹(KX̄ − b)
	p.K(s.move, s.bar)
	floats.Sub(s.move, p.RHS())
	copy(qChange, s.move)
	s.solveQ(s.move)
	floats.Add(lambda, s.move)

	// X⁺ = X̄ + αKᵀ(Λ − Λ⁺)
	p.KT(s.ktNext, lambda)
	for i := range x {
		x[i] = s.bar[i] + alpha*(s.ktLambda[i]-s.ktNext[i])
	}

	copy(s.now.Image, s.w)
	floats.SubTo(change, s.w, change)
	if s.firstLen == 0 {
		s.firstLen = floats.Norm(change, 2)
	}
}
