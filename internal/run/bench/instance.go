package bench

import (
	"context"
	"fmt"
	"sync"

	"github.com/pdbench/pdbench/internal/input/build"
	"github.com/pdbench/pdbench/internal/model/graph"
	"github.com/pdbench/pdbench/internal/model/measure"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/reference"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/work"
	"github.com/pdbench/pdbench/internal/run/judge"
	"github.com/pdbench/pdbench/internal/run/plan"
)

// instance is a built problem with its reference, shared by all runs on it.
type instance struct {
	*host.Offer
	subject *judge.Subject
	entry   *results.Problem
	// sign turns the minimised objective into the one that the user wrote.
	sign float64
	// prices has the price of work in each form that suits the problem.
	prices map[string]*work.Prices
}

// prepare builds a case's problem from the given seed. Unless ctx has ended, an error is a fault of the input.
func (r *Runner) prepare(ctx context.Context, w *build.Workspace, c *plan.Case, seed int64, needs build.Needs) (*instance, error) {
	doing := r.board.begin(results.Activity{Problem: c.Problem.ID, What: "building"})
	defer doing.end()
	built, err := w.Build(c.Spec, seed, needs)
	if path := r.Plan.Files.Changed(c.Inputs); path != "" {
		return nil, fmt.Errorf("%s has changed since this run began; the same command runs it as it is now", path)
	} else if err != nil {
		return nil, err
	}
	for _, t := range c.Tasks {
		if err := t.CheckBatch(built.Losses[0].Blocks, c.Spec.Place); err != nil && !built.IsProgram() {
			return nil, err
		}
	}
	if err := judge.CheckMetric(built.Problem, r.Plan.Stop.Metric); err != nil {
		return nil, c.Spec.Place.Errorf("%w", err)
	}
	prices, ready := findPrices(built.Problem, c.Tasks)
	defer ready()
	sizes := measure.NewSizes(built.Problem)
	r.board.change(func() { doing.What = "certifying" })
	onSpend := func(share float64) { r.board.change(func() { doing.Spent = share }) }
	solution, err := reference.Solve(ctx, sizes, reference.Options{CacheDir: r.CacheDir, Effort: r.Plan.Suite.ReferenceEffort(), OnSpend: onSpend})
	if err != nil {
		return nil, err
	}
	in := &instance{subject: judge.NewSubject(sizes, solution, r.Plan.Stop.Metric), entry: new(c.Problem), sign: 1, prices: prices}
	if built.Maximise {
		in.sign = -1
	}
	in.Offer, err = host.NewOffer(built.Problem, &w.Store)
	if err != nil {
		return nil, fmt.Errorf("%s: sharing the problem: %w", c.Spec.Place, err)
	}
	in.BlockNorms = built.BlockNorms
	in.Norm = built.Norm
	in.describe(built.Notes, r.Plan.Solutions)
	return in, nil
}

// findPrices returns the prices of work, and a function that waits for those that take long. They are found beside the reference.
func findPrices(p *problem.Problem, tasks []plan.Task) (prices map[string]*work.Prices, ready func()) {
	prices = map[string]*work.Prices{}
	var slow sync.WaitGroup
	for _, t := range tasks {
		form := t.Form(p)
		if _, err := p.Layout(form); err != nil {
			continue
		}
		if prices[form] == nil {
			prices[form] = work.New(p, form)
		}
		if t.Description.GetFactors() && t.Options.Text("solver") != "cg" {
			slow.Go(prices[form].PrepareDual)
		}
	}
	return prices, slow.Wait
}

// describe fills in the problem's entry in the results.
func (in *instance) describe(notes []string, withSolution bool) {
	entry, solution := in.entry, in.subject.Reference
	entry.Variables = in.N
	entry.Metric = in.subject.Metric
	entry.Notes = notes
	if note := in.subject.Note; note != "" {
		entry.Notes = append(entry.Notes, note)
	}
	if in.Mixing != nil {
		entry.SpectralGap = graph.SpectralGap(in.Mixing)
	}
	entry.Reference = results.Reference{
		Status:    string(solution.Status),
		Certified: solution.Status == reference.Optimal,
		Unique:    solution.Unique,
		Objective: results.Unknown,
		Size:      solution.Size,
		KKT:       results.Float(solution.KKT),
	}
	if entry.Reference.Certified {
		entry.Reference.Objective = results.Float(in.sign * solution.Objective)
	}
	if withSolution {
		entry.Reference.X = results.Floats(solution.X)
	}
}
