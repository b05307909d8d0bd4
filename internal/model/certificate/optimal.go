// Package certificate checks what a reference solver claims, from the problem's definition alone.
// It shares no code with a solver's iteration, and no change of units alters its verdicts.
package certificate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/measure"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// The limits of a certificate of optimality.
const (
	// MaxResidual bounds each constraint's violation and each entry of the dual residual, against that one's own size.
	MaxResidual = 1e-8
	// MaxBracket bounds what the residuals and the duality gap leave open of the optimum, against the optimum's size.
	MaxBracket = 1e-7
	// SharpResidual bounds the residuals of a point that is exact enough to measure distances from.
	SharpResidual = 1e-10

	// roundoff is the share of the size of a sum's terms that rounding them and adding them, in any order, may leave.
	roundoff = 0x1p-49
	// gradientRoundoff is the same for a gradient, in which the errors of two products meet.
	gradientRoundoff = 8 * roundoff
	// maxForgiven is the share of a program's optimum that may be put down to the gradient's rounding.
	// Far out along a ray of an unbounded program, that rounding hides the whole slope.
	maxForgiven = 1e-5
)

// Optimality is how near a point with its multipliers is to a saddle point.
type Optimality struct {
	// Objective is the Lagrangian's value. Its error is of second order, and holds no weight times the rounding of Bx.
	Objective float64
	// Size is the objective's magnitude, or what stands in for that of 0.
	Size float64
	// Primal and Dual are the worst relative violation and the worst relative entry of ∇f + Dᵀλ + Bᵀν.
	Primal, Dual float64
	// Penalty is the worst relative entry of Bx − prox_{tr}(Bx + tν), which is 0 if ν is a subgradient at Bx.
	Penalty float64
	// Bracket is the duality gap plus what each residual changes in the objective, over Size.
	Bracket float64
}

// Shortfall is the factor by which the point misses its worst limit, so at most 1 with a certificate.
func (o Optimality) Shortfall() float64 {
	return max(o.Primal/MaxResidual, o.Dual/MaxResidual, o.Bracket/MaxBracket)
}

// Residual is the largest of the three relative residuals.
func (o Optimality) Residual() float64 { return max(o.Primal, o.Dual, o.Penalty) }

// Sharp reports whether the point is certified and, beyond its objective, exact itself.
func (o Optimality) Sharp() bool { return o.Err() == nil && o.Residual() <= SharpResidual }

// Err names the first limit that is missed, or is nil.
func (o Optimality) Err() error {
	switch {
	case !(o.Primal <= MaxResidual):
		return fmt.Errorf("it breaks a constraint by %.1e of its size, above %.0e", o.Primal, MaxResidual)
	case !(o.Dual <= MaxResidual):
		return fmt.Errorf("its dual residual is %.1e, above %.0e", o.Dual, MaxResidual)
	case !(o.Bracket <= MaxBracket):
		return fmt.Errorf("it fixes the optimum to %.1e of its size, not to %.0e", o.Bracket, MaxBracket)
	}
	return nil
}

// Optimal measures x with the multipliers dual = (λ, ν). w is scratch space for the problem.
func Optimal(w *measure.Pair, x, dual []float64) Optimality {
	if len(x) != w.N || len(dual) != len(w.Dual) {
		nan := math.NaN()
		return Optimality{nan, nan, nan, nan, nan, nan}
	}
	w.Set(x, dual)
	equalities, gap := w.EqualitySlackness()
	o := Optimality{
		Objective: w.Loss() + equalities + floats.Dot(w.Nu(), w.Bx()) - w.Conjugate,
		Primal:    w.Violation(w.R, x, 1).Share,
	}
	terms := w.ResidualTerms()
	gap += dualGap(w, terms)
	if w.R != nil {
		var slackness float64
		o.Penalty, slackness = complementarity(w, terms, w.ObjectiveSize(x, o.Objective, 0))
		gap += slackness
	}
	rounding := roundoff * lagrangianTerms(w)
	o.Size = w.ObjectiveSize(x, o.Objective, 0)
	o.Bracket = max(gap-rounding, 0) / o.Size
	if zeroSize := w.ObjectiveSize(x, o.Objective, gap+rounding); zeroSize > o.Size { // the bracket holds 0
		o.Size, o.Bracket = zeroSize, max(gap-rounding, 0)/zeroSize
	}
	if hidden := hiddenByRounding(w, terms) / o.Size; w.IsProgram() && hidden > maxForgiven {
		o.Bracket = max(o.Bracket, hidden)
	}
	o.Dual = w.DualResidual(terms, o.Size)
	return o
}

// hiddenByRounding is the most that dualGap can forgive.
func hiddenByRounding(w *measure.Pair, terms []float64) float64 {
	sum := 0.0
	for j, v := range w.X {
		sum += gradientRoundoff * terms[j] * math.Abs(v)
	}
	return sum
}

// dualGap is what the dual residual, beyond its rounding, may change in the objective: to
// first order over a move as long as x, or over any move where f is strongly convex.
func dualGap(w *measure.Pair, terms []float64) float64 {
	firstOrder := 0.0
	for j, residual := range w.Residual {
		firstOrder += max(math.Abs(residual)-gradientRoundoff*terms[j], 0) * math.Abs(w.X[j])
	}
	if modulus := w.PlainModulus(); modulus > 0 {
		return min(firstOrder, floats.Dot(w.Residual, w.Residual)/(2*modulus))
	}
	return firstOrder
}

// lagrangianTerms is Σ|multiplier|·|K||x|, which the rounding of Kx is a share of.
func lagrangianTerms(w *measure.Pair) float64 {
	sum := 0.0
	for i, size := range slices.Concat(linalg.TermSizes(w.D, w.X), linalg.TermSizes(w.B, w.X)) {
		sum += math.Abs(w.Dual[i]) * size
	}
	return sum
}

// complementarity returns Optimality.Penalty, and the penalty's part of the duality gap.
func complementarity(w *measure.Pair, terms []float64, objectiveSize float64) (residual, slackness float64) {
	bx, nu := w.Bx(), w.Nu()
	// A row's step t is its size over that of its multiplier, which is taken from the entries of the dual residual that it enters.
	typical := w.Typical(w.X)
	sizes := linalg.TermSizes(w.B, typical)
	for j := range typical {
		typical[j] *= typical[j] * w.DualSize(j, terms[j], objectiveSize)
	}
	steps := linalg.TermSizes(w.B, typical)
	for i, size := range sizes {
		if size == 0 { // an empty row
			sizes[i] = cmp.Or(w.Penalty.Shape, 1)
			steps[i] = objectiveSize * sizes[i]
		}
		steps[i] = sizes[i] / (math.Abs(nu[i]) + steps[i]/(sizes[i]*sizes[i]))
	}
	w.R.Pool(sizes)
	w.R.Pool(steps)
	y := make([]float64, len(bx))
	for i := range y {
		y[i] = bx[i] + steps[i]*nu[i]
	}
	w.R.Prox(y, y, 1, steps)
	moved := 0.0
	for i := range y {
		residual = max(residual, math.Abs(y[i]-bx[i])/sizes[i])
		moved += math.Abs(nu[i] * (y[i] - bx[i]))
	}
	_, slackness = w.R.Slackness(bx, nu)
	// Under a heavy weight r(Bx) is mostly the rounding of Bx. y is as near as that, and exactly on r's kinks.
	if residual <= SharpResidual {
		_, atY := w.R.Slackness(y, nu)
		slackness = min(slackness, atY+moved)
	}
	return residual, slackness
}
