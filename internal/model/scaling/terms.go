package scaling

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
)

// byTerms gives D and each term's matrix the norm 1, by one factor each. That keeps every operator what it is, and x in its units.
func byTerms(f problem.Form) (*problem.Problem, *Scaling) {
	blocks := len(operator.PartsOf(operator.Stack(f.Parts()...)))
	if blocks == 0 || blocks == 1 && f.Primal == f.N { // one factor on all of K is only another dual step
		return f.Problem, nil
	}
	s := &Scaling{Primal: linalg.Fill(f.Primal, 1), Dual: make([]float64, f.Dual), KeepsX: true, Work: float64(2*f.Entries() + f.Primal + f.Dual)}
	scaled := func(a linalg.Matrix, first int) (linalg.Matrix, float64) {
		factor := 1.0
		if norm := math.Sqrt(linalg.NormBound(f.N, a)); usable(norm) {
			factor = 1 / norm
		}
		floats.AddConst(factor, s.Dual[first:][:linalg.Rows(a)])
		return operator.Scale(a, factor, nil), factor
	}
	p := *f.Problem
	if f.D != nil {
		var factor float64
		p.D, factor = scaled(f.D, 0)
		p.RHS = floats.ScaleTo(make([]float64, f.Equalities), factor, f.RHS)
	}
	if f.Dual == f.Equalities {
		return &p, s
	}
	var matrices []linalg.Matrix
	var penalties []*prox.Penalty
	onX := f.Penalty.Size - linalg.Rows(f.B) // the split form's penalty begins with x
	for first, r := range f.Penalty.Each() {
		if first >= onX {
			b, factor := scaled(f.B.Slice(first-onX, first-onX+r.Size), f.Equalities+first-onX)
			matrices, r = append(matrices, b), r.Stretched(1/factor)
		}
		penalties = append(penalties, r)
	}
	p.B, p.Penalty = operator.Stack(matrices...), prox.Add(penalties...)
	reciprocals(s.Primal[f.N:], s.Dual[f.Equalities:][:f.Primal-f.N])
	return &p, s
}

// mostStored is the number of pixels up to which a factorisation costs little.
const mostStored = 1 << 12

// paysToStore reports whether a scaling, and later a weight, for each pixel is worth giving up the operators: on a small image under one narrow penalty.
func paysToStore(f problem.Form) bool {
	return f.N <= mostStored && f.Own == nil && f.Penalty != nil && f.Penalty.IsPlain() && linalg.Narrow(f.Losses[0].A, f.B, f.D)
}
