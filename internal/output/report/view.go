// Package report turns results into tables, rankings, figures and a web page.
package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/output/figure"
	"github.com/pdbench/pdbench/internal/output/results"
)

// View is results arranged with algorithms down and settings across.
type View struct {
	*results.Document
	Rows     []string
	Settings []*Setting
	// policy is the one that all runs share, or "".
	policy string
	// fixed lists the parameters that all settings share.
	fixed  []string
	rowOf  map[rowKey]int
	styles []figure.Style
	// families has the algorithm that each row is a variant of.
	families []string
	// XScale is that of the curves in files: "linear", "log", or else the one that suits each.
	XScale string
}

type rowKey struct{ algorithm, qualifier, label, policy string }

// keyOf drops the prefix that a built-in algorithm has only beside a user's plugin of its name.
func keyOf(id results.Identity) rowKey {
	return rowKey{strings.TrimPrefix(id.Algorithm, "builtin."), id.Qualifier, id.Label, id.Policy}
}

// name tells the row from one of the same title.
func (k rowKey) name() string { return strings.TrimPrefix(k.qualifier+" "+k.algorithm, " ") }

// Setting is a column: the problems that differ only in their seed, under one stopping rule.
type Setting struct {
	Kind     string
	Params   map[string]any
	Problems []*results.Problem
	Stop     results.Stop // without the metric, which each problem has, and the iterate
	// Heading has the parts that tell it from the other settings.
	Heading []string
	// Cells has, for each row, its runs; Missing counts those planned that have no result.
	Cells   [][]*results.Run
	Missing []int

	compared standings
}

// Label is the heading on one line.
func (s *Setting) Label() string { return strings.Join(s.Heading, " ") }

func (s *Setting) metrics() []string {
	var metrics []string
	for _, p := range s.Problems {
		if p.Metric != "" && !slices.Contains(metrics, p.Metric) {
			metrics = append(metrics, p.Metric)
		}
	}
	return metrics
}

// NewView arranges a document.
func NewView(doc *results.Document) *View {
	v := &View{Document: doc, rowOf: map[rowKey]int{}}
	v.findRows()
	runsOf, missingOf := map[string][]*results.Run{}, map[string][]results.Identity{}
	for _, r := range doc.Runs {
		runsOf[r.Problem] = append(runsOf[r.Problem], r)
	}
	for _, id := range doc.Missing {
		missingOf[id.Problem] = append(missingOf[id.Problem], id)
	}
	byKey := map[string][]*Setting{}
	for _, p := range doc.Problems {
		key := results.Hash(p.Kind, p.Params)
		// find returns the column for a rule; nil stands for any.
		find := func(stop *results.Stop) *Setting {
			i := slices.IndexFunc(byKey[key], func(s *Setting) bool { return stop == nil || s.Stop == *stop || s.Stop == results.Stop{} })
			if i < 0 {
				s := &Setting{Kind: p.Kind, Params: p.Params, Cells: make([][]*results.Run, len(v.Rows)), Missing: make([]int, len(v.Rows))}
				i = len(byKey[key])
				byKey[key] = append(byKey[key], s)
				v.Settings = append(v.Settings, s)
			}
			s := byKey[key][i]
			if stop != nil {
				s.Stop = *stop
			}
			if !slices.Contains(s.Problems, p) {
				s.Problems = append(s.Problems, p)
			}
			return s
		}
		for _, r := range runsOf[p.ID] {
			stop := r.Stop
			stop.Metric, stop.Iterate = "", ""
			s, row := find(&stop), v.Row(r.Identity)
			s.Cells[row] = append(s.Cells[row], r)
		}
		for _, id := range missingOf[p.ID] {
			find(nil).Missing[v.Row(id)]++
		}
		if p.Error != "" {
			find(nil)
		}
	}
	for _, s := range v.Settings {
		s.compare()
	}
	v.nameSettings()
	return v
}

// series returns a row's curve, as yet without points.
func (v *View) series(row int) figure.Series {
	return figure.Series{Row: row, Name: v.Rows[row], Style: v.styles[row]}
}

// Labels names each problem, by its id.
func (v *View) Labels() map[string]string {
	labels := map[string]string{}
	for _, s := range v.Settings {
		for _, p := range s.Problems {
			labels[p.ID] = s.Label()
			if len(s.Problems) > 1 && p.Seed != nil {
				labels[p.ID] += fmt.Sprint(", seed ", *p.Seed)
			}
		}
	}
	return labels
}

// Row returns the row of a run.
func (v *View) Row(id results.Identity) int {
	return v.rowOf[keyOf(id)]
}

func (v *View) findRows() {
	var keys []rowKey
	policies := map[string]bool{}
	add := func(id results.Identity) {
		key := keyOf(id)
		if _, ok := v.rowOf[key]; !ok {
			v.rowOf[key] = len(keys)
			keys = append(keys, key)
			policies[id.Policy] = true
		}
	}
	for _, r := range v.Runs {
		add(r.Identity)
	}
	for _, id := range v.Missing {
		add(id)
	}
	for _, key := range keys {
		name := key.label
		if len(policies) > 1 {
			name += " (" + key.policy + ")"
		} else {
			v.policy = key.policy
		}
		if slices.Contains(v.Rows, name) { // two plugins chose one title
			name += " (" + key.name() + ")"
		}
		v.Rows = append(v.Rows, name)
		v.families = append(v.families, key.name())
	}
	v.styles = figure.Styles(v.families)
}

