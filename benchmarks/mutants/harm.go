package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/input/build"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/plugin/guest"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/run/bench"
	"github.com/pdbench/pdbench/internal/run/builtin"
	"github.com/pdbench/pdbench/internal/run/plan"
	"github.com/pdbench/pdbench/internal/run/registry"
)

// The benchmark's problems come from the suites' generators, which share nothing with verify's.
var (
	onOneMachine = []string{
		"{kind: genlasso, n: 24, penalty_rows: 5, constraint_rows: 5, norm: 100, cond: 10}",
		"{kind: genlasso, n: 24, penalty_rows: 5, constraint_rows: 5, norm: 1, design: raw}",
		"{kind: tv, signal: steps, n: 20}",
		"{kind: compositional, n: 8, rows: 40}",
		"{kind: program, n: 8, equalities: 2, inequalities: 2, curvature: 0}",
		"{kind: program, n: 12, equalities: 3, inequalities: 3, curvature: 1}",
		logistic("{type: l1, weight: 0.5}"),
		logistic("{type: l2-ball, radius: 1}"),
	}
	onNetworks = []string{
		"{kind: network, agents: 6, n: 5, penalty_rows: 2, weight: 0.02, topology: ring}",
		"{kind: network, agents: 5, n: 5, penalty_rows: 2, weight: 0.02, topology: star}",
		"{kind: network, agents: 6, n: 5, penalty: l1, weight: 0.02, topology: path}",
	}
)

// logistic is a regression on 30 normal rows, with a ridge and a constraint.
func logistic(penalty string) string {
	random := rand.New(rand.NewPCG(1, 2))
	rows, labels := make([][5]float64, 30), make([]float64, 30)
	for i := range rows {
		for j := range rows[i] {
			rows[i][j] = 2 * random.NormFloat64()
		}
		labels[i] = math.Copysign(1, rows[i][0]-rows[i][1]+random.NormFloat64())
	}
	matrix, _ := json.Marshal(rows)
	target, _ := json.Marshal(labels)
	return fmt.Sprintf("{kind: files, loss: {type: logistic, matrix: {values: %s}, target: {values: %s}, ridge: 0.5}, penalty: %s, constraint: {matrix: ones, rhs: 0.5}}", matrix, target, penalty)
}

const (
	// The unmutated method must solve a trial within baselineSteps. A mutant gets slowdown times its steps, and at least fewestSteps.
	baselineSteps = 3000
	slowdown      = 50
	fewestSteps   = 20000
)

// trial is a problem and a setting of the algorithm, with the steps that a run may take.
type trial struct {
	Problem, Algorithm string
	Steps              int64
}

func nameOf(algorithm string) string { name, _, _ := strings.Cut(algorithm, "["); return name }

// optionsOf returns the settings in an algorithm's brackets.
func optionsOf(algorithm string) []string {
	_, options, _ := strings.Cut(strings.TrimSuffix(algorithm, "]"), "[")
	return strings.FieldsFunc(options, func(c rune) bool { return c == ',' })
}

// baseline returns the trials that the algorithm solves: in each of its forms, and with SAGA where a theorem covers that.
func baseline(algorithm, cache string) (trials []trial, err error) {
	method, _ := builtin.Find(nameOf(algorithm))
	var settings []string
	for _, form := range guest.Describe(method).GetForms() {
		settings = append(settings, "form="+form)
	}
	if slices.Contains(method.Proved, "saga") && nameOf(algorithm) == algorithm {
		settings = append(settings, "gradient=saga")
	}
	problems := onOneMachine
	if method.Network {
		problems = onNetworks
	}
	for _, setting := range settings {
		for _, problem := range problems {
			t := trial{problem, method.Name + "[" + strings.Join(append(optionsOf(algorithm), setting), ",") + "]", baselineSteps}
			run, err := t.run(cache)
			if err != nil {
				return nil, err
			}
			if run.Status == results.Converged && run.Iterations > 0 {
				t.Steps = max(slowdown*run.Iterations, fewestSteps)
				trials = append(trials, t)
			}
		}
	}
	return trials, nil
}

// run runs the trial in this process, as `pdbench run` would.
func (t trial) run(cache string) (*results.Run, error) {
	method, _ := builtin.Find(nameOf(t.Algorithm))
	text := fmt.Sprintf("{problems: [%s], algorithms: ['%s'], stop: {max_iterations: %d}}", t.Problem, t.Algorithm, t.Steps)
	s, err := build.ParseSuite(strings.NewReader(text), "mutants", "")
	if err != nil {
		return nil, err
	}
	plugin := &registry.Plugin{Name: method.Name, Builtin: true, Description: guest.Describe(method)}
	p, err := plan.New(context.Background(), s, registry.New([]*registry.Plugin{plugin}, 0), plan.Options{Transient: true})
	if err != nil {
		return nil, err
	}
	server := guest.New(method)
	defer server.Close()
	r := &bench.Runner{Plan: p, Jobs: 1, Provenance: &results.Provenance{}, CacheDir: cache, Local: func(string) host.Client { return host.InProcess(server) }}
	if err := r.Run(context.Background()); err != nil {
		return nil, err
	}
	doc := r.Document()
	if len(doc.Runs) == 0 {
		return nil, fmt.Errorf("%s", doc.Problems[0].Error)
	}
	return doc.Runs[0], nil
}

// The outcomes of a mutant that are not a harm. A crash needs no verify to be seen.
const (
	harmless = "harmless"
	crashes  = "crashes"
)

// harm runs trials until one goes wrong, and says how.
func harm(trials []trial, cache string) (string, error) {
	for _, t := range trials {
		run, err := t.run(cache)
		switch {
		case err != nil:
			return "", err
		case run.Status == results.Crashed || run.Status == results.Unsupported:
			return crashes, nil
		case run.Status == results.Diverged:
			return fmt.Sprintf("%s diverges on %.70s", t.Algorithm, t.Problem), nil
		case run.Status == results.Budget && hasStalled(run):
			return fmt.Sprintf("%s stalls at %.0e on %.70s", t.Algorithm, float64(run.Error), t.Problem), nil
		}
	}
	return harmless, nil
}

// hasStalled reports whether the error is over 1e-4, and has not halved in the last three quarters of the run.
func hasStalled(run *results.Run) bool {
	quarter, _ := slices.BinarySearch(run.Trace.Iterations, float64(run.Iterations)/4)
	return run.Error > 1e-4 && run.Error > run.Trace.Error[quarter]/2
}
