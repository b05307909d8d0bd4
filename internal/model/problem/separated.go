package problem

import (
	"math"

	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
)

// Separated is a problem written as g(x) + Σ rₖ(Bₖx) over a box, where the quadratic g acts on each variable alone.
// Its minimum over x is then known for any multipliers. Dx = d is one of the terms, and so is a loss that couples variables.
type Separated struct {
	G *Loss
	// Curvature is the diagonal of ∇²g.
	Curvature []float64
	// Box may be nil.
	Box   *prox.Penalty
	Terms []Term
	// Rows is the sum of the terms' sizes.
	Rows int
}

// Separate returns nil where f can be neither g nor a term.
func (p *Problem) Separate() *Separated {
	if len(p.Losses) > 1 {
		return nil
	}
	if !p.Losses[0].isSeparable() {
		p = p.Dualised()
	}
	if p == nil {
		return nil
	}
	s := &Separated{G: p.Losses[0], Curvature: p.Losses[0].Curvatures(p.N), Terms: p.Terms()}
	if len(s.Terms) > 0 && s.Terms[0].Kind == prox.Box && linalg.IsIdentity(s.Terms[0].B) {
		s.Box, s.Terms = s.Terms[0].Penalty, s.Terms[1:]
	}
	if p.D != nil {
		s.Terms = append(s.Terms, Term{B: p.D, Penalty: &prox.Penalty{Kind: prox.Box, Size: len(p.RHS), Weight: 1, Lower: p.RHS, Upper: p.RHS}})
	}
	for k := range s.Terms {
		s.Terms[k].First = s.Rows
		s.Rows += s.Terms[k].Size
	}
	return s
}

// isSeparable reports whether f is a quadratic whose Hessian is plainly diagonal.
func (l *Loss) isSeparable() bool {
	if l.A == nil {
		return l.HasNoRows()
	}
	a := operator.Unwrap(l.A).A
	return l.Kind == Squares && (a != nil && a.Basis == operator.Pixels || linalg.IsIdentity(l.A))
}

// Bounds returns those of variable j.
func (s *Separated) Bounds(j int) (lower, upper float64) {
	if s.Box == nil {
		return math.Inf(-1), math.Inf(1)
	}
	return s.Box.Lower[j], s.Box.Upper[j]
}
