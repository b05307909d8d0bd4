package properties

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/model/graph"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// The kinds of graph.
const (
	anyGraph      = "any"
	badlyJoined   = "path"
	bipartite     = "bipartite"
	nearlyFlipped = "mixing near −1"
)

// drawMixing returns U. Any graph joins each agent to an earlier one, which keeps it connected, and has a few more edges.
func drawMixing(t *rapid.T, f family) *linalg.Sparse {
	kind := anyGraph
	if f.varied {
		kind = oneOf(t, "graph", anyGraph, anyGraph, badlyJoined, bipartite, nearlyFlipped)
	}
	var edges []graph.Edge
	var agents int
	switch kind {
	case anyGraph:
		agents = rapid.IntRange(2, 5).Draw(t, "agents")
		for i := 1; i < agents; i++ {
			edges = append(edges, graph.Edge{i - rapid.IntRange(1, i).Draw(t, "neighbour"), i})
		}
		for range rapid.IntRange(0, 2).Draw(t, "more edges") {
			edges = append(edges, graph.Edge(rapid.SliceOfN(rapid.IntRange(0, agents-1), 2, 2).Draw(t, "edge")))
		}
	case badlyJoined:
		agents = 4 + evenly(t, "agents", 4)
		edges = graph.Edges("path", agents, nil)
	default: // every agent of one half is joined to every agent of the other
		half := 1 + evenly(t, "half of the agents", 3)
		agents = 2 * half
		for i := range half * half {
			edges = append(edges, graph.Edge{i / half, half + i%half})
		}
	}
	u, err := graph.Metropolis(agents, edges)
	if err != nil {
		t.Fatal(err)
	}
	if kind != nearlyFlipped {
		return u
	}
	own := oneOf(t, "an agent's own weight", 0.05, 0.01) // U then has the eigenvalue 2·own − 1
	return linalg.Map(u, func(i, j int, _ float64) float64 {
		if i == j {
			return own
		}
		return (1 - own) / float64(agents/2)
	}).(*linalg.Sparse)
}

// sumToZero changes the first agent's n entries so that the agents' sum to zero.
func sumToZero(mu []float64, n int) {
	clear(mu[:n])
	for other := range slices.Chunk(mu[n:], n) {
		floats.Sub(mu[:n], other)
	}
}

func (s *sample) drawNetwork(t *rapid.T, f family) {
	mixing := drawMixing(t, f)
	n := rapid.IntRange(1, 3).Draw(t, "n")
	height := rapid.IntRange(0, 2).Draw(t, "rows of Bᵢ")
	weight := float64(rapid.IntRange(1, 8).Draw(t, "weight")) / 4
	x, mu := drawPoint(t, n), quarters(t, "μ*", mixing.Rows*n, 8)
	sumToZero(mu, n)
	var smoothness float64
	if f.shape == nil {
		s.scale = power(t, "scale of K", -3, f.maxScale)
		weight *= rapid.SampledFrom([]float64{1, 1 / s.scale}).Draw(t, "scale of Λ*")
	} else {
		smoothness, s.scale = f.drawSmoothness(t), f.drawCoupling(t)
		weight /= s.scale
		height = min(evenly(t, "rows of Bᵢ", 3), n)
	}
	unlike := f.varied && evenly(t, "the agents are unlike", 2) == 1

	var agents []*problem.Problem
	var ys, nus []float64
	for i := range mixing.Rows {
		a := &problem.Problem{N: n}
		switch {
		case f.shape == nil:
			a.Losses = []*problem.Loss{drawLoss(t, n, f)}
		case unlike:
			a.Losses = []*problem.Loss{drawShapedLoss(t, f, x, smoothness*oneOf(t, "its share of L", 1, 0.2, 0.05))}
		default:
			a.Losses = []*problem.Loss{drawShapedLoss(t, f, x, smoothness)}
		}
		var y, nu []float64
		if f.form == problem.Direct {
			a.B, a.Penalty = linalg.Identity(n), &prox.Penalty{Kind: prox.L1, Size: n, Weight: weight}
			nu = drawSigns(t, x, weight)
		} else if height > 0 {
			a.B, y, nu = s.drawAgentPenalty(t, x, height, weight)
			a.Penalty = &prox.Penalty{Kind: prox.L2, Size: height, Weight: weight}
		}
		makeStationary(a, x, nil, nu, mu[i*n:][:n])
		agents = append(agents, a)
		ys = append(ys, y...)
		nus = append(nus, nu...)
	}
	if f.form != problem.Lifted {
		ys = nil
	}
	if f.form == problem.Direct {
		nus = nil
	}
	s.Problem = problem.Pool(agents, mixing)
	s.star = slices.Concat(slices.Repeat(x, mixing.Rows), ys, mu, nus)
}

// drawSigns returns a subgradient of weight·‖·‖₁ at y.
func drawSigns(t *rapid.T, y []float64, weight float64) []float64 {
	nu := quarters(t, "ν* where x* is zero", len(y), 4)
	for i, sign := range signsOf(y) {
		if y[i] != 0 {
			nu[i] = sign
		}
		nu[i] *= weight
	}
	return nu
}

// drawAgentPenalty returns Bᵢ, Bᵢx* and a subgradient of weight·‖·‖₂ there.
func (s *sample) drawAgentPenalty(t *rapid.T, x []float64, height int, weight float64) (b *linalg.Dense, y, nu []float64) {
	if s.shape != nil {
		b = nearIdentity(t, "Bᵢ", height, len(x))
	} else {
		b = linalg.NewDense(height, len(x), quarters(t, "Bᵢ", height*len(x), 8))
	}
	y = problem.Times(b, x)
	if evenly(t, "Bᵢx* is zero", 3) == 1 {
		for i := range height {
			aim(b.Values(i), x, 0)
		}
		clear(y)
	}
	nu = quarters(t, "νᵢ* where Bᵢx* is zero", height, 2)
	if length := linalg.Norm(y); length > 0 {
		floats.ScaleTo(nu, 1/length, y)
	}
	floats.Scale(weight, nu)
	floats.Scale(s.scale, y)
	floats.Scale(s.scale, b.Data)
	return b, y, nu
}
