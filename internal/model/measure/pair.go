package measure

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// Pair evaluates a point x with multipliers (λ, ν) of K = [D; B]. It keeps scratch space, and is not safe for concurrent use.
type Pair struct {
	*Sizes
	R *prox.Func // nil without a penalty

	X []float64
	// Dual is (λ, ν), with ν moved to where r* is finite.
	Dual []float64
	// Image is Kx, Gradient is ∇f(x), and Residual is ∇f(x) + Kᵀ(λ, ν).
	Image, Gradient, Residual []float64
	// Conjugate is r*(ν).
	Conjugate float64

	form  problem.Form
	parts problem.Partition
}

// NewPair returns an evaluator for the sizes' problem.
func (s *Sizes) NewPair() *Pair {
	form := s.Pooled()
	return &Pair{
		Sizes:    s,
		R:        prox.Must(s.Penalty),
		Dual:     make([]float64, form.Dual),
		Image:    make([]float64, form.Dual),
		Gradient: make([]float64, s.N),
		Residual: make([]float64, s.N),
		form:     form,
		parts:    s.Partition(),
	}
}

// Lambda and Nu are the two parts of Dual.
func (w *Pair) Lambda() []float64 { return w.Dual[:len(w.RHS)] }
func (w *Pair) Nu() []float64     { return w.Dual[len(w.RHS):] }

// Bx is the part of Image that the penalty takes.
func (w *Pair) Bx() []float64 { return w.Image[len(w.RHS):] }

// Set evaluates a point. In the direct and the split form dual lacks some ν, and those that make x stationary are taken.
func (w *Pair) Set(x, dual []float64) {
	w.X = x
	w.form.K(w.Image, x)
	w.Problem.Gradient(w.Gradient, x)
	if copy(w.Dual, dual) < len(w.Dual) {
		w.parts.Spread(w.Dual, dual)
		w.R.Conjugate(w.Nu())
		w.form.KT(w.Residual, w.Dual)
		floats.Add(w.Residual, w.Gradient)
		w.parts.Complete(w.Nu(), w.Residual)
	}
	if w.R != nil {
		w.Conjugate = w.R.Conjugate(w.Nu())
	}
	w.form.KT(w.Residual, w.Dual)
	floats.Add(w.Residual, w.Gradient)
}

// Loss returns f(x).
func (w *Pair) Loss() float64 {
	if q := w.ProgramObjective(); q != nil { // from the gradient, which spares a product
		return (floats.Dot(w.Gradient, w.X)+floats.Dot(q.C, w.X))/2 + q.Constant
	}
	return w.Value(w.X)
}

// PenaltyValue returns r(Bx), with a set counted as zero.
func (w *Pair) PenaltyValue() float64 {
	if w.R == nil {
		return 0
	}
	return w.R.Value(w.Bx())
}

// EqualitySlackness returns ⟨λ, Dx − d⟩, and the sum of its terms' magnitudes.
func (w *Pair) EqualitySlackness() (signed, absolute float64) {
	for i, d := range w.RHS {
		term := w.Dual[i] * (w.Image[i] - d)
		signed += term
		absolute += math.Abs(term)
	}
	return signed, absolute
}

// ResidualTerms returns, for each entry of Residual, the sum of the magnitudes of the terms that make it up.
func (w *Pair) ResidualTerms() []float64 {
	terms := make([]float64, w.N)
	for _, l := range w.Losses {
		l.AddGradientSizes(terms, w.X)
	}
	linalg.AddTermSizesT(terms, w.D, w.Lambda())
	linalg.AddTermSizesT(terms, w.B, w.Nu())
	return terms
}

// DualSize is what entry j of Residual is measured against: its own terms or, where those
// vanish, the slope at which moving xⱼ by its size would change the objective by a share of that one's.
func (w *Pair) DualSize(j int, terms, objectiveSize float64) float64 {
	return max(terms, VanishingShare*objectiveSize/max(math.Abs(w.X[j]), w.Variable[j]))
}

// multiplierReach is how far the terms of a program's dual residual count beyond those of its objective.
// Multipliers that cancel each other could otherwise grow until they hid the slope along a ray.
const multiplierReach = 1e3

// DualResidual is the largest entry of Residual, each over its DualSize.
func (w *Pair) DualResidual(terms []float64, objectiveSize float64) float64 {
	typical := w.Typical(w.X)
	reach := multiplierReach * w.programTerms(typical, 0)
	worst := 0.0
	for j, residual := range w.Residual {
		worst = max(worst, math.Abs(residual)/w.DualSize(j, terms[j], objectiveSize))
		if reach > 0 {
			withRounding := math.Abs(residual) + 0x1p-52*terms[j]
			worst = max(worst, withRounding*typical[j]/reach)
		}
	}
	return worst
}
