package properties

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// family says what kind of problem to draw.
type family struct {
	form    string
	network bool
	// maxScale is the largest power of ten by which K is scaled; the smallest is −3.
	maxScale int
	// benign asks for unit scale, good conditioning and a unique solution: only there can convergence be demanded within a budget.
	benign bool
	// quadratic rules out the logistic loss.
	quadratic bool
}

// sample is a problem whose saddle point is known by construction: the point is drawn
// first, and then d and f's linear term are chosen to make it optimal.
type sample struct {
	*problem.Problem
	form   string
	layout problem.Layout
	scale  float64
	// star is (X*, Λ*), as the protocol lays a state out.
	star []float64
}

// quarters draws multiples of 1/4, which shrink well and add up without rounding.
func quarters(t *rapid.T, name string, count, most int) []float64 {
	v := make([]float64, count)
	for i, k := range rapid.SliceOfN(rapid.IntRange(-most, most), count, count).Draw(t, name) {
		v[i] = float64(k) / 4
	}
	return v
}

func power(t *rapid.T, name string, low, high int) float64 {
	return math.Pow10(rapid.IntRange(low, high).Draw(t, name))
}

func drawLoss(t *rapid.T, n int, f family) *problem.Loss {
	rows := rapid.IntRange(1, 6).Draw(t, "rows of A")
	l := &problem.Loss{Kind: rapid.SampledFrom([]string{problem.Squares, problem.Logistic}).Draw(t, "loss"),
		A: linalg.NewDense(rows, n, quarters(t, "A", rows*n, 8)), Target: quarters(t, "a", rows, 8),
		Scale: 1, Ridge: rapid.SampledFrom([]float64{0, 0.125, 1}).Draw(t, "ridge"), Blocks: min(rows, 3)}
	if f.quadratic {
		l.Kind = problem.Squares
	}
	if f.benign {
		l.Scale, l.Ridge = 1/float64(rows*n), 1
	}
	if l.Kind == problem.Logistic {
		for i, v := range l.Target {
			l.Target[i] = math.Copysign(1, v)
		}
	}
	return l
}

// nearIdentity has a condition number of at most 3.
func nearIdentity(t *rapid.T, name string, rows, n int) *linalg.Dense {
	m := linalg.NewDense(rows, n, quarters(t, name, rows*n, 2))
	floats.Scale(1/float64(n), m.Data)
	for i := range rows {
		m.Values(i)[i]++
	}
	return m
}

// drawPoint has ±1 first, so that any row can be made exactly orthogonal to it.
func drawPoint(t *rapid.T, n int) []float64 {
	x := quarters(t, "x*", n, 8)
	x[0] = math.Copysign(1, x[0])
	return x
}

func makeOrthogonal(row, x []float64) { row[0] = -floats.Dot(row[1:], x[1:]) * x[0] }

// drawRows returns x*, [D; B] with its first `equalities` rows for D, and [D; B]x* with exact zeros.
func drawRows(t *rapid.T, f family, n int) (x []float64, rows *linalg.Dense, equalities int, image []float64) {
	equalities = rapid.IntRange(0, 3).Draw(t, "rows of D")
	penalties := rapid.IntRange(0, 4).Draw(t, "rows of B")
	if f.benign {
		equalities = min(equalities, n-1)
		penalties = min(penalties, n-equalities)
		if f.form == problem.Direct {
			penalties = 0
		}
		square := nearIdentity(t, "rows", n, n)
		image = drawPoint(t, n)
		for i := 1; i < n; i++ { // either zero or well away from it
			image[i] = math.Trunc(image[i])
		}
		var solved mat.VecDense
		_ = solved.SolveVec(mat.NewDense(n, n, square.Data), mat.NewVecDense(n, image)) // it is far from singular
		return solved.RawVector().Data, linalg.NewDense(equalities+penalties, n, square.Data[:(equalities+penalties)*n]), equalities, image[:equalities+penalties]
	}
	if f.form == problem.Direct {
		penalties = 0
	}
	x = drawPoint(t, n)
	rows = linalg.NewDense(equalities+penalties, n, quarters(t, "rows", (equalities+penalties)*n, 8))
	if equalities > 1 && rapid.Bool().Draw(t, "D is rank-deficient") {
		floats.AddTo(rows.Values(equalities-1), rows.Values(0), rows.Values(equalities-2))
	}
	for i := equalities; i < rows.Rows; i++ {
		if rapid.Bool().Draw(t, "this entry of Bx* is zero") {
			makeOrthogonal(rows.Values(i), x)
		}
	}
	return x, rows, equalities, problem.Times(rows, x)
}

