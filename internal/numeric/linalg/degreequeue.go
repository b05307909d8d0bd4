package linalg

import "slices"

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
