// Package reference finds a problem's optimum by second-order methods that
// share no iteration with any plugin, and accepts it only on a separate check.
package reference

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/problem"
)

// Bounds on the KKT residual.
const (
	Strict = 1e-10
	// Loose is for the badly scaled programs of the public QP collections.
	Loose = 1e-8

	goal  = 1e-12 // the search ends here …
	floor = 1e-14 // … but a polish that is under way goes on to here
	// maxGap bounds the residuals' effect on the objective, relative to it.
	maxGap = 1e-7
)

// Solution is the outcome of the search. Without a certificate only KKT and Reason are set.
type Solution struct {
	Certified bool
	X, Dual   []float64
	Objective float64
	KKT       float64
	// Unique says that the minimiser is proved to be the only one.
	Unique bool
	// Reason says why there is no certificate.
	Reason string
}

// attempt is what the search produces and the cache keeps. It is trusted only after certify.
type attempt struct {
	X, Dual []float64
	Unique  bool
	Stopped string
}

// Solve returns the reference for p, from the cache folder if it is there; "" means no cache.
// It fails only if ctx ends.
func Solve(ctx context.Context, p *problem.Problem, bound float64, cacheDir string) (Solution, error) {
	entry := newCacheEntry(cacheDir, p)
	if found, ok := entry.load(); ok {
		return certify(p, found, bound), nil
	}
	found := search(ctx, p)
	if ctx.Err() != nil {
		return Solution{}, ctx.Err()
	}
	entry.store(found)
	return certify(p, found, bound), nil
}

func search(ctx context.Context, p *problem.Problem) attempt {
	s := newSolver(ctx, p)
	var stopped string
	if err := s.solve(); err != nil {
		stopped = err.Error()
	}
	return attempt{s.best.x, s.best.dual, s.bestKKT < 1e-6 && s.isUnique(), stopped}
}

func (s *solver) solve() error {
	if s.suitsInterior() {
		w, err := s.solveByInterior()
		if err == nil {
			err = s.polish(w)
		}
		if err != nil || s.bestKKT < Strict {
			return err
		}
	}
	return s.solveByMultipliers()
}

// isUnique tests whether f is strictly convex at the optimum along every direction that keeps Dx = d.
func (s *solver) isUnique() bool {
	system := s.hessian(s.best.x, 0)
	if s.lowRank != nil || floats.Min(system.Diagonal) > 0 {
		return true
	}
	system.Terms = append(system.Terms, s.rowTerms(s.rowWeight[:s.split])...)
	system.Inflate = -1e-9
	floats.AddScaled(system.Diagonal, -1e-12, s.columnWeight) // a logistic loss may flatten out without a minimum
	_, err := system.Factor()
	return err == nil
}

// certify judges a point from the problem's definition alone.
func certify(p *problem.Problem, found attempt, bound float64) Solution {
	kkt := problem.NewKKT(p)
	residual, objective := kkt.At(found.X, found.Dual), p.Objective(found.X)
	gap := floats.Norm(kkt.Gaps(found.X, found.Dual), 1) / max(1, math.Abs(objective))
	solution := Solution{KKT: residual.Max()}
	switch {
	case !(solution.KKT <= bound) && !(beyondRounding(residual, kkt.Rounding(found.X, found.Dual)) <= bound):
		solution.Reason = fmt.Sprintf("its best KKT residual is %.1e, above %.0e", solution.KKT, bound)
	case !(gap <= maxGap):
		solution.Reason = fmt.Sprintf("its residuals may move the objective by %.1e of its size", gap)
	default:
		return Solution{true, found.X, found.Dual, objective, solution.KKT, found.Unique, ""}
	}
	if found.Stopped != "" {
		solution.Reason = found.Stopped + "; " + solution.Reason
	}
	return solution
}

// mostRounding is the largest residual that is ever put down to rounding.
const mostRounding = 1e-6

// beyondRounding returns the largest of the residuals that rounding alone does not explain.
func beyondRounding(residual, rounding problem.Residual) float64 {
	unexplained := func(value, allowed float64) float64 {
		if value <= min(allowed, mostRounding) {
			return 0
		}
		return value
	}
	return max(unexplained(residual.Stationarity, rounding.Stationarity),
		unexplained(residual.Equality, rounding.Equality), unexplained(residual.Penalty, rounding.Penalty))
}
