package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/plugin/gradient"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/run/plan"
	"github.com/pdbench/pdbench/internal/system/machine"
	"github.com/pdbench/pdbench/internal/system/pause"
	"github.com/pdbench/pdbench/internal/system/shm"
)

// attempt is one run from launch to result.
type attempt struct {
	*Runner
	in   *instance
	task plan.Task
	posing
	run *results.Run
	// standby is nil unless the process has been started ahead.
	standby *standby
	// renewDeadline starts the run's timeout again. It is nil for a plugin in this process.
	renewDeadline func()
	doing         *activity
}

func (r *Runner) newAttempt(in *instance, task plan.Task) *attempt {
	stop := r.Plan.Stop
	run := &results.Run{Identity: task.Identity, Params: map[string]any{}, Notes: task.Notes,
		Error: results.Unknown, Objective: results.Unknown, Infeasibility: results.Unknown,
		Stop: results.Stop{Metric: in.entry.Metric, Iterate: cmp.Or(task.Options.Text("iterate"), stop.Iterate), Tol: stop.Tol,
			MaxEpochs: stop.MaxEpochs, MaxIterations: stop.MaxIterations, MaxWork: stop.MaxWork, TimeoutSeconds: stop.Timeout.Seconds()},
		Plugin: results.Plugin{Name: task.Name, SHA256: task.Hash, Source: task.SourceHash}, Jobs: r.Jobs, Provenance: r.Provenance.ID}
	a := &attempt{Runner: r, in: in, task: task, posing: pose(in.Offer, task), run: run}
	for key, v := range task.Options.Plain() {
		a.record(key, v)
	}
	a.record("form", a.form)
	a.record("steps", task.Policy)
	if a.Offer != in.Offer {
		run.Notes = append(slices.Clone(run.Notes), "the loss has no quick prox, so it gets the loss as a term of the penalty")
	}
	if task.Description.GetWholeSolver() {
		run.WholeSolver = &results.WholeSolver{}
	}
	for key, v := range task.Params {
		run.Params[key] = v
	}
	return a
}

// record notes the value that one of pdbench's options took.
func (a *attempt) record(option string, value any) { a.run.Params[a.task.OptionKey(option)] = value }

// execute runs from a point of the convergence region, or nil for the plugin's own steps. It returns nil if ctx ended
// first, or if the plugin is no longer the one that the run's key stands for.
func (a *attempt) execute(ctx context.Context, point []float64) *results.Run {
	defer a.standby.dismiss()
	if a.isEdited(a.task) {
		return nil
	}
	run := a.run
	what := results.Activity{Key: run.Key, Problem: run.Problem, What: run.Label}
	if run.Seed == tuningSeed {
		what.Key, what.What = "", "tuning "+run.Label
	}
	a.doing = a.board.begin(what)
	defer a.doing.end()
	if a.task.Err != nil {
		run.Status, run.Message = results.Crashed, a.task.Err.Error()
	} else if job, err := a.job(point); err != nil {
		run.Status, run.Message = results.Unsupported, err.Error()
	} else if err := a.launch(ctx, job); err != nil {
		run.Status, run.Message = results.Crashed, err.Error()
		if ctx.Err() != nil {
			return nil
		}
	}
	if a.isEdited(a.task) { // a module may have been imported at any time
		return nil
	}
	run.Finished = time.Now().UTC()
	return run
}

func (a *attempt) process(ctx context.Context) (*host.Process, error) {
	if a.standby != nil {
		return a.standby.take()
	}
	if process := a.pool.take(a.task.Plugin); process != nil {
		a.run.Reused = true
		return process, nil
	}
	return a.startProcess(ctx, a.task.Plugin)
}

