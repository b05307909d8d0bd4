package bench

import (
	"context"
	"fmt"

	"github.com/pdbench/pdbench/internal/input/build"
	"github.com/pdbench/pdbench/internal/model/graph"
	"github.com/pdbench/pdbench/internal/model/reference"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/run/plan"
)

// atStart is the size below which the optimum counts as the start point, 0.
const atStart = 1e-9

// instance is a built problem with its reference, shared by all runs on it.
type instance struct {
	*host.Offer
	entry   *results.Problem
	optimum []float64
	// sign turns the minimised objective into the one that the user wrote.
	sign float64
}

// prepare builds a case's problem from the given seed. Unless ctx has ended, an error is a fault of the input.
func (r *Runner) prepare(ctx context.Context, w *build.Workspace, c *plan.Case, seed int64, needs build.Needs) (*instance, error) {
	built, err := w.Build(c.Spec, seed, needs)
	if err != nil {
		return nil, err
	}
	isProgram := build.KindNamed(c.Spec.Kind).Program
	for _, t := range c.Tasks {
		if l := built.Losses[0]; !isProgram {
			if err := t.CheckBatch(l.Blocks, c.Spec.Place); err != nil {
				return nil, err
			}
		}
	}
	bound := reference.Strict
	if isProgram {
		bound = reference.Loose
	}
	solution, err := reference.Solve(ctx, built.Problem, bound, r.CacheDir)
	if err != nil {
		return nil, err
	}
	entry := c.Problem
	in := &instance{entry: &entry, optimum: solution.X, sign: 1}
	if built.Maximise {
		in.sign = -1
	}
	in.Offer, err = host.NewOffer(built.Problem, &w.Store)
	if err != nil {
		return nil, fmt.Errorf("%s: sharing the problem: %w", c.Spec.Place, err)
	}
	in.BlockNorms = built.BlockNorms
	in.Norm = built.Norm
	entry.Variables, entry.Notes = built.N, built.Notes
	entry.Reference = results.Reference{Certified: solution.Certified, Unique: solution.Unique, Objective: results.Unknown, KKT: results.Float(solution.KKT)}
	if solution.Certified {
		entry.Reference.Objective = results.Float(in.sign * solution.Objective)
	}
	if r.Plan.Solutions {
		entry.Reference.X = results.Floats(solution.X)
	}
	if built.Mixing != nil {
		entry.SpectralGap = graph.SpectralGap(built.Mixing)
	}
	var note string
	entry.Metric, note = chooseMetric(r.Plan.Stop.Metric, solution)
	if note != "" {
		entry.Notes = append(entry.Notes, note)
	}
	return in, nil
}

func chooseMetric(wanted string, s reference.Solution) (metric, note string) {
	switch {
	case !s.Certified:
		return results.KKT, "the reference has no certificate (" + s.Reason + "), so runs are judged by the KKT residual"
	case wanted == results.KKT:
		return results.KKT, ""
	case linalg.Norm(s.X) < atStart:
		return results.KKT, "the solution is the start point x = 0, so runs are judged by the KKT residual"
	case s.Unique:
		return results.Distance, ""
	case wanted == results.Distance:
		return results.Distance, "the minimiser may not be unique, so a run may end at another one and never count as converged"
	}
	return results.KKT, ""
}
