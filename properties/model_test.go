package properties

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/system/shm"
)

// model is a sample's lifted form as explicit matrices. The theorems' H and M are built
// from it, with none of the code that plugins run on. On a network its K has the
// rows ((I − U)/2)^½ ⊗ I, and its Λ the multiplier that μ stands for.
type model struct {
	*sample
	k        [][]float64
	b        []float64
	l, normK float64
	unroot   *mat.Dense // the pseudo-inverse of that square root

	alpha, beta, gamma float64
}

func singularValues(rows [][]float64) []float64 {
	if len(rows) == 0 {
		return []float64{0}
	}
	var svd mat.SVD
	svd.Factorize(mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...)), mat.SVDNone)
	return svd.Values(nil)
}

func rowsOf(a linalg.Matrix) (rows [][]float64) {
	if a == nil {
		return nil
	}
	dense := linalg.ToDense(a)
	for i := range dense.Rows {
		rows = append(rows, dense.Values(i))
	}
	return rows
}

func newModel(s *sample) *model {
	m := &model{sample: s}
	addRow := func(at int, values []float64, rhs float64) []float64 {
		row := make([]float64, s.layout.Primal)
		copy(row[at:], values)
		m.k, m.b = append(m.k, row), append(m.b, rhs)
		return row
	}
	if s.Mixing != nil {
		root := m.spectral(math.Sqrt)
		m.unroot = m.spectral(func(v float64) float64 { return 1 / math.Sqrt(v) })
		for i := range s.layout.Solution {
			addRow(0, root.RawRowView(i), 0)
		}
	}
	for i, row := range rowsOf(s.D) {
		addRow(0, row, s.RHS[i])
	}
	y := s.layout.Solution
	for i, p := range s.Parts() {
		for _, row := range rowsOf(p.B) {
			addRow(i*s.N, row, 0)[y] = -1
			y++
		}
		l := p.Losses[0]
		curvature := map[string]float64{problem.Squares: 1, problem.Logistic: 0.25}[l.Kind]
		m.l = max(m.l, l.Scale*curvature*math.Pow(singularValues(rowsOf(l.A))[0], 2)+l.Ridge)
	}
	m.normK = singularValues(m.k)[0]
	return m
}

// spectral applies f to the non-zero eigenvalues of (I − U)/2, and returns that ⊗ I.
func (m *model) spectral(f func(float64) float64) *mat.Dense {
	n := len(m.Agents)
	var eig mat.EigenSym
	var vectors, small, out mat.Dense
	eig.Factorize(mat.NewSymDense(n, linalg.ToDense(m.Mixing).Data), true)
	eig.VectorsTo(&vectors)
	values := eig.Values(nil)
	for i, u := range values {
		values[i] = 0
		if i < n-1 {
			values[i] = f((1 - u) / 2)
		}
	}
	small.Product(&vectors, mat.NewDiagDense(n, values), vectors.T())
	out.Kronecker(&small, mat.NewDiagDense(m.N, linalg.Fill(m.N, 1)))
	return &out
}

// point is (X, Λ).
type point struct{ x, lambda []float64 }

func (a point) minus(b point) point { return point{minus(a.x, b.x), minus(a.lambda, b.lambda)} }

func (m *model) point(w []float64) point {
	p := point{slices.Clone(w[:m.layout.Primal]), slices.Clone(w[m.layout.Primal:])}
	if size := m.layout.Solution; m.unroot != nil {
		mat.NewVecDense(size, p.lambda[:size]).MulVec(m.unroot, mat.NewVecDense(size, w[m.layout.Primal:][:size]))
	}
	return p
}

// sum returns Σ coefficient·vector for pairs of a float64 and a []float64.
func sum(terms ...any) []float64 {
	out := make([]float64, len(terms[1].([]float64)))
	for pair := range slices.Chunk(terms, 2) {
		floats.AddScaled(out, pair[0].(float64), pair[1].([]float64))
	}
	return out
}

