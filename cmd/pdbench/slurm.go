package main

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/pflag"

	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/run/bench"
	"github.com/pdbench/pdbench/internal/run/slurm"
)

func slurmFolder(out string) string { return filepath.Join(out, "slurm") }

// errDetached ends a call that leaves its jobs to themselves.
var errDetached = errors.New("detached")

// submitter is a call with --executor slurm.
type submitter struct {
	*runFlags
	runner *bench.Runner
	// jobs are those with runs of this plan: first the ones that were queued already.
	jobs []*slurm.Job
}

// runOnSlurm attaches to the jobs that have the plan's runs, submits the rest, waits, and collects what they have saved.
func (f *runFlags) runOnSlurm(ctx context.Context, runner *bench.Runner) error {
	s := &submitter{runFlags: f, runner: runner}
	ended, err := s.attach()
	if err != nil {
		return err
	}
	if f.force { // older results must not stand in for tasks that fail
		runner.Accepts = func(r *results.Run) bool {
			return slices.ContainsFunc(s.jobs, func(j *slurm.Job) bool { return j.Made(r.Provenance) })
		}
	}
	if err := f.resume(runner); err != nil {
		return err
	}
	s.explain(ended)
	if err := s.submit(); err != nil || s.jobs == nil {
		return err
	}
	if f.detach {
		for _, j := range s.jobs {
			say("%s goes on; `pdbench status %s` follows it, and the same command without --detach waits for it", j.Title(), f.out)
		}
		return errDetached
	}
	err = s.wait(ctx)
	if collecting := runner.Collect(); err != nil || collecting != nil {
		return errors.Join(err, collecting)
	}
	s.explain(s.jobs)
	return nil
}

// attach finds the queued jobs that have runs of this plan, and returns those that have ended with nobody waiting.
func (s *submitter) attach() (ended []*slurm.Job, err error) {
	planned := map[string]bool{}
	for _, id := range s.runner.Plan.Document().Missing {
		planned[id.Key] = true
	}
	for _, j := range slurm.Recorded(slurmFolder(s.out)) {
		if err := j.Poll(); err != nil {
			return nil, fmt.Errorf("%s may still be queued, so nothing is submitted: %w", j.Title(), err)
		}
		isOurs := slices.ContainsFunc(j.Indices(), func(index int) bool {
			return slices.ContainsFunc(j.Tasks[index], func(key string) bool { return planned[key] })
		})
		switch {
		case !j.IsQueued():
			ended = append(ended, j)
		case isOurs:
			say("attached to %s", j.Summary())
			s.jobs = append(s.jobs, j)
		default:
			say("%s is still queued for another suite, plugin or limit; `scancel %s` ends it", j.Title(), j.ID)
		}
	}
	return ended, nil
}

// missing returns the keys of the plan's runs that have no result.
func (s *submitter) missing() map[string]bool {
	keys := map[string]bool{}
	for _, c := range s.runner.Plan.Cases {
		for _, t := range s.runner.Pending(c) {
			keys[t.Identity.Key] = true
		}
	}
	return keys
}

// explain says why jobs that have ended left runs missing, and forgets them.
func (s *submitter) explain(ended []*slurm.Job) {
	missing := s.missing()
	for _, j := range ended {
		lacks := func(key string) bool {
			return missing[key] && (!s.runner.Out.Has(key) || s.force && slices.Contains(s.jobs, j))
		}
		short := slices.DeleteFunc(j.Indices(), func(index int) bool { return !slices.ContainsFunc(j.Tasks[index], lacks) })
		for _, cause := range j.Causes(short) {
			say("%s", cause)
		}
		j.Forget()
	}
}

// submit makes a job of the missing runs that no queued task has.
func (s *submitter) submit() error {
	wanted, whole := s.missing(), s.runner.Plan
	for _, j := range s.jobs {
		for index, keys := range j.Tasks {
			for i := 0; i < len(keys) && j.States[index].IsQueued(); i++ {
				delete(wanted, keys[i])
			}
		}
	}
	if len(wanted) == 0 {
		return nil
	}
	j := &slurm.Job{Name: rand.Text()[:12], Dir: slurmFolder(s.out), Tasks: map[int][]string{}, Force: s.force, Inputs: whole.Inputs(),
		Suite: slurm.Suite{Text: whole.Suite.Text, File: whole.Suite.File, Dir: whole.Suite.Dir}}
	shards := min(s.slurm.Shards, len(whole.Cases))
	for index := 1; index <= shards; index++ {
		for _, id := range whole.Shard(index, shards).Document().Missing {
			if wanted[id.Key] {
				j.Tasks[index] = append(j.Tasks[index], id.Key)
			}
		}
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	if err := j.Submit(s.slurm, runningImage(self), s.taskArguments()); err != nil {
		return err
	}
	say("submitted %s: %d of %d shards, with %d runs; the logs are in %s", j.Title(), len(j.Tasks), shards, len(wanted), slurmFolder(s.out))
	s.jobs = append(s.jobs, j)
	return nil
}

// taskArguments repeats this call for a task, without the flags that concern only the submitter.
func (f *runFlags) taskArguments() (arguments []string) {
	f.all.Visit(func(flag *pflag.Flag) {
		if slices.Contains(slurmFlags, flag.Name) || slices.Contains([]string{"executor", "format", "show", "figures", "x-scale", "force", "target"}, flag.Name) {
			return
		}
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for _, value := range values {
			arguments = append(arguments, "--"+flag.Name+"="+value)
		}
	})
	return append(arguments, "--", f.suite)
}

// wait cancels the jobs at Ctrl-C, and leaves them running at a hangup.
func (s *submitter) wait(ctx context.Context) error {
	missing, t, said := s.missing(), newTeller(), map[string]bool{}
	total := len(missing)
	err := slurm.Wait(ctx, s.jobs, func() {
		for key := range missing {
			if saved := s.runner.Out.SavedAt(key); !saved.IsZero() && (!s.force || saved.After(s.runner.Provenance.Started)) {
				delete(missing, key)
			}
		}
		var lines []string
		for _, j := range s.jobs {
			lines = append(lines, fmt.Sprintf("[%d/%d] %s", total-len(missing), total, j.Summary()))
			for _, obstacle := range j.Obstacles() {
				if !said[obstacle] {
					said[obstacle] = true
					say("%s", obstacle)
				}
			}
		}
		t.tell(lines...)
	})
	screen.show()
	for i := 0; ctx.Err() != nil && i < len(s.jobs); i++ {
		if j := s.jobs[i]; errors.Is(context.Cause(ctx), errHangup) {
			say("%s goes on; the same command attaches to it", j.Title())
		} else if failure := j.Cancel(); failure != nil {
			say("%s could not be cancelled: %v", j.Title(), failure)
		} else {
			say("cancelling %s", j.Title())
			j.Forget() // so that the next call does not attach to tasks that are ending
		}
	}
	return err
}
