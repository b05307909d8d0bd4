// Package graph builds the networks that agents talk over, with Metropolis weights.
package graph

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// Edge joins two agents, counted from 0.
type Edge [2]int

// Topologies are the names that Edges takes.
var Topologies = []string{"ring", "path", "star", "grid", "complete", "random"}

// Edges returns the edges of a named topology on n agents.
func Edges(topology string, n int, random *rand.Rand) []Edge {
	var edges []Edge
	width := int(math.Ceil(math.Sqrt(float64(n))))
	for i := 1; i < n; i++ {
		switch topology {
		case "ring", "path":
			edges = append(edges, Edge{i - 1, i})
		case "star":
			edges = append(edges, Edge{0, i})
		case "grid":
			if i%width > 0 {
				edges = append(edges, Edge{i - 1, i})
			}
			if i >= width {
				edges = append(edges, Edge{i - width, i})
			}
		case "complete":
			for j := range i {
				edges = append(edges, Edge{j, i})
			}
		case "random": // a random tree keeps it connected; as many edges again fall anywhere
			edges = append(edges, Edge{random.IntN(i), i}, Edge{random.IntN(n), random.IntN(n)})
		}
	}
	if topology == "ring" {
		edges = append(edges, Edge{n - 1, 0})
	}
	return edges
}

// Metropolis returns the symmetric, doubly stochastic U with Uᵢⱼ = 1/(1 + max(degᵢ, degⱼ)).
// Loops and repeated edges are ignored. A graph that is not connected is an error.
func Metropolis(n int, edges []Edge) (*linalg.Sparse, error) {
	var entries []linalg.Entry
	for _, e := range edges {
		entries = append(entries, linalg.Entry{Row: int32(e[0]), Col: int32(e[1]), Value: 1},
			linalg.Entry{Row: int32(e[1]), Col: int32(e[0]), Value: 1})
	}
	for i := range int32(n) {
		entries = append(entries, linalg.Entry{Row: i, Col: i, Value: 1})
	}
	u := linalg.FromEntries(n, n, entries)
	for i, hops := range Hops(u, 0) {
		if hops < 0 {
			return nil, fmt.Errorf("the graph is disconnected: no path leads from the first agent to agent %d of %d", i+1, n)
		}
	}
	for i := range n {
		neighbours, weights := u.Row(i)
		own, rest := 0, 1.0
		for k, j := range neighbours {
			if int(j) == i {
				own = k
				continue
			}
			weights[k] = 1 / float64(max(len(neighbours), int(u.Ptr[j+1]-u.Ptr[j])))
			rest -= weights[k]
		}
		weights[own] = rest
	}
	return u, nil
}

// Hops returns each agent's distance from one of them, or −1 where there is no path.
func Hops(u *linalg.Sparse, from int) []int {
	hops := make([]int, u.Rows)
	for i := range hops {
		hops[i] = -1
	}
	hops[from] = 0
	for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
		neighbours, _ := u.Row(queue[0])
		for _, j := range neighbours {
			if hops[j] < 0 {
				hops[j] = hops[queue[0]] + 1
				queue = append(queue, int(j))
			}
		}
	}
	return hops
}

// SpectralGap returns one minus the second largest magnitude of U's eigenvalues.
func SpectralGap(u *linalg.Sparse) float64 {
	n, inner := u.Rows, make([]float64, u.Rows)
	square := linalg.Largest(func(dst, x []float64) {
		u.MulVec(inner, x)
		floats.AddConst(-floats.Sum(inner)/float64(n), inner)
		u.MulVec(dst, inner)
	}, n, 1e-9, 1)
	return 1 - math.Sqrt(square.Estimate)
}

// Extremes returns U's least eigenvalue, rounded down, and its second largest, rounded up.
func Extremes(u *linalg.Sparse) (least, second float64) {
	const width = 5e-10
	n := u.Rows
	// I − U and I + U are positive semidefinite. Taking off the mean removes U's eigenvalue 1.
	below := linalg.Largest(func(dst, x []float64) {
		u.MulVec(dst, x)
		floats.SubTo(dst, x, dst)
	}, n, width, 2)
	above := linalg.Largest(func(dst, x []float64) {
		u.MulVec(dst, x)
		floats.Add(dst, x)
		floats.AddConst(-floats.Sum(dst)/float64(n), dst)
	}, n, width, 2)
	return 1 - below.Bound, above.Bound - 1
}
