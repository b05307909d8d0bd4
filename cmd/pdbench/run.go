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

func (f *runFlags) makePlan(ctx context.Context, s *suite.Suite) (*plan.Plan, error) {
	var startup time.Duration // the environment's, unless the flag is given
	if f.all.Changed("startup-timeout") {
		startup = f.startup
	}
	reg, err := newRegistry(startup)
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

func (f *runFlags) newRunner(whole, own *plan.Plan) *bench.Runner {
	return &bench.Runner{Plan: own, Jobs: f.jobs, CacheDir: reference.CacheDir(), Out: results.Folder(f.out),
		Provenance: &results.Provenance{ID: rand.Text(), Version: version(), Go: runtime.Version(), System: runtime.GOOS + "/" + runtime.GOARCH,
			CPU: machine.CPU(), Started: time.Now().UTC(), Arguments: os.Args[1:], Seeds: whole.Suite.Seeds(), SuiteText: whole.Suite.Text},
		OnRead: func(line string) { screen.print(escape.Line(line)) },
		OnNote: func(note string) { say("%s", note) },
	}
}

func (f *runFlags) run(ctx context.Context) error {
	if err := f.check(); err != nil {
		return err
	}
	if f.out != "" && !f.dry {
		outliveReader()
	}
	if f.slurmJob != "" {
		return f.runTask(ctx)
	}
	s, err := f.openOrDraft()
	if err != nil {
		return err
	}
	whole, err := f.makePlan(ctx, s)
	if err != nil {
		return err
	}
	if whole.Skipped != nil {
		say("left out, since their files are missing (see `pdbench data list`): %s", strings.Join(whole.Skipped, ", "))
	}
	runner, planned := f.newRunner(whole, whole.Shard(f.shardIndex, f.shardCount)), whole.Document()
	labels := report.NewView(&planned).Labels()
	if f.dry {
		return f.dryRun(runner, labels)
	}
	if err := begin(runner, planned); err != nil {
		return err
	}
	if f.executor == "slurm" {
		err = f.runOnSlurm(ctx, runner)
	} else {
		err = f.resume(runner)
		if err != nil {
			return err
		}
		err = runWatched(ctx, runner, labels)
	}
	if errors.Is(err, errDetached) {
		return nil
	}
	return f.conclude(runner.Document(), err)
}

func begin(runner *bench.Runner, planned results.Document) error {
	if runner.Out == "" {
		return nil
	}
	note, err := runner.Out.Begin(planned, runner.Provenance)
	if note != "" {
		say("%s", note)
	}
	return err
}

func (f *runFlags) resume(runner *bench.Runner) error {
	if f.out == "" || f.force && runner.Accepts == nil {
		return nil
	}
	found, err := runner.Resume()
	if found > 0 && !f.force {
		say("%d runs are in %s already; --force runs them again", found, f.out)
	}
	return err
}

func runWatched(ctx context.Context, runner *bench.Runner, labels map[string]string) error {
	defer watch(runner, labels)()
	return runner.Run(ctx)
}

// conclude prints what has finished, also after a failure or an interrupt, and writes the report.
func (f *runFlags) conclude(doc *results.Document, stopped error) error {
	view := report.NewView(doc)
	printing := f.print(view) // which fails once the terminal has gone, and must not cost the report
	if stopped != nil {
		if f.out != "" && len(doc.Missing) > 0 {
			say("%d runs are left; the same command resumes them", len(doc.Missing))
		}
		return stopped
	}
	printMissing(view)
	// A shard leaves the report to `pdbench report`, since other shards may still be writing.
	if f.out != "" && f.shardCount == 1 && f.slurmJob == "" && len(doc.Runs) > 0 {
		saved, err := loadResults(f.out)
		if err == nil {
			err = f.writeReport(saved, f.out)
		}
		if err != nil {
			return errors.Join(errors.New("the results are saved, but the report is not"), err)
		}
	}
	return cmp.Or(printing, verdict(doc))
}
