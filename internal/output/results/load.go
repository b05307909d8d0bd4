package results

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"
)

// Loaded is saved results, merged.
type Loaded struct {
	Document
	// Damaged has an error for each run's file that could not be read.
	Damaged []error
	// Notes tell which runs gave way to others.
	Notes []string
	// Refused counts the planned runs whose problem could not be built.
	Refused int

	problems map[string]int
	slots    map[string]int
	planned  []Identity
	replaced int
	// planOf numbers, from 1, the last of the paths that has planned each problem.
	planOf map[string]int
	paths  int
}

// Load merges folders and JSON files. Where two hold the same run, the later one counts.
func Load(paths ...string) (*Loaded, error) {
	l := &Loaded{Document: Document{Format: Format, Problems: []*Problem{}, Runs: []*Run{}}, problems: map[string]int{}, slots: map[string]int{}, planOf: map[string]int{}}
	var suites []string
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil {
			return nil, err
		}
		l.paths++
		var doc *Document
		if info.IsDir() {
			doc, err = l.readFolder(Folder(path))
		} else {
			doc, err = read(path)
			l.notePlanned(doc)
		}
		if err != nil {
			return nil, err
		}
		if err := l.merge(doc, path); err != nil {
			return nil, err
		}
		if !slices.Contains(suites, doc.Suite) {
			suites = append(suites, doc.Suite)
		}
	}
	l.Suite = strings.Join(suites, " + ")
	for _, id := range l.planned {
		if _, ok := l.slots[id.Slot]; !ok && l.Problems[l.problems[id.Problem]].Error == "" {
			l.slots[id.Slot] = -1
			l.Missing = append(l.Missing, id)
		} else if !ok {
			l.Refused++
		}
	}
	l.foldRenamed()
	if l.replaced > 0 {
		l.Notes = append(l.Notes, fmt.Sprintf("%d runs were saved more than once with different plugins or limits; the last named counts", l.replaced))
	}
	return l, nil
}

func (l *Loaded) notePlanned(doc *Document) {
	for i := 0; doc != nil && i < len(doc.Problems); i++ {
		l.planOf[doc.Problems[i].ID] = l.paths
	}
}

// readPlan does without a plan that is damaged or gone, if there are runs.
func (l *Loaded) readPlan(f Folder, saved []*Document) (*Document, error) {
	doc, err := read(f.path(planFile))
	absent := errors.Is(err, fs.ErrNotExist)
	switch {
	case len(saved) > 0 && (absent || isDamage(err)):
		l.Notes = append(l.Notes, fmt.Sprintf("%v; the newest of each run is shown, but not which are missing, until `pdbench run` makes the plan again", err))
		return &Document{Format: Format, Suite: saved[0].Suite}, nil
	case absent:
		return nil, fmt.Errorf("%s holds no results: it has no %s", f, planFile)
	}
	l.notePlanned(doc)
	return doc, err
}

func (l *Loaded) merge(doc *Document, path string) error {
	for _, p := range doc.Problems {
		i, ok := l.problems[p.ID]
		switch {
		case !ok:
			l.problems[p.ID] = len(l.Problems)
			l.Problems = append(l.Problems, p)
		case p.Metric == "" && (p.Error == "" || l.Problems[i].Metric != ""): // only planned here
		case l.Problems[i].Metric != "" && l.Problems[i].Data != p.Data:
			return fmt.Errorf("%s cannot be merged: its %s problem %s was run on data files with other content", path, p.Kind, p.ID)
		default:
			l.Problems[i] = p
		}
	}
	for _, r := range doc.Runs {
		if i, ok := l.slots[r.Slot]; ok {
			if l.Runs[i].Key != r.Key {
				l.replaced++
			}
			l.Runs[i] = r
		} else {
			l.slots[r.Slot] = len(l.Runs)
			l.Runs = append(l.Runs, r)
		}
	}
	for _, p := range doc.Provenance {
		if !slices.ContainsFunc(l.Provenance, func(q *Provenance) bool { return q.ID == p.ID }) {
			l.Provenance = append(l.Provenance, p)
		}
	}
	l.planned = append(l.planned, doc.Missing...)
	l.Cost = cmp.Or(doc.Cost, l.Cost)
	l.Published = cmp.Or(doc.Published, l.Published)
	return nil
}

