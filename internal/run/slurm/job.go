package slurm

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/system/atomicfile"
)

const jobsDir = "jobs"

// Job is one submission. Its tasks read it to run just what was submitted, and a later call to attach to it.
type Job struct {
	// Name is random. It begins the id of each task's provenance.
	Name string `json:"name"`
	// ID and Cluster are sbatch's answer.
	ID      string `json:"id"`
	Cluster string `json:"cluster,omitempty"`
	// Tasks has the keys of each task's runs, by its index in the array.
	Tasks map[int][]string `json:"tasks"`
	// Force says that saved runs do not count, unless this job has made them.
	Force bool `json:"force"`
	// Suite is as it was read, and Inputs has the hash of each file of data or of a plugin.
	Suite  Suite             `json:"suite"`
	Inputs map[string]string `json:"inputs"`

	// Dir is a folder that the nodes share; it gets the executable, the job and the logs.
	Dir string `json:"-"`
	// States has what Slurm last said of each task.
	States map[int]State `json:"-"`
}

// Suite is a suite's text, with its name in messages and the folder that its paths start from.
type Suite struct {
	Text string `json:"text"`
	File string `json:"file"`
	Dir  string `json:"dir"`
}

func (j *Job) path(extension string) string { return filepath.Join(j.Dir, jobsDir, j.Name+extension) }

func (j *Job) save() error {
	content, err := json.Marshal(j)
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(j.path(".json"), content)
}

// Forget removes the job's record, once nothing of it can run any more.
func (j *Job) Forget() {
	_ = os.Remove(j.path(".json"))
	_ = os.Remove(j.path(".sh"))
}

// Open reads a job's record.
func Open(path string) (*Job, error) {
	j := &Job{Dir: filepath.Dir(filepath.Dir(path)), States: map[int]State{}}
	content, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(content, j)
	}
	if err != nil {
		return nil, fmt.Errorf("the record of the job, %s, cannot be read: %w", path, err)
	}
	j.Name = strings.TrimSuffix(filepath.Base(path), ".json")
	return j, nil
}

// Recorded returns the jobs that have been submitted for a folder and not been forgotten. Slurm has not been asked about them.
func Recorded(dir string) (jobs []*Job) {
	entries, _ := os.ReadDir(filepath.Join(dir, jobsDir))
	for _, e := range entries {
		if filepath.Ext(e.Name()) != ".json" {
			continue
		}
		if j, err := Open(filepath.Join(dir, jobsDir, e.Name())); err == nil && j.ID != "" {
			jobs = append(jobs, j)
		}
	}
	return jobs
}

// Queued returns the folder's jobs that still wait or run.
func Queued(dir string) (queued []*Job, err error) {
	for _, j := range Recorded(dir) {
		if err := j.Poll(); err != nil {
			return nil, err
		}
		if j.IsQueued() {
			queued = append(queued, j)
		}
	}
	return queued, nil
}

// Made reports whether a run with this provenance comes from one of the job's tasks.
func (j *Job) Made(provenance string) bool { return strings.HasPrefix(provenance, j.Name) }

// Indices lists the tasks.
func (j *Job) Indices() []int { return slices.Sorted(maps.Keys(j.Tasks)) }

// Log is the file of a task's output.
func (j *Job) Log(index int) string {
	return filepath.Join(j.Dir, fmt.Sprintf("%s_%d.log", j.ID, index))
}

// Title names the job in a message.
func (j *Job) Title() string {
	if j.Cluster != "" {
		return "job " + j.ID + " on " + j.Cluster
	}
	return "job " + j.ID
}

// ask runs one of Slurm's commands on the job's cluster.
func (j *Job) ask(command string, arguments ...string) (string, error) {
	if j.Cluster != "" {
		arguments = append([]string{"--clusters=" + j.Cluster}, arguments...)
	}
	return call(command, arguments...)
}

// Cancel ends all its tasks.
func (j *Job) Cancel() error {
	_, err := j.ask("scancel", j.ID)
	return err
}
