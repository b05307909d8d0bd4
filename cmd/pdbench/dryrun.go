package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/pdbench/pdbench/internal/input/build"
	"github.com/pdbench/pdbench/internal/output/report"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/run/bench"
	"github.com/pdbench/pdbench/internal/run/plan"
	"github.com/pdbench/pdbench/internal/system/machine"
)

// plannedRun is a line of --dry-run.
type plannedRun struct {
	results.Identity
	Setting string `json:"setting"`
	// Memory is an estimate in bytes, for the problem and this run.
	Memory float64 `json:"memory"`
	// State is "to run" or "saved", or "refused".
	State string `json:"state"`
}

// dryRun lists the runs, and builds and writes nothing.
func (f *runFlags) dryRun(runner *bench.Runner, labels map[string]string) error {
	if f.out != "" && !f.force {
		if _, err := runner.Resume(); err != nil {
			return err
		}
	}
	var runs []plannedRun
	var refusal error
	toRun, most := 0, 0.0
	for _, c := range runner.Plan.Cases {
		pending, needs := runner.Pending(c), plan.Needs(c.Tasks)
		memory, refused := build.Estimate(c.Spec, needs), c.Problem.Error
		if err := build.CheckMemory(c.Spec, needs); err != nil && pending != nil {
			refused = err.Error()
		}
		if refused != "" {
			say("%s", refused)
			refusal = exit(exitBadInput)
		}
		for _, t := range c.Tasks {
			run := plannedRun{t.Identity, labels[c.Problem.ID], memory.Problem + memory.Run, "saved"}
			if refused != "" {
				run.State = "refused"
			} else if slices.ContainsFunc(pending, func(p plan.Task) bool { return p.Identity.Key == t.Identity.Key }) {
				run.State = "to run"
				toRun++
				most = max(most, run.Memory)
			}
			runs = append(runs, run)
		}
	}
	if f.format == "json" {
		return errors.Join(json.NewEncoder(os.Stdout).Encode(map[string]any{"runs": runs, "memory": most, "available": machine.Memory()}), refusal)
	}
	t := report.Table{Head: [][]string{{"problem"}, {"algorithm"}, {"steps"}, {"seed"}, {"memory"}, {"state"}}}
	t.Title = fmt.Sprintf("%d of %d runs are to be made. The largest needs about %s of memory, and %s is available; a problem from files is estimated by their size",
		toRun, len(runs), machine.FormatSize(most), machine.FormatSize(float64(machine.Memory())))
	for _, r := range runs {
		t.Rows = append(t.Rows, report.Row(r.Setting, r.Label, r.Policy, fmt.Sprint(r.Seed), machine.FormatSize(r.Memory), r.State))
	}
	return errors.Join(t.WriteText(os.Stdout), refusal)
}
