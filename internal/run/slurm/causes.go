package slurm

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
)

// Obstacles says why tasks wait, where that will not pass by itself, and what to change.
func (j *Job) Obstacles() (lines []string) {
	for _, state := range j.States {
		if advice := adviceOnWaiting(state.Reason); state.Name == pending && advice != "" {
			lines = append(lines, fmt.Sprintf("%s is waiting (%s): %s", j.Title(), state.Reason, strings.ReplaceAll(advice, "JOB", j.ID)))
		}
	}
	slices.Sort(lines)
	return slices.Compact(lines)
}

func adviceOnWaiting(reason string) string {
	const again = "; cancel the job with Ctrl-C or scancel, and run again with "
	has := func(parts ...string) bool {
		return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(reason, part) })
	}
	switch {
	case has("JobArrayTaskLimit"):
		return ""
	case has("PartitionTimeLimit", "WallDuration"):
		return "it asks for more time than is allowed" + again + "a lower --time or another --partition"
	case has("PartitionDown", "PartitionInactive", "ReqNodeNotAvail", "NodeDown", "are DOWN"):
		return "its partition or its nodes take no jobs now; wait, or choose another --partition"
	case has("PartitionConfig", "PartitionNodeLimit", "BadConstraints", "MaxMemPer", "PerJob", "PerNode"):
		return "it asks for more than it can get" + again + "a lower --mem or --cpus-per-task, or another --partition"
	case has("InvalidAccount", "InvalidQOS", "NotAllowed"):
		return "its account or quality of service may not run there" + again + "another --account"
	case has("JobHeld", "held"):
		return "it is held; `scontrol release JOB` lets it go, unless an administrator holds it"
	case has("DependencyNeverSatisfied"):
		return "a job that it depends on has failed" + again + "no such dependency"
	case has("QOS", "Assoc"):
		return "your share of the cluster is in use, and it starts when other jobs end"
	}
	return ""
}

// Causes says why these tasks, which have ended, left runs missing, and what to change. Tasks with one cause share a line.
func (j *Job) Causes(indices []int) (lines []string) {
	if len(indices) == 0 {
		return nil
	}
	accounted := j.accounting()
	var causes []string
	tasks := map[string][]int{}
	for _, index := range indices {
		cause := j.cause(index, cmp.Or(accounted[index], j.States[index].Name))
		if tasks[cause] == nil {
			causes = append(causes, cause)
		}
		tasks[cause] = append(tasks[cause], index)
	}
	for _, cause := range causes {
		line := fmt.Sprintf("%s, task %s: %s", j.Title(), ranges(tasks[cause]), cause)
		if log := j.Log(tasks[cause][0]); exists(log) {
			line += " (see " + log + ")"
		}
		lines = append(lines, line)
	}
	return lines
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// accounting returns the tasks' last states where the cluster keeps accounts, which many do not.
func (j *Job) accounting() map[int]string {
	states := map[int]string{}
	out, _ := j.ask("sacct", "--noheader", "--parsable2", "--allocations", "--jobs="+j.ID, "--format=JobID,State")
	for line := range strings.Lines(out) {
		task, state, _ := strings.Cut(strings.TrimPrefix(line, j.ID+"_"), "|")
		name, _, _ := strings.Cut(strings.TrimSpace(state), " ") // CANCELLED by 1000
		if index, err := strconv.Atoi(task); err == nil && slices.Contains(endStates, name) {
			states[index] = name
		}
	}
	return states
}

// Stopping begins the line in a task's log that says why it has given up.
const Stopping = "pdbench: this task stops: "

func (j *Job) cause(index int, state string) string {
	const resumes = "the same command runs what is missing"
	content, err := os.ReadFile(j.Log(index))
	log := string(content[max(len(content)-4096, 0):])
	last := log[strings.LastIndex(strings.TrimSpace(log), "\n")+1:]
	switch _, own, stopped := strings.Cut(log, Stopping); {
	case state == "TIMEOUT" || state == "DEADLINE" || strings.Contains(log, "DUE TO TIME LIMIT"):
		return "it reached its time limit; " + resumes + ", best with a higher --time or more --shards"
	case state == "OUT_OF_MEMORY" || strings.Contains(strings.ToLower(log), "oom-kill") || strings.Contains(log, "oom_kill") || strings.Contains(log, "xceeded job memory limit") || strings.Contains(log, "exceeded memory limit"):
		return "it ran out of memory; raise --mem, which --dry-run helps to choose"
	case state == "NODE_FAIL" || state == "BOOT_FAIL" || state == "PREEMPTED":
		return "it lost its node (" + state + "); " + resumes
	case state == "CANCELLED" || state != "FAILED" && strings.Contains(log, " CANCELLED AT "):
		return "it was cancelled; " + resumes
	case stopped:
		reason, _, _ := strings.Cut(own, "\n")
		return reason
	case err != nil && state == "FAILED":
		return "it failed before it had a log; the nodes must be able to write to --out"
	case err != nil:
		return "it was cancelled before it started; " + resumes
	}
	return fmt.Sprintf("it ended as %s, and its last words were %.300q", cmp.Or(state, vanished), strings.TrimSpace(last))
}
