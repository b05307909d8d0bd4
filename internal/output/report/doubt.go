package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/pdbench/pdbench/internal/output/results"
)

// doubt is how far from a solution a run has converged. It is zero for every run that is not suspect.
type doubt struct{ objective, violation float64 }

// found reports whether the run is suspect.
func (d doubt) found() bool { return d != doubt{} }

func (s *Setting) problemOf(r *results.Run) *results.Problem {
	return s.Problems[slices.IndexFunc(s.Problems, func(p *results.Problem) bool { return p.ID == r.Problem })]
}

func (s *Setting) doubt(r *results.Run) doubt {
	if r.Status != results.Converged {
		return doubt{}
	}
	far := results.FarFrom(r.Stop.Tol)
	if r.Violation == nil { // the first release saved only the objectives, and no size for an optimum of 0
		ref := s.problemOf(r).Reference
		size := math.Abs(float64(ref.Objective))
		if size < 1e-9 {
			size = 1
		}
		if off := math.Abs(float64(r.Objective-ref.Objective)) / size; ref.HasOptimum() && off > far {
			return doubt{objective: off}
		}
	}
	switch {
	case !r.Suspect || r.Violation == nil:
		return doubt{}
	case r.ObjectiveError != nil && float64(*r.ObjectiveError) > far:
		return doubt{objective: float64(*r.ObjectiveError)}
	}
	return doubt{violation: float64(*r.Violation)}
}

// mark is the doubt in a cell of a table.
func (d doubt) mark() string {
	if d.objective > 0 {
		return fmt.Sprintf("suspect: %.0e off", d.objective)
	}
	return "suspect: infeasible"
}

func (d doubt) sentence() string {
	if d.objective > 0 {
		return fmt.Sprintf("its objective is off the certified optimum by a relative %.0e", d.objective)
	}
	return fmt.Sprintf("it breaks a constraint by %.0e of that one's size", d.violation)
}

// worstDoubt returns the gravest doubt of some runs, and how many of them are suspect.
func (s *Setting) worstDoubt(runs []*results.Run) (worst doubt, count int) {
	for _, r := range runs {
		if d := s.doubt(r); d.found() {
			worst = doubt{max(worst.objective, d.objective), max(worst.violation, d.violation)}
			count++
		}
	}
	return worst, count
}

// suspects counts a row's suspect runs.
func (v *View) suspects(row int) (count int) {
	for _, s := range v.Settings {
		_, own := s.worstDoubt(s.Cells[row])
		count += own
	}
	return count
}

// unsolvable returns the status of the setting's problems if none of them has a solution, and else "".
func (s *Setting) unsolvable() string {
	if slices.ContainsFunc(s.Problems, func(p *results.Problem) bool { return p.Metric != "" && !p.Reference.Unsolvable() }) {
		return ""
	}
	for _, p := range s.Problems {
		if p.Reference.Unsolvable() {
			return p.Reference.Status
		}
	}
	return ""
}

// leftOut says how many problems the rankings leave out, or is "".
func (v *View) leftOut() string {
	count := 0
	for _, p := range v.Problems {
		if p.Reference.Unsolvable() {
			count++
		}
	}
	switch count {
	case 0:
		return ""
	case 1:
		return "1 problem without a solution is left out"
	}
	return fmt.Sprintf("%d problems without a solution are left out", count)
}
