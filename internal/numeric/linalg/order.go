package linalg

import (
	"math"
	"slices"
)

// Order returns an order of elimination that keeps the factor of a symmetric matrix sparse.
// It keeps the order of a banded matrix, and else goes by minimum degree.
func Order(m *Sparse) []int32 {
	envelope := 0
	for i := range m.Rows {
		if index, _ := m.Row(i); len(index) > 0 {
			envelope += max(i-int(slices.Min(index)), 0)
		}
	}
	if envelope <= len(m.Index) {
		return Count(m.Rows)
	}
	return newQuotientGraph(m).eliminateAll()
}

// OrderAfter is Order with the marked rows first. No entry may join two of them.
// It returns nil if eliminating them would take over maxWork multiplications.
func OrderAfter(m *Sparse, first []bool, maxWork float64) []int32 {
	var order, rest []int32
	renumbered := make([]int32, m.Rows)
	work := 0.0
	for i, isFirst := range first {
		if isFirst {
			order = append(order, int32(i))
			work += math.Pow(float64(m.Ptr[i+1]-m.Ptr[i]), 2) / 2
			continue
		}
		renumbered[i] = int32(len(rest))
		rest = append(rest, int32(i))
	}
	if work > maxWork {
		return nil
	}
	// Two of the rest are neighbours if an entry or one of the first rows joins them.
	left := NewSparse(len(rest))
	seenBy := slices.Repeat([]int32{-1}, m.Rows)
	for _, i := range rest {
		link := func(j int32) {
			if seenBy[j] != i && !first[j] {
				seenBy[j] = i
				left.Index = append(left.Index, renumbered[j])
			}
		}
		for _, j := range m.Index[m.Ptr[i]:m.Ptr[i+1]] {
			if !first[j] {
				link(j)
				continue
			}
			for _, k := range m.Index[m.Ptr[j]:m.Ptr[j+1]] {
				link(k)
			}
		}
		if len(left.Index) > maxFactorFill {
			return nil
		}
		left.Ptr = append(left.Ptr, int32(len(left.Index)))
		left.Rows++
	}
	for _, i := range newQuotientGraph(left).eliminateAll() {
		order = append(order, rest[i])
	}
	return order
}

// quotientGraph tracks elimination without forming the fill: an eliminated node becomes a clique, kept
// as a list of its members. Nodes with the same neighbours are merged, and degrees are upper bounds.
// This is the approximate minimum degree method of Amestoy, Davis and Duff.
type quotientGraph struct {
	neighbours [][]int32 // of a node, through an entry of the matrix
	cliques    [][]int32 // that a node is in
	weight     []int32   // how many rows a node stands for; 0 once it is merged or eliminated
	nextMerged []int32   // links the rows of a node in a ring

	members [][]int32 // of a clique; nil once a later one has absorbed it
	size    []int32   // of a clique, in rows
	outside []int32   // the rows of a clique that are not in the newest

	stamp   []int32 // the last pivot that touched a node or a clique, plus one
	queue   degreeQueue
	twins   twinFinder
	scratch []int32
	order   []int32
	last    []int32 // nodes so dense that they go last
}

func newQuotientGraph(m *Sparse) *quotientGraph {
	n := m.Rows
	g := &quotientGraph{
		neighbours: make([][]int32, n),
		cliques:    make([][]int32, n),
		weight:     make([]int32, n),
		nextMerged: Count(n),
		members:    make([][]int32, n),
		size:       make([]int32, n),
		outside:    make([]int32, n),
		stamp:      make([]int32, n),
		queue:      newDegreeQueue(n),
		twins:      newTwinFinder(n),
		order:      make([]int32, 0, n),
	}
	denseFrom := int32(16 + 10*math.Sqrt(float64(n)))
	isDense := func(i int32) bool { return m.Ptr[i+1]-m.Ptr[i] > denseFrom }
	edges := slices.Clone(m.Index)
	cliqueSpace := make([]int32, 4*n)
	for i := range int32(n) {
		if isDense(i) {
			g.last = append(g.last, i)
			continue
		}
		g.weight[i] = 1
		g.cliques[i] = cliqueSpace[4*i : 4*i : 4*i+4]
		g.neighbours[i] = slices.DeleteFunc(edges[m.Ptr[i]:m.Ptr[i+1]:m.Ptr[i+1]], func(j int32) bool { return j == i || isDense(j) })
		g.queue.push(i, int32(len(g.neighbours[i])))
	}
	return g
}

// left is the number of rows still to be ordered.
func (g *quotientGraph) left() int32 { return int32(len(g.stamp) - len(g.last) - len(g.order)) }

func (g *quotientGraph) eliminateAll() []int32 {
	for g.left() > 0 {
		pivot := g.queue.pop()
		g.emit(pivot)
		clique := g.formClique(pivot)
		g.measureOutside(clique, pivot+1)
		for _, i := range clique {
			g.update(i, pivot)
		}
		g.mergeTwins(clique)
		g.requeue(clique, pivot)
	}
	return append(g.order, g.last...)
}

