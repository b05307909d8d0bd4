package bench

import (
	"math"
	"slices"
	"sync"
	"time"

	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/system/pause"
)

// board holds what is going on, for whoever asks. It is safe for concurrent use.
type board struct {
	mu    sync.Mutex
	began time.Duration
	// done counts the runs with a result, and resumed those of them that were there at the start.
	done, resumed, total int
	active               []*activity
}

// activity is a run, a trial of steps, or the search for a reference.
type activity struct {
	results.Activity
	board *board
	began time.Duration
	// share is how much of one of the plan's runs has been done, from 0 to 1.
	share float64
}

func (b *board) begin(what results.Activity) *activity {
	b.mu.Lock()
	defer b.mu.Unlock()
	what.Error = results.Unknown
	a := &activity{Activity: what, board: b, began: pause.Awake()}
	b.active = append(b.active, a)
	return a
}

func (b *board) change(edit func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	edit()
}

func (a *activity) end() {
	a.board.change(func() {
		a.board.active = slices.DeleteFunc(a.board.active, func(other *activity) bool { return other == a })
	})
}

// follow takes a run's latest iterate. The run will end at whichever of its limits is nearest, the tolerance included.
func (a *activity) follow(run *results.Run, epochs, work float64) {
	errs, stop := run.Trace.Error, run.Stop
	first, last := float64(errs[0]), float64(errs[len(errs)-1])
	shares := []float64{
		epochs / stop.MaxEpochs,
		float64(run.Iterations) / float64(stop.MaxIterations),
		work / stop.MaxWork,
		(pause.Awake() - a.began).Seconds() / stop.TimeoutSeconds,
		math.Log(first/last) / math.Log(first/stop.Tol),
	}
	shares = slices.DeleteFunc(shares, func(share float64) bool { return !results.Finite(share) }) // of a limit that is not set
	a.board.change(func() {
		a.Iterations, a.Error = run.Iterations, results.Float(last)
		if a.Key != "" {
			a.share = min(slices.Max(append(shares, 0)), 1)
		}
	})
}

// Progress returns the present state. It may be called at any time.
func (r *Runner) Progress() results.Progress {
	b := &r.board
	b.mu.Lock()
	defer b.mu.Unlock()
	now := pause.Awake()
	p := results.Progress{Done: b.done, Total: b.total, Seconds: (now - b.began).Seconds(), Left: results.Unknown}
	made := float64(b.done - b.resumed)
	for _, a := range b.active {
		a.Seconds = (now - a.began).Seconds()
		p.Active = append(p.Active, a.Activity)
		made += a.share
	}
	if made > 0 {
		p.Left = results.Float(max(float64(b.total-b.resumed)/made-1, 0) * p.Seconds)
	}
	return p
}