// readFolder returns the runs of the folder's latest plan, followed by the
// newest of those that earlier plans left, as far as they used the same data.
func (l *Loaded) readFolder(f Folder) (*Document, error) {
	saved, err := l.readRuns(f)
	if err != nil {
		return nil, err
	}
	doc, err := l.readPlan(f, saved)
	if err != nil {
		return nil, err
	}
	planned, problems := map[string]int{}, map[string]*Problem{}
	for i, id := range doc.Missing {
		planned[id.Slot] = i
	}
	for _, p := range doc.Problems {
		problems[p.ID] = p
	}
	runs := make([]*Run, len(doc.Missing))
	taken := map[string]bool{}
	stale := 0
	var earlier []*Run
	for _, file := range saved {
		p, r := file.Problems[0], file.Runs[0]
		if problems[p.ID] == nil {
			problems[p.ID] = p
			doc.Problems = append(doc.Problems, p)
		}
		i, inPlan := planned[r.Slot]
		switch {
		case taken[r.Slot] || inPlan && doc.Missing[i].Key != r.Key:
			continue
		case problems[p.ID].Data != p.Data:
			stale++
			continue
		case inPlan:
			runs[i] = r
		default:
			earlier = append(earlier, r)
		}
		taken[r.Slot] = true
		if problems[p.ID].Metric == "" {
			*problems[p.ID] = *p
		}
	}
	for _, p := range doc.Problems {
		if p.Metric == "" && p.Error == "" {
			p.Error = f.Refusal(p)
		}
	}
	if stale > 0 {
		l.Notes = append(l.Notes, fmt.Sprintf("%d runs in %s are left out, because their data files have changed since", stale, f))
	}
	slices.Reverse(earlier)
	doc.Runs = append(slices.DeleteFunc(runs, func(r *Run) bool { return r == nil }), earlier...)
	doc.Provenance = f.ProvenanceOf(doc.Runs)
	return doc, nil
}

// ProvenanceOf returns the records of the calls that made the runs.
func (f Folder) ProvenanceOf(runs []*Run) []*Provenance {
	var found []*Provenance
	seen := map[string]bool{}
	for _, r := range runs {
		if !seen[r.Provenance] {
			if p := f.provenance(r.Provenance); p != nil {
				found = append(found, p)
			}
		}
		seen[r.Provenance] = true
	}
	return found
}

// readRuns returns the run files, newest first.
func (l *Loaded) readRuns(f Folder) ([]*Document, error) {
	entries, err := os.ReadDir(f.path(runsDir))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	entries = slices.DeleteFunc(entries, func(e fs.DirEntry) bool { return e.Name()[0] == '.' || !strings.HasSuffix(e.Name(), ".json") })
	docs, errs := make([]*Document, len(entries)), make([]error, len(entries))
	var readers errgroup.Group
	readers.SetLimit(runtime.GOMAXPROCS(0))
	for i, entry := range entries {
		readers.Go(func() error {
			docs[i], errs[i] = readRun(f.path(runsDir, entry.Name()))
			return nil
		})
	}
	_ = readers.Wait() // each file has its own error
	for _, err := range errs {
		if errors.Is(err, errNewer) {
			return nil, err
		} else if err != nil {
			l.Damaged = append(l.Damaged, err)
		}
	}
	docs = slices.DeleteFunc(docs, func(d *Document) bool { return d == nil })
	slices.SortStableFunc(docs, func(a, b *Document) int { return b.Runs[0].Finished.Compare(a.Runs[0].Finished) })
	return docs, nil
}

func readRun(path string) (*Document, error) {
	doc, err := read(path)
	if err == nil && len(doc.Runs) != 1 {
		return nil, fmt.Errorf("%s: the file does not hold one run", path)
	}
	return doc, err
}
