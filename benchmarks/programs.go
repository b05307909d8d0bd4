package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/pdbench/pdbench/internal/input/catalog"
	"github.com/pdbench/pdbench/internal/output/report"
	"github.com/pdbench/pdbench/internal/output/results"
)

// netlib races a whole cold `pdbench run` of one iteration against Clp's barrier method, on each Netlib file.
func (b *measurement) netlib() error {
	set, _ := catalog.Find("netlib")
	paths, err := set.Locate()
	if _, missing := exec.LookPath("clp"); err != nil || missing != nil {
		fmt.Fprintln(os.Stderr, "skipped:", cmp.Or(err, missing))
		return nil
	}
	fmt.Fprintln(os.Stderr, "measuring netlib")
	var ours, clp, ratios []float64
	for _, path := range paths {
		var own, other []float64
		for range min(*rounds, 3) {
			cmd, err := b.command(fmt.Sprintf("problems: {kind: qps, path: %q}", path), "-a", "balpa", "--max-iterations", "1")
			if err != nil {
				return err
			}
			a, errA := wallTime(cmd)
			c, errC := wallTime(exec.Command("clp", path, "-barrier"))
			if err := errors.Join(errA, errC); err != nil {
				return fmt.Errorf("%s: %w", path, err)
			}
			own = append(own, a)
			other = append(other, c)
		}
		ours = append(ours, report.Median(own))
		clp = append(clp, report.Median(other))
		ratios = append(ratios, report.Median(own)/report.Median(other))
	}
	b.ratios.Rows = append(b.ratios.Rows, report.Row(fmt.Sprintf("cold run, geometric mean of %d Netlib files", len(paths)),
		report.Short(1e3*stat.GeometricMean(ours, nil)), report.Short(1e3*stat.GeometricMean(clp, nil)),
		fmt.Sprintf("%.2f (%.2f–%.2f)", stat.GeometricMean(ratios, nil), slices.Min(ratios), slices.Max(ratios)), ""))
	return nil
}

// judged are programs from small to large, with as many iterations as take about a second.
var judged = []struct {
	file       string
	iterations int
}{
	{"netlib/adlittle.mps.gz", 400_000}, {"netlib/scsd6.mps.gz", 60_000}, {"netlib/25fv47.mps.gz", 30_000},
	{"maros-meszaros/QSCSD1.mat", 100_000}, {"maros-meszaros/CVXQP1_M.mat", 50_000}, {"maros-meszaros/LISWET1.mat", 8000},
}

// judging measures the share of a run's wall time that is not the algorithm's own, beyond that of a run of one iteration.
func (b *measurement) judging() error {
	metrics := []string{results.Distance, results.Gap, results.KKT, results.Relative, results.Absolute}
	t := report.Table{Title: "Share of the wall time that goes to judging AFBA's iterates and passing them over", Head: [][]string{{"program"}, {"µs a step"}}}
	for _, metric := range metrics {
		t.Head = append(t.Head, []string{metric})
	}
	for _, c := range judged {
		path := filepath.Join(catalog.Dir(), "programs", c.file)
		if _, err := os.Stat(path); err != nil {
			continue
		}
		fmt.Fprintln(os.Stderr, "measuring", c.file)
		row := []string{catalog.Stem(path), ""}
		for _, metric := range metrics {
			startUp, _, errA := b.judgedRun(path, metric, 1)
			wall, run, errB := b.judgedRun(path, metric, c.iterations)
			if err := errors.Join(errA, errB); err != nil {
				return err
			}
			row[1] = report.Short(1e6 * run.SolveSeconds / float64(run.Iterations))
			row = append(row, fmt.Sprintf("%.0f%%", 100*(1-run.SolveSeconds/(wall-startUp))))
		}
		t.Rows = append(t.Rows, report.Row(row...))
	}
	return t.WriteText(os.Stdout)
}

func (b *measurement) judgedRun(path, metric string, iterations int) (wall float64, run *results.Run, err error) {
	suiteText := fmt.Sprintf("problems: {kind: qps, path: %q}", path)
	args := []string{"-a", "afba", "--metric", metric, "--max-iterations", strconv.Itoa(iterations)}
	if iterations == 1 { // a first call leaves the reference in the cache
		_, _, _ = b.document(suiteText, args...) // the next call shows any failure
	}
	wall, doc, err := b.document(suiteText, args...)
	if err != nil {
		return 0, nil, err
	}
	return wall, doc.Runs[0], nil
}