func square(v []float64) float64 { return floats.Dot(v, v) }
func norm(v []float64) float64   { return floats.Norm(v, 2) }

func (m *model) times(x []float64) []float64 {
	out := make([]float64, len(m.k))
	for i, row := range m.k {
		out[i] = floats.Dot(row, x)
	}
	return out
}

func (m *model) residual(x []float64) []float64 { return minus(m.times(x), m.b) }

func (m *model) transposed(lambda []float64) []float64 {
	out := make([]float64, m.layout.Primal)
	for i, row := range m.k {
		floats.AddScaled(out, lambda[i], row)
	}
	return out
}

func (m *model) gradient(x []float64) []float64 {
	out := make([]float64, len(x))
	for i, l := range m.Losses {
		copy(out[i*m.N:], lossGradient(l, x[i*m.N:][:m.N]))
	}
	return out
}

// groups visits the parts of y that the penalty is a sum of norms of.
func (m *model) groups(x []float64, visit func(y []float64, weight float64)) {
	if m.Penalty == nil {
		return
	}
	size := 1
	if m.Penalty.Kind == prox.L2 {
		size = linalg.Rows(m.Agents[0].B)
	}
	for y := range slices.Chunk(x[m.layout.Solution:], size) {
		visit(y, m.Penalty.Weight)
	}
}

func (m *model) prox(v []float64, t float64) []float64 {
	v = slices.Clone(v)
	m.groups(v, func(y []float64, weight float64) { floats.Scale(max(0, 1-t*weight/norm(y)), y) })
	return v
}

// value is F(X) + R(X).
func (m *model) value(x []float64) (total float64) {
	for i, l := range m.Losses {
		own := x[i*m.N:][:m.N]
		total += l.Ridge/2*square(own) + floats.Dot(l.Linear, own)
		for j, row := range rowsOf(l.A) {
			z, target := floats.Dot(row, own), l.Target[j]
			if l.Kind == problem.Squares {
				total += l.Scale * (z - target) * (z - target) / 2
			} else {
				total += l.Scale * floats.LogSumExp([]float64{0, -target * z})
			}
		}
	}
	m.groups(x, func(y []float64, weight float64) { total += weight * norm(y) })
	return total
}

func (m *model) predictor(w point) []float64 {
	return m.prox(sum(1.0, w.x, -m.alpha, m.transposed(w.lambda), -m.alpha, m.gradient(w.x)), m.alpha)
}

// drawSteps covers the whole admissible range, with α below limit/L.
func (m *model) drawSteps(t *rapid.T, name string, limit float64) map[string]float64 {
	s, share := drawShare(t, "α's share"), drawShare(t, "the dual step's share")
	m.alpha = limit * s / m.l
	if m.l == 0 {
		m.alpha = s / (1 - s)
	}
	perAlphaK := 1 / (m.alpha * max(m.normK*m.normK, 1e-9))
	switch m.beta, m.gamma = share*perAlphaK, share; name {
	case "balpa":
		m.gamma = power(t, "γα‖K‖²", -3, 9) * perAlphaK
	case "condatvu", "tripd-dist":
		m.beta *= 1 - m.alpha*m.l/2
	}
	return map[string]float64{"alpha": m.alpha, "beta": m.beta, "gamma": m.gamma}
}

// run returns the start and the count iterates after it.
func (m *model) run(t *rapid.T, client host.Client, params map[string]float64, start []float64, count int) []point {
	var store shm.Store
	defer store.Close()
	s, err := begin(context.Background(), client, &store, setup{sample: m.sample, start: start, params: params})
	if err != nil || s.reply.GetDeclined() != "" {
		t.Fatal(err, s.reply.GetDeclined())
	}
	states, err := s.steps(count)
	if err != nil {
		t.Fatal(err)
	}
	points := []point{m.point(start)}
	for _, w := range states {
		points = append(points, m.point(w))
	}
	return points
}
