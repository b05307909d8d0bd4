package judge

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// objective measures f(x) + r(Bx) less the certified optimum.
type objective struct {
	*Subject
	penalty func(x []float64) float64
	// halfWidth is how far the optimum may lie from the reference's value.
	halfWidth float64
	// A quadratic f is expanded about x*, since its own terms may cancel far beyond the error to be measured.
	quadratic         bool
	atOptimum         float64 // f(x*) less the optimum
	gradientAtOptimum []float64

	// The tangent plane of f at the point last measured in full, whose excess there is without r.
	anchor, gradient []float64
	anchorExcess     float64
	move, image      []float64
}

func newObjective(s *Subject) *objective {
	o := &objective{Subject: s, penalty: s.PenaltyValue(), gradient: make([]float64, s.N), move: make([]float64, s.N)}
	o.quadratic = !slices.ContainsFunc(s.Losses, func(l *problem.Loss) bool { return l.Quadratic == nil })
	if b := s.Reference.Bracket; b != nil {
		o.halfWidth = math.Abs(b.Upper-b.Lower) / 2
	}
	return o
}

// surely turns an error against the reference's value into one against any optimum that it leaves open, and at least the bracket's width.
func (o *objective) surely(err float64) float64 { return max(err, o.halfWidth) + o.halfWidth }

// excess returns the objective less the optimum, and moves the anchor to x.
func (o *objective) excess(x []float64) float64 {
	if o.OnOperators() { // the plane would cost as much as the value
		return o.Value(x) - o.Reference.Objective + o.penalty(x)
	}
	o.anchor = append(o.anchor[:0], x...)
	if !o.quadratic {
		o.Gradient(o.gradient, x)
		o.anchorExcess = o.Value(x) - o.Reference.Objective
		return o.anchorExcess + o.penalty(x)
	}
	if o.gradientAtOptimum == nil {
		o.gradientAtOptimum, o.image = make([]float64, o.N), make([]float64, o.N)
		o.Gradient(o.gradientAtOptimum, o.Reference.X)
		o.atOptimum = o.Value(o.Reference.X) - o.Reference.Objective
	}
	// With δ = x − x*: ∇f(x) = ∇f(x*) + ∇²f·δ, and f(x) = f(x*) + ⟨∇f(x*) + ∇f(x), δ⟩/2.
	floats.SubTo(o.move, x, o.Reference.X)
	copy(o.gradient, o.gradientAtOptimum)
	for _, l := range o.Losses {
		linalg.SymMulVec(o.image, l.Quadratic.Q, o.move)
		floats.AddScaled(o.gradient, l.Scale, o.image)
		l.AddRidge(o.gradient, o.move)
	}
	o.anchorExcess = o.atOptimum + (floats.Dot(o.gradientAtOptimum, o.move)+floats.Dot(o.gradient, o.move))/2
	return o.anchorExcess + o.penalty(x)
}

// leastError bounds the magnitude of excess from below without evaluating f, which lies above its tangent plane.
// A program's also lies below a parabola on that plane.
func (o *objective) leastError(x []float64) float64 {
	if o.anchor == nil {
		return 0
	}
	floats.SubTo(o.move, x, o.anchor)
	plane := o.anchorExcess + floats.Dot(o.gradient, o.move) + o.penalty(x)
	if plane >= 0 || !o.IsProgram() {
		return max(plane, 0)
	}
	return max(-plane-o.program().curvatureAlong(o.move)/2, 0)
}

// safely is how far a cheap bound must be above the tolerance to be trusted, since it has rounding of its own.
const safely = 1.01

// suboptimality is benchopt's metric: the objective less the optimum, in the objective's units.
type suboptimality struct{ *objective }

func (s suboptimality) measure(x, _ []float64, enough float64) float64 {
	if least := s.leastError(x); least >= safely*enough {
		return least
	}
	return s.surely(max(s.excess(x), 0))
}
