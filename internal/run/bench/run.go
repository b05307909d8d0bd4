package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/plugin/gradient"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/run/plan"
	"github.com/pdbench/pdbench/internal/system/shm"
)

// attempt is one run from launch to result.
type attempt struct {
	*Runner
	in   *instance
	task plan.Task
	run  *results.Run
	// standby is nil unless the process has been started ahead.
	standby *standby
}

func (r *Runner) newAttempt(in *instance, task plan.Task) *attempt {
	stop := r.Plan.Stop
	run := &results.Run{Identity: task.Identity, Params: map[string]any{}, Notes: task.Notes,
		Error: results.Unknown, Objective: results.Unknown, Infeasibility: results.Unknown,
		Stop: results.Stop{Metric: in.entry.Metric, Iterate: cmp.Or(task.Options.Text("iterate"), stop.Iterate), Tol: stop.Tol,
			MaxEpochs: stop.MaxEpochs, MaxIterations: stop.MaxIterations, TimeoutSeconds: stop.Timeout.Seconds()},
		Plugin: results.Plugin{Name: task.Name, SHA256: task.Hash}, Jobs: r.Jobs, Provenance: r.Provenance.ID}
	a := &attempt{Runner: r, in: in, task: task, run: run}
	for key, v := range task.Options.Plain() {
		a.record(key, v)
	}
	a.record("steps", task.Policy)
	for key, v := range task.Params {
		run.Params[key] = v
	}
	return a
}

// record notes the value that one of pdbench's options took.
func (a *attempt) record(option string, value any) { a.run.Params[a.task.OptionKey(option)] = value }

// execute runs from a point of the convergence region, or nil for the plugin's own steps. It returns nil if ctx ended first.
func (a *attempt) execute(ctx context.Context, point []float64) *results.Run {
	defer a.standby.dismiss()
	run := a.run
	if a.task.Err != nil {
		run.Status, run.Message = results.Crashed, a.task.Err.Error()
	} else if request, layout, err := a.request(point); err != nil {
		run.Status, run.Message = results.Unsupported, err.Error()
	} else if err := a.launch(ctx, request, layout); err != nil {
		run.Status, run.Message = results.Crashed, err.Error()
		if ctx.Err() != nil {
			return nil
		}
	}
	run.Finished = time.Now().UTC()
	return run
}

// request returns an error if the algorithm does not support the run.
func (a *attempt) request(point []float64) (*pb.StartRequest, problem.Layout, error) {
	task, options := a.task, a.task.Options
	layout, err := a.in.Layout(options.Text("form"))
	err = cmp.Or(a.unsupported(), err)
	if err != nil {
		return nil, layout, err
	}
	g := &pb.Gradient{Kind: options.Text("gradient"), Batch: int64(options.Int("batch")), Reshuffle: options.Text("sampling") == "reshuffle",
		Seed: uint64(a.run.Seed), Schedule: options.Text("schedule"), Horizon: int64(options.Float("horizon")), Mu: options.Float("mu")}
	switch g.GetSchedule() {
	case "horizon":
		g.Horizon = cmp.Or(g.GetHorizon(), a.horizon(g.GetBatch()))
		a.record("horizon", g.GetHorizon())
	case "strong":
		if g.GetMu() == 0 {
			g.Mu = a.in.StrongConvexity()
		}
		a.record("mu", g.GetMu())
		if g.GetMu() == 0 {
			return nil, layout, errors.New("schedule=strong needs a strongly convex f, and this one is not known to be; `mu` gives its modulus")
		}
	}
	if task.Stochastic() && !slices.Contains(task.Description.GetProved(), g.GetKind()) {
		a.warn("no theorem covers this algorithm with gradient=" + g.GetKind())
	} else if g.GetReshuffle() {
		a.warn("no theorem covers sampling=reshuffle, whose draws are not independent")
	}
	if task.Policy == "paper" && !task.Description.GetHasPaperSteps() || task.Policy == "tuned" && !task.Description.GetHasRegion() {
		a.record("steps", "theory")
		if len(task.Description.GetParams()) > 0 {
			a.warn("the plugin has no steps for the policy " + task.Policy + ", so its own rule was used")
		}
	}
	request := a.in.Request(options.Text("form"), g, task.Policy == "paper" && task.Description.GetHasPaperSteps())
	request.Params, request.Region = task.Params, point
	if options.Has("solver") {
		request.Solver = options.Text("solver")
		request.SolverTol = options.Float("solver_tol")
	}
	return request, layout, nil
}

