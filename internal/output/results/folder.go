package results

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/rogpeppe/go-internal/robustio"

	"github.com/pdbench/pdbench/internal/system/atomicfile"
)

// Folder is where `run --out` saves. Every file in it is a Document, written
// atomically under a name that its content decides, so any number of writers may share it.
type Folder string

const (
	planFile      = "plan.json"
	runsDir       = "runs"
	provenanceDir = "provenance"
	refusedDir    = "refused"
	tuningDir     = "tuning"
)

func (f Folder) path(parts ...string) string {
	return filepath.Join(append([]string{string(f)}, parts...)...)
}

func write(path string, doc Document) error {
	doc.Format = Format
	return atomicfile.Write(path, func(w io.Writer) error { return json.NewEncoder(w).Encode(doc) })
}

// errNewer marks a format that this pdbench cannot read.
var errNewer = errors.New("upgrade pdbench to read it")

// errDamaged marks a file that is there, and holds no results.
var errDamaged = errors.New("not a results file, or a damaged one")

func isDamage(err error) bool { return errors.Is(err, errDamaged) }

func read(path string) (*Document, error) {
	content, err := robustio.ReadFile(path)
	if err != nil {
		return nil, err
	}
	doc := &Document{}
	// A field of an unknown shape does not stop the decoder, so the format is known even then.
	err = json.Unmarshal(content, doc)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := 1 + strings.Count(string(content[:min(int(syntax.Offset), len(content))]), "\n")
		return nil, fmt.Errorf("%s:%d: %w: %w", path, line, errDamaged, err)
	}
	switch {
	case doc.Format > Format:
		return nil, fmt.Errorf("%s is in results format %d, newer than this pdbench's format %d: %w", path, doc.Format, Format, errNewer)
	case err == nil && doc.Format < 1:
		err = errors.New("it has no format number")
	case err == nil:
		err = doc.check()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w: %w", path, errDamaged, err)
	}
	return doc, nil
}

// check makes sure of what the readers of a Document rely on.
func (d *Document) check() error {
	known := map[string]bool{}
	for _, p := range d.Problems {
		if p == nil {
			return errors.New("a problem is null")
		}
		known[p.ID] = true
	}
	for _, p := range d.Provenance {
		if p == nil {
			return errors.New("a provenance is null")
		}
	}
	if p := d.Published; p != nil && slices.ContainsFunc(p.Rows, func(r PublishedRow) bool { return len(r.Epochs) != len(p.Settings) }) {
		return errors.New("the published figures do not fit their settings")
	}
	for _, id := range d.Missing {
		if !known[id.Problem] {
			return errors.New("a planned run names no problem in the file")
		}
	}
	for _, r := range d.Runs {
		if r == nil || !known[r.Problem] || r.Status == "" {
			return errors.New("a run has no status, or names no problem in the file")
		}
		if !r.Trace.even() {
			return errors.New("a trace's lists differ in length")
		}
		if r.Label == "" {
			r.Label = r.Algorithm
		}
		if r.Slot == "" {
			r.Slot = Hash(r.Problem, r.Algorithm, r.Params, r.Seed)
		}
	}
	return nil
}

// even reports whether all the lists that a trace has are of one length.
func (t *Trace) even() bool {
	n := len(t.Error)
	for _, values := range t.Watched {
		if len(values) != n {
			return false
		}
	}
	return len(t.Iterations) == n && len(t.Epochs) == n && len(t.Seconds) == n &&
		(t.Rounds == nil || len(t.Rounds) == n) && (t.Work == nil || len(t.Work) == n)
}

// Join prepares the folder for the runs of a call.
func (f Folder) Join(provenance *Provenance) error {
	for _, dir := range []string{runsDir, provenanceDir, ""} {
		if err := os.MkdirAll(f.path(dir), 0o777); err != nil {
			return err
		}
		atomicfile.Sweep(f.path(dir))
	}
	atomicfile.Sweep(f.path(tuningDir))
	return write(f.path(provenanceDir, provenance.ID+".json"), Document{Provenance: []*Provenance{provenance}})
}

