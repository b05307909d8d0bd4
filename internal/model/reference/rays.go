package reference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/interior"
	"github.com/pdbench/pdbench/internal/model/measure"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// rayProgram returns the directions, no longer than the variables' sizes, along which Dx stays and r does not grow.
func (s *search) rayProgram() *interior.Program {
	p := &interior.Program{A: s.rowsOfK(len(s.best.dual)), C: make([]float64, s.N), Size: s.Variable}
	p.Lower, p.Upper = make([]float64, len(s.RHS)), make([]float64, len(s.RHS))
	if s.Penalty != nil {
		lower, upper := s.pair.R.FlatDirections()
		p.Lower = append(p.Lower, lower...)
		p.Upper = append(p.Upper, upper...)
	}
	for j, size := range s.Variable {
		if s.Losses[0].RidgeAt(j) > 0 {
			size = 0
		}
		addBound(p, j, -size, size)
	}
	return p
}

// descentRays minimises the slope of a program's objective over the rays along which it does not curve.
func (s *search) descentRays() *interior.Program {
	p := s.rayProgram()
	p.C = s.Slope
	for j := range s.N {
		p.A.AddRow(s.ProgramObjective().Q, j, 1)
		p.Lower = append(p.Lower, 0)
		p.Upper = append(p.Upper, 0)
	}
	return p
}

// mayBeSeparable reports whether f is a logistic loss with nothing that plainly keeps x bounded.
func (s *search) mayBeSeparable() bool {
	if l := s.Losses[0]; l.Kind != problem.Logistic || s.PlainModulus() > 0 || l.Scale == 0 {
		return false
	}
	if s.Penalty == nil || !linalg.IsIdentity(s.B) {
		return true
	}
	lower, upper := s.pair.R.FlatDirections()
	return !slices.Equal(lower, upper)
}

// separatingRays maximises the sum of the margins over the rays that misclassify no row.
func (s *search) separatingRays() *interior.Program {
	p := s.rayProgram()
	for _, l := range s.Losses {
		for i, label := range l.Target {
			p.A.AddRow(l.A, i, label)
			p.Lower = append(p.Lower, 0)
			p.Upper = append(p.Upper, math.Inf(1))
		}
		l.A.AddMulVecT(p.C, l.Target)
	}
	floats.Scale(-1, p.C)
	return p
}

// findRay returns the claim that a solution of the program supports, or nil.
func (s *search) findRay(attempt int, status Status, p *interior.Program, check func(s *measure.Sizes, x, ray []float64) error) (*claim, error) {
	var proof *claim
	err := s.solveAuxiliary(p, attempt, func(w interior.Point) bool {
		for _, share := range cleanings {
			ray := cleaned(w.X, func(j int) float64 { return 1 / s.Variable[j] }, share)
			if check(s.Sizes, s.feasible, ray) == nil {
				proof = &claim{Status: status, X: s.feasible, Ray: ray}
				return true
			}
		}
		return false
	})
	return proof, err
}
