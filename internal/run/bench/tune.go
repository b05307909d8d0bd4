package bench

import (
	"context"
	"math"
	"slices"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/run/plan"
)

// tuningSeed is above every seed that a suite can report.
const tuningSeed = suite.MaxSeed + 1

// The search is the same for every algorithm: its own rule, a grid over its
// convergence region, and then two rounds of four neighbours of the best point.
var (
	gridS      = []float64{0.5, 0.95, 0.1, 0.01, 0.001}
	gridT      = []float64{0.99, 0.5, 0.1}
	refinement = []float64{1.2, 0.5} // distances, in logits
)

// tuningKey names a setting and an algorithm; all seeds share the search.
type tuningKey struct {
	setting string
	entry   *plan.Entry
}

func keyOf(c *plan.Case, t plan.Task) tuningKey {
	return tuningKey{results.Hash(c.Problem.Kind, c.Problem.Params), t.Entry}
}

func (r *Runner) needsSearch(c *plan.Case, t plan.Task) bool {
	return t.Policy == "tuned" && t.Description.GetHasRegion() && !t.Description.GetWholeSolver() && !t.Help().Reweight && r.tuned[keyOf(c, t)] == nil
}

// tune searches for the steps of those tasks that need it and have not had it.
func (r *Runner) tune(ctx context.Context, c *plan.Case, tasks []plan.Task, lanes *semaphore.Weighted) error {
	tasks = slices.DeleteFunc(slices.Clone(tasks), func(t plan.Task) bool { return !r.needsSearch(c, t) })
	if len(tasks) == 0 {
		return nil
	}
	w := r.newWorkspace()
	defer w.Close()
	in, err := r.open(ctx, w, c, tuningSeed, plan.Needs(tasks))
	if err != nil {
		return err
	}
	var searches sync.WaitGroup
	for _, t := range tasks {
		if !r.enter(ctx, lanes) {
			break
		}
		s := &search{runner: r, in: in, task: t, tuning: results.Tuning{Seed: tuningSeed}}
		s.task.Identity.Seed, r.tuned[keyOf(c, t)] = tuningSeed, &s.tuning
		searches.Go(func() {
			defer r.leave(lanes)
			s.run(ctx)
			if r.Out == "" || ctx.Err() != nil || s.best == nil || s.best.Status == results.Crashed || r.isEdited(t) {
				return
			}
			s.best.Tuning = &s.tuning
			if err := r.Out.SaveSearch(&c.Problem, s.best); err != nil {
				r.stop(err)
			}
		})
	}
	searches.Wait()
	return ctx.Err()
}

type search struct {
	runner *Runner
	in     *instance
	task   plan.Task
	tuning results.Tuning
	best   *results.Run
}

func (s *search) run(ctx context.Context) {
	s.try(ctx, nil)
	if s.best == nil || s.best.Status == results.Crashed || s.best.Status == results.Unsupported {
		return
	}
	for _, share := range gridS {
		for _, rest := range gridT {
			s.try(ctx, []float64{share, rest})
		}
	}
	for _, distance := range refinement {
		center := s.tuning.Point
		if center == nil {
			center = []float64{gridS[0], gridT[0]}
		}
		for _, move := range [][2]float64{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
			s.try(ctx, []float64{shift(center[0], distance*move[0]), shift(center[1], distance*move[1])})
		}
	}
}

// shift moves a share by a distance in logits, which keeps it within (0, 1).
func shift(share, distance float64) float64 { return 1 / (1 + (1/share-1)*math.Exp(-distance)) }

func (s *search) try(ctx context.Context, point []float64) {
	if ctx.Err() != nil {
		return
	}
	a := s.runner.newAttempt(s.in, s.task)
	if s.best != nil && s.best.Status == results.Converged { // a trial that has fallen behind cannot win
		limit := &a.run.Stop.MaxEpochs
		if s.runner.Plan.Suite.TunesByWork() {
			limit = &a.run.Stop.MaxWork
		}
		*limit = s.cost(s.best)
	}
	run := a.execute(ctx, point)
	if run == nil {
		return
	}
	s.tuning.Trials++
	s.tuning.Epochs += run.Epochs
	s.tuning.Work += workOf(run)
	s.tuning.Seconds += run.SetupSeconds + run.SolveSeconds
	if s.best == nil || s.better(run, s.best) {
		s.best, s.tuning.Point = run, point
	}
}

// workOf is 0 for a run that never started.
func workOf(run *results.Run) float64 {
	if run.Work == nil {
		return 0
	}
	return float64(*run.Work)
}

func (s *search) cost(run *results.Run) float64 {
	if s.runner.Plan.Suite.TunesByWork() {
		return workOf(run)
	}
	return run.Epochs
}

// better prefers a run that converged, then the lower cost, and among those that did not, the smaller error.
func (s *search) better(a, b *results.Run) bool {
	if b.Status == results.Converged {
		return a.Status == results.Converged && s.cost(a) < s.cost(b)
	}
	return a.Status == results.Converged || a.Status != results.Crashed && results.Finite(float64(a.Error)) && !(a.Error >= b.Error)
}
