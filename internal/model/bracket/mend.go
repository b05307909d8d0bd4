package bracket

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/certificate"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
)

const mostProjections = 200

// mendPoint moves x into the terms' sets, by Polyak's steps on half its squared distance from them. It returns its work.
func (s *searcher) mendPoint(x []float64) (work float64) {
	if !slices.ContainsFunc(s.terms, func(t term) bool { return t.Constrains() }) {
		return 0
	}
	r, gradient := prox.Must(s.sizes.Penalty), make([]float64, len(x))
	for range mostProjections {
		work += 2 * s.stepWork
		if s.sizes.Violation(r, x, 1).Share <= certificate.SharpResidual/10 {
			break
		}
		clear(gradient)
		squares := 0.0
		for _, t := range s.terms {
			if outside := t.outside(x); outside != nil {
				squares += floats.Dot(outside, outside)
				floats.Scale(1/t.norm, outside)
				t.B.AddMulVecT(gradient, outside)
			}
		}
		floats.AddScaled(x, -squares/floats.Dot(gradient, gradient), gradient)
		if s.box != nil {
			s.box.Prox(x, x, 1, nil)
		}
	}
	return work
}

// outside returns Bx less the nearest point that the term allows, over ‖B‖. It is nil for a term that allows all.
func (t term) outside(x []float64) []float64 {
	if !t.Constrains() {
		return nil
	}
	y, nearest := make([]float64, t.Size), make([]float64, t.Size)
	t.B.MulVec(y, x)
	t.r.Prox(nearest, y, 1e-200, nil) // the prox's limit for short steps is that point
	floats.Sub(y, nearest)
	floats.Scale(1/t.norm, y)
	return y
}

const (
	mendingRounds, mendingTol, mendingPasses = 3, 1e-8, 300
	// A change of a smooth term's multipliers costs the bound only its square, so those take more of it.
	smoothShare = 10
)

// mendMultipliers changes ν as little as it can so that no slope leads out to where nothing holds x back. It returns its work.
func (s *searcher) mendMultipliers(nu []float64) (work float64) {
	var solver *operator.Normal
	for range mendingRounds {
		excess := s.excessSlope(nu)
		if excess == nil {
			break
		}
		if solver == nil {
			solver = s.mendingSolver()
		}
		solver.Solve(excess)
		for _, t := range s.terms {
			change, rows := make([]float64, t.Size), t.mendingRows()
			t.B.MulVec(change, excess)
			if rows.Weight != nil {
				floats.Mul(change, rows.Weight)
			}
			floats.AddScaled(t.Of(nu), -rows.Scale, change)
		}
	}
	if solver == nil {
		return 0
	}
	floats.Scale(s.shrinkage(nu), nu)
	return float64(2*solver.Passes+4*evaluationSteps) * s.stepWork
}

// excessSlope returns the entries of ΣBₖᵀνₖ + ∇g(0) that lead out, or nil if they are no more than rounding.
func (s *searcher) excessSlope(nu []float64) []float64 {
	slope := make([]float64, len(s.slope))
	s.adjoint(slope, nu)
	floats.Add(slope, s.slope)
	for j, pull := range slope {
		lower, upper := s.Bounds(j)
		if s.Curvature[j] > 0 || pull > 0 && !math.IsInf(lower, -1) || pull < 0 && !math.IsInf(upper, 1) {
			slope[j] = 0
		}
	}
	size := 0.0
	for _, t := range s.terms {
		size = max(size, t.norm*linalg.MaxAbs(t.Of(nu)))
	}
	if !(linalg.MaxAbs(slope) > certificate.SharpResidual/100*size) {
		return nil
	}
	return slope
}

// mendingSolver solves with ∇²g + ΣBₖᵀWₖBₖ, where Wₖ says how much of the change each term takes.
func (s *searcher) mendingSolver() *operator.Normal {
	var rows []linalg.Term
	for _, t := range s.terms {
		rows = append(rows, t.mendingRows())
	}
	solver := operator.NewNormal(s.sizes.Image, slices.Clone(s.Curvature), rows, mendingTol)
	if solver.CG != nil {
		solver.CG.Limit = mendingPasses
	}
	return solver
}

// mendingRows gives no weight to multipliers that must keep a sign, since shrinking could not bring them back.
func (t term) mendingRows() linalg.Term {
	rows := linalg.Term{A: t.B, Scale: t.sigma}
	switch {
	case t.Kind == prox.Hinge, t.Kind == prox.Box && math.IsInf(linalg.MaxAbs(t.Lower)+linalg.MaxAbs(t.Upper), 1):
		rows.Scale = 0
	case t.Kind == prox.Squares, t.Kind == prox.KL, t.Kind == prox.Box:
		rows.Scale *= smoothShare
	}
	if prox.KindNamed(t.Kind).Separable() {
		rows.Weight = t.Weights
	}
	return rows
}

// shrinkage returns about the largest factor, up to 1, that brings all of ν to where r* is finite.
func (s *searcher) shrinkage(nu []float64) float64 {
	factor := 1.0
	for _, t := range s.terms {
		own, nearest := t.Of(nu), make([]float64, t.Size)
		for range 20 {
			t.r.Conjugate(floats.ScaleTo(nearest, factor, own))
			size := linalg.MaxAbs(nearest)
			floats.AddScaled(nearest, -factor, own)
			beyond := linalg.MaxAbs(nearest) / size
			if !(beyond > 1e-14) {
				break
			}
			factor /= 1 + 1.5*beyond
		}
	}
	return factor
}