// leadingKeys come first in a heading; the rest follow by the alphabet.
var leadingKeys = []string{"path", "data", "signal", "design", "topology", "n", "norm", "cond"}

func sortedKeys(keys []string) []string {
	rank := func(key string) uint { return uint(slices.Index(leadingKeys, key)) } // −1 becomes the largest
	slices.SortFunc(keys, func(a, b string) int { return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a, b)) })
	return slices.Compact(keys)
}

func (s *Setting) keyTitle(key string) string { return cmp.Or(s.Problems[0].Titles[key], key) }

func (s *Setting) describe(key string, value any) string {
	text := results.FormatValue(value)
	if len(text) > 40 { // long vectors and paths are told apart by a hash
		text = "…" + strings.ToValidUTF8(text[len(text)-20:], "") + "#" + results.Hash(text)[:4]
	}
	return s.keyTitle(key) + "=" + text
}

// nameSettings heads each setting with its name, and the parameters that vary among the settings of that name and kind.
func (v *View) nameSettings() {
	families := map[[2]string][]*Setting{}
	metrics, rules := map[string]bool{}, map[results.Stop]bool{}
	for _, s := range v.Settings {
		name, _ := s.Params["name"].(string)
		families[[2]string{s.Kind, name}] = append(families[[2]string{s.Kind, name}], s)
		for _, metric := range s.metrics() {
			metrics[metric], rules[s.Stop] = true, true
		}
	}
	for family, members := range families {
		varying, fixed := splitKeys(members)
		if len(families) == 1 {
			v.fixed = append([]string{family[0]}, fixed...)
		}
		for _, s := range members {
			if len(families) > 1 || varying == nil {
				s.Heading = []string{cmp.Or(family[1], family[0])}
			}
			for _, key := range varying {
				if value, ok := s.Params[key]; ok {
					s.Heading = append(s.Heading, s.describe(key, value))
				}
			}
			if s.Heading == nil {
				s.Heading = []string{cmp.Or(family[1], family[0])}
			}
			if len(metrics) > 1 && s.metrics() != nil {
				s.Heading = append(s.Heading, "("+strings.Join(s.metrics(), ", ")+")")
			}
			if len(rules) > 1 {
				s.Heading = append(s.Heading, "tol="+results.FormatValue(s.Stop.Tol), "within "+limits(s.Stop))
			}
		}
	}
}

// splitKeys returns the keys whose values differ among the settings, and a description of the others.
func splitKeys(members []*Setting) (varying, fixed []string) {
	keys := map[string]bool{}
	for _, s := range members {
		for key := range s.Params {
			keys[key] = true
		}
	}
	delete(keys, "name")
	first := members[0]
	for _, key := range sortedKeys(slices.Collect(maps.Keys(keys))) {
		value := fmt.Sprint(first.Params[key])
		if slices.ContainsFunc(members, func(s *Setting) bool { return fmt.Sprint(s.Params[key]) != value }) {
			varying = append(varying, key)
		} else {
			fixed = append(fixed, first.describe(key, first.Params[key]))
		}
	}
	return varying, fixed
}

func limits(stop results.Stop) string {
	var parts []string
	if stop.MaxEpochs > 0 {
		parts = append(parts, fmt.Sprintf("%g epochs", stop.MaxEpochs))
	}
	if stop.MaxIterations > 0 {
		parts = append(parts, fmt.Sprintf("%d iterations", stop.MaxIterations))
	}
	if stop.MaxWork > 0 {
		parts = append(parts, results.FormatValue(stop.MaxWork)+" multiplications")
	}
	if stop.TimeoutSeconds > 0 {
		parts = append(parts, fmt.Sprintf("%g s", stop.TimeoutSeconds))
	}
	return strings.Join(parts, " and ")
}

// Method says what was measured and how: the suite, the metric, the limits, the step policy and the seeds.
func (v *View) Method() []string {
	lines := []string{strings.TrimSuffix("Suite "+v.Suite+": "+strings.Join(v.fixed, " "), ": ")}
	if len(v.Runs) == 0 {
		return lines
	}
	seeds, first := map[int64]bool{}, v.Runs[0].Stop
	metric := metricWords[first.Metric].definition
	goal := " below " + results.FormatValue(first.Tol) + ", within " + limits(first)
	averaged := true
	if first.Tol == 0 {
		goal = " after at most " + limits(first)
	}
	for _, r := range v.Runs {
		seeds[r.Seed], averaged = true, averaged && r.Stop.Iterate == "average"
		if r.Stop.Metric != first.Metric {
			metric = "as each problem's heading says,"
		}
		if r.Stop.Tol != first.Tol || limits(r.Stop) != limits(first) {
			goal = " under each problem's rule"
		}
	}
	if averaged {
		metric += " of the running average"
	}
	over := fmt.Sprintf("Cells are the median (range) over %d seeds", len(seeds))
	if len(seeds) == 1 {
		over = "One seed"
	}
	return append(lines, "Metric: "+metric+goal+".", "Steps: "+cmp.Or(v.policy, "as each row says")+". "+over+"; * marks the best.")
}
