// Package judge measures iterates by a metric, and says whether they have solved the problem.
package judge

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/pdbench/pdbench/internal/model/certificate"
	"github.com/pdbench/pdbench/internal/model/measure"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/reference"
	"github.com/pdbench/pdbench/internal/output/results"
)

// Subject is a problem with its reference and its metric, shared by all runs on it.
type Subject struct {
	*measure.Sizes
	Reference reference.Solution
	// Metric is one of results.Metrics, and Note says why where that is not plain.
	Metric, Note string

	// guarded says that the metric is a distance that pdbench chose for a program, where one small row can be lost in it.
	guarded bool
	program func() *program
}

// guardFactor is how many times the tolerance the gap may be, where a guarded distance has met it.
const guardFactor = 10

// CheckMetric refuses a metric that has no meaning on the problem.
func CheckMetric(p *problem.Problem, metric string) error {
	if metric == results.Objective && p.Constrained() {
		return errors.New("the metric objective is for problems without constraints, since a point that breaks them can beat the optimum; use gap")
	}
	return nil
}

// NewSubject settles the metric. wanted may be results.Auto.
func NewSubject(sizes *measure.Sizes, solution reference.Solution, wanted string) *Subject {
	s := &Subject{Sizes: sizes, Reference: solution}
	s.Metric, s.Note = s.choose(wanted)
	s.guarded = wanted == results.Auto && s.Metric == results.Distance && s.IsProgram()
	s.program = sync.OnceValue(func() *program { return newProgram(sizes) })
	return s
}

var whyUnsolvable = map[reference.Status]string{
	reference.Infeasible:  "the problem is infeasible: no x meets its constraints",
	reference.Unbounded:   "the problem is unbounded: the objective falls without end",
	reference.NoMinimiser: "the problem has no minimiser: some rows are separable, so the loss keeps falling as x grows (a ridge would give it one)",
}

func (s *Subject) choose(wanted string) (metric, note string) {
	ref := s.Reference
	needsReference := wanted == results.Auto || wanted == results.Distance || wanted == results.Objective
	fallback := wanted
	if needsReference {
		fallback = results.Gap
	}
	const byGap = ", so runs are judged by the gap"
	switch {
	case ref.Unsolvable():
		return fallback, whyUnsolvable[ref.Status] + ", so no run can converge"
	case ref.Status == reference.Unknown && fallback == results.Gap:
		return fallback, "the reference has no certificate, so runs are judged by their own duality gap: " + ref.Reason
	case ref.Status == reference.Unknown:
		return fallback, "the reference has no certificate, so nothing checks the objective of a converged run: " + ref.Reason
	case !needsReference || wanted == results.Objective:
		return wanted, ""
	case ref.Bracket != nil && wanted == results.Distance:
		return results.Gap, "the reference is a bracket on the optimum, which does not fix x*" + byGap
	case ref.Bracket != nil:
		return results.Gap, ""
	case s.solvedAtStart():
		return results.Gap, "the solution is the start point x = 0" + byGap
	case ref.Unique && ref.Sharp:
		return results.Distance, ""
	case wanted == results.Auto:
		return results.Gap, ""
	case ref.Unique:
		return results.Distance, "the reference fixes the optimum, but x* less exactly, so a small distance may never be met"
	}
	return results.Distance, "the minimiser may not be unique, so a run may end at another one and never count as converged"
}

// solvedAtStart reports whether x* is 0, but for the reference's own error. A distance relative to it then means nothing.
func (s *Subject) solvedAtStart() bool {
	for j, v := range s.Reference.X {
		if math.Abs(v) > 10*certificate.SharpResidual*s.Variable[j] {
			return false
		}
	}
	return true
}

// TooWide says why no run can meet a tolerance that is finer than the bracket, or is "".
func (s *Subject) TooWide(tol float64) string {
	b := s.Reference.Bracket
	if b == nil || tol == 0 || s.Metric != results.Gap && s.Metric != results.Objective {
		return ""
	}
	width := b.Width()
	if s.Metric == results.Objective {
		width *= b.Size
	}
	if width < tol {
		return ""
	}
	return fmt.Sprintf("the optimum is bracketed only to %.1e, so no run can be shown to meet the tolerance %.0e; %s",
		width, tol, cmp.Or(s.Reference.Reason, "a bracket goes no further"))
}
