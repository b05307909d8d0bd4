package main

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pdbench/pdbench/internal/output/report"
	"github.com/pdbench/pdbench/internal/output/results"
)

func reportCommand() *cobra.Command {
	var o output
	var out, cost string
	c := &cobra.Command{
		Use:   "report DIR...",
		Short: "Print tables and write report.html from saved results, merged",
		Long:  "Print tables and write report.html from saved results, merged.\nEach DIR is a folder of `run --out`, or a file of `run --format json`.",
		Example: `  pdbench report results
  pdbench report part1 part2 --out merged --format latex`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, paths []string) error {
			if err := o.check(); err != nil {
				return err
			}
			if err := oneOf("--cost", &cost, results.Costs); err != nil && cost != "" {
				return err
			}
			saved, err := loadResults(paths...)
			if err != nil {
				return err
			}
			saved.Cost = cmp.Or(cost, saved.Cost)
			view := report.NewView(&saved.Document)
			if err := o.print(view); err != nil {
				return err
			}
			printMissing(view)
			if info, err := os.Stat(paths[0]); out == "" && err == nil {
				out = paths[0]
				if !info.IsDir() {
					out = filepath.Dir(out)
				}
			}
			if err := o.writeReport(saved, out); err != nil || saved.Damaged == nil {
				return err
			}
			return exit(exitBadInput)
		},
	}
	o.addFlags(c)
	c.Flags().StringVar(&out, "out", "", "the `folder` for the report (default: the first DIR)")
	c.Flags().StringVar(&cost, "cost", "", "rank by this `cost` and not the suite's: "+strings.Join(results.Costs, ", "))
	completeFlag(c, "cost", offer(results.Costs...))
	return c
}

func sayLoaded(saved *results.Loaded) {
	for _, note := range saved.Notes {
		say("%s", note)
	}
	for _, err := range saved.Damaged {
		say("%v", err)
	}
}

func (o *output) writeReport(saved *results.Loaded, dir string) error {
	sayLoaded(saved)
	view := report.NewView(&saved.Document)
	view.XScale = o.xScale
	if err := view.WriteFolder(dir, o.figures); err != nil {
		return err
	}
	say("wrote %s", filepath.Join(dir, report.PageName))
	return nil
}
