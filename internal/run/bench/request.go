package bench

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/plugin/gradient"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/plugin/work"
)

// job returns an error if the algorithm does not support the run.
func (a *attempt) job(point []float64) (*host.Job, error) {
	task, options := a.task, a.task.Options
	_, err := a.Layout(a.form)
	err = cmp.Or(a.unsupported(), err)
	if err != nil {
		return nil, err
	}
	g := &pb.Gradient{Kind: options.Text("gradient"), Batch: int64(options.Int("batch")), Reshuffle: options.Text("sampling") == "reshuffle",
		Seed: uint64(a.run.Seed), Schedule: options.Text("schedule"), Horizon: int64(options.Float("horizon")), Mu: options.Float("mu")}
	switch g.GetSchedule() {
	case "horizon":
		g.Horizon = cmp.Or(g.GetHorizon(), a.horizon(g.GetBatch()))
		a.record("horizon", g.GetHorizon())
	case "strong":
		if g.GetMu() == 0 {
			posed, err := a.Posed(a.form, task.Help(), true)
			if err != nil {
				return nil, err
			}
			g.Mu = posed.StrongConvexity()
		}
		a.record("mu", g.GetMu())
		if g.GetMu() == 0 {
			return nil, errors.New("schedule=strong needs a strongly convex f, and this one is not known to be; `mu` gives its modulus")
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
	if task.Policy == "tuned" && task.Help().Reweight {
		a.record("steps", "theory")
		a.warn("reweight chooses the steps as it goes, so they were not tuned")
	}
	if options.Flag("boost") && !task.Description.GetHasRegion() {
		a.warn("the plugin declares no region, so boost does not re-weight its steps")
	}
	job, err := a.Job(task.Description, a.form, g, task.Policy == "paper" && task.Description.GetHasPaperSteps(), task.Help())
	if err != nil {
		return nil, err
	}
	if task.Builtin { // the tests hold them to what they say
		job.Trust = host.TrustCarriers
	}
	job.Prices = a.prices()
	job.Request.Params, job.Request.Region = task.Params, point
	if options.Has("solver") {
		job.Request.Solver = options.Text("solver")
		job.Request.SolverTol = options.Float("solver_tol")
	}
	return job, nil
}

func (a *attempt) warn(message string) { addWarning(a.run, message) }

func addWarning(run *results.Run, message string) {
	if message != "" && !slices.Contains(run.Warnings, message) {
		run.Warnings = append(run.Warnings, message)
	}
}

// horizon is the number of iterations that the budget allows. Under a limit on work it takes an iteration to be a plain one.
func (a *attempt) horizon(batch int64) int64 {
	stop, most := a.Plan.Stop, 1e15
	epochs := float64(batch) / float64(a.in.Losses[0].Blocks)
	if stop.MaxEpochs > 0 {
		most = min(most, stop.MaxEpochs*float64(a.in.Losses[0].Blocks)/float64(batch))
	}
	if stop.MaxIterations > 0 {
		most = min(most, float64(stop.MaxIterations))
	}
	if stop.MaxWork > 0 {
		plain := wire.Tally{wire.Epochs: epochs, wire.Gradients: 1, wire.Proxes: 1, wire.Products: 2}
		most = min(most, stop.MaxWork/a.prices().Of(1, &plain, true))
	}
	return int64(math.Ceil(most))
}

func (a *attempt) prices() *work.Prices { return a.in.prices[a.posing] }

func (a *attempt) unsupported() error {
	d := a.task.Description
	help := a.task.Help()
	forms := host.Forms(d)
	if only := a.task.Alias.GetForm(); only != "" {
		forms = []string{only}
	}
	switch {
	case d.GetNetwork() && a.in.Mixing == nil:
		return errors.New("it is for networks of agents (kind: network)")
	case !d.GetNetwork() && a.in.Mixing != nil:
		return errors.New("it is for a single machine, and this problem is a network")
	case a.form == problem.Split && slices.Contains(forms, problem.Direct) && !d.GetTakesShell():
		return host.ErrOldSDK
	case !slices.Contains(forms, a.form):
		return fmt.Errorf("it cannot take the %s form, only %s", a.form, strings.Join(forms, " or "))
	case a.task.Stochastic() && (d.GetFullGradientOnly() || d.GetWholeSolver()):
		return errors.New("it needs gradient=" + gradient.Full)
	case a.task.Stochastic() && a.Losses[0].A == nil:
		return errors.New("the objective is not a sum over rows of data, so it has no stochastic gradient")
	case a.task.Policy == "paper" && (help.Scales() || help.Reweight || help.Diagonal):
		return errors.New("the paper's steps are for the problem as it is, so they take no scale, reweight, diagonal or boost")
	case help.Scales() && a.task.Options.Has("mu"):
		return errors.New("mu is the modulus of f as it is, which scale would change; leave out one of them")
	}
	return cmp.Or(help.Refuses(d, a.task.Stochastic()), a.Lacks(d.GetNeeds()))
}
