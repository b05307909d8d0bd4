package main

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/run/slurm"
	"github.com/pdbench/pdbench/internal/system/machine"
)

type runFlags struct {
	output
	all *pflag.FlagSet

	suite, target                 string
	algorithms, sets, plugins     []string
	solutions, force, dry, detach bool
	// slurmJob is the record of the job whose task this call is, or "".
	slurmJob             string
	out, shard, executor string
	jobs                 int
	startup              time.Duration
	slurm                slurm.Options

	shardIndex, shardCount int
}

// settingFlags override a suite's keys, which also check their values.
var settingFlags = []struct{ flag, key, usage string }{
	{"tol", "stop.tol", "stop once the metric is below this `number`; 0 never stops early"},
	{"max-epochs", "stop.max_epochs", "stop after this `number` of epochs"},
	{"max-iterations", "stop.max_iterations", "stop after this `number` of iterations"},
	{"max-work", "stop.max_work", "stop after this `number` of multiplications"},
	{"cost", "cost", "rank and tune by this `cost`: " + strings.Join(results.Costs, ", ")},
	{"timeout", "stop.timeout", "stop each run after this `time`, such as 90s; 0 is no limit"},
	{"metric", "stop.metric", "judge by this `metric`: " + strings.Join(results.Metrics, ", ")},
	{"reference-effort", "reference_effort", "multiply the budget of the search for each optimum by this `number`"},
	{"seeds", "seeds", "run this `number` of seeds"},
	{"seed", "seed", "the first seed, a `number` (default 1)"},
}

// slurmFlags apply only with --executor slurm.
var slurmFlags = []string{"partition", "time", "mem", "cpus-per-task", "shards", "account", "max-tasks", "sbatch", "detach"}

func (f *runFlags) addFlags(c *cobra.Command) {
	f.all = c.Flags()
	f.all.SortFlags = false
	f.all.StringArrayVarP(&f.algorithms, "algorithm", "a", nil, "replace the suite's algorithms by these `names`, such as balpa,afba or 'balpa[gamma=[1,10]]' or 'pd*'")
	f.all.StringVar(&f.target, "target", "", "with a file of data in place of a suite: the `column`, variable or file to fit")
	f.all.StringArrayVar(&f.sets, "set", nil, "replace a problem's parameter, or steps, with a sweep: `KEY=V1,V2`")
	f.all.StringArrayVar(&f.plugins, "plugin", nil, "load the executable at this `path` and add it to the algorithms")
	for _, s := range settingFlags {
		f.all.String(s.flag, "", s.usage)
	}
	f.output.addFlags(c)
	f.all.BoolVar(&f.solutions, "solutions", false, "keep each final x and the reference x in the results; --out also gets those that are images as PNG and .npy")
	f.all.StringVar(&f.out, "out", "", "save results and the report in this `folder`; the same command resumes there")
	f.all.BoolVar(&f.force, "force", false, "run everything again, even what --out holds already")
	f.all.BoolVar(&f.dry, "dry-run", false, "list the runs and the memory that they need, and run nothing")
	f.all.DurationVar(&f.startup, "startup-timeout", host.DefaultStartup, "how long a plugin may take to start; PDBENCH_STARTUP_TIMEOUT sets this for every command")
	f.all.IntVarP(&f.jobs, "jobs", "j", 1, "runs side by side, as far as memory allows; their times are marked")
	f.all.StringVar(&f.shard, "shard", "", "run only part `I/N` of the problems, with I from 1")
	f.all.StringVar(&f.executor, "executor", "local", "where runs go: local or slurm")
	f.all.StringVar(&f.slurm.Partition, "partition", "", "Slurm's partition")
	f.all.StringVar(&f.slurm.Time, "time", "", "Slurm's time limit for each task")
	f.all.StringVar(&f.slurm.Memory, "mem", "", "Slurm's memory for each task")
	f.all.IntVar(&f.slurm.CPUs, "cpus-per-task", 1, "Slurm's cores for each task")
	f.all.IntVar(&f.slurm.Shards, "shards", 100, "the most tasks in Slurm's job array")
	f.all.IntVar(&f.slurm.AtOnce, "max-tasks", 0, "the most of Slurm's tasks that run at once (default no limit)")
	f.all.StringVar(&f.slurm.Account, "account", "", "Slurm's account")
	f.all.StringArrayVar(&f.slurm.Others, "sbatch", nil, "any other `option` for sbatch, such as --sbatch=--qos=long")
	f.all.BoolVar(&f.detach, "detach", false, "submit to Slurm and return; the same command without it waits and reports")
	f.all.StringVar(&f.slurmJob, slurm.TaskFlag, "", "")
	cobra.CheckErr(f.all.MarkHidden(slurm.TaskFlag))
	completeFlag(c, "algorithm", completeAlgorithms)
	completeFlag(c, "executor", offer("local", "slurm"))
	completeFlag(c, "cost", offer(results.Costs...))
	completeFlag(c, "metric", offer(results.Metrics...))
}

func (f *runFlags) check() error {
	if err := errors.Join(f.output.check(), f.slurm.Check(), oneOf("--executor", &f.executor, []string{"local", "slurm"})); err != nil {
		return err
	}
	if size := os.Getenv("PDBENCH_MEMORY"); size != "" {
		if _, err := machine.ParseSize(size); err != nil {
			return fmt.Errorf("PDBENCH_MEMORY: %w", err)
		}
	}
	f.shardIndex, f.shardCount = 1, 1
	if f.all.Changed("shard") {
		index, count, _ := strings.Cut(f.shard, "/")
		f.shardIndex, _ = strconv.Atoi(index)
		f.shardCount, _ = strconv.Atoi(count)
	}
	for _, name := range slurmFlags {
		if f.all.Changed(name) && f.executor != "slurm" {
			return fmt.Errorf("--%s needs --executor slurm", name)
		}
	}
	switch {
	case f.shardIndex < 1 || f.shardIndex > f.shardCount || f.shardCount > suite.MaxRuns:
		return fmt.Errorf("--shard takes I/N with I from 1 to N, not %.40q", f.shard)
	case min(f.jobs, f.slurm.CPUs, f.slurm.Shards) < 1 || f.startup <= 0:
		return errors.New("--jobs, --cpus-per-task, --shards and --startup-timeout must be above 0")
	case f.all.Changed("max-tasks") && f.slurm.AtOnce < 1:
		return errors.New("--max-tasks must be above 0")
	case f.executor == "slurm" && (f.out == "" || f.shard != ""):
		return errors.New("--executor slurm needs --out, a folder that the nodes share, and makes the shards itself")
	}
	return nil
}

func (f *runFlags) override(s *suite.Suite) error {
	if f.algorithms != nil {
		if err := s.SetAlgorithms(f.algorithms); err != nil {
			return err
		}
	}
	for _, set := range f.sets {
		if err := s.Set(set); err != nil {
			return err
		}
	}
	for _, setting := range settingFlags {
		if flag := f.all.Lookup(setting.flag); flag.Changed {
			if err := s.SetSetting(setting.key, flag.Value.String(), "--"+setting.flag); err != nil {
				return err
			}
		}
	}
	return nil
}