// launch returns an error if the plugin crashed.
func (a *attempt) launch(ctx context.Context, job *host.Job) error {
	if a.Local != nil {
		return a.converse(ctx, a.Local(a.task.Name), job)
	}
	process, err := a.process(ctx)
	if err != nil {
		return err
	}
	began := pause.Awake()
	err = a.supervise(ctx, process, job)
	isHealthy := err == nil && a.run.Status != results.Timeout && a.run.Status != results.Diverged
	if isHealthy && process.Description.GetReusable() && pause.Awake()-began < briefRun && job.Layout.Primal+job.Layout.Dual <= smallProblem {
		a.pool.put(a.task.Plugin, process)
	} else {
		process.Close()
	}
	if process.WasTerminated() && err != nil { // a scheduler or a shutdown signals every process, and the host's turn may come last
		select {
		case <-ctx.Done():
		case <-time.After(time.Second):
		}
	}
	return err
}

// supervise holds the run to its deadline, and adds the plugin's last words to a failure.
func (a *attempt) supervise(ctx context.Context, process *host.Process, job *host.Job) error {
	timeout := cmp.Or(a.Plan.Stop.Timeout, math.MaxInt64)
	// Only the host knows the deadline, so that a plugin's gRPC cannot report it first.
	limited, cancel := context.WithCancel(ctx)
	defer cancel()
	deadline := pause.AfterFunc(timeout, cancel)
	defer deadline.Stop()
	a.renewDeadline = func() { deadline.Reset(timeout) }
	switch err := a.converse(limited, process.Client, job); {
	case err != nil && limited.Err() != nil && ctx.Err() == nil:
		a.run.Status = results.Timeout
		a.run.Message = process.Explain(fmt.Errorf("stopped after %v", timeout)).Error()
	case err != nil:
		return process.Explain(err)
	case a.run.Status == results.Diverged:
		process.Close() // it still answers, so it may end by itself and flush its output
		a.run.Message = process.WithLastWords(a.run.Message)
	}
	return nil
}

func (a *attempt) converse(ctx context.Context, client host.Client, job *host.Job) error {
	if a.run.WholeSolver != nil {
		return a.solveWhole(ctx, client, job.Request, job.Layout)
	}
	machine.Economise(job.Layout.Primal) // what finding the constants has left
	v := a.newVerdict()
	var state shm.Store
	defer state.Close()
	if a.Local == nil && job.Layout.Solution >= inPlaceFrom && !v.NeedsDual() && a.run.Stop.Iterate != "average" {
		job.OfferState(&state)
	}
	mark := pause.Now()
	client, reply, err := client.Begin(ctx, job)
	if err != nil {
		return err
	}
	if err := a.noteStart(reply, mark); err != nil || a.run.Status != "" {
		return err
	}
	t := newTrial(v, reply, a.prices(), a.task.Stochastic())
	t.doing, t.sharesMemory = a.doing, a.Local == nil
	return t.follow(ctx, client, job.Layout)
}

// noteStart records how the plugin has started, and gives the run its status if it has declined.
func (a *attempt) noteStart(reply *pb.StartReply, since pause.Mark) error {
	run := a.run
	for key, v := range reply.GetParams() {
		isOption := a.task.Options.Has(key) || key == "steps"
		if !isOption || a.task.OptionKey(key) != key {
			run.Params[key] = results.Float(v)
		}
	}
	if !(reply.GetSeconds() >= 0 && results.Finite(reply.GetSeconds())) {
		return errors.New("the plugin returned a set-up time that is negative or not finite")
	}
	run.SetupSeconds = awake(reply.GetSeconds(), since, run)
	run.Kernels = reply.GetKernels()
	run.Threads = int(reply.GetThreads())
	if reply.GetDeclined() != "" {
		run.Status, run.Message = results.Unsupported, reply.GetDeclined()
		return nil
	}
	if reply.GetSolver() != "" {
		a.record("solver", reply.GetSolver())
	}
	if reply.GetOutsideCondition() {
		a.warn("the steps are outside the convergence condition " + a.condition())
	}
	return nil
}

func (a *attempt) condition() string {
	condition := a.task.Description.GetCondition()
	switch a.task.Options.Text("gradient") {
	case gradient.Full:
	case gradient.SGD:
		condition += ", with α < 1/(1 + L) for SGD"
	default:
		condition += ", with α < 1/(8·L_max/batch + 2(1 − 1/batch)L) for this estimator"
	}
	return "(" + condition + ")"
}
