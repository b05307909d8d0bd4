package bench

import (
	"context"
	"math"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/plugin/work"
	"github.com/pdbench/pdbench/internal/system/pause"
	"github.com/pdbench/pdbench/internal/system/shm"
)

const (
	// A batch is long enough to hide the cost of a call, and no longer than these.
	batchTime    = 50 * time.Millisecond
	batchNumbers = 1 << 19
	// A run gets shared memory for its batches once they have had so many numbers, which pays for setting that up.
	inboxAfter = batchNumbers / 4
	// From this length on x is judged where the plugin keeps it, since a copy would cost more than a call for each step.
	inPlaceFrom = 1 << 17
	// Past this length, judging takes longer than the plugin's threads wait.
	mostJudgedAlone = 1 << 19
	// traceGrowth thins a trace to about 40 points for each factor of ten in the iterations.
	traceGrowth = 1.06
)

// trial follows one started run: it asks for steps, and judges each of them.
type trial struct {
	// The verdict's point is the last iterate, or the running average.
	*verdict
	start      *pb.StartReply
	prices     *work.Prices
	stochastic bool
	doing      *activity
	// sharesMemory says that the plugin is yet to be offered an inbox.
	sharesMemory bool

	tally      wire.Tally
	watched    []float64
	firstError float64
	nextTraced int64
	// pauses are those of the last call that no step has held yet, and suspended the seconds of all that steps have.
	pauses    suspensions
	suspended float64
	// lastWork is that of the iterate before, while a picture is still to be taken.
	lastWork float64
	// traced is nil unless x is judged in place.
	traced *checkpoint
}

// checkpoint is the iterate last traced. A run that is cut off in a step ends there, since its own x is then half written.
type checkpoint struct {
	iterations int64
	tally      wire.Tally
	x, watched []float64
}

func newTrial(v *verdict, start *pb.StartReply, prices *work.Prices, stochastic bool) *trial {
	watched := linalg.Fill(len(start.GetWatched()), math.NaN())
	if len(watched) > 0 {
		v.run.Trace.Watched = map[string][]results.Float{}
	}
	return &trial{verdict: v, start: start, prices: prices, stochastic: stochastic, watched: watched}
}

func (t *trial) work() float64 { return t.prices.Of(t.run.Iterations, &t.tally, t.stochastic) }

// follow returns an error if the plugin failed or ctx ended before the run had a status.
func (t *trial) follow(ctx context.Context, client host.Client, layout problem.Layout) error {
	defer t.conclude()
	if client.InPlace() {
		t.traced = &checkpoint{x: t.x}
	}
	t.firstError = t.exactError()
	t.trace(t.firstError)
	if t.Solved(t.x, t.firstError, t.run.Stop.Tol) {
		t.run.Status = results.Converged
	}
	ownX, ownDual := t.x, t.dual
	var store shm.Store
	defer store.Close()
	numbers := layout.Solution + layout.Dual + client.RecordLength() // of a step, at most
	for count := int64(1); t.run.Status == ""; {
		if t.sharesMemory && !client.InPlace() && (t.run.Iterations+count)*int64(numbers) >= inboxAfter && t.run.Stop.MaxIterations != 1 {
			client, t.sharesMemory = client.WithInbox(&store, max(batchNumbers, numbers)), false
		}
		began, mark := pause.Awake(), pause.Now()
		batch, err := client.Steps(ctx, layout, &pb.StepRequest{Count: count, Dual: t.NeedsDual()})
		if c := t.traced; err != nil && c != nil {
			t.run.Iterations, t.tally, t.x, t.watched = c.iterations, c.tally, c.x, c.watched
		}
		if err != nil {
			return err
		}
		t.pauses = mark.Pauses()
		addWarning(t.run, batch.Warning)
		for i := 0; i < batch.Count && t.run.Status == ""; i++ {
			copy(t.watched, batch.Watched(i))
			t.run.Status = t.acceptBeside(client, batch, i)
		}
		if !client.InPlace() { // the next call writes over the batch, and may fail half way
			t.x = append(ownX[:0], t.x...)
			t.dual = append(ownDual[:0], t.dual...)
			count = t.nextCount(count, pause.Awake()-began, client.RecordLength())
		}
		t.doing.follow(t.run, t.tally[wire.Epochs], t.work())
	}
	return nil
}

// nextCount grows with the run, so that the steps wasted past its end stay a small share. They are never reported.
func (t *trial) nextCount(last int64, took time.Duration, record int) int64 {
	done, stop := t.run.Iterations, t.run.Stop
	count := min(float64(4+done/4), float64(last)*float64(batchTime)/float64(took+1), batchNumbers/float64(len(t.x)+len(t.dual)+record))
	if stop.MaxIterations > 0 {
		count = min(count, float64(stop.MaxIterations-done))
	}
	if epochs := t.tally[wire.Epochs]; stop.MaxEpochs > 0 && epochs > 0 {
		count = min(count, math.Ceil((stop.MaxEpochs-epochs)*float64(done)/epochs))
	}
	if stop.MaxWork > 0 {
		count = min(count, math.Ceil((stop.MaxWork/t.work()-1)*float64(done)))
	}
	return max(int64(count), 1)
}