func drawSample(t *rapid.T, f family) *sample {
	s := &sample{form: f.form, scale: 1}
	if !f.benign {
		s.scale = power(t, "scale of K", -3, f.maxScale)
	}
	weight := float64(rapid.IntRange(1, 8).Draw(t, "weight")) / 4
	// Multipliers of size 1/scale keep KᵀΛ on the scale of the gradient; those of size 1 do not.
	dualScale := rapid.SampledFrom([]float64{1, 1 / s.scale}).Draw(t, "scale of Λ*")
	if f.network {
		s.drawNetwork(t, f, weight*dualScale)
	} else {
		s.drawSingle(t, f, weight, dualScale)
	}
	s.layout, _ = s.Layout(f.form)
	return s
}

func (s *sample) drawSingle(t *rapid.T, f family, weight, dualScale float64) {
	n := rapid.IntRange(1, 6).Draw(t, "n")
	x, rows, equalities, image := drawRows(t, f, n)
	floats.Scale(s.scale, rows.Data)
	floats.Scale(s.scale, image)
	p := &problem.Problem{N: n, Losses: []*problem.Loss{drawLoss(t, n, f)}}
	lambda, y := quarters(t, "λ*", equalities, 8), image[equalities:]
	floats.Scale(dualScale, lambda)
	if equalities > 0 {
		p.D, p.RHS = rows.Slice(0, equalities), image[:equalities]
	}
	if f.form == problem.Direct && rapid.Bool().Draw(t, "there is a penalty") {
		p.B, y = linalg.Identity(n), x
	} else if len(y) > 0 {
		p.B, weight = rows.Slice(equalities, rows.Rows), weight*dualScale
	}
	nu := drawSigns(t, y, weight)
	if p.B != nil {
		p.Penalty = &prox.Penalty{Kind: prox.L1, Size: len(y), Weight: weight}
	}
	makeStationary(p, x, lambda, nu, nil)
	s.Problem = p
	s.star = map[string][]float64{
		problem.Lifted: slices.Concat(x, y, lambda, nu), problem.Stacked: slices.Concat(x, lambda, nu), problem.Direct: slices.Concat(x, lambda),
	}[f.form]
}

// drawSigns returns a subgradient of weight·‖·‖₁ at y.
func drawSigns(t *rapid.T, y []float64, weight float64) []float64 {
	nu := quarters(t, "ν* where Bx* is zero", len(y), 3)
	for i, v := range y {
		if v != 0 {
			nu[i] = math.Copysign(1, v)
		}
		nu[i] *= weight
	}
	return nu
}

// makeStationary chooses f's linear term so that ∇f(x) + Dᵀλ + Bᵀν + μ = 0.
func makeStationary(p *problem.Problem, x, lambda, nu, mu []float64) {
	sum := lossGradient(p.Losses[0], x)
	linalg.Each(p.D, func(i, j int, v float64) { sum[j] += v * lambda[i] })
	linalg.Each(p.B, func(i, j int, v float64) { sum[j] += v * nu[i] })
	floats.Add(sum[:len(mu)], mu)
	floats.Scale(-1, sum)
	p.Losses[0].Linear = sum
}

// lossGradient is ∇f written out again, apart from the oracles that plugins use.
func lossGradient(l *problem.Loss, x []float64) []float64 {
	g := floats.ScaleTo(make([]float64, len(x)), l.Ridge, x)
	floats.Add(g[:len(l.Linear)], l.Linear)
	for i, target := range l.Target {
		_, row := l.A.Row(i)
		slope := floats.Dot(row, x) - target
		if l.Kind == problem.Logistic {
			slope = -target / (1 + math.Exp(target*floats.Dot(row, x)))
		}
		floats.AddScaled(g, l.Scale*slope, row)
	}
	return g
}

// drawStart returns a state near or far from the saddle point.
func (s *sample) drawStart(t *rapid.T, benign bool) []float64 {
	w := quarters(t, "start", len(s.star), 8)
	if !benign {
		floats.Scale(power(t, "distance of X", -2, 2), w[:s.layout.Primal])
		floats.Scale(power(t, "distance of Λ", -2, 2)*rapid.SampledFrom([]float64{1, 1 / s.scale}).Draw(t, "scale of Λ"), w[s.layout.Primal:])
	}
	if s.Mixing != nil {
		sumToZero(w[s.layout.Primal:][:s.layout.Solution], s.N)
	}
	floats.Add(w, s.star)
	return w
}
