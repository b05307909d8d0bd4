package reference

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/certificate"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// The scores at which the search ends, and at which a polish that is under way does.
const (
	goal  = 1e-13
	floor = 2e-15
)

// leastFactors is how many factorisations a search may need. A problem small enough
// to be dense always gets them; a larger one that cannot afford them is given up at once.
const leastFactors = 100

// solver holds what the phases of Newton's method share.
type solver struct {
	*search
	form  problem.Form // stacked: K = [D; B]
	r     *prox.Func
	split int // where ν begins in the multipliers

	rowWeight, columnWeight []float64 // see weights
	// At most one of these is set, where the Newton system has a cheaper form than its own.
	lowRank *lowRank
	wide    *wide

	passWork float64 // of one gradient and one product each way
}

func newSolver(search *search, scale scaling) *solver {
	w := newWeights(search.Sizes, scale(search.Sizes))
	s := &solver{search: search, form: search.Pooled(), r: search.pair.R, split: len(search.RHS), rowWeight: w.row, columnWeight: w.column}
	s.passWork = 10 * float64(s.N+s.form.Dual)
	matrices := []linalg.Matrix{s.D, s.B}
	for _, l := range s.Losses {
		matrices = append(matrices, l.Hessian(s.best.x).A)
	}
	for _, m := range matrices {
		if _, dense := m.(*linalg.Dense); dense {
			s.passWork += float64(m.Stored()) / 4
		} else if m != nil {
			s.passWork += 2 * float64(m.Stored())
		}
	}
	s.wide = newWide(s)
	if s.wide == nil {
		s.lowRank = newLowRank(s)
	}
	return s
}

// newton runs Newton's method under each scaling, until a point is certified.
func (s *search) newton() error {
	for _, scale := range scalings {
		if err := newSolver(s, scale).solve(); err != nil || s.check.Err() == nil {
			return err
		}
	}
	return nil
}

func (s *solver) solve() error {
	if s.suitsInterior() {
		w, err := s.solveByInterior()
		if err == nil {
			err = s.polish(w, 1, firstProximal)
		}
		if err != nil || s.check.Sharp() {
			return err
		}
	}
	return s.solveByMultipliers()
}

// charge counts a factorisation, and fails once the budget or the context has ended.
func (s *solver) charge(f linalg.Factor) error {
	s.factors++
	err := s.spend(f.Work())
	if errors.Is(err, errBudget) && s.factors <= leastFactors && (s.N <= linalg.MaxDenseOrder || s.wide != nil) {
		return s.ctx.Err()
	}
	return err
}

// propose is offer, with its work counted.
func (s *solver) propose(w point) certificate.Optimality {
	s.work += 4 * s.passWork
	return s.offer(w)
}

// bestScore is that of the best point so far.
func (s *solver) bestScore() float64 { return score(s.check) }

// rowTerms returns Kᵀ·diag(weight)·K.
func (s *solver) rowTerms(weight []float64) []linalg.Term {
	var terms []linalg.Term
	if s.D != nil {
		terms = append(terms, linalg.Term{A: s.D, Scale: 1, Weight: weight[:s.split]})
	}
	if s.B != nil && len(weight) > s.split {
		terms = append(terms, linalg.Term{A: s.B, Scale: 1, Weight: weight[s.split:]})
	}
	return terms
}

// curvature is a symmetric matrix W on the rows of K: a diagonal, plus rank-one terms on the rows of B.
type curvature struct {
	diagonal []float64
	vectors  *linalg.Sparse
	extra    []float64
}

// newtonFactor factorises ∇²f(x) + diag(shift·columnWeight) + KᵀWK.
func (s *solver) newtonFactor(x []float64, shift float64, w curvature) (linalg.Factor, error) {
	if s.lowRank != nil && len(w.extra) == 0 {
		if f, err := s.lowRank.factor(w.diagonal); err == nil {
			return f, s.charge(f)
		}
	}
	if s.wide != nil {
		f, err := s.wide.factor(x, shift, w)
		if err != nil {
			return nil, err
		}
		return f, s.charge(f)
	}
	system := s.hessian(x, floats.ScaleTo(make([]float64, s.N), shift, s.columnWeight))
	system.Terms = append(system.Terms, s.rowTerms(w.diagonal)...)
	if len(w.extra) > 0 {
		system.Terms = append(system.Terms, linalg.Term{A: linalg.Compact(multiply(w.vectors, s.B)), Scale: 1, Weight: w.extra})
	}
	system.MaxWork = s.limit / leastFactors
	f, err := factorInflated(system)
	if errors.Is(err, linalg.ErrTooCostly) {
		err = errBudget
	}
	if err != nil {
		return nil, err
	}
	return f, s.charge(f)
}

// factorInflated makes the diagonal heavier until rounding no longer spoils a matrix that is definite only just. That costs speed, not accuracy.
func factorInflated(system linalg.System) (linalg.Factor, error) {
	for system.Inflate = 1e-15; ; system.Inflate *= 30 {
		f, err := system.Factor()
		if !errors.Is(err, linalg.ErrNotDefinite) || system.Inflate > 1e-2 {
			return f, err
		}
	}
}

// primalStep sets dx = −M⁻¹(∇f(x) + Kᵀ·dual).
func (s *solver) primalStep(m linalg.Factor, dx, x, dual []float64) {
	s.Gradient(dx, x)
	for _, t := range s.rowTerms(dual) {
		t.A.AddMulVecT(dx, t.Weight)
	}
	floats.Scale(-1, dx)
	m.Solve(dx)
}

// multiply returns AB.
func multiply(a *linalg.Sparse, b linalg.Matrix) *linalg.Sparse {
	_, cols := b.Dims()
	product := linalg.NewSparse(cols)
	sums := make([]float64, cols)
	seen := make([]bool, cols)
	var touched []int32
	for i := range a.Rows {
		rows, weights := a.Row(i)
		for k, row := range rows {
			index, value := b.Row(int(row))
			for l, j := range index {
				sums[j] += weights[k] * value[l]
				if !seen[j] {
					seen[j] = true
					touched = append(touched, j)
				}
			}
		}
		slices.Sort(touched)
		for _, j := range touched {
			product.Add(int(j), sums[j])
			sums[j], seen[j] = 0, false
		}
		touched = touched[:0]
		product.EndRow()
	}
	return product
}
