package bench

import (
	"context"
	"fmt"
	"sync"

	"github.com/pdbench/pdbench/internal/input/build"
	"github.com/pdbench/pdbench/internal/model/graph"
	"github.com/pdbench/pdbench/internal/model/measure"
	"github.com/pdbench/pdbench/internal/model/picture"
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
	prices map[posing]*work.Prices
	// Either may be nil.
	truth  *picture.Truth
	camera *camera
}

// posing is the problem as some method sees it, in a form.
type posing struct {
	*host.Offer
	form string
}

func pose(offer *host.Offer, t plan.Task) posing {
	offer = offer.For(t.Description)
	return posing{offer, t.Form(offer.Problem)}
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
	offer, err := host.NewOffer(built.Problem, &w.Store)
	if err != nil {
		return nil, fmt.Errorf("%s: sharing the problem: %w", c.Spec.Place, err)
	}
	offer.BlockNorms, offer.Norm = built.BlockNorms, built.Norm
	prices, ready := findPrices(offer, c.Tasks)
	defer ready()
	sizes := measure.NewSizes(built.Problem)
	r.board.change(func() { doing.What = "certifying" })
	solution, err := reference.Solve(ctx, sizes, reference.Options{CacheDir: r.CacheDir, Effort: r.Plan.Suite.ReferenceEffort(), Tol: r.Plan.Stop.Tol,
		OnSpend: func(share float64) { r.board.change(func() { doing.Spent = share }) },
		OnWidth: func(width float64) {
			r.board.change(func() { doing.What, doing.Error = "bracketing", results.Float(width) })
		},
	})
	if err != nil {
		return nil, err
	}
	in := &instance{Offer: offer, subject: judge.NewSubject(sizes, solution, r.Plan.Stop.Metric), entry: new(c.Problem), sign: 1, prices: prices,
		truth: built.Truth, camera: newCamera(built.Problem, built.Truth, solution.X)}
	if built.Maximise {
		in.sign = -1
	}
	in.describe(built.Notes, r.Plan)
	return in, nil
}

// findPrices returns the prices of work, and a function that waits for those that take long. They are found beside the reference.
func findPrices(offer *host.Offer, tasks []plan.Task) (prices map[posing]*work.Prices, ready func()) {
	prices = map[posing]*work.Prices{}
	var slow sync.WaitGroup
	for _, t := range tasks {
		p := pose(offer, t)
		if _, err := p.Layout(p.form); err != nil {
			continue
		}
		if prices[p] == nil {
			prices[p] = work.New(p.Problem, p.form)
		}
		if t.Description.GetFactors() && t.Options.Text("solver") != "cg" {
			slow.Go(prices[p].PrepareDual)
		}
	}
	return prices, slow.Wait
}

// describe fills in the problem's entry in the results.
func (in *instance) describe(notes []string, p *plan.Plan) {
	entry, solution := in.entry, in.subject.Reference
	entry.Variables = in.N
	entry.Metric = in.subject.Metric
	entry.Notes = notes
	for _, note := range []string{in.subject.Note, in.subject.TooWide(p.Stop.Tol)} {
		if note != "" {
			entry.Notes = append(entry.Notes, note)
		}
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
	if solution.HasOptimum() {
		entry.Reference.Objective = results.Float(in.sign * solution.Objective)
	}
	if b := solution.Bracket; b != nil {
		entry.Reference.Lower, entry.Reference.Upper = new(results.Float(b.Lower)), new(results.Float(b.Upper))
		entry.Reference.Width = new(results.Float(b.Width()))
	}
	if in.camera != nil {
		entry.Image = in.camera.Image
	}
	if p.Solutions {
		entry.Reference.X = results.Floats(solution.X)
	}
}
