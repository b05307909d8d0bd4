// Package suite reads suite files and multiplies their sweeps out.
package suite

import (
	"cmp"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/pdbench/pdbench/internal/output/results"
)

// Suite is a parsed suite file. Flags change it through its Set methods.
type Suite struct {
	// Text is the file's content, and File its name in errors. Dir is where paths start from; "" for a built-in suite.
	Text, File, Dir string
	Published       *results.Published
	kinds           Kinds
	problems        []problemSweep
	algorithms      []sweep
	steps           []string
	settings        Values
}

type problemSweep struct {
	sweep
	kind  string
	terms int
}

func (p problemSweep) fields(kinds Kinds) []Field { return withTerms(kinds.fieldsOf(p.kind), p.terms) }

// Spec is one setting of a problem.
type Spec struct {
	Kind string
	Values
	Place Place
	// Dir is where its paths start from; "" for a built-in suite.
	Dir string
	// Optional says that it is left out if its files are not there.
	Optional bool
}

// Varying lists the setting's values of the keys that its entry sweeps, given all settings of the suite.
func (s Spec) Varying(all []Spec) string {
	var parts []string
	for _, key := range slices.Sorted(maps.Keys(s.Values)) {
		own := results.FormatValue(s.Values[key].V)
		differs := func(other Spec) bool {
			return other.Place == s.Place && results.FormatValue(other.Values[key].V) != own
		}
		if key != "name" && slices.ContainsFunc(all, differs) {
			parts = append(parts, key+"="+own)
		}
	}
	return strings.Join(parts, " ")
}

// Stop is the rule that ends a run. A zero limit is none.
type Stop struct {
	Metric        string
	Tol           float64
	MaxEpochs     float64
	MaxIterations int64
	Timeout       time.Duration
	Iterate       string
	// MaxWork is left out of a run's key where it is not set, so that saved keys still match.
	MaxWork float64 `json:",omitempty"`
}

// defaultEpochs is the budget of a suite that sets none.
const defaultEpochs = 3000

// Parse reads a suite. file names it in errors, and dir is where its paths start from.
func Parse(raw io.Reader, file, dir string, kinds Kinds) (*Suite, error) {
	r := reader{file, kinds}
	content, root, err := r.document(raw)
	if err != nil {
		return nil, err
	}
	pairs, err := r.pairs(root, "a suite")
	if err != nil {
		return nil, err
	}
	s := &Suite{Text: content, File: file, Dir: dir, kinds: kinds, steps: Policies[:1]}
	settings := &sweep{place: r.at(root)}
	for _, p := range pairs {
		switch p.key {
		case "problems":
			err = each(r, p, &s.problems, r.problem)
		case "algorithms":
			err = each(r, p, &s.algorithms, r.algorithm)
		case "steps":
			s.steps = nil
			err = each(r, p, &s.steps, func(n *yaml.Node) (string, error) {
				v, err := stepsField.parse(n.Value, r.at(n))
				policy, _ := v.V.(string)
				return policy, err
			})
		case "published":
			s.Published, err = r.published(p.value)
		default:
			err = r.fill(settings, []pair{p}, "", Settings, "problems", "algorithms", "steps", "published")
		}
		if err != nil {
			return nil, err
		}
	}
	if s.problems == nil {
		return nil, r.at(root).Errorf("the key problems is missing")
	}
	s.settings = Values{"name": {V: strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))}}
	for _, a := range settings.axes {
		if len(a.choices) > 1 {
			return nil, a.choices[0][a.key].Place.Errorf("%s takes one value, not a list", a.key)
		}
		maps.Copy(s.settings, a.choices[0])
	}
	if err := complete([]Values{s.settings}, Settings, settings.place); err != nil {
		return nil, err
	}
	_, err = s.Stop()
	return s, err
}

func each[T any](r reader, p pair, into *[]T, read func(*yaml.Node) (T, error)) error {
	items, err := r.list(p.value, p.key)
	for _, item := range items {
		v, err := read(item)
		if err != nil {
			return err
		}
		*into = append(*into, v)
	}
	return err
}

