package reference

import (
	"context"
	"fmt"
	"math"

	"github.com/pdbench/pdbench/internal/model/bracket"
	"github.com/pdbench/pdbench/internal/model/certificate"
	"github.com/pdbench/pdbench/internal/model/measure"
)

// The search for a bracket aims at narrowest. Past ampleWork it settles for what the runs need, and past bracketWork for what it has.
const (
	narrowest              = certificate.MaxBracket / 5
	ampleWork, bracketWork = 1e10, 2e11
	// leastStep is the work that a step counts as, since on a tiny problem its calls take longer than its arithmetic.
	leastStep = 1e5
)

// neededWidth leaves a run most of its tolerance.
func neededWidth(tol float64) float64 {
	const widest = 5e-6
	if tol == 0 {
		return widest
	}
	return min(max(tol/20, narrowest), widest)
}

// byBracket gives no Reason for a problem that it cannot take.
func byBracket(ctx context.Context, sizes *measure.Sizes, options Options) Solution {
	unknown := Solution{Status: Unknown, KKT: math.NaN()}
	p := sizes.Separate()
	if p == nil || sizes.IsProgram() {
		return unknown
	}
	needed := neededWidth(options.Tol)
	b := &budget{ctx: ctx, limit: options.Effort * bracketWork, onSpend: options.OnSpend}
	if suitsSecondOrder(sizes.Problem) { // that has failed, and the problem may have no solution
		b.limit /= 10
	}
	found := newCacheEntry(options.CacheDir, sizes.Problem, options.Effort, "bracket", needed).recall(ctx, func() claim {
		best, _ := bracket.Find(sizes, p, bracket.Search{
			Spend: func(work float64) error { return b.spend(max(work, leastStep)) },
			Enough: func(width float64) bool {
				if options.OnWidth != nil {
					options.OnWidth(width)
				}
				return width <= narrowest || width <= needed && b.work > options.Effort*ampleWork
			},
		})
		return claim{Status: Bracketed, X: best.X, Dual: best.Multipliers}
	})
	lower, upper := certificate.LowerBound(sizes, p, found.X, found.Dual), certificate.UpperBound(sizes, found.X)
	interval := certificate.NewBracket(sizes, found.X, lower, upper)
	width, reason := interval.Width(), errBudget.Error()+"; "+advice[errBudget.Error()]
	// Off images a wide bracket would only keep runs from converging by their own duality gap.
	if !(width < 1) || width > needed && !sizes.OnOperators() {
		unknown.Reason = reason
		if math.IsInf(upper, 1) {
			unknown.Reason = fmt.Sprintf("no feasible point was found, so there may be none; %s", reason)
		}
		return unknown
	}
	solution := Solution{Status: Optimal, KKT: math.NaN(), X: found.X, Objective: (lower + upper) / 2, Size: interval.Size, Bracket: &interval}
	if width > certificate.MaxBracket {
		solution.Status, solution.Reason = Bracketed, reason
	}
	return solution
}
