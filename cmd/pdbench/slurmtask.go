package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/pdbench/pdbench/internal/input/build"
	"github.com/pdbench/pdbench/internal/output/escape"
	"github.com/pdbench/pdbench/internal/output/report"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/run/plan"
	"github.com/pdbench/pdbench/internal/run/slurm"
)

// runTask is one task of a Slurm job. If it gives up, it says why in a line that the submitter looks for.
func (f *runFlags) runTask(ctx context.Context) error {
	if count := os.Getenv("SLURM_RESTART_COUNT"); count != "" {
		say("the task has been requeued (%s), and goes on from its saved runs", count)
	}
	err := f.carryOutTask(ctx)
	if _, said := errors.AsType[exit](err); err == nil || said || ctx.Err() != nil {
		return err
	}
	screen.print(slurm.Stopping + escape.Line(err.Error()))
	return exit(exitBadInput)
}

func (f *runFlags) carryOutTask(ctx context.Context) error {
	job, err := slurm.Open(f.slurmJob)
	if err != nil {
		return err
	}
	s, err := build.ParseSuite(strings.NewReader(job.Suite.Text), job.Suite.File, job.Suite.Dir)
	if err != nil {
		return err
	}
	whole, err := f.makePlan(ctx, s)
	if err != nil {
		return err
	}
	index, _ := strconv.Atoi(os.Getenv("SLURM_ARRAY_TASK_ID"))
	own := whole.Only(job.Tasks[index])
	if len(own.Document().Missing) != len(job.Tasks[index]) || job.Tasks[index] == nil {
		return fmt.Errorf("%s since the job was submitted; the same command submits the runs as they are now", whatChanged(job, whole))
	}
	runner := f.newRunner(whole, own)
	runner.Provenance.ID = job.Name + runner.Provenance.ID
	if job.Force {
		runner.Accepts = func(r *results.Run) bool { return job.Made(r.Provenance) }
	}
	lastNote := ""
	runner.OnNote = func(note string) {
		lastNote = note
		say("%s", note)
	}
	if err := errors.Join(runner.Out.Join(runner.Provenance), f.resume(runner)); err != nil {
		return err
	}
	doc := whole.Document()
	err = runWatched(ctx, runner, report.NewView(&doc).Labels())
	if made := runner.Document(); err == nil && len(made.Missing) > 0 {
		err = errors.New(lastNote)
	}
	return f.conclude(runner.Document(), err)
}

// whatChanged names a file that is not as it was at the submission.
func whatChanged(job *slurm.Job, now *plan.Plan) string {
	for _, path := range slices.Sorted(maps.Keys(job.Inputs)) {
		if hash := now.Files.Hash(path); hash == "" && job.Inputs[path] != "" {
			return path + " cannot be read on this node, or has been removed"
		} else if hash != job.Inputs[path] {
			return path + " has changed"
		}
	}
	for _, path := range slices.Sorted(maps.Keys(now.Inputs())) {
		if _, known := job.Inputs[path]; !known {
			return path + " has been added"
		}
	}
	for _, t := range now.Cases[0].Tasks {
		if t.Err != nil {
			return fmt.Sprintf("the plugin %s does not start on this node (%v), so it has changed", t.Name, t.Err)
		}
	}
	return "the plugins or the files that the suite's names stand for have changed"
}
