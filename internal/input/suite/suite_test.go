package suite_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pdbench/pdbench/internal/input/build"
	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/output/results"
)

const example = `Name: Example
problems:
  - &base {KIND: GenLasso, n: 50, norm: [1e3, 1.0D+06], cond: [1, 10]}
  - {<<: *base, norm: 5, cond: 1}
  - kind: files
    loss: {target: {path: a.csv, column: [u, v]}}
    penalty: {type: [l1, l2-ball], radius: 2, weights: {values: [1, 2]}}
algorithms:
  - BALPA
  - {name: [afba, pdfp], gradient: [full, saga]}
stop: {timeout: 90, max_iterations: 1e4}
`

func parse(t *testing.T, content string) *suite.Suite {
	s, err := build.ParseSuite(strings.NewReader(content), "s.yaml", ".")
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func settings(t *testing.T, s *suite.Suite, keys ...string) (lines []string) {
	specs, err := s.Problems()
	if err != nil {
		t.Fatal(err)
	}
	for _, spec := range specs {
		var words []string
		for _, key := range keys {
			if spec.Has(key) {
				words = append(words, results.FormatValue(spec.Values[key].V))
			}
		}
		lines = append(lines, strings.Join(words, " "))
	}
	return lines
}

func TestSweepsAreMultipliedOut(t *testing.T) {
	s := parse(t, "\ufeff"+strings.ReplaceAll(example, "\n", "\r\n"))
	got := settings(t, s, "n", "norm", "cond", "loss.target.column", "penalty.type", "penalty.radius", "penalty.weights")
	want := []string{"50 1e3 1", "50 1e3 10", "50 1e6 1", "50 1e6 10", "50 5 1", "u l1 [[1 2]]", "u l2-ball 2", "v l1 [[1 2]]", "v l2-ball 2"}
	if !slices.Equal(got, want) {
		t.Errorf("%q", got)
	}
	algorithms, _ := s.Algorithms()
	stop, _ := s.Stop()
	if len(algorithms) != 5 || algorithms[0].Name != "balpa" || stop != (suite.Stop{Metric: "auto", Tol: 1e-6, MaxIterations: 10000, Timeout: 90 * time.Second, Iterate: "last"}) {
		t.Error(algorithms, stop)
	}
}

func TestFlagsReplaceParts(t *testing.T) {
	s := parse(t, example)
	for _, err := range []error{s.Set("NORM=7"), s.Set("cond=2"), s.Set("weight=3"), s.Set("steps=paper,tuned"),
		s.SetAlgorithms([]string{"balpa[gradient=[full,saga],gamma=10],pd*", "afba"}), s.SetSetting("seed", "4", "--seed"), s.SetSetting("seeds", "2", "--seeds")} {
		if err != nil {
			t.Fatal(err)
		}
	}
	algorithms, _ := s.Algorithms()
	got := fmt.Sprint(settings(t, s, "norm", "cond", "penalty.weight")[:3], s.Steps(), s.Seeds(), len(algorithms), algorithms[1].Plain())
	if want := "[7 2 7 2 3] [paper tuned] [4 5] 4 map[gamma:10 gradient:saga]"; got != want {
		t.Errorf("%s\nwant %s", got, want)
	}
	for _, err := range []error{s.Set("nrom=1"), s.Set("ridge=1"), s.Set("n=x"), s.SetAlgorithms([]string{"balpa[gamma"}), s.SetAlgorithms([]string{"a[b=1,b=2]"})} {
		if err == nil {
			t.Error("a wrong flag passed")
		}
	}
}

var refusals = map[string]string{
	"":                                       "s.yaml: the file is empty",
	"name: x":                                "s.yaml:1: the key problems is missing",
	"problems:\n\t- kind: tv":                "s.yaml:2: not valid YAML: found character that cannot start any token (indent with spaces",
	"problems: {kind: tv}\nsead: 1":          `s.yaml:2: unknown key "sead"; did you mean "seed"?`,
	"problems:\n- kind: genlasso\n  nrom: 3": `s.yaml:3: unknown key "nrom"; did you mean "norm"?`,
	"problems:\n- kind: files\n  loss: {target: {path: a, colum: b}}":                           `s.yaml:3: unknown key "colum"; did you mean "column"?`,
	"problems:\n- kind: genlasso\n  blocks: 0":                                                  "s.yaml:3: blocks must be at least 1",
	"problems:\n- kind: genlasso\n  n: 2.5":                                                     "s.yaml:3: n must be a whole number",
	"problems:\n- kind: genlasso\n  norm: 0,5":                                                  "the decimal mark is a dot",
	"problems:\n- kind: genlasso\n  norm: .nan":                                                 "s.yaml:3: norm must be a finite number",
	"problems:\n- kind: genlasso\n  n: 2\n  N: 3":                                               `s.yaml:4: the key "n" is given twice`,
	"problems: {kind: files, penalty: {radius: 1}}":                                             "radius applies only to",
	"problems: {kind: files, constraint: {matrix: D}}":                                          "constraint.rhs is missing",
	"problems: {kind: tv}\nstop: {timeout: soon}":                                               "s.yaml:2: the timeout",
	"problems: {kind: tv}\nseeds: [1, 2]":                                                       "one value",
	"problems: {kind: tv}\n---\nseeds: 2":                                                       "one document",
	"problems: " + strings.Repeat("[", 40) + strings.Repeat("]", 40):                            "nesting",
	"problems: &a [*a]":                                                                         "s.yaml",
	"problems: {kind: genlasso, n: &a [" + strings.Repeat("1,", 99) + "1], norm: *a, cond: *a}": "limit",
}

func load(content string) error {
	s, err := build.ParseSuite(strings.NewReader(content), "s.yaml", ".")
	if err == nil {
		_, err = s.Problems()
	}
	if err == nil {
		_, err = s.Algorithms()
	}
	return err
}

func TestBadSuitesAreRefusedWithPlaceAndCause(t *testing.T) {
	for content, want := range refusals {
		if err := load(content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: %v, want %q", content, err, want)
		}
	}
}

func FuzzSuite(f *testing.F) {
	f.Add(example)
	for content := range refusals {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		if err := load(content); err != nil && !strings.HasPrefix(err.Error(), "s.yaml") {
			t.Errorf("the error names no file: %v", err)
		}
	})
}
