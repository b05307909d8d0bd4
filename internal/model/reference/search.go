package reference

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/pdbench/pdbench/internal/model/certificate"
	"github.com/pdbench/pdbench/internal/model/interior"
	"github.com/pdbench/pdbench/internal/model/measure"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// workBudget ends the search by a count of multiplications, not by a clock, so that
// whether a problem gets a certificate does not depend on the machine's load.
const workBudget = 4e10

var errBudget = errors.New("the search used up its budget of work")

// budget is shared by all the solves of one search.
type budget struct {
	ctx         context.Context
	work, limit float64
	// onSpend may be nil.
	onSpend func(share float64)
}

// spend fails once the budget or the context has ended.
func (b *budget) spend(work float64) error {
	b.work += work
	if b.onSpend != nil {
		b.onSpend(min(b.work/b.limit, 1))
	}
	if b.work > b.limit {
		return errBudget
	}
	return b.ctx.Err()
}

// point is x with its multipliers (λ, ν).
type point struct{ x, dual []float64 }

func (w point) clone() point { return point{slices.Clone(w.x), slices.Clone(w.dual)} }

// search keeps the best point that any method has found for one problem.
type search struct {
	*measure.Sizes
	*budget
	pair *measure.Pair
	// unique is known beforehand for a program.
	unique  bool
	best    point
	check   certificate.Optimality // of best
	factors int                    // that Newton's method has made
	// feasible is a point that meets the constraints, once one is known.
	feasible []float64
}

func newSearch(ctx context.Context, sizes *measure.Sizes, effort float64) *search {
	return searchWithin(&budget{ctx: ctx, limit: effort * workBudget}, sizes)
}

func searchWithin(b *budget, sizes *measure.Sizes) *search {
	s := &search{Sizes: sizes, budget: b, pair: sizes.NewPair()}
	s.best = s.origin()
	s.check = certificate.Optimality{Primal: math.Inf(1)}
	return s
}

func (s *search) origin() point {
	return point{make([]float64, s.N), make([]float64, len(s.pair.Dual))}
}

// offer keeps w if it is the best so far, and returns its check.
func (s *search) offer(w point) certificate.Optimality {
	check := certificate.Optimal(s.pair, w.x, w.dual)
	certified, had := check.Err() == nil, s.check.Err() == nil
	if certified && !had || certified == had && score(check) < score(s.check) {
		s.check = check
		copy(s.best.x, w.x)
		copy(s.best.dual, w.dual)
	}
	return check
}

// score is the largest relative residual, with the bracket brought to the same scale.
func score(check certificate.Optimality) float64 {
	return max(check.Residual(), check.Bracket*certificate.SharpResidual/certificate.MaxBracket)
}

func (s *search) run() claim {
	solve := s.solveByNewton
	if s.IsProgram() {
		solve = s.solveProgram
	}
	proof, err := solve()
	if proof != nil {
		return *proof
	}
	found := claim{Status: Optimal, X: s.best.x, Dual: s.best.dual, Unique: s.unique}
	if err != nil {
		found.Limit = err.Error()
	}
	return found
}

// solveProgram returns a proof that there is no solution, or else leaves its best point in s.
func (s *search) solveProgram() (*claim, error) {
	s.unique = s.isUnique()
	p := s.program()
	for attempt := range interior.Attempts {
		err := interior.Solve(p, attempt, interior.Search{Spend: s.spend, Polish: s.unique, Offer: func(w interior.Point) bool {
			check := s.offer(point{w.X, w.Y})
			if s.unique {
				return check.Sharp() && check.Shortfall() < programMargin
			}
			return check.Shortfall() < programMargin
		}})
		if s.check.Err() == nil {
			return nil, nil
		}
		if !interior.MayRetry(err) {
			return nil, err
		}
		if proof, err := s.disprove(attempt); proof != nil || err != nil {
			return proof, err
		}
	}
	return nil, s.newton()
}

// programMargin keeps the optimum's own error well below the usual tolerances of runs.
const programMargin = 0.02

// solveByNewton is solveProgram for every other problem.
func (s *search) solveByNewton() (*claim, error) {
	limit := s.newton()
	s.unique = s.check.Residual() < 1e-6 && s.isUnique()
	certified := s.check.Err() == nil
	if certified {
		s.feasible = s.best.x
	}
	// On data that are partly separable the residuals vanish too, far out along a direction in which f has become flat.
	if certified && (s.unique || !s.mayBeSeparable()) {
		return nil, nil
	}
	s.limit += s.limit / 4 // a problem without a solution may have taken the whole budget
	for attempt := range interior.Attempts {
		proof, err := s.disprove(attempt)
		if proof != nil {
			return proof, nil
		}
		if err != nil || certified && attempt > 0 {
			break
		}
	}
	return nil, limit
}

// program returns a problem for which IsProgram holds.
func (s *search) program() *interior.Program {
	p := &interior.Program{Q: linalg.NewSparse(s.N), C: s.Slope, A: s.rowsOfK(s.BoundedRows()), Size: s.Variable}
	p.Lower, p.Upper = s.CleanIntervals()
	for j := range s.N {
		p.Q.AddRow(s.ProgramObjective().Q, j, 1)
	}
	return p
}

// rowsOfK returns the leading rows of [D; B].
func (s *search) rowsOfK(count int) *linalg.Sparse {
	a := linalg.NewSparse(s.N)
	for i := range count {
		a.AddEntries(s.Row(i))
		a.EndRow()
	}
	return a
}
