package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pdbench/pdbench/internal/input/build"
	"github.com/pdbench/pdbench/internal/input/draft"
	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/model/reference"
	"github.com/pdbench/pdbench/internal/output/escape"
	"github.com/pdbench/pdbench/internal/output/report"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/run/bench"
	"github.com/pdbench/pdbench/internal/run/plan"
	"github.com/pdbench/pdbench/internal/run/registry"
	"github.com/pdbench/pdbench/internal/system/machine"
)

func runCommand() *cobra.Command {
	f := &runFlags{}
	c := &cobra.Command{
		Use:   "run [SUITE | FILE.yaml | DATA]",
		Short: "Run a suite and print the comparison (default: standard)",
		Example: `  pdbench run
  pdbench run conditioning -a 'balpa,pd*' --set steps=theory,tuned
  pdbench run paper --set n=500 --format latex
  pdbench run -a 'balpa[gradient=[full,saga],gamma=10]' --seeds 5
  pdbench run houses.csv --target price
  pdbench run problem.mps
  pdbench run mine.yaml --plugin ./pdbench-mine --out results
  pdbench run mine.yaml --out /shared/results --executor slurm --partition cpu --time 2:00:00`,
		Args: cobra.MaximumNArgs(2),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return suiteNames(), cobra.ShellCompDirectiveDefault
		},
		RunE: func(c *cobra.Command, args []string) error {
			if len(args) > 0 && args[0] == "suite" {
				args = args[1:]
			}
			if len(args) > 1 {
				return fmt.Errorf("run takes one suite, not %q and %q", args[0], args[1])
			}
			f.suite = append(args, "standard")[0]
			return f.run(c.Context())
		},
	}
	f.addFlags(c)
	return c
}

// openOrDraft opens the suite, or writes and prints one for a file of data.
func (f *runFlags) openOrDraft() (*suite.Suite, error) {
	if !namesData(f.suite) {
		if f.target != "" {
			return nil, fmt.Errorf("--target is for a file of data, and %s is a suite", f.suite)
		}
		return openSuite(f.suite)
	}
	text, err := draft.Suite(f.suite, f.target)
	if err != nil {
		return nil, err
	}
	out := os.Stderr
	if f.format == "table" {
		out = os.Stdout
	}
	fmt.Fprintln(out, escape.Lines(text))
	return build.ParseSuite(strings.NewReader(text), "the suite above", ".")
}

func (f *runFlags) makePlan(ctx context.Context, reg *registry.Registry) (*plan.Plan, error) {
	s, err := f.openOrDraft()
	if err != nil {
		return nil, err
	}
	if err := f.override(s); err != nil {
		return nil, err
	}
	options := plan.Options{Solutions: f.solutions, Transient: f.out == "" && f.format != "json"}
	for _, path := range f.plugins {
		p, err := reg.Add(ctx, path)
		if err != nil {
			return nil, err
		}
		options.Plugins = append(options.Plugins, p)
	}
	return plan.New(ctx, s, reg, options)
}

func (f *runFlags) run(ctx context.Context) error {
	if err := f.check(); err != nil {
		return err
	}
	reg, err := newRegistry(f.startup)
	if err != nil {
		return err
	}
	whole, err := f.makePlan(ctx, reg)
	if err != nil {
		return err
	}
	if whole.Skipped != nil {
		say("left out, since their files are missing (see `pdbench data list`): %s", strings.Join(whole.Skipped, ", "))
	}
	runner := &bench.Runner{Plan: whole.Shard(f.shardIndex, f.shardCount), Jobs: f.jobs, CacheDir: reference.CacheDir(), Out: results.Folder(f.out),
		Provenance: &results.Provenance{ID: rand.Text(), Version: version(), Go: runtime.Version(), System: runtime.GOOS + "/" + runtime.GOARCH,
			CPU: machine.CPU(), Started: time.Now().UTC(), Arguments: os.Args[1:], Seeds: whole.Suite.Seeds(), SuiteText: whole.Suite.Text},
		Progress: func(done, total int, doing string) { showProgress(fmt.Sprintf("[%d/%d] %s", done, total, doing)) },
		OnRead: func(line string) {
			showProgress("")
			fmt.Fprintln(os.Stderr, escape.Line(line))
		},
	}
	if err := f.resume(whole, runner); err != nil {
		return err
	}
	if f.executor == "slurm" {
		err = f.runOnSlurm(ctx, runner, reg)
	} else {
		err = runner.Run(ctx)
	}
	showProgress("")
	return f.conclude(runner.Document(), err)
}

func (f *runFlags) resume(whole *plan.Plan, runner *bench.Runner) error {
	if f.out == "" {
		return nil
	}
	if err := runner.Out.Begin(whole.Document(), runner.Provenance); err != nil || f.force {
		return err
	}
	found, err := runner.Resume()
	if found > 0 {
		say("%d runs are in %s already; --force runs them again", found, f.out)
	}
	return err
}

// conclude prints what has finished, also after a failure or an interrupt, and writes the report.
func (f *runFlags) conclude(doc *results.Document, stopped error) error {
	view := report.NewView(doc)
	if err := cmp.Or(f.print(view), stopped); err != nil {
		if f.out != "" && len(doc.Missing) > 0 {
			say("%d runs are left; the same command resumes them", len(doc.Missing))
		}
		return err
	}
	printMissing(view)
	// A shard leaves the report to `pdbench report`, since other shards may still be writing.
	if f.out != "" && f.shardCount == 1 && len(doc.Runs) > 0 {
		saved, err := loadResults(f.out)
		if err == nil {
			err = f.writeReport(saved, f.out)
		}
		if err != nil {
			return errors.Join(errors.New("the results are saved, but the report is not"), err)
		}
	}
	return verdict(doc)
}
