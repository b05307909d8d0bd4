package properties

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// drawProgram has x ≥ 0, some equalities and some inequalities, with about half of the bounds active.
func (s *sample) drawProgram(t *rapid.T, f family) {
	n := 2 + evenly(t, "n", f.shape.largest-1)
	coupling := f.drawCoupling(t)
	drawRows := func(name string, count int) *linalg.Dense {
		rows := linalg.NewDense(count, n, spread(t, name, count*n, 4))
		floats.Scale(coupling, rows.Data)
		return rows
	}
	// complementary returns the positive and the negative parts of some numbers.
	complementary := func(name string, count int) (positive, negative []float64) {
		for _, v := range spread(t, name, count, 8) {
			positive, negative = append(positive, max(v, 0)), append(negative, min(v, 0))
		}
		return positive, negative
	}
	x, nu := complementary("x* and its bounds' multipliers", n)
	p := &problem.Problem{N: n, B: linalg.Identity(n), Penalty: &prox.Penalty{Kind: prox.Box, Weight: 1, Lower: make([]float64, n)}}
	y := x
	if count := evenly(t, "inequalities", 4); count > 0 && f.form != problem.Direct {
		rows := drawRows("B", count)
		slacks, multipliers := complementary("the slacks and their multipliers", count)
		p.B = linalg.ToDense(linalg.Stack(p.B, rows))
		y = problem.Times(p.B, x)
		p.Penalty.Lower = append(p.Penalty.Lower, minus(y[n:], slacks)...)
		nu = append(nu, multipliers...)
	}
	p.Penalty.Size = len(y)
	p.Penalty.Upper = linalg.Fill(len(y), math.Inf(1))
	p.D = drawRows("D", 1+evenly(t, "equalities", n/2))
	p.RHS = problem.Times(p.D, x)
	p.Losses = []*problem.Loss{drawShapedLoss(t, f, x, f.drawSmoothness(t))}
	s.settle(p, x, y, spread(t, "λ*", len(p.RHS), 4), nu)
}
