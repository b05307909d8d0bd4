package measure

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// imageSizes serves a problem on operators. Its pixels all have one unit, so one size does for them, and one for each term's rows.
type imageSizes struct {
	constraints []imageConstraint
	products    kernel.Scratch
}

// imageConstraint is Dx = d as a box, or a term that does not allow every x.
type imageConstraint struct {
	problem.Term
	// number is the term's among the problem's.
	number int
	size   float64
}

func norm(a linalg.Matrix, n int) float64 { return math.Sqrt(linalg.NormBound(n, a)) }

// sizeImage gives every pixel the lower median of the levels that the data suggest.
func (s *Sizes) sizeImage() {
	var votes ballot
	suggest := func(a linalg.Matrix, data []float64) {
		if data != nil {
			votes.cast(0, linalg.Norm(data)/norm(a, s.N)/math.Sqrt(float64(s.N)))
		}
	}
	suggest(s.Losses[0].A, s.Losses[0].Target)
	suggest(s.D, s.RHS)
	terms := s.Terms()
	for _, t := range terms {
		suggest(t.B, t.Data())
	}
	for k := 0; k < len(terms) && votes == nil; k++ {
		suggest(terms[k].B, terms[k].Lower)
		suggest(terms[k].B, terms[k].Upper)
	}
	level := []float64{1}
	votes.elect(level)
	floats.AddConst(level[0], s.Variable)
	s.reach = 1 / VanishingShare

	s.image = &imageSizes{}
	if s.D != nil {
		terms = append(terms, problem.Term{B: s.D, Penalty: &prox.Penalty{Kind: prox.Box, Size: len(s.RHS), Lower: s.RHS, Upper: s.RHS}})
	}
	for k, t := range terms {
		if t.Constrains() {
			s.image.constraints = append(s.image.constraints, imageConstraint{t, k, level[0] * norm(t.B, s.N)})
		}
	}
}

func (s *imageSizes) violation(r *prox.Func, x []float64) (worst float64) {
	for _, c := range s.constraints {
		if linalg.IsIdentity(c.B) {
			worst = max(worst, c.violation(r, x))
			continue
		}
		product := s.products.Get(c.Size)
		c.B.MulVec(*product, x)
		worst = max(worst, c.violation(r, *product))
		s.products.Put(product)
	}
	return worst
}

// violation measures a box against the bound that is broken, or the rows' size if that is larger.
func (c imageConstraint) violation(r *prox.Func, y []float64) (worst float64) {
	if c.Kind != prox.Box {
		_, worst = r.Term(c.number).Excess(y)
		return worst
	}
	for i, v := range y {
		if v >= c.Lower[i] && v <= c.Upper[i] {
			continue
		}
		bound := max(c.Lower[i], min(c.Upper[i], v))
		worst = max(worst, math.Abs(v-bound)/max(math.Abs(bound), c.size))
	}
	return worst
}
