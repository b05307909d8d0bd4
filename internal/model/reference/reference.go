// Package reference finds a problem's optimum, or proves that it has none, by second-order methods
// that share no iteration with any plugin. It accepts a claim only on the check of package certificate.
package reference

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/pdbench/pdbench/internal/model/certificate"
	"github.com/pdbench/pdbench/internal/model/measure"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// Status is what is known of a problem's solution.
type Status string

// The statuses. All but Unknown come with a certificate.
const (
	Optimal     Status = "optimal"
	Infeasible  Status = "infeasible"
	Unbounded   Status = "unbounded"
	NoMinimiser Status = "no-minimiser"
	Unknown     Status = "unknown"
)

// Solution is the outcome of the search.
type Solution struct {
	Status Status
	// Reason says, for Unknown, which limit was met and what can be done.
	Reason string
	// KKT is the KKT residual of the best point, or NaN where there is no solution.
	KKT float64

	// The rest is set for Optimal.
	X, Dual   []float64
	Objective float64
	// Size is what errors in the objective are measured against: its magnitude, unless that is 0.
	Size float64
	// Unique says that the minimiser is proved to be the only one, and Sharp that X is exact enough to measure distances from.
	Unique, Sharp bool
}

// Unsolvable reports whether the problem is proved to have no solution.
func (s Solution) Unsolvable() bool { return s.Status != Optimal && s.Status != Unknown }

// Options say how far to search, and where to keep what is found.
type Options struct {
	// CacheDir may be "" for no cache.
	CacheDir string
	// Effort multiplies the budget of work; 0 means 1.
	Effort float64
	// OnSpend, if set, is told the share of the budget that has been used.
	OnSpend func(share float64)
}

// claim is what the search produces and the cache keeps. It is trusted only after certify.
type claim struct {
	Status  Status
	X, Dual []float64
	// Ray is Farkas's multipliers, or the direction in which the objective falls from X.
	Ray    []float64
	Unique bool
	// Limit is what ended the search early, if anything did.
	Limit string
}

// Solve returns the reference for the sizes' problem. It fails only if ctx ends.
func Solve(ctx context.Context, sizes *measure.Sizes, options Options) (Solution, error) {
	effort := cmp.Or(options.Effort, 1)
	entry := newCacheEntry(options.CacheDir, sizes.Problem, effort)
	found, cached := entry.load()
	if !cached {
		s := newSearch(ctx, sizes, effort)
		s.onSpend = options.OnSpend
		found = s.run()
		if ctx.Err() != nil {
			return Solution{}, ctx.Err()
		}
		entry.store(found)
	}
	return certify(sizes, found), nil
}

// certify judges a claim from the problem's definition alone.
func certify(sizes *measure.Sizes, found claim) Solution {
	solution := Solution{Status: found.Status, KKT: math.NaN()}
	var err error
	switch found.Status {
	case Infeasible:
		err = certificate.Infeasible(sizes, found.Ray)
	case Unbounded:
		err = certificate.Unbounded(sizes, found.X, found.Ray)
	case NoMinimiser:
		err = certificate.NoMinimiser(sizes, found.X, found.Ray)
	default:
		check := certificate.Optimal(sizes.NewPair(), found.X, found.Dual)
		if !math.IsNaN(check.Primal) {
			solution.KKT = problem.NewKKT(sizes.Problem).At(found.X, found.Dual).Max()
		}
		err = check.Err()
		if err == nil && found.Status == Optimal {
			return Solution{Status: Optimal, KKT: solution.KKT, X: found.X, Dual: found.Dual,
				Objective: check.Objective, Size: check.Size, Unique: found.Unique, Sharp: check.Sharp()}
		}
	}
	if err != nil || found.Status == Unknown {
		solution.Status, solution.Reason = Unknown, explain(found.Limit, err)
	}
	return solution
}

// advice says what a user can do about each limit.
var advice = map[string]string{
	errBudget.Error():          "--reference-effort 10 allows ten times as much",
	linalg.ErrTooLarge.Error(): "a smaller or sparser problem can be certified",
	"":                         "that happens where rows are nearly dependent or the problem is nearly infeasible, so removing such rows or adding a small ridge may help",
}

func explain(limit string, failure error) string {
	reason := cmp.Or(limit, "the search reached the limit of floating point")
	if failure != nil && limit != linalg.ErrTooLarge.Error() {
		reason += fmt.Sprintf(", and its best point fails the check: %v", failure)
	}
	return reason + "; " + cmp.Or(advice[limit], advice[""])
}
