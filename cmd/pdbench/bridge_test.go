package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

// checkTwin holds a plugin to a built-in algorithm's iterations and counts, under the same options.
func (f *folder) checkTwin(line, builtIn, name, options string) {
	f.Helper()
	runsOf := func(algorithm string) []*results.Run { return f.json(0, line+" -a "+algorithm+options).Runs }
	own := runsOf(name)
	for i, want := range runsOf(builtIn) {
		got := own[i]
		if !strings.HasSuffix(got.Algorithm, name) || got.Iterations < 10 || !(math.Abs(float64(got.Error/want.Error)-1) < 1e-3) ||
			fmt.Sprint(got.Status, got.Iterations, got.Epochs, got.Counts) != fmt.Sprint(want.Status, want.Iterations, want.Epochs, want.Counts) {
			f.Errorf("%s: %s %s after %d iterations at %g, %+v\n%s: %s after %d at %g, %+v",
				got.Label, got.Status, got.Message, got.Iterations, got.Error, got.Counts, want.Label, want.Status, want.Iterations, want.Error, want.Counts)
		}
	}
}

// installed has pdbench find the plugins of a folder by their names.
func (f *folder) installed(dir string) { f.env = append(f.env, "PDBENCH_PLUGINS="+f.path(dir)) }

const quickLasso = "run --set n=100 --set norm=1e3 --set cond=1 --seeds 1"

func TestTutorialInMatlab(t *testing.T) {
	t.Parallel()
	testenv.Tool(t, "octave-cli", "octave")
	f, c := tutorial(t, "In Matlab")
	f.says(&c.stdout, "never grows holds", "Halpern's bound holds", "Passed: 14 of", "│ mmine │")
	f.installed("mmine")
	f.checkTwin(quickLasso, "afba", "mmine", "[gradient=[full,saga],form=[lifted,stacked]]")
	f.checkTwin(quickLasso+" --max-epochs 12 --set steps=tuned", "afba", "mmine", "")
	if run := f.json(0, "run --set n=100 --set norm=1e3 --set cond=1e4 --seeds 1 -a mmine[boost=true]").Runs[0]; run.Status != results.Converged || run.Epochs > 100 {
		t.Errorf("boosted: %s %s after %g epochs", run.Status, run.Message, run.Epochs)
	}
	f.says(&f.run(1, "probe", "mmine", "--at", "2.5,0.5").stdout, "the iteration grows")
	f.says(&f.run(0, "new", "--upgrade", "mmine").stdout, "no copy of an SDK")
}

func TestAMistakeInMatlabIsPlacedAndCostsOnlyItsRun(t *testing.T) {
	t.Parallel()
	testenv.Tool(t, "octave-cli", "octave")
	f := newFolder(t)
	f.run(0, "new", "m", "--lang", "matlab")
	right := f.read("m/method.m")
	const last = "s.pull = pull;"
	above, _, _ := strings.Cut(right, last)
	place := fmt.Sprintf("method.m:%d: ", 1+strings.Count(above, "\n"))
	f.write("m/helper.m", "function helper()\nerror('from below: é');\nend\n")
	for mistake, want := range map[string]string{
		"s.pull = pul;":                 place + "'pul' undefined",
		"p.k(s.dual);":                  place + "k: it ",
		"p.prox(s.x + s.x', 1);":        "was a row added to a column?",
		"p.prox(sqrt(-1 - s.x.^2), 1);": place + "prox: a number is complex",
		"helper();":                     "helper.m:2: from below: é (called from " + strings.TrimSuffix(place, ": ") + ")",
		"s.x = s.x(2:end);":             "method.m: step left x with 119 entries, not 120",
		"s = rmfield(s, 'dual');":       "step must return s, with the fields x, dual, pull",
		"exit(3);":                      "the interpreter of method.m has ended (exit status 3)",
	} {
		f.write("m/method.m", strings.Replace(right, last, mistake, 1))
		runs := f.json(1, quickLasso+" --plugin m/pdbench-m -a m,afba").Runs
		if runs[0].Status != results.Crashed || !strings.Contains(runs[0].Message, want) || runs[1].Status != results.Converged {
			t.Errorf("%s: %s: %s; afba: %s", mistake, runs[0].Status, runs[0].Message, runs[1].Status)
		}
	}

	f.write("m/method.m", strings.Replace(right, "s.pull = p.kt(s.dual);", "error('pdbench:decline', 'too %s', 'small');", 1))
	if run := f.json(0, quickLasso+" --plugin m/pdbench-m -a m").Runs[0]; run.Status != results.Unsupported || !strings.Contains(run.Message, "too small") {
		t.Errorf("declined: %s: %s", run.Status, run.Message)
	}

	failure := func() *call { return f.run(1, "verify", "m/pdbench-m") }
	f.write("m/method.m", strings.Replace(right, last, "s.pull = (pull;", 1))
	f.says(&failure().stderr, "parse error near line", "method.m")
	f.write("m/method.m", strings.Replace(right, "m.distance", "m.distanse", 1))
	f.says(&failure().stderr, `method.m: has: "distanse" is none of`)
	f.env = []string{"PDBENCH_MATLAB=no-such-matlab"}
	f.says(&failure().stderr, "the interpreter no-such-matlab")
}

// Octave can warn of its own syntax, but not of its own functions.
func TestMatlabFilesUseNothingOfOctavesOwn(t *testing.T) {
	octave, f := testenv.Tool(t, "octave-cli", "octave"), newFolder(t)
	f.run(0, "new", "m", "--lang", "matlab")
	if err := os.CopyFS(f.path("m"), os.DirFS(filepath.Join("..", "..", "framework", "matlab"))); err != nil {
		t.Fatal(err)
	}
	files, _ := filepath.Glob(f.path("m/*.m"))
	script := "cd m; warning('error', 'Octave:language-extension');"
	for _, file := range files {
		name := filepath.Base(file)
		script += fmt.Sprintf("nargin('%s');", strings.TrimSuffix(name, ".m"))
		for line := range strings.Lines(f.read("m/" + name)) {
			code, _, _ := strings.Cut(line, "% ")
			own := []string{"#", `"`, "endif", "endfor", "endwhile", "endfunction", "end_try", "unwind_protect", " printf(", "puts(", "print_usage", "ifelse("}
			if slices.ContainsFunc(own, func(word string) bool { return strings.Contains(" "+code, word) }) {
				t.Errorf("%s: %s", name, line)
			}
		}
	}
	f.finish(f.launch(f.command(octave, "--no-history", "--eval", script)), 0)
}

func TestTheBridgeTakesAnotherLanguage(t *testing.T) {
	t.Parallel()
	testenv.Tool(t, "Rscript")
	f := newFolder(t)
	f.says(&f.follow("bridge.md", "Another language").stdout, "│ rmine │")
	f.installed("rmine")
	f.checkTwin(quickLasso, "afba", "rmine", "[gradient=[full,saga]]")
}

func TestTheEnvironmentSetsTheStartupTimeout(t *testing.T) {
	f := newFolder(t)
	testenv.Tool(t, "sh")
	f.write("slow", "#!/bin/sh\nexec sleep 60\n")
	f.env = []string{"PDBENCH_STARTUP_TIMEOUT=300ms"}
	f.says(&f.run(1, "verify", "./slow").stderr, "300ms")
	f.env = []string{"PDBENCH_STARTUP_TIMEOUT=soon"}
	f.says(&f.run(1, "verify", "./slow").stderr, "PDBENCH_STARTUP_TIMEOUT")
}
