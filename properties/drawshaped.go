package properties

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

func (f family) drawSmoothness(t *rapid.T) float64 {
	return oneOf(t, "L", f.shape.smoothness...) * cmp.Or(f.shrink, 1)
}

func (f family) drawCoupling(t *rapid.T) float64 {
	return oneOf(t, "size of K", f.shape.coupling...) * cmp.Or(f.shrink, 1)
}

// drawShapedLoss returns a loss whose L is the given one, but for a ridge that the family demands.
func drawShapedLoss(t *rapid.T, f family, x []float64, smoothness float64) *problem.Loss {
	n := len(x)
	rows := 1 + evenly(t, "rows of A", n+2)
	conditioning := oneOf(t, "conditioning", f.shape.conditioning...)
	a := linalg.NewDense(rows, n, spread(t, "A", rows*n, 8))
	l := &problem.Loss{Kind: oneOf(t, "loss", f.losses()...), A: a, Target: spread(t, "a", rows, 8), Delta: 0.5, Blocks: min(rows, 3)}
	if f.shape.sharp && !f.quadratic {
		l.Kind = oneOf(t, "loss with a kink", problem.Logistic, problem.Huber)
		floats.Scale(4, a.Data)
		for i := 0; i < rows && largest(x) > 0; i += 2 { // these rows are at their sharpest at x*
			floats.AddScaled(a.Values(i), -floats.Dot(a.Values(i), x)/floats.Dot(x, x), x)
			l.Target[i] = 0
		}
	}
	if conditioning == 0 {
		l.Kind = problem.Squares // the others can be nearly flat at x*, with no ridge to make up for it
	}
	makeLabels(l)
	l.Scale = 1
	ofRows := l.Lipschitz()
	if conditioning > 0 {
		l.Ridge = smoothness / conditioning
	}
	l.Scale = 0
	if ofRows > 1e-6 {
		l.Scale = (smoothness - l.Ridge) / ofRows
	}
	l.Ridge = max(l.Ridge, f.leastRidge)
	return l
}

// drawShaped takes the rows of D and B from one well-conditioned square matrix, and solves for the x* that gives them their values.
func (s *sample) drawShaped(t *rapid.T, f family) {
	n := 1 + evenly(t, "n", f.shape.largest)
	smoothness, coupling := f.drawSmoothness(t), f.drawCoupling(t)
	height := evenly(t, "rows of K", n+1)
	if smoothness < coupling/10 { // K must hold x
		height = n
	}
	equalities := evenly(t, "rows of D", height+1)
	penalties := height - equalities
	slope := max(smoothness, coupling) / coupling // of the multipliers, so that KᵀΛ is on the scale of ∇f

	p := &problem.Problem{N: n}
	square := nearIdentity(t, "rows", n, n)
	if f.varied && evenly(t, "the rows are skewed", 3) == 1 {
		for i := 1; i < n; i++ { // neighbouring rows lean towards each other
			floats.AddScaled(square.Values(i), 0.6, square.Values(i-1))
		}
	}
	floats.Scale(coupling, square.Data)
	for i := 0; f.shape.unlike && i < n; i++ {
		floats.Scale(oneOf(t, "length of a row", 1, 4, 0.4), square.Values(i))
	}
	image := spread(t, "image", n, 8)
	floats.Scale(coupling, image)

	var x, y, nu []float64
	switch {
	case penalties == 0:
	case f.form == problem.Direct:
		p.B = linalg.Identity(n)
		p.Penalty, y, nu = drawPenalty(t, f, n, 1, slope*coupling)
		x = y
	default:
		p.Penalty, y, nu = drawPenalty(t, f, penalties, coupling, slope)
		copy(image[equalities:], y)
		for i := equalities; f.form != problem.Base(f.form) && i < height; i += 2 { // every other row is a variable's own
			clear(square.Values(i))
			square.Values(i)[i] = 1
		}
		p.B = linalg.ToDense(square.Slice(equalities, height))
	}
	if x == nil {
		var solved mat.VecDense
		_ = solved.SolveVec(mat.NewDense(n, n, square.Data), mat.NewVecDense(n, image)) // it is far from singular
		x = solved.RawVector().Data
	}
	if equalities > 0 {
		p.D = dependent(square.Slice(0, equalities), f.shape.degenerate)
		p.RHS = problem.Times(p.D, x)
	}
	if f.shape.degenerate && p.B != nil && f.form != problem.Direct { // D fixes a row of B as well, so that Λ* is not unique
		p.D = linalg.ToDense(linalg.Stack(p.D, p.B.Slice(0, 1)))
		p.RHS = problem.Times(p.D, x)
	}
	lambda := spread(t, "λ*", len(p.RHS), 4)
	floats.Scale(slope, lambda)
	p.Losses = []*problem.Loss{drawShapedLoss(t, f, x, smoothness)}
	s.settle(p, x, y, lambda, nu)
}

// dependent returns a copy of some rows, with the mean of the first and the last after them if it is asked to.
func dependent(rows linalg.Matrix, add bool) *linalg.Dense {
	d := linalg.ToDense(rows)
	if !add {
		return d
	}
	mean := floats.AddTo(make([]float64, d.Cols), d.Values(0), d.Values(d.Rows-1))
	floats.Scale(0.5, mean)
	return linalg.NewDense(d.Rows+1, d.Cols, slices.Concat(d.Data, mean))
}

// signsOf returns ±1 for each entry.
func signsOf(v []float64) []float64 {
	signs := make([]float64, len(v))
	for i, entry := range v {
		signs[i] = math.Copysign(1, entry)
	}
	return signs
}
