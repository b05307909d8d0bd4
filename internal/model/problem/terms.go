package problem

import (
	"slices"

	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
)

// Term is one summand r(Bx) of the penalty.
type Term struct {
	B linalg.Matrix
	*prox.Penalty
	// First is where its rows begin in the problem's B.
	First int
}

// Of returns the term's part of a vector with a place for each row of the problem's B.
func (t Term) Of(v []float64) []float64 { return v[t.First:][:t.Size] }

// Terms returns the summands of the penalty, for a problem that is not split.
func (p *Problem) Terms() (terms []Term) {
	for first, r := range p.Penalty.Each() {
		b := p.B
		if p.Penalty.Kind == prox.Sum {
			b = b.Slice(first, first+r.Size)
		}
		terms = append(terms, Term{b, r, first})
	}
	return terms
}

// SetTerms makes the penalty their sum, in this order.
func (p *Problem) SetTerms(terms []Term) {
	var matrices []linalg.Matrix
	var penalties []*prox.Penalty
	for _, t := range terms {
		matrices, penalties = append(matrices, t.B), append(penalties, t.Penalty)
	}
	p.B, p.Penalty = operator.Stack(matrices...), prox.Add(penalties...)
}

// OnOperators reports whether x is an image on which f, or something that cannot be stored, acts by an operator, or which has no f.
// Scalings and steps then differ only from term to term, which keeps each operator what it is.
func (p *Problem) OnOperators() bool {
	if p.Image.Pixels() == 0 {
		return false
	}
	l := p.Losses[0]
	return linalg.IsImplicit(l.A) || !linalg.Narrow(p.B, p.D) || l.HasNoRows() && p.Image.Height > 1
}

// HasLossOnOperator reports whether the problem is on operators, and f has no stored rows either.
func (p *Problem) HasLossOnOperator() bool {
	l := p.Losses[0]
	return p.OnOperators() && (linalg.IsImplicit(l.A) || l.HasNoRows())
}

// Explicit returns the problem with all its matrices stored, or nil if they are too large for that.
func (p *Problem) Explicit() *Problem {
	l := *p.Losses[0]
	matrices := []linalg.Matrix{l.A, p.B, p.D}
	if !slices.ContainsFunc(matrices, linalg.IsImplicit) {
		return p
	}
	if !linalg.CanStore(matrices...) {
		return nil
	}
	stored := *p
	stored.Image = operator.Shape{}
	stored.B, stored.D = linalg.Explicit(p.B), linalg.Explicit(p.D)
	if linalg.IsImplicit(l.A) {
		l.A = linalg.Explicit(l.A)
		if l.Kind == Squares {
			l.Quadratic = Gram(l.A, l.Target)
		}
		stored.Losses = []*Loss{&l}
	}
	return &stored
}

// NoLoss returns f = 0.
func NoLoss(n int) *Loss {
	empty := linalg.NewSparse(n)
	empty.Rows, empty.Ptr = n, make([]int32, n+1)
	return &Loss{Kind: Squares, Quadratic: &Quadratic{Q: empty, C: make([]float64, n)}, Scale: 1, Blocks: 1}
}

// HasNoRows reports whether f is at most a ridge and a linear term.
func (l *Loss) HasNoRows() bool { return l.A == nil && l.Quadratic.Q.Stored() == 0 }

// AsTerm returns the sum over the rows as a term of the penalty, if it can be one.
func (l *Loss) AsTerm() (Term, bool) {
	kind, known := map[string]string{Squares: prox.Squares, Huber: prox.Huber}[l.Kind]
	r := &prox.Penalty{Kind: kind, Size: len(l.Target), Weight: l.Scale, Weights: l.Weights, Shape: l.Delta, Shift: l.Target}
	return Term{B: l.A, Penalty: r}, known && l.A != nil
}

// Dualised returns the problem with the sum over f's rows as the last term of the penalty, or nil if it cannot be one.
func (p *Problem) Dualised() *Problem {
	l := p.Losses[0]
	term, ok := l.AsTerm()
	if !ok {
		return nil
	}
	rest := NoLoss(p.N)
	rest.Ridge, rest.RidgeWeights, rest.Linear = l.Ridge, l.RidgeWeights, l.Linear
	moved := *p
	moved.Losses, moved.VariableBounds = []*Loss{rest}, 0
	moved.SetTerms(append(p.Terms(), term))
	return &moved
}

// HasQuickProx reports whether a division or a fast transform gives the prox of f, or else a factorisation of stored rows.
func (l *Loss) HasQuickProx() bool {
	a := operator.Unwrap(l.A)
	return a.A == nil || a.A.Narrow() || l.Kind == Squares && a.Rows == nil && a.A.Basis != operator.NoBasis
}