// acceptBeside leaves the other cores to a plugin that is judged after each step, since its threads wait there for the next.
func (t *trial) acceptBeside(client host.Client, batch *host.Batch, i int) (status string) {
	if !client.InPlace() || len(t.x) > mostJudgedAlone {
		return t.accept(batch.At(i))
	}
	kernel.Alone(func() { status = t.accept(batch.At(i)) })
	return status
}

// accept judges one iterate, and returns the run's status if it ends there.
func (t *trial) accept(x, dual []float64, tally *wire.Tally) string {
	stop := t.run.Stop
	t.run.Iterations++
	dual = dual[:len(t.dual)] // a loss that has become a term has the last rows
	if len(t.pauses) > 0 {
		t.suspended += t.pauses.within(tally[wire.Seconds]-t.suspended-t.tally[wire.Seconds], t.run)
	}
	t.tally = *tally
	t.tally[wire.Seconds] -= t.suspended
	if work.Derived(t.start) {
		work.Derive(&t.tally, t.start)
	}
	if stop.Iterate == "average" {
		share := 1 / float64(t.run.Iterations)
		for _, pair := range [2][2][]float64{{t.x, x}, {t.dual, dual}} {
			floats.Scale(1-share, pair[0])
			floats.AddScaled(pair[0], share, pair[1])
		}
	} else {
		t.x, t.dual = x, dual
	}
	var e float64
	if pictures := t.picturesDue(); pictures > 0 || t.run.Iterations >= t.nextTraced {
		e = t.exactError()
		t.trace(e)
		for range pictures {
			t.picture(e, t.work())
		}
	} else {
		e = t.Error(t.x, t.dual, stop.Tol)
	}
	switch {
	case t.IsLost(t.x, e):
		t.run.Message = "the iterate is not finite"
		return results.Diverged
	case t.Diverged(t.x, e, t.firstError):
		t.run.Message = "the error grew to 1e12 times its first value"
		return results.Diverged
	case t.Solved(t.x, e, stop.Tol):
		return results.Converged
	case stop.MaxEpochs > 0 && tally[wire.Epochs] >= stop.MaxEpochs,
		stop.MaxIterations > 0 && t.run.Iterations >= stop.MaxIterations,
		stop.MaxWork > 0 && t.work() >= stop.MaxWork:
		return results.Budget
	}
	return ""
}

// picturesDue counts the levels of work that another step like the last would pass.
func (t *trial) picturesDue() (count int) {
	if t.camera == nil || len(t.run.Pictures) == len(t.camera.Levels) {
		return 0
	}
	work := t.work()
	next := 2*work - t.lastWork
	t.lastWork = work
	for _, level := range t.camera.Levels[len(t.run.Pictures):] {
		if next > level {
			count++
		}
	}
	return count
}

func (t *trial) trace(e float64) {
	if c := t.traced; c != nil {
		*c = checkpoint{t.run.Iterations, t.tally, append(c.x[:0], t.x...), append(c.watched[:0], t.watched...)}
	}
	trace, k := &t.run.Trace, t.run.Iterations
	trace.Iterations = append(trace.Iterations, float64(k))
	trace.Epochs = append(trace.Epochs, t.tally[wire.Epochs])
	trace.Seconds = append(trace.Seconds, math.Round(1e9*(t.run.SetupSeconds+t.tally[wire.Seconds]))/1e9)
	trace.Work = append(trace.Work, t.work())
	trace.Error = append(trace.Error, results.Float(e))
	for i, name := range t.start.GetWatched() {
		trace.Watched[name] = append(trace.Watched[name], results.Float(t.watched[i]))
	}
	if t.Mixing != nil {
		trace.Rounds = append(trace.Rounds, t.tally[wire.Rounds])
	}
	t.nextTraced = max(k+1, int64(float64(k)*traceGrowth))
}

// conclude records the last iterate that was judged, and what it cost.
func (t *trial) conclude() {
	run, tally := t.run, t.tally
	e := t.exactError()
	t.record(e)
	t.picture(e, t.work())
	if traced := run.Trace.Iterations; traced[len(traced)-1] != float64(run.Iterations) {
		t.trace(e)
	}
	run.Epochs = tally[wire.Epochs]
	run.SolveSeconds = tally[wire.Seconds]
	run.Work = new(results.Float(t.work()))
	run.WorkDerived = work.Derived(t.start)
	run.Counts = results.Counts{
		Gradients:      tally[wire.Gradients],
		Proxes:         tally[wire.Proxes],
		Products:       tally[wire.Products],
		Solves:         tally[wire.Solves],
		Rounds:         tally[wire.Rounds],
		NumbersSent:    tally[wire.Sent],
		Values:         tally[wire.Values],
		Factorisations: tally[wire.DualFactors] + tally[wire.PrimalFactors] + tally[wire.ProxFactors],
		Transforms:     tally[wire.Transforms],
		OwnWork:        tally[wire.Declared],
	}
}