// emit puts a node's rows next in the order.
func (g *quotientGraph) emit(node int32) {
	i := node
	for range g.weight[node] {
		g.order = append(g.order, i)
		i = g.nextMerged[i]
	}
	g.weight[node] = 0
}

// formClique returns the nodes that the pivot reaches, and absorbs the cliques that it was in.
func (g *quotientGraph) formClique(pivot int32) []int32 {
	clique := g.scratch[:0]
	join := func(nodes []int32) {
		for _, i := range nodes {
			if g.weight[i] > 0 && g.stamp[i] != pivot+1 {
				g.stamp[i] = pivot + 1
				g.queue.remove(i)
				clique = append(clique, i)
			}
		}
	}
	join(g.neighbours[pivot])
	for _, c := range g.cliques[pivot] {
		join(g.members[c])
		g.members[c] = nil
	}
	g.scratch = clique
	return clique
}

func (g *quotientGraph) measureOutside(clique []int32, now int32) {
	for _, i := range clique {
		for _, c := range g.cliques[i] {
			if g.stamp[c] != now {
				g.stamp[c] = now
				g.outside[c] = g.size[c]
			}
			g.outside[c] -= g.weight[i]
		}
	}
}

// update drops from a member's lists what the new clique covers, and bounds its degree outside that clique.
func (g *quotientGraph) update(i, pivot int32) {
	var degree, hash int
	neighbours := g.neighbours[i][:0]
	for _, j := range g.neighbours[i] {
		if g.weight[j] > 0 && g.stamp[j] != pivot+1 {
			neighbours = append(neighbours, j)
			degree += int(g.weight[j])
			hash += int(j)
		}
	}
	cliques := g.cliques[i][:0]
	for _, c := range g.cliques[i] {
		if g.outside[c] <= 0 {
			g.members[c] = nil
		}
		if g.members[c] != nil {
			cliques = append(cliques, c)
			degree += int(g.outside[c])
			hash += int(c)
		}
	}
	if degree == 0 { // eliminating it along with the pivot makes no fill
		g.emit(i)
		return
	}
	g.neighbours[i] = neighbours
	g.cliques[i] = append(cliques, pivot)
	g.queue.degree[i] = int32(min(int(g.queue.degree[i]), degree))
	g.twins.add(i, hash)
}

// mergeTwins makes one node of members that have the same neighbours and cliques.
func (g *quotientGraph) mergeTwins(clique []int32) {
	for _, member := range clique {
		if g.weight[member] == 0 {
			continue
		}
		for i := g.twins.take(member); i >= 0; i = g.twins.next[i] {
			for j := g.twins.next[i]; j >= 0 && g.weight[i] > 0; j = g.twins.next[j] {
				if g.weight[j] > 0 && g.twins.same(g.cliques[i], g.cliques[j]) && g.twins.same(g.neighbours[i], g.neighbours[j]) {
					g.weight[i] += g.weight[j]
					g.weight[j] = 0
					g.nextMerged[i], g.nextMerged[j] = g.nextMerged[j], g.nextMerged[i]
				}
			}
		}
	}
}

// requeue records the pivot's clique, and gives its members their new degrees.
func (g *quotientGraph) requeue(clique []int32, pivot int32) {
	clique = slices.DeleteFunc(clique, func(i int32) bool { return g.weight[i] == 0 })
	for _, i := range clique {
		g.size[pivot] += g.weight[i]
	}
	for _, i := range clique {
		g.queue.push(i, min(g.queue.degree[i]+g.size[pivot], g.left())-g.weight[i])
	}
	g.members[pivot] = append(g.neighbours[pivot][:0], clique...)
}

// twinFinder buckets nodes by a hash of their lists.
type twinFinder struct {
	head, next, bucket []int32
	mark               []int
	now                int
}

func newTwinFinder(n int) twinFinder {
	return twinFinder{head: slices.Repeat([]int32{-1}, n), next: make([]int32, n), bucket: make([]int32, n), mark: make([]int, n)}
}

func (t *twinFinder) add(i int32, hash int) {
	t.bucket[i] = int32(hash % len(t.head))
	t.next[i] = t.head[t.bucket[i]]
	t.head[t.bucket[i]] = i
}

// take empties a node's bucket, and returns the first of its list, or −1.
func (t *twinFinder) take(i int32) int32 {
	first := t.head[t.bucket[i]]
	t.head[t.bucket[i]] = -1
	return first
}

// same reports whether two lists without repeats hold the same nodes.
func (t *twinFinder) same(a, b []int32) bool {
	if len(a) != len(b) {
		return false
	}
	t.now++
	for _, i := range a {
		t.mark[i] = t.now
	}
	return !slices.ContainsFunc(b, func(i int32) bool { return t.mark[i] != t.now })
}
