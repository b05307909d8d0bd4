package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/pflag"

	"github.com/pdbench/pdbench/internal/run/bench"
	"github.com/pdbench/pdbench/internal/run/plan"
	"github.com/pdbench/pdbench/internal/run/registry"
	"github.com/pdbench/pdbench/internal/run/slurm"
)

// shardArguments repeats this call for a task, without the flags that concern only the submitter.
func (f *runFlags) shardArguments() (arguments []string) {
	f.all.Visit(func(flag *pflag.Flag) {
		if slices.Contains(slurmFlags, flag.Name) || slices.Contains([]string{"executor", "format", "show", "figures"}, flag.Name) {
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

// runOnSlurm submits the shards that have pending runs, waits, and collects what they saved.
func (f *runFlags) runOnSlurm(ctx context.Context, runner *bench.Runner, reg *registry.Registry) (err error) {
	array := f.array
	array.Dir = filepath.Join(f.out, "slurm")
	array.Arguments = f.shardArguments()
	array.Shards = min(array.Shards, len(runner.Plan.Cases))
	var pending []plan.Task
	for index := 1; index <= array.Shards; index++ {
		before := len(pending)
		for _, c := range runner.Plan.Shard(index, array.Shards).Cases {
			pending = append(pending, runner.Pending(c)...)
		}
		if len(pending) > before {
			array.Indices = append(array.Indices, index)
		}
	}
	if pending == nil {
		return nil
	}
	array.Executable, err = os.Executable()
	if err != nil {
		return err
	}
	array.Hash = reg.HashFile(array.Executable)
	id, err := array.Submit()
	if err != nil {
		return err
	}
	total := len(pending)
	say("submitted job %s: %d of %d shards, with %d runs; the logs are in %s", id, len(array.Indices), array.Shards, total, array.Dir)
	err = slurm.Wait(ctx, id, func(running, waiting int) {
		pending = slices.DeleteFunc(pending, func(t plan.Task) bool { return runner.Out.Has(t.Identity.Key) })
		showProgress(fmt.Sprintf("[%d/%d] job %s: %d tasks running, %d waiting", total-len(pending), total, id, running, waiting))
	})
	showProgress("")
	if ctx.Err() != nil {
		say("cancelling job %s: %v", id, err)
	}
	return errors.Join(err, runner.Collect())
}
