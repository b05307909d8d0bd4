// Package bracket looks for a feasible point and for multipliers that hold a problem's optimum closely between them.
// It needs only products, so it serves at any size. What it finds counts for nothing until package certificate has evaluated it.
package bracket

import (
	"math"
	"slices"

	"github.com/pdbench/pdbench/internal/model/certificate"
	"github.com/pdbench/pdbench/internal/model/measure"
	"github.com/pdbench/pdbench/internal/model/problem"
)

// Search says how long to go on.
type Search struct {
	// Spend counts work, in about the time of so many multiplications. An error ends the search.
	Spend func(work float64) error
	// Enough is told each new width, and ends the search by returning true.
	Enough func(width float64) bool
}

// Found has the best point, and the best multipliers of the separated problem's terms.
type Found struct {
	X, Multipliers []float64
	certificate.Bracket
}

// mendingShare bounds the work of making points feasible, in that of the steps.
const mendingShare = 0.3

type searcher struct {
	*iteration
	Search
	sizes *measure.Sizes
	best  Found
	// The two bounds are kept apart, since Bracket has neither until it has both.
	lower, upper      float64
	stepping, mending float64
}

// Find returns the narrowest bracket that it has seen, with the error that ended the search if one did.
func Find(sizes *measure.Sizes, p *problem.Separated, search Search) (Found, error) {
	s := &searcher{iteration: newIteration(sizes, p), Search: search, sizes: sizes, lower: math.Inf(-1), upper: math.Inf(1)}
	for {
		restarts := s.step()
		s.stepping += s.stepWork
		err := s.Spend(s.stepWork)
		if err != nil || restarts && s.mending <= mendingShare*s.stepping {
			before := s.mending
			s.offer()
			_ = s.Spend(s.mending - before) // the next step finds out
			if s.Enough(s.best.Width()) {
				return s.best, nil
			}
		}
		if err != nil {
			return s.best, err
		}
	}
}

// evaluationSteps is about what evaluating both bounds costs, in steps.
const evaluationSteps = 8

// offer mends the last image, and keeps each of its two parts if that improves its bound.
func (s *searcher) offer() {
	s.mending += evaluationSteps * s.stepWork
	x := slices.Clone(s.image.x)
	s.mending += s.mendPoint(x)
	if upper := certificate.UpperBound(s.sizes, x); upper < s.upper || s.best.X == nil {
		s.upper, s.best.X = upper, x
	}
	nu := slices.Clone(s.image.nu)
	s.mending += s.mendMultipliers(nu)
	if lower := certificate.LowerBound(s.sizes, s.Separated, s.best.X, nu); lower > s.lower {
		s.lower, s.best.Multipliers = lower, nu
	}
	s.best.Bracket = certificate.NewBracket(s.sizes, s.best.X, s.lower, s.upper)
}
