// Package bench runs a plan: it builds each problem once, starts the plugins, and judges their iterates.
package bench

import (
	"context"
	"fmt"
	"runtime/debug"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/pdbench/pdbench/internal/input/build"
	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/run/plan"
	"github.com/pdbench/pdbench/internal/run/registry"
	"github.com/pdbench/pdbench/internal/system/machine"
	"github.com/pdbench/pdbench/internal/system/pause"
)

// Runner runs one plan, once.
type Runner struct {
	Plan *plan.Plan
	// Jobs is how many runs may go side by side; at least 1.
	Jobs       int
	Provenance *results.Provenance
	// CacheDir holds references, and Out results; either may be "".
	CacheDir string
	Out      results.Folder
	// Accepts, if set, says which saved runs may be taken over.
	Accepts func(*results.Run) bool
	// OnNote, if set, is told what a user should know at once. Calls do not overlap.
	OnNote func(note string)
	// OnRun, if set, is called before each of the plan's runs.
	OnRun func()
	// OnRead, if set, gets a line for each file that is read, once. Calls do not overlap.
	OnRead func(line string)
	// Local, if set, stands in for the plugins' processes. It is the baseline for the cost of the boundary.
	Local func(plugin string) host.Client

	mu    sync.Mutex
	board board
	pool  pool
	// editedPlugins have changed since the plan was made, and are run no more.
	editedPlugins map[*registry.Plugin]bool
	read          map[string]bool
	problems      map[string]*results.Problem
	runs          map[string]*results.Run
	tuned         map[tuningKey]*results.Tuning
	slots         *semaphore.Weighted
	stop          context.CancelCauseFunc
}

func (r *Runner) threads() int { return max(kernel.Threads()/r.Jobs, 1) }

// Resume takes over the runs that Out holds already. A crashed run is tried again, since what killed it may have passed.
func (r *Runner) Resume() (found int, err error) { return r.load(false) }

// Collect takes over all that other processes have left in Out, crashes and refused problems too.
func (r *Runner) Collect() error {
	_, err := r.load(true)
	for _, c := range r.Plan.Cases {
		if r.Pending(c) != nil {
			c.Problem.Error = r.Out.Refusal(&c.Problem)
		}
	}
	return err
}

func (r *Runner) reset() {
	r.problems = map[string]*results.Problem{}
	r.runs = map[string]*results.Run{}
	r.read = map[string]bool{}
	r.editedPlugins = map[*registry.Plugin]bool{}
	r.tuned = map[tuningKey]*results.Tuning{}
}

func (r *Runner) load(crashes bool) (found int, err error) {
	r.reset()
	damaged := 0
	for _, c := range r.Plan.Cases {
		for _, t := range c.Tasks {
			problem, run, err := r.Out.Find(t.Identity.Key)
			switch {
			case err != nil:
				return 0, err
			case run == nil && r.Out.Has(t.Identity.Key):
				damaged++
			case run != nil && (crashes || run.Status != results.Crashed) && (r.Accepts == nil || r.Accepts(run)):
				r.problems[problem.ID], r.runs[run.Key] = problem, run
			}
			if r.needsSearch(c, t) && r.Accepts == nil {
				r.tuned[keyOf(c, t)] = r.Out.Search(t.Identity.Key)
			}
		}
	}
	if damaged > 0 && !crashes {
		r.note(fmt.Sprintf("%d saved runs are damaged, and are run again", damaged))
	}
	return len(r.runs), nil
}

// Pending returns the tasks of a case that have no result.
func (r *Runner) Pending(c *plan.Case) []plan.Task {
	r.mu.Lock()
	defer r.mu.Unlock()
	var tasks []plan.Task
	for _, t := range c.Tasks {
		if r.runs[t.Identity.Key] == nil && c.Problem.Error == "" {
			tasks = append(tasks, t)
		}
	}
	return tasks
}

// group is the pending cases that share a workspace.
type group struct {
	cases []*plan.Case
	needs build.Needs
}

func (r *Runner) groups() []*group {
	var groups []*group
	byKey := map[string]*group{}
	for _, c := range r.Plan.Cases {
		tasks := r.Pending(c)
		if tasks == nil {
			continue
		}
		if r.Out != "" {
			r.Out.ForgetRefusal(&c.Problem)
		}
		needs := plan.Needs(tasks)
		if err := build.CheckMemory(c.Spec, needs); err != nil {
			r.refuse(c, err)
			continue
		}
		key := build.ShareKey(c.Spec, c.Seed)
		g := byKey[key]
		if g == nil || key == "" {
			g = &group{}
			byKey[key] = g
			groups = append(groups, g)
		}
		g.cases = append(g.cases, c)
		r.board.change(func() { r.board.total += len(tasks) })
		g.needs = build.Needs{Rows: g.needs.Rows || needs.Rows, BlockNorms: g.needs.BlockNorms || needs.BlockNorms}
	}
	return groups
}

// Run runs what is pending. It stops early, with the cause, if ctx ends or a result cannot be saved.
func (r *Runner) Run(ctx context.Context) error {
	if r.runs == nil {
		r.reset()
	}
	r.slots = semaphore.NewWeighted(int64(r.Jobs))
	b := &r.board
	b.change(func() { b.began, b.done, b.resumed, b.total = pause.Awake(), len(r.runs), len(r.runs), len(r.runs) })
	ctx, r.stop = context.WithCancelCause(ctx)
	defer r.stop(nil)
	defer r.pool.close()
	available := machine.Memory()
	memory := semaphore.NewWeighted(available)
	var all sync.WaitGroup
	for _, g := range r.groups() {
		var most build.Memory
		for _, c := range g.cases {
			m := build.Estimate(c.Spec, g.needs)
			most = build.Memory{Problem: max(most.Problem, m.Problem), Run: max(most.Run, m.Run)}
		}
		width := max(min(float64(r.Jobs), (float64(available)-most.Problem)/most.Run), 1)
		reserved := min(int64(most.Problem+width*most.Run), available)
		if memory.Acquire(ctx, reserved) != nil {
			break
		}
		finish := r.launchGroup(ctx, g, int64(width))
		all.Go(func() { finish(); memory.Release(reserved) })
		if r.Jobs == 1 {
			all.Wait() // nothing else, not even freeing memory, goes on beside a timed run
		}
	}
	all.Wait()
	return context.Cause(ctx)
}

