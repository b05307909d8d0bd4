// Package measure says how far a point is from feasible and from optimal, in terms that no change of units alters.
package measure

import (
	"cmp"
	"math"
	"slices"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
)

// Sizes gives each variable and each constraint the size that it has in the equilibrated problem, to stand in
// where it has none of its own. Rescaling a row, the objective or all of x rescales these sizes alike.
type Sizes struct {
	*problem.Problem
	// Variable has a size for each entry of x.
	Variable []float64
	// Constraint has a size for each leading row of K = [D; B] that constrains x.
	Constraint []float64
	// Curvature bounds the diagonal of ∇²f, and Slope is ∇f(0).
	Curvature, Slope []float64

	lower, upper []float64 // the problem's Intervals
	// noise has, for each of those rows, the magnitude up to which a bound is rounding that was left in the file.
	noise []float64
	// reach is the multiple of its size beyond which no datum accounts for a variable.
	reach float64
	// The Misfit of the losses and the terms, at the two shares that ObjectiveSize needs.
	unresolvedMisfit, standInMisfit float64
	// image is nil unless the problem is on operators. It then takes the place of Constraint and noise.
	image *imageSizes
}

// NewSizes equilibrates the constraints, and gives each group of variables that they or f connect the lower median of
// the sizes that its right-hand sides, its bounds and the loss suggest. So a huge one of them inflates no other.
// That takes the matrices' entries, so the sizes' own Problem has them stored, unless it is on operators.
func NewSizes(p *problem.Problem) *Sizes {
	var stored *problem.Problem
	if !p.OnOperators() {
		stored = p.Explicit()
	}
	p = cmp.Or(stored, p)
	s := &Sizes{Problem: p, Variable: make([]float64, p.N), Curvature: p.Curvatures(), Slope: make([]float64, p.N)}
	s.lower, s.upper = p.Intervals()
	p.Gradient(s.Slope, s.Variable)
	for _, l := range p.Losses {
		s.unresolvedMisfit += l.Misfit(unresolved)
		s.standInMisfit += l.Misfit(standIn)
	}
	if r := prox.Must(p.Penalty); r != nil {
		s.unresolvedMisfit += r.Misfit(unresolved)
		s.standInMisfit += r.Misfit(standIn)
	}
	if stored == nil {
		s.sizeImage()
		return s
	}
	rows := len(s.lower)
	if p.Penalty.Any(givesSizes) {
		rows = s.Pooled().Dual
	}
	s.Constraint, s.noise = make([]float64, rows), make([]float64, rows)
	s.equilibrate()
	groups := s.connect()
	level := s.levelsFromData(groups)
	s.levelsFromObjective(groups, level)
	s.rescale(groups, level)
	s.reach = s.largestForcing() / VanishingShare
	return s
}

// givesSizes reports whether a term has numbers in the units of its rows.
func givesSizes(r *prox.Penalty) bool { return r.IsSet() || r.Kind == prox.Hinge || r.Data() != nil }

// largestForcing is the most that a bound which x = 0 breaks exceeds its row's size by, and at least 1.
func (s *Sizes) largestForcing() float64 {
	largest := 1.0
	for i, lower := range s.lower {
		if size := s.Constraint[i]; size > 0 {
			largest = max(largest, lower/size, -s.upper[i]/size)
		}
	}
	return largest
}

// Typical returns the magnitudes of x, each at least its variable's size.
func (s *Sizes) Typical(x []float64) []float64 {
	typical := make([]float64, len(x))
	for j, v := range x {
		typical[j] = max(math.Abs(v), s.Variable[j])
	}
	return typical
}

// CleanIntervals is the problem's Intervals, with 0 for each bound that is mere rounding.
func (s *Sizes) CleanIntervals() (lower, upper []float64) {
	lower, upper = slices.Clone(s.lower), slices.Clone(s.upper)
	for _, bounds := range [][]float64{lower, upper} {
		for i, bound := range bounds {
			if math.Abs(bound) <= s.noise[i] {
				bounds[i] = 0
			}
		}
	}
	return lower, upper
}
