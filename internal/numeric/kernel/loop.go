package kernel

import "sync/atomic"

// Loop runs a body over ranges of indices on all threads. Unlike a closure for Parallel, it allocates nothing.
// It is meant to be a package-level variable, and is safe for concurrent use.
type Loop[T any] struct {
	// One of these is set. The ranges of Sum depend on the sizes alone, and so does its rounding.
	Body func(args T, from, to int)
	Sum  func(args T, from, to int) float64

	// The rest belongs to the call that has the pool.
	args     T
	n, count int
	sums     [mostPieces]float64
	// taken has a bit for each piece.
	taken atomic.Uint32
}

// Run covers [0, n), where an index costs about so many multiplications. It returns the total of Sum.
func (l *Loop[T]) Run(args T, n, cost int) (total float64) {
	count := min(pieces(n*cost), n)
	if !takePool(count) {
		for i := range count {
			total += l.part(args, n, count, i)
		}
		return total
	}
	defer pool.busy.Store(false)
	l.args, l.n, l.count = args, n, count
	l.taken.Store(0)
	runOnPool(count, l)
	l.args = *new(T) // so that it keeps no image alive
	for _, sum := range l.sums[:count] {
		total += sum
	}
	return total
}

// piece takes the next of the thread's own share, and after that the others' last. From loop to loop
// a thread so keeps to one part of the image, which stays in its cache.
func (l *Loop[T]) piece(_, thread int) {
	first, end := l.count*thread/threads, l.count*(thread+1)/threads
	for k := range l.count {
		i := first + k
		if i >= end {
			i = (first - 1 - (i - end) + l.count) % l.count
		}
		if bit := uint32(1) << i; l.taken.Or(bit)&bit == 0 {
			l.sums[i] = l.part(l.args, l.n, l.count, i)
			return
		}
	}
}

func (l *Loop[T]) part(args T, n, count, i int) float64 {
	from, to := n*i/count, n*(i+1)/count
	if l.Sum != nil {
		return l.Sum(args, from, to)
	}
	l.Body(args, from, to)
	return 0
}
