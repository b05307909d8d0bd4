package properties

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/model/graph"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// drawGraph joins each agent to an earlier one, which keeps the graph connected, and adds a few more edges.
func drawGraph(t *rapid.T, agents int) *linalg.Sparse {
	var edges []graph.Edge
	for i := 1; i < agents; i++ {
		edges = append(edges, graph.Edge{i - rapid.IntRange(1, i).Draw(t, "neighbour"), i})
	}
	for range rapid.IntRange(0, 2).Draw(t, "more edges") {
		edges = append(edges, graph.Edge(rapid.SliceOfN(rapid.IntRange(0, agents-1), 2, 2).Draw(t, "edge")))
	}
	u, err := graph.Metropolis(agents, edges)
	if err != nil {
		t.Fatal(err)
	}
	return u
}

// sumToZero changes the first agent's n entries so that the agents' sum to zero.
func sumToZero(mu []float64, n int) {
	clear(mu[:n])
	for other := range slices.Chunk(mu[n:], n) {
		floats.Sub(mu[:n], other)
	}
}

func (s *sample) drawNetwork(t *rapid.T, f family, weight float64) {
	count := rapid.IntRange(2, 5).Draw(t, "agents")
	n := rapid.IntRange(1, 3).Draw(t, "n")
	height := rapid.IntRange(0, 2).Draw(t, "rows of Bᵢ")
	x, mu := drawPoint(t, n), quarters(t, "μ*", count*n, 8)
	sumToZero(mu, n)
	if f.benign { // entries of one size keep every Bᵢx* away from the norm's kink
		height = min(height, n)
		for i, v := range x {
			x[i] = math.Copysign(1, v)
		}
	}
	var agents []*problem.Problem
	var ys, nus []float64
	for i := range count {
		a := &problem.Problem{N: n, Losses: []*problem.Loss{drawLoss(t, n, f)}}
		var y, nu []float64
		if f.form == problem.Direct {
			a.B, a.Penalty = linalg.Identity(n), &prox.Penalty{Kind: prox.L1, Size: n, Weight: weight}
			nu = drawSigns(t, x, weight)
		} else if height > 0 {
			a.B, y, nu = s.drawAgentPenalty(t, f, x, height, weight)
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
	s.Problem = problem.Pool(agents, drawGraph(t, count))
	s.star = slices.Concat(slices.Repeat(x, count), ys, mu, nus)
}

// drawAgentPenalty returns Bᵢ, Bᵢx* and a subgradient of weight·‖·‖₂ there.
func (s *sample) drawAgentPenalty(t *rapid.T, f family, x []float64, height int, weight float64) (b *linalg.Dense, y, nu []float64) {
	if f.benign {
		b = nearIdentity(t, "Bᵢ", height, len(x))
	} else {
		b = linalg.NewDense(height, len(x), quarters(t, "Bᵢ", height*len(x), 8))
	}
	if !f.benign && rapid.Bool().Draw(t, "Bᵢx* is zero") {
		for i := range height {
			makeOrthogonal(b.Values(i), x)
		}
	}
	y, nu = problem.Times(b, x), quarters(t, "νᵢ* where Bᵢx* is zero", height, 2)
	if length := linalg.Norm(y); length > 0 {
		floats.ScaleTo(nu, 1/length, y)
	}
	floats.Scale(weight, nu)
	floats.Scale(s.scale, y)
	floats.Scale(s.scale, b.Data)
	return b, y, nu
}
