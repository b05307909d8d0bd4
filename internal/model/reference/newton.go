package reference

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// workBudget ends the search by a count of multiplications, not by a clock, so
// that whether a problem gets a certificate does not depend on the machine's load.
const workBudget = 4e10

// leastFactors is how many factorisations a search may need. A problem small enough
// to be dense always gets them; a larger one that cannot afford them is given up at once.
const leastFactors = 100

var errBudget = errors.New("the reference's budget of work ran out")

// point is x with its multipliers (λ, ν).
type point struct{ x, dual []float64 }

func (w point) clone() point { return point{slices.Clone(w.x), slices.Clone(w.dual)} }

// solver holds what the phases share: the scaling, the budget and the best point so far.
type solver struct {
	ctx context.Context
	*problem.Problem
	form  problem.Form // stacked: K = [D; B]
	r     *prox.Func
	split int // where ν begins in the multipliers

	// rowWeight and columnWeight put a row's residual and a move in x on the scale of f.
	rowWeight, columnWeight []float64
	lowRank                 *lowRank

	factors  int
	work     float64
	passWork float64 // of one gradient and one product each way
	kkt      *problem.KKT
	rounding problem.Residual
	best     point
	bestKKT  float64
}

func newSolver(ctx context.Context, p *problem.Problem) *solver {
	pooled := *p
	pooled.Mixing = nil
	form, _ := pooled.In(problem.Stacked)
	s := &solver{ctx: ctx, Problem: p, form: form, r: prox.Must(p.Penalty), split: len(p.RHS), kkt: problem.NewKKT(p), bestKKT: math.Inf(1)}
	s.best = point{make([]float64, p.N), make([]float64, form.Dual)}
	s.passWork = 10 * float64(p.N+form.Dual)
	matrices := []linalg.Matrix{p.D, p.B}
	for _, l := range p.Losses {
		matrices = append(matrices, l.Hessian(s.best.x).A)
	}
	for _, m := range matrices {
		if _, dense := m.(*linalg.Dense); dense {
			s.passWork += float64(m.Stored()) / 4
		} else if m != nil {
			s.passWork += 2 * float64(m.Stored())
		}
	}
	s.equilibrate()
	s.lowRank = newLowRank(s)
	return s
}

// spend counts a factorisation, and fails once the budget or the context has ended.
func (s *solver) spend(work float64) error {
	s.factors++
	s.work += work
	if s.work > workBudget && (s.factors > leastFactors || s.N > linalg.MaxDenseOrder) {
		return errBudget
	}
	return s.ctx.Err()
}

// offer keeps w if it is the best so far, and returns its KKT residual. A part that is mere rounding does not
// count: it would hide progress in the others, and let the order of a sum choose among the points.
func (s *solver) offer(w point) float64 {
	s.work += s.passWork
	parts := s.kkt.At(w.x, w.dual)
	gap := s.relativeGap(w)
	if s.rounding == (problem.Residual{}) && parts.Max() < mostRounding { // it hardly changes from here on
		s.rounding = s.kkt.Rounding(w.x, w.dual)
	}
	residual := beyondRounding(parts, s.rounding)
	if score := max(residual, gap/100); score < s.bestKKT {
		s.bestKKT = score
		copy(s.best.x, w.x)
		copy(s.best.dual, w.dual)
	}
	return residual
}

func (s *solver) relativeGap(w point) float64 {
	return floats.Norm(s.kkt.Gaps(w.x, w.dual), 1) / max(1, math.Abs(s.Objective(w.x)))
}

// hessian returns ∇²f(x) + diag(shift·columnWeight).
func (s *solver) hessian(x []float64, shift float64) linalg.System {
	system := linalg.System{Diagonal: floats.ScaleTo(make([]float64, s.N), shift, s.columnWeight)}
	for _, l := range s.Losses {
		system.Terms = append(system.Terms, l.Hessian(x))
		floats.AddConst(l.Ridge, system.Diagonal)
	}
	return system
}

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
			return f, s.spend(f.Work())
		}
	}
	system := s.hessian(x, shift)
	system.Terms = append(system.Terms, s.rowTerms(w.diagonal)...)
	if len(w.extra) > 0 {
		system.Terms = append(system.Terms, linalg.Term{A: linalg.Compact(multiply(w.vectors, s.B)), Scale: 1, Weight: w.extra})
	}
	system.MaxWork = workBudget / leastFactors
	// Rounding can spoil a matrix that is definite only just; a heavier diagonal costs speed, not accuracy.
	for system.Inflate = 1e-15; ; system.Inflate *= 30 {
		f, err := system.Factor()
		if err == nil {
			return f, s.spend(f.Work())
		}
		if !errors.Is(err, linalg.ErrNotDefinite) || system.Inflate > 1e-2 {
			return nil, err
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
