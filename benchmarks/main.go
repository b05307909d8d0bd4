// Command benchmarks measures pdbench beside numpy and scipy on OpenBLAS, at equal
// thread counts, and beside Clp; and how its own time and memory grow. docs/performance.md has the results.
//
//	go run ./benchmarks [kernels] [cold] [fallback] [boundary] [growth] [netlib] [judging] [pace] [sweep] [imaging] [pixels]
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/output/report"
	"github.com/pdbench/pdbench/internal/system/machine"
)

var (
	python = flag.String("python", "/usr/bin/python3", "a Python with numpy and scipy on OpenBLAS")
	rounds = flag.Int("rounds", 7, "how often the two sides take turns")
)

// measurement is one run of the command.
type measurement struct {
	dir, pdbench string
	ratios       report.Table
}

func main() {
	flag.Parse()
	if err := run(flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "benchmarks:", err)
		os.Exit(1)
	}
}

func run(chosen []string) error {
	dir, err := os.MkdirTemp("", "pdbench-benchmarks")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	b := &measurement{dir: dir, pdbench: filepath.Join(dir, "pdbench"), ratios: report.Table{
		Title: fmt.Sprintf("Medians of %d turns; %s, %s kernels, %d threads", *rounds, machine.CPU(), kernel.Name(), kernel.Threads()),
		Head:  [][]string{{"work"}, {"ms"}, {"peer ms"}, {"ratio (range)"}, {"of memory", "bandwidth"}}}}
	if out, err := exec.Command("go", "build", "-o", b.pdbench, "github.com/pdbench/pdbench/cmd/pdbench").CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, out)
	}
	names := []string{"kernels", "cold", "fallback", "boundary", "growth", "netlib", "judging", "pace", "sweep", "imaging", "pixels"}
	if slices.ContainsFunc(chosen, func(name string) bool { return !slices.Contains(names, name) }) || *rounds < 1 {
		return fmt.Errorf("the parts are %v, and -rounds is at least 1", names)
	}
	for i, part := range []func() error{b.kernels, b.cold, b.fallback, b.boundary, b.growth, b.netlib, b.judging, b.pace, b.sweep, b.imaging, b.pixels} {
		if len(chosen) == 0 || slices.Contains(chosen, names[i]) {
			if err := part(); err != nil {
				return fmt.Errorf("%s: %w", names[i], err)
			}
		}
	}
	if b.ratios.Rows == nil {
		return nil
	}
	return b.ratios.WriteText(os.Stdout)
}

// side times one turn, in seconds.
type side func() (float64, error)

// race lets two sides take turns, so that a drift in the machine's speed hits both.
// share, if not nil, gives the last column from our time.
func (b *measurement) race(work string, ours, peer side, share func(seconds float64) float64) error {
	fmt.Fprintln(os.Stderr, "measuring", work)
	var own, other, ratios []float64
	for range *rounds {
		time.Sleep(200 * time.Millisecond) // OpenBLAS's threads spin for a while after their work
		a, errA := ours()
		c, errC := peer()
		if err := errors.Join(errA, errC); err != nil {
			return err
		}
		own = append(own, a)
		other = append(other, c)
		ratios = append(ratios, a/c)
	}
	bandwidth := ""
	if share != nil {
		bandwidth = fmt.Sprintf("%.0f%%", 100*share(report.Median(own)))
	}
	b.ratios.Rows = append(b.ratios.Rows, report.Row(work, report.Short(1e3*report.Median(own)), report.Short(1e3*report.Median(other)),
		fmt.Sprintf("%.2f (%.2f–%.2f)", report.Median(ratios), slices.Min(ratios), slices.Max(ratios)), bandwidth))
	return nil
}
