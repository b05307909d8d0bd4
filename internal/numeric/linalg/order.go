package linalg

import (
	"math"
	"slices"
)

// fillReducingOrder keeps the order of a banded matrix, and else goes by minimum degree.
func fillReducingOrder(m *Sparse) ([]int32, error) {
	envelope := 0
	for i := range m.Rows {
		index, _ := m.Row(i)
		envelope += i - int(slices.Min(index))
	}
	if envelope <= len(m.Value) {
		return Count(m.Rows), nil
	}
	return newQuotientGraph(m).eliminateAll()
}

// quotientGraph tracks elimination without forming the fill: an eliminated node
// becomes a clique, kept as a list of its members. Degrees are upper bounds,
// after Amestoy, Davis and Duff.
type quotientGraph struct {
	neighbours [][]int32 // of a node, through an edge of the matrix
	cliques    [][]int32 // that a node is in
	members    [][]int32 // of a clique; nil once a later one has absorbed it
	outside    []int32   // members of a clique that are not in the newest
	stamp      []int32   // the last pivot that touched a node or clique, plus one
	queue      degreeQueue
	last       []int32 // nodes so dense that they go last
}

func newQuotientGraph(m *Sparse) *quotientGraph {
	n := m.Rows
	g := &quotientGraph{
		neighbours: make([][]int32, n), cliques: make([][]int32, n), members: make([][]int32, n),
		outside: make([]int32, n), stamp: make([]int32, n), queue: newDegreeQueue(n),
	}
	isDense := func(i int32) bool { return float64(m.Ptr[i+1]-m.Ptr[i]) > 16+10*math.Sqrt(float64(n)) }
	edges := slices.Clone(m.Index)
	for i := range int32(n) {
		if isDense(i) {
			g.last = append(g.last, i)
			continue
		}
		g.neighbours[i] = slices.DeleteFunc(edges[m.Ptr[i]:m.Ptr[i+1]], func(j int32) bool { return j == i || isDense(j) })
		g.queue.push(i, int32(len(g.neighbours[i])))
	}
	return g
}

func (g *quotientGraph) eliminateAll() ([]int32, error) {
	n := len(g.stamp)
	order, fill := make([]int32, 0, n), 0
	for left := n - len(g.last); left > 0; left-- {
		pivot := g.queue.pop()
		order = append(order, pivot)
		g.eliminate(pivot, int32(left-1))
		fill += len(g.members[pivot])
		if fill > maxFactorFill {
			return nil, ErrTooLarge
		}
	}
	return append(order, g.last...), nil
}

func (g *quotientGraph) eliminate(pivot, left int32) {
	now := pivot + 1
	g.stamp[pivot] = now
	var clique []int32
	join := func(nodes []int32) {
		for _, i := range nodes {
			if g.stamp[i] != now {
				g.stamp[i] = now
				clique = append(clique, i)
			}
		}
	}
	join(g.neighbours[pivot])
	for _, c := range g.cliques[pivot] {
		join(g.members[c])
		g.members[c] = nil
	}
	g.neighbours[pivot], g.cliques[pivot], g.members[pivot] = nil, nil, clique

	for _, i := range clique {
		for _, c := range g.cliques[i] {
			if g.stamp[c] != now {
				g.stamp[c], g.outside[c] = now, int32(len(g.members[c]))
			}
			g.outside[c]--
		}
	}
	for _, i := range clique {
		g.neighbours[i] = slices.DeleteFunc(g.neighbours[i], func(j int32) bool { return g.stamp[j] == now })
		degree, kept := int32(len(clique)-1+len(g.neighbours[i])), g.cliques[i][:0]
		for _, c := range g.cliques[i] {
			if g.outside[c] <= 0 {
				g.members[c] = nil
				continue
			}
			degree += g.outside[c]
			kept = append(kept, c)
		}
		g.cliques[i] = append(kept, pivot)
		g.queue.remove(i)
		g.queue.push(i, min(degree, left))
	}
}

// degreeQueue keeps nodes in doubly linked lists, one for each degree.
type degreeQueue struct {
	head, next, previous, degree []int32
	lowest                       int32
}

func newDegreeQueue(n int) degreeQueue {
	return degreeQueue{head: slices.Repeat([]int32{-1}, n+1), next: make([]int32, n), previous: make([]int32, n), degree: make([]int32, n)}
}

func (q *degreeQueue) push(i, degree int32) {
	q.degree[i], q.next[i], q.previous[i] = degree, q.head[degree], -1
	if q.next[i] >= 0 {
		q.previous[q.next[i]] = i
	}
	q.head[degree], q.lowest = i, min(q.lowest, degree)
}

func (q *degreeQueue) remove(i int32) {
	if q.next[i] >= 0 {
		q.previous[q.next[i]] = q.previous[i]
	}
	if q.previous[i] >= 0 {
		q.next[q.previous[i]] = q.next[i]
	} else {
		q.head[q.degree[i]] = q.next[i]
	}
}

func (q *degreeQueue) pop() int32 {
	for q.head[q.lowest] < 0 {
		q.lowest++
	}
	i := q.head[q.lowest]
	q.remove(i)
	return i
}
