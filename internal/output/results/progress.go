package results

import (
	"encoding/json"
	"os"
	"path/filepath"
	"time"
)

const progressDir = "running"

// Progress is the state of one call of `pdbench run`. It is no result, and its file goes when the call ends.
type Progress struct {
	Done  int `json:"done"`
	Total int `json:"total"`
	// Seconds have passed, and about Left more will.
	Seconds float64    `json:"seconds"`
	Left    Float      `json:"seconds_left"`
	Active  []Activity `json:"active"`

	// Where the call runs, and when it last said so.
	Host string    `json:"host"`
	PID  int       `json:"pid"`
	At   time.Time `json:"at"`
}

// Activity is what one job is doing.
type Activity struct {
	// Key is "" unless it is one of the plan's runs.
	Key     string `json:"key,omitempty"`
	Problem string `json:"problem"`
	// What is an algorithm's label, or a step such as "certifying".
	What       string  `json:"what"`
	Iterations int64   `json:"iterations"`
	Error      Float   `json:"error"`
	Seconds    float64 `json:"seconds"`
	// Spent is the share of its budget that a reference has used.
	Spent float64 `json:"spent,omitempty"`
}

// Announce tells other processes how the call with this id is getting on. Failing to is no reason to stop it.
func (f Folder) Announce(id string, p Progress) {
	content, err := json.Marshal(p)
	part := f.path(progressDir, "."+id)
	if err == nil && os.MkdirAll(f.path(progressDir), 0o777) == nil && os.WriteFile(part, content, 0o666) == nil {
		_ = os.Rename(part, f.path(progressDir, id+".json"))
	}
}

// Withdraw removes what Announce has written.
func (f Folder) Withdraw(id string) {
	for _, name := range []string{"." + id, id + ".json", ""} { // the folder too, unless another call is in it
		_ = os.Remove(f.path(progressDir, name))
	}
}

// Announced returns the calls that have not withdrawn, by their ids. One that was killed is among them.
func (f Folder) Announced() map[string]Progress {
	calls := map[string]Progress{}
	entries, _ := os.ReadDir(f.path(progressDir))
	for _, e := range entries {
		var p Progress
		content, _ := os.ReadFile(f.path(progressDir, e.Name()))
		if name := e.Name(); filepath.Ext(name) == ".json" && json.Unmarshal(content, &p) == nil {
			calls[name[:len(name)-len(".json")]] = p
		}
	}
	return calls
}