// Begin joins the folder, and records what is to be run: plan's Missing lists every run.
// A damaged plan is kept under another name, since it may be somebody else's file, and the note says so.
func (f Folder) Begin(plan Document, provenance *Provenance) (note string, err error) {
	path := f.path(planFile)
	if _, err := read(path); isDamage(err) {
		aside := path + ".damaged-" + provenance.ID[:min(len(provenance.ID), 6)]
		note = fmt.Sprintf("%v; it is made again, and the old file is now %s", err, aside)
		if err := robustio.Rename(path, aside); err != nil && !errors.Is(err, fs.ErrNotExist) { // another call may have been quicker
			return "", err
		}
	} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", err
	}
	if err := f.Join(provenance); err != nil {
		return "", err
	}
	return note, write(path, plan)
}

// Save writes one run.
func (f Folder) Save(suiteName string, p *Problem, r *Run) error {
	return write(f.path(runsDir, r.Key+".json"), Document{Suite: suiteName, Problems: []*Problem{p}, Runs: []*Run{r}})
}

// writeAside writes to a subfolder that exists only once it is needed.
func (f Folder) writeAside(dir, name string, doc Document) error {
	if err := os.MkdirAll(f.path(dir), 0o777); err != nil {
		return err
	}
	return write(f.path(dir, name+".json"), doc)
}

// SaveSearch writes the best trial of a search for steps, so that a resumed run need not search again.
func (f Folder) SaveSearch(p *Problem, best *Run) error {
	return f.writeAside(tuningDir, best.Key, Document{Problems: []*Problem{p}, Runs: []*Run{best}})
}

// Search returns what the search for the run with this key found, or nil.
func (f Folder) Search(key string) *Tuning {
	if _, best, _ := f.find(tuningDir, key); best != nil {
		return best.Tuning
	}
	return nil
}

// SaveRefusal records why a problem could not be built.
func (f Folder) SaveRefusal(p *Problem) error {
	return f.writeAside(refusedDir, p.ID, Document{Problems: []*Problem{p}})
}

// ForgetRefusal is for a problem that is about to be tried again.
func (f Folder) ForgetRefusal(p *Problem) { _ = os.Remove(f.path(refusedDir, p.ID+".json")) }

// Refusal returns why p could not be built from these same files, or "".
func (f Folder) Refusal(p *Problem) string {
	if doc, _ := read(f.path(refusedDir, filepath.Base(p.ID)+".json")); doc != nil && len(doc.Problems) == 1 && doc.Problems[0].Data == p.Data {
		return doc.Problems[0].Error
	}
	return ""
}

// Has reports whether a run with this key has been saved.
func (f Folder) Has(key string) bool { return !f.SavedAt(key).IsZero() }

// SavedAt returns when, or the zero time.
func (f Folder) SavedAt(key string) time.Time {
	info, err := os.Stat(f.path(runsDir, key+".json"))
	if err != nil {
		return time.Time{}
	}
	return info.ModTime()
}

// Find returns the saved run with this key, or nil if there is none or its file is damaged.
func (f Folder) Find(key string) (*Problem, *Run, error) { return f.find(runsDir, key) }

func (f Folder) find(dir, key string) (*Problem, *Run, error) {
	doc, err := read(f.path(dir, key+".json"))
	if errors.Is(err, errNewer) {
		return nil, nil, err
	}
	if doc == nil || len(doc.Runs) != 1 || doc.Runs[0].Key != key {
		return nil, nil, nil
	}
	return doc.Problems[0], doc.Runs[0], nil
}

// provenance returns the record of the call with this id, or nil.
func (f Folder) provenance(id string) *Provenance {
	if doc, _ := read(f.path(provenanceDir, filepath.Base(id)+".json")); doc != nil && len(doc.Provenance) == 1 {
		return doc.Provenance[0]
	}
	return nil
}
