// Package reference finds a problem's optimum, or proves that it has none, by second-order methods. Where those
// are out of reach it brackets the optimum. It accepts a claim only on the check of package certificate.
package reference

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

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
	Bracketed   Status = "bracketed" // less closely than certificate.MaxBracket
	Infeasible  Status = "infeasible"
	Unbounded   Status = "unbounded"
	NoMinimiser Status = "no-minimiser"
	Unknown     Status = "unknown"
)

// Solution is the outcome of the search.
type Solution struct {
	Status Status
	// Reason says, for Unknown and Bracketed, which limit was met and what can be done.
	Reason string
	// KKT is the KKT residual of the best point, or NaN where there is no solution.
	KKT float64

	// The rest is set for Optimal and Bracketed. A bracket leaves Dual nil, and its Objective is its middle.
	X, Dual   []float64
	Objective float64
	// Size is what errors in the objective are measured against: its magnitude, unless that is 0.
	Size float64
	// Unique says that the minimiser is proved to be the only one, and Sharp that X is exact enough to measure distances from.
	Unique, Sharp bool
	// Bracket is nil where a second-order method has found the optimum.
	Bracket *certificate.Bracket
}

// HasOptimum reports whether Objective is known.
func (s Solution) HasOptimum() bool { return s.Status == Optimal || s.Status == Bracketed }

// Unsolvable reports whether the problem is proved to have no solution.
func (s Solution) Unsolvable() bool { return !s.HasOptimum() && s.Status != Unknown }

// Options say how far to search, and where to keep what is found.
type Options struct {
	// CacheDir may be "" for no cache.
	CacheDir string
	// Effort multiplies the budget of work; 0 means 1.
	Effort float64
	// Tol is the runs' tolerance, which a bracket must be well within. It may be 0.
	Tol float64
	// OnSpend, if set, is told the share of the budget that has been used, and OnWidth how far a bracket has closed.
	OnSpend, OnWidth func(share float64)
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
	options.Effort = cmp.Or(options.Effort, 1)
	methods := []func(context.Context, *measure.Sizes, Options) Solution{bySecondOrder, byBracket}
	if !suitsSecondOrder(sizes.Problem) {
		slices.Reverse(methods)
	}
	solution := methods[0](ctx, sizes, options)
	// A transform's data have rounding of the whole image's size, which makes a coefficient that must be 0 contradict itself.
	mayBeRounding := solution.Status == Infeasible && sizes.OnOperators()
	if (solution.Status == Unknown || mayBeRounding) && ctx.Err() == nil {
		if second := methods[1](ctx, sizes, options); second.Status != Unknown || solution.Status == Unknown && solution.Reason == "" {
			solution = second
		}
	}
	return solution, ctx.Err()
}

// The most pixels at which Newton's method comes first. Its factors fill in with wide operators, and with groups.
const (
	fewPixels, mostWithGroups, mostWithEntries = 1 << 10, 160 * 160, 384 * 384
)

func suitsSecondOrder(p *problem.Problem) bool {
	switch {
	case !p.OnOperators() || p.N <= fewPixels:
		return true
	case !linalg.Narrow(p.Losses[0].A, p.B, p.D):
		return false
	case p.Image.Height == 1 || p.Penalty == nil:
		return true
	case !p.Penalty.IsPlain():
		return false
	}
	return linalg.IsIdentity(p.B) || p.N <= mostWithGroups || p.N <= mostWithEntries && p.Penalty.Starts == nil
}

// mostEntries is the size of operator beyond which Newton's method is not tried.
const mostEntries = 1 << 23

func bySecondOrder(ctx context.Context, sizes *measure.Sizes, options Options) Solution {
	if sizes.OnOperators() {
		isLarge := func(a linalg.Matrix) bool { return linalg.IsImplicit(a) && a.Stored() > mostEntries }
		if slices.ContainsFunc([]linalg.Matrix{sizes.Losses[0].A, sizes.B, sizes.D}, isLarge) {
			return Solution{Status: Unknown, KKT: math.NaN(), Reason: explain(linalg.ErrTooLarge.Error(), nil)}
		}
		sizes = measure.NewSizes(sizes.Explicit())
	}
	found := newCacheEntry(options.CacheDir, sizes.Problem, options.Effort).recall(ctx, func() claim {
		s := newSearch(ctx, sizes, options.Effort)
		s.onSpend = options.OnSpend
		return s.run()
	})
	return certify(sizes, found)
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