func (a *attempt) warn(message string) { a.run.Warnings = append(a.run.Warnings, message) }

// horizon is the number of iterations that the budget allows.
func (a *attempt) horizon(batch int64) int64 {
	stop := a.Plan.Stop
	byEpochs := int64(math.Ceil(min(stop.MaxEpochs*float64(a.in.Losses[0].Blocks)/float64(batch), 1e15)))
	return min(cmp.Or(byEpochs, stop.MaxIterations), cmp.Or(stop.MaxIterations, byEpochs))
}

func (a *attempt) unsupported() error {
	d := a.task.Description
	form := a.task.Options.Text("form")
	forms := a.task.Description.GetForms()
	if only := a.task.Alias.GetForm(); only != "" {
		forms = []string{only}
	}
	switch {
	case d.GetNetwork() && a.in.Mixing == nil:
		return errors.New("it is for networks of agents (kind: network)")
	case !d.GetNetwork() && a.in.Mixing != nil:
		return errors.New("it is for a single machine, and this problem is a network")
	case !slices.Contains(forms, form):
		return fmt.Errorf("it cannot take the %s form, only %s", form, strings.Join(forms, " or "))
	case a.task.Stochastic() && d.GetFullGradientOnly():
		return errors.New("it needs gradient=" + gradient.Full)
	case a.task.Stochastic() && a.in.Losses[0].A == nil:
		return errors.New("the objective is not a sum over rows of data, so it has no stochastic gradient")
	}
	return nil
}

func (a *attempt) process(ctx context.Context) (*host.Process, error) {
	if a.standby != nil {
		return a.standby.take()
	}
	return a.startProcess(ctx, a.task)
}

// launch returns an error if the plugin crashed.
func (a *attempt) launch(ctx context.Context, request *pb.StartRequest, layout problem.Layout) error {
	if a.Local != nil {
		return a.converse(ctx, a.Local(a.task.Name), request, layout)
	}
	process, err := a.process(ctx)
	if err != nil {
		return err
	}
	defer process.Close()
	timeout := cmp.Or(a.Plan.Stop.Timeout, math.MaxInt64)
	// Only the host knows the deadline, so that a plugin's gRPC cannot report it first.
	limited, cancel := context.WithCancel(ctx)
	defer cancel()
	defer time.AfterFunc(timeout, cancel).Stop()
	var store shm.Store
	defer store.Close()
	err = a.converse(limited, process.WithInbox(&store, a.inboxSize(layout)), request, layout)
	switch {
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

func (a *attempt) converse(ctx context.Context, client host.Client, request *pb.StartRequest, layout problem.Layout) error {
	reply, err := client.Start(ctx, request)
	if err != nil {
		return err
	}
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
	run.SetupSeconds = reply.GetSeconds()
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
	t := newTrial(a.in, run, layout)
	err = t.follow(ctx, client)
	if mean, _ := t.Consensus(t.x); a.Plan.Solutions {
		run.X = results.Floats(mean)
	}
	return err
}

func (a *attempt) condition() string {
	condition := a.task.Description.GetCondition()
	switch a.task.Options.Text("gradient") {
	case gradient.Full:
	case gradient.SGD:
		condition += ", with α < 1/(1 + L) for SGD"
	default:
		condition += ", with α < 1/(8·L_max) for this estimator"
	}
	return "(" + condition + ")"
}

// inboxSize is the most numbers that a batch can have, or 0 if the whole run has too few to be worth shared memory.
func (a *attempt) inboxSize(layout problem.Layout) int {
	step := layout.Solution + layout.Dual + wire.TallyLength
	if most := a.run.Stop.MaxIterations; most > 0 && float64(most)*float64(step) < batchNumbers/4 {
		return 0
	}
	return max(batchNumbers, step)
}
