package reference

import (
	"runtime/debug"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// collectFrom is the order from which a dense factor is worth a collection.
const collectFrom = 2000

// isUnique tests whether f is strictly convex at the best point along every direction that keeps Dx = d.
func (s *search) isUnique() bool {
	if s.PlainModulus() > 0 {
		return true
	}
	if s.greatestRank()+len(s.RHS) < s.N {
		return false
	}
	weights := newWeights(s.Sizes, byCurvature(s.Sizes))
	system := s.hessian(s.best.x, linalg.Fill(s.N, 0))
	if s.D != nil {
		system.Terms = append(system.Terms, linalg.Term{A: s.D, Scale: 1, Weight: weights.row[:len(s.RHS)]})
	}
	system.Inflate = -1e-9
	floats.AddScaled(system.Diagonal, -1e-12, weights.column) // a logistic loss may flatten out without a minimum
	if s.N >= collectFrom && !s.IsProgram() {
		debug.FreeOSMemory() // Newton's factor is garbage by now, and as large as this one
	}
	_, err := system.Factor()
	return err == nil
}

// greatestRank bounds the rank of ∇²f by counting.
func (s *search) greatestRank() int {
	curved := floats.Count(func(v float64) bool { return v > 0 }, s.Curvature)
	rows := 0
	for _, l := range s.Losses {
		if l.A == nil {
			return curved
		}
		rows += linalg.Rows(l.A)
	}
	return min(curved, rows)
}

// hessian returns ∇²f(x) + diag(diagonal), and keeps that slice.
func (s *search) hessian(x, diagonal []float64) linalg.System {
	system := linalg.System{Diagonal: diagonal}
	for _, l := range s.Losses {
		system.Terms = append(system.Terms, l.Hessian(x))
		l.AddRidgeTo(system.Diagonal)
	}
	return system
}