func (r reader) problem(n *yaml.Node) (problemSweep, error) {
	s := problemSweep{sweep: sweep{place: r.at(n)}}
	pairs, err := r.pairs(n, "a problem")
	if err != nil {
		return s, err
	}
	kinds := slices.Sorted(maps.Keys(r.kinds))
	i := slices.IndexFunc(pairs, func(p pair) bool { return p.key == "kind" })
	if i < 0 {
		return s, s.place.Errorf("the key kind is missing: use one of %s", strings.Join(kinds, ", "))
	}
	kind, err := Choice("kind", kinds...).parse(pairs[i].value.Value, pairs[i].place)
	if err != nil {
		return s, err
	}
	s.kind, _ = kind.V.(string)
	var others []string
	if _, takesTerms := findField(r.kinds[s.kind], AnyTerm+".type"); takesTerms {
		others = append(others, termsKey)
	}
	for _, p := range slices.Delete(pairs, i, i+1) {
		if slices.Contains(others, p.key) {
			err = r.terms(&s, p)
		} else {
			err = r.fill(&s.sweep, []pair{p}, "", s.fields(r.kinds), others...)
		}
		if err != nil {
			break
		}
	}
	return s, err
}

// Name is the suite's name, which defaults to its file's.
func (s *Suite) Name() string { return s.settings.Text("name") }

// Description is the suite's one-line summary.
func (s *Suite) Description() string { return s.settings.Text("description") }

// ReferenceEffort multiplies the budget of the search for the optimum. It is 0 unless it is set.
func (s *Suite) ReferenceEffort() float64 { return s.settings.Float("reference_effort") }

// Cost is what runs are ranked and tuned by. It is "" unless it is set.
func (s *Suite) Cost() string { return s.settings.Text("cost") }

// TunesByWork reports whether a search for steps compares work and not epochs. Times would not repeat, so work stands in for them.
func (s *Suite) TunesByWork() bool { return s.Cost() == results.ByWork || s.Cost() == results.ByTime }

// Steps lists the step policies.
func (s *Suite) Steps() []string { return s.steps }

// Seeds lists the seeds.
func (s *Suite) Seeds() []int64 {
	seeds := make([]int64, s.settings.Int("seeds"))
	for i := range seeds {
		seeds[i] = int64(s.settings.Int("seed") + i)
	}
	return seeds
}

// Stop returns the stopping rule.
func (s *Suite) Stop() (Stop, error) {
	v := s.settings
	stop := Stop{Metric: v.Text("stop.metric"), Tol: v.Float("stop.tol"), MaxEpochs: v.Float("stop.max_epochs"),
		MaxIterations: int64(v.Float("stop.max_iterations")), Iterate: v.Text("stop.iterate"), MaxWork: v.Float("stop.max_work")}
	if stop.MaxEpochs == 0 && stop.MaxIterations == 0 && stop.MaxWork == 0 {
		stop.MaxEpochs = defaultEpochs
	}
	written := strings.ToLower(strings.ReplaceAll(v.Text("stop.timeout"), " ", ""))
	if _, err := strconv.ParseFloat(written, 64); err == nil {
		written += "s"
	}
	var err error
	stop.Timeout, err = time.ParseDuration(written)
	if err != nil || stop.Timeout < 0 {
		return stop, v["stop.timeout"].Place.Errorf("the timeout must be a time such as 90s or 5m, not %.40q", v.Text("stop.timeout"))
	}
	return stop, nil
}

// Problems returns every setting of every problem.
func (s *Suite) Problems() ([]Spec, error) {
	var specs []Spec
	for _, p := range s.problems {
		all, err := p.expand()
		if err == nil {
			err = complete(all, p.fields(s.kinds), p.place)
		}
		if err != nil {
			return nil, err
		}
		for _, v := range all {
			optional := v.Text(ifMissingKey) == "skip"
			delete(v, ifMissingKey) // it is no part of the problem, nor of its id
			specs = append(specs, Spec{Kind: p.kind, Values: v, Place: p.place, Dir: s.Dir, Optional: optional})
		}
		if len(specs) > MaxRuns/10 {
			return nil, p.place.Errorf("the suite has more than the limit of %d settings", MaxRuns/10)
		}
	}
	return specs, nil
}

// Sweeps describes each problem's keys as they were written, for `list`.
func (s *Suite) Sweeps() []string {
	var lines []string
	for _, p := range s.problems {
		words := []string{p.kind}
		for _, a := range p.axes {
			var values []string
			for _, c := range a.choices {
				values = append(values, results.FormatValue(cmp.Or(c[a.key].V, any(c.Operator(a.key)))))
			}
			words = append(words, a.key+"="+strings.Join(slices.Compact(values), ","))
		}
		lines = append(lines, strings.Join(words, " "))
	}
	return lines
}
