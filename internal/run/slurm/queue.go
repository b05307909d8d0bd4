package slurm

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// State is what Slurm says of a task.
type State struct{ Name, Reason string }

const (
	pending = "PENDING"
	// vanished is ours, for a task that has left the queue without a last word.
	vanished = "VANISHED"
)

// endStates are final. Any other, such as SUSPENDED or REQUEUED, may still lead to results.
var endStates = []string{vanished, "BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "TIMEOUT"}

// IsQueued reports whether the task waits or runs.
func (s State) IsQueued() bool { return s.Name != "" && !slices.Contains(endStates, s.Name) }

// IsQueued reports whether any task did at the last Poll.
func (j *Job) IsQueued() bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(j.States)), State.IsQueued)
}

// Poll renews States. Slurm lists a task for some minutes after it has ended.
func (j *Job) Poll() error {
	out, err := j.ask("squeue", "--noheader", "--array", "--states=all", "--jobs="+j.ID, "--format=%T|%K|%r|%o")
	if err != nil && !strings.Contains(err.Error(), "Invalid job id") {
		return err
	}
	for index, state := range j.States {
		if state.IsQueued() {
			j.States[index] = State{Name: vanished}
		}
	}
	for line := range strings.Lines(out) {
		fields := append(strings.SplitN(strings.TrimSpace(line), "|", 4), "", "", "")
		script := filepath.Base(fields[3])
		isAnothers := filepath.Ext(script) == ".sh" && script != j.Name+".sh" || fields[1] == "N/A" // numbers are used again
		if !strings.HasPrefix(line, "CLUSTER:") && !isAnothers {
			index, _ := strconv.Atoi(fields[1])
			j.States[index] = State{fields[0], fields[2]}
		}
	}
	return nil
}

// Summary is like "job 7: 2 tasks running, 5 waiting (Resources)".
func (j *Job) Summary() string {
	running, waiting := 0, 0
	var reasons []string
	for _, state := range j.States {
		if state.Name == pending {
			waiting++
			reasons = append(reasons, state.Reason)
		} else if state.IsQueued() {
			running++
		}
	}
	slices.Sort(reasons)
	reasons = slices.DeleteFunc(slices.Compact(reasons), func(reason string) bool { return reason == "" || reason == "None" })
	summary := fmt.Sprintf("%s: %d tasks running, %d waiting", j.Title(), running, waiting)
	if len(reasons) > 0 {
		summary += " (" + strings.Join(reasons, ", ") + ")"
	}
	return summary
}

// Wait polls until the jobs have left the queue or ctx ends, and calls progress after each round.
func Wait(ctx context.Context, jobs []*Job, progress func()) error {
	const patience = 20 // failures of squeue in a row, as while the controller restarts
	jobs = slices.Clone(jobs)
	for pause, failures := 250*time.Millisecond, 0; len(jobs) > 0; pause = min(pause*6/5, 15*time.Second) {
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(pause):
		}
		var failure error
		jobs = slices.DeleteFunc(jobs, func(j *Job) bool {
			err := j.Poll()
			if err != nil {
				failure = fmt.Errorf("%s may still be running, and the same command attaches to it: %w", j.Title(), err)
			}
			return err == nil && !j.IsQueued()
		})
		failures++
		if failure == nil {
			failures = 0
			progress()
		} else if failures > patience {
			return failure
		}
	}
	return nil
}
