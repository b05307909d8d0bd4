// Package scaling rewrites a problem in units that suit a first-order method.
//
// With x = Sx̃, and the rows of [D; B] multiplied by E, the scaled problem has the matrix E[D; B]S.
// A lifted y is scaled with its row, so that the block −I stays as it is.
package scaling

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// The values of the option scale.
const (
	None   = "none"
	Ruiz   = "ruiz"
	RuizPC = "ruiz-pc" // Ruiz, and then Pock–Chambolle
	Auto   = "auto"    // by the curvature of f; for a program, by the entries' means and then as RuizPC
)

// Scaling is a change of units: a state of the scaled problem, times these entry by entry, is a state of the original.
type Scaling struct {
	Primal, Dual []float64
	// KeepsX says that x itself has the units that it had.
	KeepsX bool
	// Work is the multiplications that finding and applying it took.
	Work float64
}

// Scale returns the problem in new units, for the same form. Its loss keeps rows of data beside a Gram matrix only if keepRows is set.
// The scaling is nil if the problem stays as it is.
func Scale(f problem.Form, kind string, keepRows bool) (*problem.Problem, *Scaling) {
	if f.OnOperators() && !paysToStore(f) {
		return byTerms(f)
	}
	f.Problem = cmp.Or(f.Explicit(), f.Problem)
	e := equilibrate(f, kind)
	s := &Scaling{Primal: append(e.columns, make([]float64, f.Primal-f.N)...), Dual: e.rows, Work: e.work}
	if f.Primal > f.N {
		reciprocals(s.Primal[f.N:], e.rows[f.Equalities:])
	}
	p := *f.Problem
	p.Losses = []*problem.Loss{s.loss(f.Losses[0], e.columns, keepRows)}
	p.D = s.matrix(f.D, e.rows, e.columns)
	p.RHS = floats.MulTo(make([]float64, f.Equalities), f.RHS, e.rows[:f.Equalities])
	if f.Dual > f.Equalities {
		p.B = s.matrix(f.B, e.rows[f.Equalities:], e.columns)
	}
	if h := f.H(); h != nil {
		p.Penalty = h.Composed(reciprocals(make([]float64, h.Size), e.rows[f.Equalities:])).Folded()
	}
	if r := f.R(); r != nil {
		p.SetR(f.Name, r.Composed(s.Primal[f.Primal-r.Size:]).Folded())
	}
	return &p, s
}

func reciprocals(dst, v []float64) []float64 {
	for i, entry := range v {
		dst[i] = 1 / entry
	}
	return dst
}

// matrix returns diag(rows)·A·diag(columns). Nil rows are ones.
func (s *Scaling) matrix(a linalg.Matrix, rows, columns []float64) linalg.Matrix {
	if a == nil {
		return nil
	}
	s.Work += float64(a.Stored())
	if rows == nil {
		return linalg.Map(a, func(_, j int, v float64) float64 { return v * columns[j] })
	}
	s.Work += float64(a.Stored())
	// The factors are multiplied first, so that a symmetric matrix stays symmetric.
	return linalg.Map(a, func(i, j int, v float64) float64 { return v * (rows[i] * columns[j]) })
}

// loss returns x̃ ↦ f(Sx̃).
func (s *Scaling) loss(l *problem.Loss, columns []float64, keepRows bool) *problem.Loss {
	times := func(v []float64) []float64 { return floats.MulTo(make([]float64, len(v)), v, columns[:len(v)]) }
	scaled := *l
	scaled.A = nil
	if l.Quadratic == nil || keepRows {
		scaled.A = s.matrix(l.A, nil, columns)
	}
	if l.Quadratic != nil {
		q := *l.Quadratic
		q.Q = s.matrix(q.Q, columns, columns)
		q.C = times(q.C)
		scaled.Quadratic = &q
	}
	if l.Linear != nil {
		scaled.Linear = times(l.Linear)
	}
	if l.Ridge != 0 {
		scaled.RidgeWeights = times(columns)
	}
	if l.RidgeWeights != nil {
		floats.Mul(scaled.RidgeWeights, l.RidgeWeights)
	}
	return &scaled
}

// usable reports whether a norm can be divided by. An empty row or column keeps its units.
func usable(norm float64) bool { return norm > 1e-150 && !math.IsInf(norm, 1) }