// launchGroup returns once its last run has started. finish waits for the runs and frees their problems.
func (r *Runner) launchGroup(ctx context.Context, g *group, width int64) (finish func()) {
	var runs sync.WaitGroup
	w, lanes := r.newWorkspace(), semaphore.NewWeighted(width)
	for _, c := range g.cases {
		tasks := r.Pending(c)
		var in *instance
		var first *standby
		err := r.tune(ctx, c, tasks, lanes)
		if err == nil {
			first = r.newStandby(ctx, tasks[0])
			in, err = r.open(ctx, w, c, c.Seed, g.needs)
		}
		if err != nil && ctx.Err() == nil {
			r.refuse(c, err)
			r.board.change(func() { r.board.total -= len(tasks) })
		}
		for _, t := range tasks {
			if in == nil || !r.enter(ctx, lanes) {
				break
			}
			if r.OnRun != nil {
				r.OnRun()
			}
			a, point := r.newAttempt(in, t), []float64(nil)
			a.run.Tuning = r.tuned[keyOf(c, t)]
			if a.run.Tuning != nil {
				point = a.run.Tuning.Point
			}
			a.standby, first = first, nil
			runs.Go(func() {
				defer r.leave(lanes)
				if run := a.execute(ctx, point); run != nil {
					r.keep(in.entry, run)
				}
			})
		}
		first.dismiss()
	}
	return func() {
		runs.Wait()
		_ = w.Close() // only memory is given back
	}
}

func (r *Runner) newWorkspace() *build.Workspace {
	return &build.Workspace{OnRead: func(inputs []build.Input) {
		r.mu.Lock()
		defer r.mu.Unlock()
		for _, line := range build.Summaries(inputs) {
			if r.OnRead != nil && !r.read[line] {
				r.read[line] = true
				r.OnRead(line)
			}
		}
	}}
}

// enter waits for a job's slot, and for one of the lanes that a group's memory allows.
func (r *Runner) enter(ctx context.Context, lanes *semaphore.Weighted) bool {
	return lanes.Acquire(ctx, 1) == nil && r.slots.Acquire(ctx, 1) == nil
}

func (r *Runner) leave(lanes *semaphore.Weighted) {
	r.slots.Release(1)
	lanes.Release(1)
}

// open builds and certifies a case, which takes a job's slot.
func (r *Runner) open(ctx context.Context, w *build.Workspace, c *plan.Case, seed int64, needs build.Needs) (*instance, error) {
	if err := r.slots.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	defer r.slots.Release(1)
	if build.Estimate(c.Spec, needs).Problem > 256<<20 {
		defer debug.FreeOSMemory() // the reference's work space, before the plugins need theirs
	}
	return r.prepare(ctx, w, c, seed, needs)
}

func (r *Runner) refuse(c *plan.Case, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	c.Problem.Error = err.Error()
	if r.Out != "" {
		if err := r.Out.SaveRefusal(&c.Problem); err != nil {
			r.stop(err)
		}
	}
}

func (r *Runner) keep(problem *results.Problem, run *results.Run) {
	if r.Out != "" {
		if err := r.Out.Save(r.Plan.Suite.Name(), problem, run); err != nil {
			r.stop(err)
		}
	}
	r.board.change(func() { r.board.done++ })
	r.mu.Lock()
	defer r.mu.Unlock()
	r.problems[problem.ID], r.runs[run.Key] = problem, run
}

// edited returns a file of the task's plugin that has changed since the plan was made, or "".
func (r *Runner) edited(t plan.Task) string { return r.Plan.Files.Changed(t.Inputs) }

// isEdited reports whether the task's plugin has been found changed, and says so once. Its results would be saved under the old code's key.
func (r *Runner) isEdited(t plan.Task) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.editedPlugins[t.Plugin] {
		return true
	}
	path := r.edited(t)
	if path != "" {
		r.editedPlugins[t.Plugin] = true
		r.note(fmt.Sprintf("%s has changed since this run began, so the remaining runs of %s are left out; the same command runs them all as it is now", path, t.Name))
	}
	return path != ""
}

func (r *Runner) note(text string) {
	if r.OnNote != nil {
		r.OnNote(text)
	}
}

// Document returns the results in the plan's order. It must not be called during Run.
func (r *Runner) Document() *results.Document {
	doc := r.Plan.Document()
	planned := doc.Missing
	doc.Missing, doc.Provenance = nil, []*results.Provenance{r.Provenance}
	refused := map[string]bool{}
	for i, p := range doc.Problems {
		refused[p.ID] = p.Error != ""
		if r.problems[p.ID] != nil && p.Error == "" {
			doc.Problems[i] = r.problems[p.ID]
		}
	}
	for _, id := range planned {
		if run := r.runs[id.Key]; run != nil {
			doc.Runs = append(doc.Runs, run)
		} else if !refused[id.Problem] {
			doc.Missing = append(doc.Missing, id)
		}
	}
	if r.Out != "" {
		doc.Provenance = r.Out.ProvenanceOf(doc.Runs)
	}
	return &doc
}
