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

type job struct {
	run        func(int)
	count      int64
	next, done atomic.Int64
	panicked   atomic.Pointer[any]
}

var pool struct {
	start   sync.Once
	busy    atomic.Bool
	steady  atomic.Bool
	current atomic.Pointer[job]
	wake    chan struct{}
}

var threads = runtime.GOMAXPROCS(0)

// Threads is the number of threads that the kernels use.
func Threads() int { return threads }

// Parallel calls run(0) … run(count−1) on all threads and waits for them.
// A call made while another is under way runs on its own thread alone.
func Parallel(count int, run func(i int)) {
	if count < 2 || threads < 2 || !pool.busy.CompareAndSwap(false, true) {
		for i := range count {
			run(i)
		}
		return
	}
	defer pool.busy.Store(false)
	pool.start.Do(func() {
		pool.wake = make(chan struct{}, threads-1)
		for range threads - 1 {
			go work()
		}
	})
	j := &job{run: run, count: int64(count)}
	pool.current.Store(j)
	for range min(count, threads) - 1 {
		select {
		case pool.wake <- struct{}{}:
		default:
		}
	}
	j.help()
	for polls := 1; j.done.Load() < j.count; polls++ {
		if polls%(1<<14) == 0 {
			runtime.Gosched()
		}
	}
	pool.current.Store(nil)
	if p := j.panicked.Load(); p != nil {
		panic(*p)
	}
}

// Steady says that short pauses between jobs are to be expected, as between a plugin's
// batches, so that idle workers poll for longer. It also starts them, outside any clock.
func Steady() {
	pool.steady.Store(true)
	Parallel(threads, func(int) {})
}

func (j *job) help() {
	for i := j.next.Add(1) - 1; i < j.count; i = j.next.Add(1) - 1 {
		j.piece(int(i))
	}
}

func (j *job) piece(i int) {
	defer func() {
		if p := recover(); p != nil {
			kept := p
			j.panicked.CompareAndSwap(nil, &kept)
		}
		j.done.Add(1)
	}()
	j.run(i)
}

func work() {
	for range pool.wake {
		var last *job
		for idle := time.Now(); ; {
			j := pool.current.Load()
			if j != nil && j != last {
				j.help()
				last, idle = j, time.Now()
			} else if waited := time.Since(idle); waited > longSpin || waited > spinTime && j == nil && !pool.steady.Load() {
				break
			}
		}
	}
}

// pieces says into how many parts to cut a job: a power of two, at most 16.
func pieces(work int) int {
	n := 1
	for n < 16 && work >= 2*n*pieceWork {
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
	buffer := sumScratch.get(count * stride)
	defer sumScratch.put(buffer)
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
