package problem

import (
	"errors"
	"fmt"

	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
)

// The forms that turn a problem into min F(X) + R(X) + H(KX).
const (
	Lifted  = "lifted"  // X = (x, y), K = [D 0; B −I], R = r(y)
	Stacked = "stacked" // X = x, K = [D; B], r is in H
	Direct  = "direct"  // X = x, K = D, R = r(x); only for B = I
	Split   = "split"   // lifted, but for the rows of B that are single variables, which R takes as they are
	Mixed   = "mixed"   // stacked, but for those same rows
)

// Forms lists the forms.
var Forms = []string{Lifted, Stacked, Direct, Split, Mixed}

// Form is a problem on one machine, or one agent's share, in one of the forms.
type Form struct {
	*Problem
	Name string
	// Primal and Dual are the lengths of X and Λ. Λ begins with the Equalities rows of D.
	Primal, Dual, Equalities int
}

// Base returns the form in which the problem that [Problem.In] gives for a form is read.
func Base(form string) string {
	switch form {
	case Split:
		return Lifted
	case Mixed:
		return Stacked
	}
	return form
}

// In puts the problem into the named form. The split and the mixed form come back as the Base of [Problem.Split] and [Problem.Mixed].
func (p *Problem) In(name string) (Form, error) {
	switch name {
	case Split:
		return p.Split().In(Lifted)
	case Mixed:
		return p.Mixed().In(Stacked)
	}
	rows := linalg.Rows(p.B)
	f := Form{Problem: p, Name: name, Primal: p.N, Dual: len(p.RHS) + rows, Equalities: len(p.RHS)}
	switch name {
	case Lifted:
		f.Primal += rows
	case Stacked:
	case Direct:
		if p.B != nil && !linalg.IsIdentity(p.B) {
			return f, errors.New("the direct form needs the penalty's matrix to be the identity")
		}
		f.Dual = f.Equalities
	default:
		return f, fmt.Errorf("unknown form %q", name)
	}
	return f, nil
}

// R returns the penalty on the last entries of X, or nil.
func (f Form) R() *prox.Penalty {
	if f.Name == Stacked {
		return f.Own
	}
	return f.Penalty
}

// SetR replaces what R returns in the named form, in a problem that is being built.
func (p *Problem) SetR(form string, r *prox.Penalty) {
	if form == Stacked {
		p.Own = r
	} else {
		p.Penalty = r
	}
}

// H returns the penalty on the last entries of KX, or nil.
func (f Form) H() *prox.Penalty {
	if f.Name == Stacked {
		return f.Penalty
	}
	return nil
}

// K sets dst = KX.
func (f Form) K(dst, x []float64) {
	if f.D != nil {
		f.D.MulVec(dst[:f.Equalities], x[:f.N])
	}
	if f.Primal > f.N {
		operator.MulLifted(f.B, dst[f.Equalities:], x[:f.N], x[f.N:])
	} else if f.Dual > f.Equalities {
		f.B.MulVec(dst[f.Equalities:], x[:f.N])
	}
}

// KT sets dst = KᵀΛ.
func (f Form) KT(dst, lambda []float64) {
	kernel.Clear(dst[:f.N])
	if f.D != nil {
		f.D.AddMulVecT(dst[:f.N], lambda[:f.Equalities])
	}
	if f.Primal > f.N {
		operator.AddMulLiftedT(f.B, dst[:f.N], dst[f.N:], lambda[f.Equalities:])
	} else if f.Dual > f.Equalities {
		f.B.AddMulVecT(dst[:f.N], lambda[f.Equalities:])
	}
}

// Parts returns the matrices that K applies to x, from the top; either may be nil.
func (f Form) Parts() []linalg.Matrix {
	if f.Dual > f.Equalities {
		return []linalg.Matrix{f.D, f.B}
	}
	return []linalg.Matrix{f.D}
}

// Layout gives the lengths of the vectors that cross to the host. On a network
// X is (x₁…x_N, y₁…y_N) and Λ is (μ₁…μ_N, ν₁…ν_N).
type Layout struct {
	Solution int // the leading entries of X that are x, or every agent's copy of it
	Primal   int
	Dual     int
}

// Layout returns the lengths in the named form.
func (p *Problem) Layout(form string) (Layout, error) {
	var l Layout
	if form != Base(form) && p.Mixing != nil {
		return l, fmt.Errorf("the %s form is for a single machine", form)
	}
	for _, part := range p.Parts() {
		f, err := part.In(form)
		if err != nil {
			return l, err
		}
		l.Solution, l.Primal, l.Dual = l.Solution+f.N, l.Primal+f.Primal, l.Dual+f.Dual
	}
	if p.Mixing != nil {
		l.Dual += l.Solution
	}
	return l, nil
}
