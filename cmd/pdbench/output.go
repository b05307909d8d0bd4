package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pdbench/pdbench/internal/output/escape"
	"github.com/pdbench/pdbench/internal/output/report"
	"github.com/pdbench/pdbench/internal/output/results"
)

// output is the flags that `run` and `report` share.
type output struct {
	format, xScale string
	show           []string
	figures        int
}

func (o *output) addFlags(c *cobra.Command) {
	c.Flags().StringVar(&o.format, "format", "table", "what goes to standard output: "+strings.Join(report.Formats, ", "))
	c.Flags().StringSliceVar(&o.show, "show", nil, "the tables to print: "+strings.Join(report.Shows(), ", ")+" (default the cost, and time)")
	c.Flags().IntVar(&o.figures, "figures", report.DefaultFigures, "how many settings get SVG and PDF files of their curves")
	c.Flags().StringVar(&o.xScale, "x-scale", "auto", "the x-axis of those curves: auto, linear or log")
	completeFlag(c, "format", offer(report.Formats...))
	completeFlag(c, "show", offer(report.Shows()...))
}

func oneOf(flag string, value *string, words []string) error {
	*value = strings.ToLower(*value)
	if !slices.Contains(words, *value) {
		return fmt.Errorf("%s takes %s, not %.40q", flag, strings.Join(words, ", "), *value)
	}
	return nil
}

func (o *output) check() error {
	for i := range o.show {
		if err := oneOf("--show", &o.show[i], report.Shows()); err != nil {
			return err
		}
	}
	if o.figures < 0 {
		return fmt.Errorf("--figures cannot be %d", o.figures)
	}
	return errors.Join(oneOf("--format", &o.format, report.Formats), oneOf("--x-scale", &o.xScale, []string{"auto", "linear", "log"}))
}

// mostNotes keeps a large sweep's notes from burying its tables; the report has them all.
const mostNotes = 25

// print writes the results to standard output, and the notes on them to standard error.
func (o *output) print(view *report.View) error {
	if len(view.Runs) > 0 || o.format == "json" {
		if err := view.Write(os.Stdout, o.format, o.show); err != nil {
			return err
		}
	}
	printNotes(view.Notes(), len(view.Settings))
	var said []string
	for _, p := range view.Problems {
		if p.Error != "" && !slices.Contains(said, p.Error) {
			said = append(said, p.Error)
			say("%s", p.Error)
		}
	}
	return nil
}

func printNotes(notes []report.Note, everywhere int) {
	for _, n := range notes[:min(len(notes), mostNotes)] {
		fmt.Fprintln(os.Stderr, report.Wrap(escape.Line(n.Line(everywhere)), "  "))
		tail := strings.Split(escape.Lines(n.Text), "\n")[1:]
		for _, line := range tail[max(len(tail)-12, 0):] {
			fmt.Fprintf(os.Stderr, "  | %.*s\n", report.Width-4, line)
		}
	}
	if len(notes) > mostNotes {
		fmt.Fprintf(os.Stderr, "… and %d more; --format json has them all\n", len(notes)-mostNotes)
	}
}

func printMissing(view *report.View) {
	if len(view.Missing) > 0 {
		say("%d planned runs have no result:", len(view.Missing))
		printNotes(view.MissingRuns(), len(view.Rows))
	}
}

// verdict is the exit status that a run's results call for.
func verdict(doc *results.Document) error {
	switch {
	case slices.ContainsFunc(doc.Problems, func(p *results.Problem) bool { return p.Error != "" }):
		return exit(exitBadInput)
	case len(doc.Missing) > 0 || slices.ContainsFunc(doc.Runs, func(r *results.Run) bool { return r.Status == results.Crashed }):
		return exit(exitFailed)
	}
	return nil
}
