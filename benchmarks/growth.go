package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/pdbench/pdbench/internal/output/report"
	"github.com/pdbench/pdbench/internal/output/results"
)

var proportionalSize = regexp.MustCompile(`(?m)^Pss:\s+(\d+) kB`)

// treeMemory sums the proportional set sizes of a process and its descendants, so shared pages count once. It is 0 off Linux.
func treeMemory(pid string) (bytes float64) {
	status, _ := os.ReadFile("/proc/" + pid + "/smaps_rollup")
	if m := proportionalSize.FindSubmatch(status); m != nil {
		kilobytes, _ := strconv.ParseFloat(string(m[1]), 64)
		bytes = 1024 * kilobytes
	}
	lists, _ := filepath.Glob("/proc/" + pid + "/task/*/children")
	for _, list := range lists {
		children, _ := os.ReadFile(list)
		for child := range strings.FieldsSeq(string(children)) {
			if commandLine(child) != commandLine(pid) { // until its exec, a child shows its parent's pages as its own
				bytes += treeMemory(child)
			}
		}
	}
	return bytes
}

func commandLine(pid string) string {
	line, _ := os.ReadFile("/proc/" + pid + "/cmdline")
	return string(line)
}

// watch runs a suite of one run, and returns the row of its whole time, its time for one iteration and its peak memory.
func (b *measurement) watch(name, suiteText string) ([]report.Cell, error) {
	fmt.Fprintln(os.Stderr, "measuring", name)
	cmd, err := b.command(suiteText, "--format", "json")
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	cmd.Stdout = &out
	began := time.Now()
	peak := 0.0
	done := make(chan error)
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	go func() { done <- cmd.Wait() }()
	for running := true; running; {
		select {
		case err = <-done:
			running = false
		case <-time.After(5*time.Millisecond + time.Since(began)/100):
			peak = max(peak, treeMemory(strconv.Itoa(cmd.Process.Pid)))
		}
	}
	var doc results.Document
	if err == nil {
		err = json.Unmarshal(out.Bytes(), &doc)
	}
	if err != nil {
		return nil, err
	}
	run := doc.Runs[0]
	return report.Row(name, report.Short(time.Since(began).Seconds()), report.Short(1e3*run.SolveSeconds/float64(run.Iterations)), report.Short(peak/1e6)), nil
}

func (b *measurement) growth() error {
	t := report.Table{Title: "Growth: one cold run of each", Head: [][]string{{"problem"}, {"whole run, s"}, {"one iteration, ms"}, {"peak MB"}}}
	const rule = ", stop: {tol: 0, max_iterations: %d}}"
	for _, sweep := range []struct {
		name, suite string
		sizes       []int
	}{
		{"genlasso, n = %d", "{algorithms: balpa, problems: {kind: genlasso, n: %d}" + fmt.Sprintf(rule, 100), []int{600, 2000, 6000}},
		{"n = 50, %d iterations", "{algorithms: balpa, problems: {kind: genlasso, n: 50}" + rule, []int{10_000, 100_000, 1_000_000}},
		{"ring of %d agents", "{algorithms: balpa-dist, problems: {kind: network, agents: %d, weight: 0.05}" + fmt.Sprintf(rule, 500), []int{10, 100, 1000}},
		{"total variation, %d points", "{algorithms: balpa, problems: {kind: tv, n: %d}" + fmt.Sprintf(rule, 100), []int{10_000, 100_000, 1_000_000}},
	} {
		for _, size := range sweep.sizes {
			row, err := b.watch(fmt.Sprintf(sweep.name, size), fmt.Sprintf(sweep.suite, size))
			if err != nil {
				return err
			}
			t.Rows = append(t.Rows, row)
		}
	}
	return t.WriteText(os.Stdout)
}
