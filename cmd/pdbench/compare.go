package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/pdbench/pdbench/internal/output/compare"
	"github.com/pdbench/pdbench/internal/output/report"
	"github.com/pdbench/pdbench/internal/output/results"
)

func compareCommand() *cobra.Command {
	var options compare.Options
	c := &cobra.Command{
		Use:   "compare OLD NEW",
		Short: "Show what got better or worse, and exit 1 on a regression",
		Long:  "Show what got better or worse, and exit 1 on a regression.\nOLD and NEW are folders of `run --out`, or files of `run --format json`.",
		Example: `  pdbench compare before after
  pdbench compare before after --threshold 0.25 --time`,
		Args: cobra.ExactArgs(2),
		RunE: func(_ *cobra.Command, paths []string) error {
			if !(options.Threshold >= 0) {
				return fmt.Errorf("--threshold must be a share such as 0.1, not %g", options.Threshold)
			}
			var docs [2]*results.Document
			for i, path := range paths {
				saved, err := loadResults(path)
				if err != nil {
					return err
				}
				sayLoaded(saved)
				if saved.Damaged != nil {
					return exit(exitBadInput)
				}
				docs[i] = &saved.Document
			}
			outcome, err := compare.Results(docs[0], docs[1], options)
			if err != nil {
				return fmt.Errorf("%s and %s: %w", paths[0], paths[1], err)
			}
			return printOutcome(outcome)
		},
	}
	c.Flags().Float64Var(&options.Threshold, "threshold", 0.1, "the share by which a count or a time may grow")
	c.Flags().BoolVar(&options.Time, "time", false, fmt.Sprintf("judge times too, where at least %d seeds agree", compare.MinSeeds))
	return c
}

func printOutcome(o *compare.Outcome) error {
	var tables []report.Table
	for _, c := range o.Changes {
		if len(tables) == 0 || tables[len(tables)-1].Title != c.Setting {
			tables = append(tables, report.Table{Title: c.Setting, Head: [][]string{{"algorithm"}, {"mean over seeds"}, {"old"}, {"new"}, {"verdict"}}})
		}
		t := &tables[len(tables)-1]
		t.Rows = append(t.Rows, report.Row(c.Algorithm, c.What, c.Old, c.New, c.Verdict))
	}
	for _, t := range tables {
		if err := t.WriteText(os.Stdout); err != nil {
			return err
		}
	}
	fmt.Printf("Runs compared: %d; only in OLD: %d; only in NEW: %d. Regressions: %d.\n", o.Matched, o.OnlyOld, o.OnlyNewer, o.Regressions())
	if o.Regressions() > 0 {
		return exit(exitFailed)
	}
	return nil
}
