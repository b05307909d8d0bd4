package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"

	"golang.org/x/sys/cpu"

	"github.com/pdbench/pdbench/internal/input/build"
	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/plugin/guest"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/run/bench"
	"github.com/pdbench/pdbench/internal/run/builtin"
	"github.com/pdbench/pdbench/internal/run/plan"
	"github.com/pdbench/pdbench/internal/run/registry"
)

// command returns `pdbench run` on a suite, with an empty cache of references.
func (b *measurement) command(suiteText string, args ...string) (*exec.Cmd, error) {
	dir, err := os.MkdirTemp(b.dir, "run")
	if err != nil {
		return nil, err
	}
	cmd := exec.Command(b.pdbench, append([]string{"run", "suite.yaml"}, args...)...)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "PDBENCH_CACHE="+dir)
	return cmd, os.WriteFile(dir+"/suite.yaml", []byte(suiteText), 0o600)
}

func wallTime(cmd *exec.Cmd) (float64, error) {
	began := time.Now()
	err := cmd.Run()
	return time.Since(began).Seconds(), err
}

// document runs a suite, with references kept from call to call, and returns its wall time and its results.
func (b *measurement) document(suiteText string, args ...string) (wall float64, doc *results.Document, err error) {
	cmd, err := b.command(suiteText, append(args, "--format", "json")...)
	if err != nil {
		return 0, nil, err
	}
	var out bytes.Buffer
	cmd.Stdout = &out
	cmd.Env = append(cmd.Env, "PDBENCH_CACHE="+b.dir)
	wall, err = wallTime(cmd)
	if err != nil {
		return 0, nil, err
	}
	doc = &results.Document{}
	return wall, doc, json.Unmarshal(out.Bytes(), doc)
}

// coldRun is timed under the named kernels, or under this process's for "".
func (b *measurement) coldRun(kernels string) side {
	return func() (float64, error) {
		cmd, err := b.command("problems: {kind: genlasso, n: 2000}")
		if err != nil {
			return 0, err
		}
		cmd.Env = append(cmd.Env, "PDBENCH_KERNELS="+cmp.Or(kernels, kernel.Name()))
		return wallTime(cmd)
	}
}

func (b *measurement) cold() error {
	return b.race("cold run, 2000", b.coldRun(""), func() (float64, error) { return wallTime(pythonCommand(peerRun, "2000")) }, nil)
}

// fallback compares the kernels for lesser processors with AVX2's.
func (b *measurement) fallback() error {
	if !cpu.X86.HasAVX2 {
		fmt.Fprintln(os.Stderr, "fallback is left out: it needs AVX2 to compare with")
		return nil
	}
	return errors.Join(b.race("cold run, sse3 against avx2", b.coldRun("sse3"), b.coldRun("avx2"), nil),
		b.race("cold run, portable against avx2", b.coldRun("portable"), b.coldRun("avx2"), nil))
}

// boundary compares whole runs, from the plugin's launch to its end, with the same steps and checks in one process.
func (b *measurement) boundary() error {
	for _, c := range []struct {
		n, steps int
	}{{2000, 3000}, {2000, 22}, {50, 100_000}} {
		text := fmt.Sprintf("{problems: {kind: genlasso, n: %d}, algorithms: balpa, stop: {tol: 0, max_iterations: %d}}", c.n, c.steps)
		err := b.race(fmt.Sprintf("boundary, %d, %d steps", c.n, c.steps),
			func() (float64, error) { return b.timeRun(text, false) }, func() (float64, error) { return b.timeRun(text, true) }, nil)
		if err != nil {
			return err
		}
	}
	return nil
}

func (b *measurement) timeRun(suiteText string, inProcess bool) (float64, error) {
	method, _ := builtin.Find("balpa")
	plugin := &registry.Plugin{Name: method.Name, Builtin: true, Description: guest.Describe(method),
		Command: host.Command{Path: b.pdbench, Args: []string{"serve-plugin", method.Name}}}
	s, err := build.ParseSuite(strings.NewReader(suiteText), "boundary", "")
	if err != nil {
		return 0, err
	}
	p, err := plan.New(context.Background(), s, registry.New([]*registry.Plugin{plugin}, 0), plan.Options{})
	if err != nil {
		return 0, err
	}
	// A first run leaves the problem's constants computed, so that the second is only a run.
	warmUp := p.Cases[0].Tasks[0]
	warmUp.Identity.Key = "warm-up"
	p.Cases[0].Tasks = append([]plan.Task{warmUp}, p.Cases[0].Tasks...)
	var began time.Time
	r := &bench.Runner{Plan: p, Jobs: 1, Provenance: &results.Provenance{}, CacheDir: b.dir, OnRun: func() { began = time.Now() }}
	if inProcess {
		server := guest.New(method)
		defer server.Close()
		r.Local = func(string) host.Client { return host.InProcess(server) }
	}
	if err := r.Run(context.Background()); err != nil {
		return 0, err
	}
	run := r.Document().Runs[1]
	if run.Status != results.Budget {
		return 0, errors.New("the run ended with " + run.Status + ": " + run.Message)
	}
	return run.Finished.Sub(began).Seconds(), nil
}
