package certificate

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/measure"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// A ray must be exact for a matrix whose entries differ by at most this share from the problem's.
const rayResidual = 1e-12

// leastGain is the share of its terms' magnitudes by which a ray must prove its case. It is far above rayResidual,
// so that a problem on the very edge, such as one with a single feasible point, is never taken for one beyond it.
const leastGain = 1e-9

var errShape = errors.New("it does not fit the problem")

// Infeasible checks Farkas multipliers (λ, ν): Dᵀλ + Bᵀν = 0, while ⟨λ, d⟩ + ⟨ν, y⟩ < 0 for every y that r allows.
// Any feasible x would make that sum 0.
func Infeasible(s *measure.Sizes, ray []float64) error {
	form := s.Pooled()
	if len(ray) != form.Dual {
		return errShape
	}
	ray = slices.Clone(ray)
	lambda, nu := ray[:len(s.RHS)], ray[len(s.RHS):]
	bound, terms := 0.0, 0.0
	add := func(term float64) {
		bound += term
		terms += math.Abs(term)
	}
	for i, d := range s.RHS {
		add(lambda[i] * d)
	}
	for first, term := range s.Penalty.Each() {
		switch r, own := prox.Must(term), nu[first:][:term.Size]; {
		case !r.IsSet():
			clear(own)
		case r.Kind == prox.Box:
			for i, v := range own {
				var product float64
				own[i], product = r.ConjugateOfEntry(i, v)
				add(product)
			}
		default:
			add(r.Conjugate(own))
		}
	}
	if !(-bound > leastGain*terms) {
		return errors.New("the multipliers do not make the bounds contradict each other")
	}
	residual, sizes := make([]float64, s.N), make([]float64, s.N)
	form.KT(residual, ray)
	linalg.AddTermSizesT(sizes, s.D, lambda)
	linalg.AddTermSizesT(sizes, s.B, nu)
	// A residual that is not rounding must leave the proof standing for variables 1/rayResidual times their sizes.
	lost := 0.0
	for j, v := range residual {
		if !(math.Abs(v) <= rayResidual*sizes[j]) {
			lost += math.Abs(v) * s.Variable[j] / rayResidual
		}
	}
	if !(lost < -bound) {
		return errors.New("the rows that the multipliers combine do not cancel")
	}
	return nil
}

// Unbounded checks that x is feasible, and that f falls linearly along the ray while r and the constraints allow it.
func Unbounded(s *measure.Sizes, x, ray []float64) error {
	if err := recedes(s, x, ray); err != nil {
		return err
	}
	for _, l := range s.Losses {
		rows := l.A
		if rows == nil {
			rows = l.Quadratic.Q
		}
		if l.RidgeCurves(ray) || l.Scale != 0 && !withinCone(rows, ray, nil, nil) {
			return errors.New("f curves along the ray")
		}
	}
	terms := 0.0
	for j, slope := range s.Slope {
		terms += math.Abs(slope * ray[j])
	}
	if !(-floats.Dot(s.Slope, ray) > leastGain*terms) {
		return errors.New("f does not fall along the ray")
	}
	return nil
}

// NoMinimiser checks that x is feasible, and that along the ray no row's logistic loss rises and one falls,
// while r and the constraints allow it. Every point is then beaten by one further along.
func NoMinimiser(s *measure.Sizes, x, ray []float64) error {
	if err := recedes(s, x, ray); err != nil {
		return err
	}
	falls := false
	for _, l := range s.Losses {
		if l.Kind != problem.Logistic || l.RidgeCurves(ray) || l.Linear != nil || l.Scale == 0 {
			return errors.New("f is not a logistic loss alone")
		}
		terms := linalg.TermSizes(l.A, ray)
		for i, product := range problem.Times(l.A, ray) {
			margin := l.Target[i] * product
			if !(margin >= -rayResidual*terms[i]) {
				return fmt.Errorf("the ray misclassifies row %d", i+1)
			}
			falls = falls || margin > leastGain*terms[i]
		}
	}
	if !falls {
		return errors.New("the ray separates no row")
	}
	return nil
}

// recedes checks that x is feasible, and that along the ray Dx stays and r does not grow.
func recedes(s *measure.Sizes, x, ray []float64) error {
	if len(x) != s.N || len(ray) != s.N {
		return errShape
	}
	r := prox.Must(s.Penalty)
	if !(s.Violation(r, x, 1).Share <= SharpResidual) {
		return errors.New("the ray does not start from a feasible point")
	}
	if !withinCone(s.D, ray, nil, nil) {
		return errors.New("the ray leaves Dx = d")
	}
	if r != nil {
		if lower, upper := r.FlatDirections(); !withinCone(s.B, ray, lower, upper) {
			return errors.New("r grows along the ray")
		}
	}
	return nil
}

// withinCone reports whether each entry of A·ray is 0, or on a side that is open. Nil sides are closed.
func withinCone(a linalg.Matrix, ray, lower, upper []float64) bool {
	terms := linalg.TermSizes(a, ray)
	for i, v := range problem.Times(a, ray) {
		open := lower != nil && (v < 0 && lower[i] < 0 || v > 0 && upper[i] > 0)
		if !open && !(math.Abs(v) <= rayResidual*terms[i]) {
			return false
		}
	}
	return true
}
