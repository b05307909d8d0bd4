package kernel

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"gonum.org/v1/gonum/floats"
)

// spinTime is how long an idle worker polls before it sleeps. Waking a thread
// costs as much as a mid-sized product, and an iteration issues them back to back.
// longSpin applies while another thread finishes its last piece, and under Steady.
const (
	spinTime = 150 * time.Microsecond
	longSpin = 2 * time.Millisecond
)

// pieceWork is the least number of matrix entries that is worth a piece of its own.
const pieceWork = 1 << 15

// task is a job that has been cut into pieces. piece is called once with each number, on the thread that is named, where the caller's is 0.
type task interface{ piece(i, thread int) }

type eachPiece func(i int)

func (f eachPiece) piece(i, _ int) { f(i) }

// pool runs one task at a time, for whoever has set busy.
var pool struct {
	start        sync.Once
	wake         chan struct{}
	busy, steady atomic.Bool

	task task
	// claims has the number of pieces in its upper half, and the next to be taken in its lower.
	claims   atomic.Uint64
	done     atomic.Int64
	panicked atomic.Pointer[any]
}

var threads = runtime.GOMAXPROCS(0)

// Threads is the number of threads that the kernels use.
func Threads() int { return threads }

// Parallel calls run(0) … run(count−1) on all threads and waits for them.
// A call made while another is under way runs on its own thread alone.
func Parallel(count int, run func(i int)) {
	if !takePool(count) {
		for i := range count {
			run(i)
		}
		return
	}
	defer pool.busy.Store(false)
	runOnPool(count, eachPiece(run))
}

// Alone runs the kernels that f calls on this thread, as far as no other call is under way. It is for when another process has the other cores.
func Alone(f func()) {
	if pool.busy.CompareAndSwap(false, true) {
		defer pool.busy.Store(false)
	}
	f()
}

func takePool(count int) bool {
	return count > 1 && threads > 1 && pool.busy.CompareAndSwap(false, true)
}

func runOnPool(count int, t task) {
	pool.start.Do(func() {
		pool.wake = make(chan struct{}, threads-1)
		for thread := 1; thread < threads; thread++ {
			go work(thread)
		}
	})
	pool.task = t
	pool.done.Store(0)
	pool.claims.Store(uint64(count) << 32)
	for range min(count, threads) - 1 {
		select {
		case pool.wake <- struct{}{}:
		default:
		}
	}
	for help(0) {
	}
	for polls := 1; pool.done.Load() < int64(count); polls++ {
		if polls%(1<<14) == 0 {
			runtime.Gosched()
		}
	}
	pool.task = nil
	if p := pool.panicked.Swap(nil); p != nil {
		panic(*p)
	}
}

// Steady says that short pauses between jobs are to be expected, as between a plugin's
// batches, so that idle workers poll for longer. It also starts them, outside any clock.
func Steady() {
	pool.steady.Store(true)
	Parallel(threads, func(int) {})
}

// help tries to take a piece, and reports whether one was left. The task cannot end while a piece is out, so it is safe to read.
func help(thread int) bool {
	claims := pool.claims.Load()
	count, next := uint32(claims>>32), uint32(claims)
	if next < count && pool.claims.CompareAndSwap(claims, claims+1) {
		runPiece(int(next), thread)
	}
	return next < count
}

func runPiece(i, thread int) {
	defer func() {
		if p := recover(); p != nil {
			kept := p
			pool.panicked.CompareAndSwap(nil, &kept)
		}
		pool.done.Add(1)
	}()
	pool.task.piece(i, thread)
}

func work(thread int) {
	for range pool.wake {
		for idle := time.Now(); ; {
			if help(thread) {
				idle = time.Now()
			} else if waited := time.Since(idle); waited > longSpin || waited > spinTime && !pool.busy.Load() && !pool.steady.Load() {
				break
			}
		}
	}
}

const mostPieces = 16

// pieces says into how many parts to cut a job: a power of two, at most mostPieces.
func pieces(work int) int {
	n := 1
	for n < mostPieces && work >= 2*n*pieceWork {
		n *= 2
	}
	return n
}

// cut returns where part i of count begins, on a multiple of maxRows.
func cut(rows, count, i int) int {
	if i >= count {
		return rows
	}
	return rows * i / count / maxRows * maxRows
}

// sumPieces adds to dst what each piece adds to a zero vector of its own.
func sumPieces(dst []float64, count int, piece func(i int, sum []float64)) {
	stride := len(dst) + 16 // keeps pieces off each other's cache lines
	buffer := sumScratch.Get(count * stride)
	defer sumScratch.Put(buffer)
	Parallel(count, func(i int) {
		sum := (*buffer)[i*stride:][:len(dst)]
		clear(sum)
		piece(i, sum)
	})
	for i := range count {
		floats.Add(dst, (*buffer)[i*stride:][:len(dst)])
	}
}

// parallelIf stays on this thread unless the job is large enough to pay for handing it over.
func parallelIf(large bool, count int, run func(i int)) {
	if large {
		Parallel(count, run)
		return
	}
	for i := range count {
		run(i)
	}
}
