package properties

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

func (f family) losses() []string {
	switch {
	case f.quadratic:
		return []string{problem.Squares}
	case f.varied:
		return []string{problem.Squares, problem.Logistic, problem.Huber}
	}
	return []string{problem.Squares, problem.Logistic}
}

// drawLoss returns a loss of any conditioning.
func drawLoss(t *rapid.T, n int, f family) *problem.Loss {
	rows := rapid.IntRange(1, 6).Draw(t, "rows of A")
	l := &problem.Loss{Kind: rapid.SampledFrom(f.losses()).Draw(t, "loss"),
		A: linalg.NewDense(rows, n, quarters(t, "A", rows*n, 8)), Target: quarters(t, "a", rows, 8),
		Scale: 1, Ridge: rapid.SampledFrom([]float64{0, 0.125, 1}).Draw(t, "ridge"), Delta: 0.5, Blocks: min(rows, 3)}
	if f.varied {
		l.Scale = oneOf(t, "scale of f", 1, 1, 1e-3, 1e3)
		l.Ridge *= l.Scale
	}
	l.Ridge = max(l.Ridge, f.leastRidge)
	makeLabels(l)
	return l
}

func makeLabels(l *problem.Loss) {
	for i, v := range l.Target {
		if l.Kind == problem.Logistic {
			l.Target[i] = math.Copysign(1, v)
		}
	}
}

// drawAnyScale draws K's size from 1e-3 on, with any rank and conditioning.
func (s *sample) drawAnyScale(t *rapid.T, f family) {
	s.scale = power(t, "scale of K", -3, f.maxScale)
	// Multipliers of size 1/scale keep KᵀΛ on the scale of the gradient; those of size 1 do not.
	slope := rapid.SampledFrom([]float64{1, 1 / s.scale}).Draw(t, "scale of Λ*")
	n := rapid.IntRange(1, 6).Draw(t, "n")
	p := &problem.Problem{N: n, Losses: []*problem.Loss{drawLoss(t, n, f)}}
	x := drawPoint(t, n)

	var y, nu []float64
	switch height := rapid.IntRange(0, 4).Draw(t, "rows of B"); {
	case height == 0:
	case f.form == problem.Direct:
		p.B = linalg.Identity(n)
		p.Penalty, y, nu = drawPenalty(t, f, n, 1, 1)
		x = y
	default:
		p.Penalty, y, nu = drawPenalty(t, f, height, s.scale, slope)
		b := linalg.NewDense(height, n, quarters(t, "B", height*n, 8))
		floats.Scale(s.scale, b.Data)
		for i, product := range y {
			aim(b.Values(i), x, product)
		}
		if f.form != problem.Base(f.form) && n > 1 { // its first row becomes a variable's own, and the others make up for the new x*
			x[1] = y[0]
			clear(b.Values(0))
			b.Values(0)[1] = 1
			for i := 1; i < height; i++ {
				aim(b.Values(i), x, y[i])
			}
		}
		p.B = b
	}

	equalities := rapid.IntRange(0, 3).Draw(t, "rows of D")
	lambda := quarters(t, "λ*", equalities, 8)
	floats.Scale(slope, lambda)
	if equalities > 0 {
		d := linalg.NewDense(equalities, n, quarters(t, "D", equalities*n, 8))
		if equalities > 1 && rapid.Bool().Draw(t, "D is rank-deficient") {
			floats.AddTo(d.Values(equalities-1), d.Values(0), d.Values(equalities-2))
		}
		floats.Scale(s.scale, d.Data)
		p.D, p.RHS = d, problem.Times(d, x)
	}
	s.settle(p, x, y, lambda, nu)
}

// drawStart returns a state near or far from the saddle point, or one that is optimal in part.
func (s *sample) drawStart(t *rapid.T) []float64 {
	var offset []float64
	if s.shape == nil {
		offset = quarters(t, "start", len(s.star), 8)
	} else {
		offset = spread(t, "start", len(s.star), 8)
	}
	x, lambda := offset[:s.layout.Primal], offset[s.layout.Primal:]
	switch {
	case s.shape == nil:
		floats.Scale(power(t, "distance of X", -2, 2), x)
		floats.Scale(power(t, "distance of Λ", -2, 2)*rapid.SampledFrom([]float64{1, 1 / s.scale}).Draw(t, "scale of Λ"), lambda)
	case s.shape.sharp:
		floats.Scale(oneOf(t, "distance of X", 1.0, 10, 30), x)
	case s.shape.exact:
		clear(oneOf(t, "the part that is exact", x, lambda, offset))
	case evenly(t, "it is the origin", 3) == 1: // where every run of a suite starts
		return make([]float64, len(offset))
	}
	if s.Mixing != nil {
		sumToZero(lambda[:s.layout.Solution], s.N)
	}
	floats.Add(offset, s.star)
	return offset
}
