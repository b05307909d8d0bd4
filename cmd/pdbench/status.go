package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pdbench/pdbench/internal/output/report"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/run/slurm"
	"github.com/pdbench/pdbench/internal/system/machine"
)

const (
	// silentFor is how long a call on another computer may say nothing before it counts as ended. It allows for their clocks, and for a shared file system's.
	silentFor = 5 * time.Minute
	// stillFor is how long one that is alive may say nothing before it counts as suspended.
	stillFor     = 15 * time.Second
	mostFailures = 20
)

// status is the state of a folder's runs.
type status struct {
	Suite string `json:"suite"`
	// Done have a result, and Failed have crashed or are on a problem that was refused. Queued are the rest that are not running.
	Done    int `json:"done"`
	Running int `json:"running"`
	Queued  int `json:"queued"`
	Failed  int `json:"failed"`
	// Statuses counts the results by how their runs ended.
	Statuses map[string]int     `json:"statuses"`
	Calls    []results.Progress `json:"calls"`
	Jobs     []string           `json:"slurm_jobs,omitempty"`
	Failures []string           `json:"failures,omitempty"`

	labels map[string]string
}

func statusCommand() *cobra.Command {
	format := "text"
	c := &cobra.Command{
		Use:     "status DIR",
		Short:   "Say what is done, running, queued and failed in a folder of `run --out`",
		Example: "  pdbench status results",
		Args:    cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			if err := oneOf("--format", &format, []string{"text", "json"}); err != nil {
				return err
			}
			s, err := readStatus(results.Folder(args[0]))
			if err != nil {
				return err
			}
			if format == "json" {
				return json.NewEncoder(os.Stdout).Encode(s)
			}
			s.print()
			return nil
		},
	}
	c.Flags().StringVar(&format, "format", format, "what goes to standard output: text or json")
	return c
}

// readStatus only reads, and so needs no lock.
func readStatus(folder results.Folder) (*status, error) {
	calls := folder.Announced() // before the results, so that a run that ends between the two is in one of them
	saved, err := loadResults(string(folder))
	if err != nil {
		return nil, err
	}
	sayLoaded(saved)
	s := &status{Suite: saved.Suite, Statuses: map[string]int{}, Calls: []results.Progress{}, labels: report.NewView(&saved.Document).Labels()}
	running := map[string]bool{}
	for _, id := range slices.Sorted(maps.Keys(calls)) {
		if isAlive(calls[id]) {
			s.Calls = append(s.Calls, calls[id])
			for _, a := range calls[id].Active {
				running[a.Key] = true
			}
		}
	}
	s.count(saved, running)
	queued, err := slurm.Queued(slurmFolder(string(folder)))
	if err != nil {
		say("%v", err)
	}
	for _, job := range queued {
		s.Jobs = append(s.Jobs, job.Summary())
	}
	return s, nil
}

func isAlive(call results.Progress) bool {
	if host, _ := os.Hostname(); host == call.Host && runtime.GOOS != "windows" {
		return !machine.HasEnded(call.PID)
	}
	return time.Since(call.At) < silentFor
}

func (s *status) count(saved *results.Loaded, running map[string]bool) {
	for _, r := range saved.Runs {
		s.Statuses[r.Status]++
		if r.Status != results.Crashed {
			s.Done++
			continue
		}
		s.Failed++
		cause, _, _ := strings.Cut(r.Message, "\n")
		s.Failures = append(s.Failures, fmt.Sprintf("%s crashed on %s: %s", r.Label, s.labels[r.Problem], cause))
	}
	for _, id := range saved.Missing {
		if running[id.Key] {
			s.Running++
		} else {
			s.Queued++
		}
	}
	s.Failed += saved.Refused
	for _, p := range saved.Problems {
		if p.Error != "" && !slices.Contains(s.Failures, p.Error) {
			s.Failures = append(s.Failures, p.Error)
		}
	}
}

func (s *status) print() {
	show("%s: %d done, %d running, %d queued, %d failed", s.Suite, s.Done, s.Running, s.Queued, s.Failed)
	var ends []string
	for _, name := range slices.Sorted(maps.Keys(s.Statuses)) {
		ends = append(ends, fmt.Sprint(s.Statuses[name], " ", name))
	}
	if ends != nil {
		show("results: %s", strings.Join(ends, ", "))
	}
	for _, job := range s.Jobs {
		show("%s", job)
	}
	for _, call := range s.Calls {
		lines := progressLines(call, s.labels)
		if silence := time.Since(call.At); silence > stillFor {
			lines[0] += "; silent for " + duration(silence.Seconds()) + ", and perhaps suspended"
		}
		show("process %d on %s: %s", call.PID, call.Host, lines[0])
		for _, line := range lines[1:] {
			show("%s", line)
		}
	}
	if s.Queued > 0 && len(s.Calls) == 0 && s.Jobs == nil {
		show("nothing is working on the queued runs; the same `pdbench run` resumes them")
	}
	for _, failure := range s.Failures[:min(len(s.Failures), mostFailures)] {
		show("failed: %s", failure)
	}
	if len(s.Failures) > mostFailures {
		show("… and %d more; --format json has them all", len(s.Failures)-mostFailures)
	}
}
