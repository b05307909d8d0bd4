//go:build release

package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

// These tests hold today's pdbench to an earlier release. They need its source, which .ci/promises takes from git.

// release is an earlier pdbench, and a folder to use it in.
type release struct {
	*folder
	source, binary, today string
}

func newRelease(t *testing.T) *release {
	source := os.Getenv("PDBENCH_RELEASE")
	if source == "" {
		t.Fatal("needs PDBENCH_RELEASE: run .ci/promises")
	}
	today, _ := filepath.Abs(filepath.Join("..", ".."))
	r := &release{newFolder(t), source, filepath.Join(source, "pdbench"), today}
	r.env = testenv.GoElsewhere()
	return r
}

func (r *release) in(dir, program string, args ...string) *call {
	r.Helper()
	c := r.command(program, args...)
	c.Dir = dir
	return r.finish(r.launch(c), 0)
}

// then runs the release's own command.
func (r *release) then(line string) *call {
	r.Helper()
	return r.in(r.dir, r.binary, strings.Fields(line)...)
}

func TestReleaseGoAPI(t *testing.T) {
	t.Parallel()
	r, apidiff := newRelease(t), testenv.Tool(t, "apidiff")
	const module = "github.com/pdbench/pdbench"
	r.in(r.source, apidiff, "-m", "-w", r.path("api"), module)
	if broken := r.in(r.today, apidiff, "-m", "-incompatible", r.path("api"), module).stdout.String(); broken != "" {
		t.Error(broken)
	}
}

func TestReleasePythonSDK(t *testing.T) {
	t.Parallel()
	r, python := newRelease(t), testenv.Python(t, "numpy, scipy, grpc")
	exports := func(root string) []string {
		out := r.in(".", python, filepath.Join("testdata", "sdk_exports.py"), filepath.Join(root, "framework", "python"))
		return strings.Split(out.stdout.String(), "\n")
	}
	released, today := exports(r.source), exports(r.today)
	if !slices.Contains(released, "Problem has gradient") {
		t.Fatal(released)
	}
	for _, line := range released {
		if !slices.Contains(today, line) {
			t.Errorf("released, but gone or changed: %s", line)
		}
	}
}

func TestReleaseSurface(t *testing.T) {
	path := filepath.Join(newRelease(t).source, "cmd", "pdbench", "testdata", "surface.txt")
	if _, err := os.Stat(path); err != nil {
		path = filepath.Join("testdata", "surface-807a7fe.txt")
	}
	checkSurfaceKeeps(t, path)
}

func TestReleaseSuitesStillParse(t *testing.T) {
	files, _ := filepath.Glob(filepath.Join(newRelease(t).source, "suites", "*.yaml"))
	if len(files) == 0 {
		t.Fatal("the release has no suites")
	}
	for _, file := range files {
		s, err := openSuite(file)
		if err == nil {
			_, err = s.Problems()
		}
		if err != nil {
			t.Error(err)
		}
	}
}

// lost returns the first place where a JSON value has less than an earlier one, or "".
func lost(path string, then, now any) string {
	switch then := then.(type) {
	case map[string]any:
		fields, _ := now.(map[string]any)
		for key, value := range then {
			if _, ok := fields[key]; !ok {
				return path + "." + key
			}
			if at := lost(path+"."+key, value, fields[key]); at != "" {
				return at
			}
		}
	case []any:
		items, _ := now.([]any)
		if len(items) != len(then) {
			return path
		}
		for i, value := range then {
			if at := lost(fmt.Sprintf("%s[%d]", path, i), value, items[i]); at != "" {
				return at
			}
		}
	default:
		if then != now {
			return path
		}
	}
	return ""
}

// sameRuns compares what no later release may change. The error may differ in its last digits, with the reference.
func (r *release) sameRuns(then, now *results.Document) {
	r.Helper()
	describe := func(run *results.Run) string {
		c := run.Counts
		return fmt.Sprintln(run.Problem, run.Slot, run.Algorithm, run.Label, run.Status, run.Iterations, run.Epochs,
			c.Gradients, c.Proxes, c.Products, c.Solves, c.Rounds, c.NumbersSent)
	}
	today := map[string]string{}
	for _, run := range now.Runs {
		today[run.Slot] = describe(run)
	}
	converged := false
	for _, run := range then.Runs {
		converged = converged || run.Status == results.Converged
		if describe(run) != today[run.Slot] {
			r.Errorf("then %snow  %s", describe(run), today[run.Slot])
		}
	}
	if !converged {
		r.Error("no run converged, so little was compared")
	}
}

// everyKind is judged by distance throughout, since a verdict that is corrected later is no break.
const everyKind = `problems:
  - {kind: genlasso, n: 50, norm: 1e6}
  - {kind: tv, n: 40}
  - {kind: compositional, n: 8, rows: 40}
  - {kind: files, loss: {target: {values: [3, -1, 2]}}, penalty: {type: simplex}}
  - {kind: qps, path: p.qps}
  - {kind: files, loss: {matrix: {path: t.csv, exclude: [y]}, target: {path: t.csv, column: y}}}
  - {kind: network, agents: 4, n: 6, penalty_rows: 2, weight: 0.05}
algorithms: ['*', s-balpa, 'afba[form=stacked,alpha=0.1]', 'pd3o[gradient=lsvrg,steps=tuned]']
stop: {max_epochs: 150}
`

func TestReleaseResults(t *testing.T) {
	t.Parallel()
	r := newRelease(t)
	r.write("p.qps", "ROWS\n N c\n G g\nCOLUMNS\n x c 1 g 1\n y g 1\nRHS\n r g 2\nQUADOBJ\n x x 2\n y y 1\nENDATA\n")
	r.write("t.csv", "Trial\n;a;b;y\n0;1,5;0;2\n1;0;2;1\n2;1;1;4\n")
	r.write("s.yaml", everyKind)
	then := r.document(r.then("run s.yaml --out out --figures 0 --solutions --format json"))

	var saved, opened any
	opening := r.run(0, "report", "out", "--out", "page", "--figures", "0", "--format", "json")
	if err := errors.Join(json.Unmarshal(r.then("report out --figures 0 --format json").stdout.Bytes(), &saved),
		json.Unmarshal(opening.stdout.Bytes(), &opened)); err != nil {
		t.Fatal(err)
	}
	if at := lost("", saved, opened); at != "" {
		t.Errorf("%s was not read whole", at)
	}
	for _, table := range []string{"runs.csv", "traces.csv"} {
		columns := strings.Split(readLines(t, r.path("page/"+table))[0], ",")
		for column := range strings.SplitSeq(readLines(t, r.path("out/"+table))[0], ",") {
			if !slices.Contains(columns, column) {
				t.Errorf("%s has lost the column %s", table, column)
			}
		}
	}

	r.sameRuns(then, r.json(0, "run s.yaml --out out --figures 0 --solutions")) // the same command goes on in the same folder
}

// checkPlugin holds a plugin under today's host to its results under the release's.
func (r *release) checkPlugin(path, line string, then *results.Document) {
	r.Helper()
	r.sameRuns(then, r.json(0, line))
	r.says(&r.run(0, "verify", path, "--checks", "20").stdout, "never grows holds")
}

// upgrade renews a plugin's SDK, which must refuse while the author has a change in it.
func (r *release) upgrade(plugin, sdkFile string) {
	r.Helper()
	path := filepath.Join(plugin, sdkFile)
	released := r.read(path)
	r.write(path, released+"\n")
	r.says(&r.run(2, "new", "--upgrade", plugin).stderr, filepath.Base(sdkFile)+" is changed", "nothing was changed")
	r.write(path, released)
	r.run(0, "new", "--upgrade", plugin)
}

// checkShell wants boost=true to work, or, before an upgrade, to be told the way to one.
func (r *release) checkShell(isUpgraded bool) {
	r.Helper()
	run := r.json(0, oneMachine+"--plugin mine/pdbench-mine -a mine[boost=true]").Runs[0]
	if run.Status != results.Converged && (isUpgraded || !strings.Contains(run.Message, "pdbench new --upgrade")) {
		r.Errorf("upgraded %t: %s: %s", isUpgraded, run.Status, run.Message)
	}
}

const oneMachine = "run --set n=50 --set norm=1e3 --set cond=1 --seeds 1 "

func TestReleaseGoPlugins(t *testing.T) {
	t.Parallel()
	for name, lines := range map[string][2]string{
		"mine":   {"", oneMachine + "-a mine[gradient=[full,saga],form=[lifted,stacked]]"},
		"gossip": {"--network", "run network --set topology=ring --set norm=1 --seeds 1 -a gossip"},
	} {
		r, path := newRelease(t), name+"/pdbench-"+name
		r.then("new " + name + " " + lines[0])
		r.in(r.path(name), "go", "build")
		line := lines[1] + " --plugin " + path
		then := r.document(r.then(line + " --format json"))
		r.checkPlugin(path, line, then)
		if name == "mine" {
			r.checkShell(false)
		}

		r.upgrade(name, "sdk/framework/algorithm/method.go")
		r.in(r.path(name), "go", "build")
		r.in(r.path(name), "go", "vet") // its test, which calls package properties
		r.checkPlugin(path, line, then)
		if name == "mine" {
			r.checkShell(true)
		}
		if strings.Contains(r.read(name+"/go.mod"), "chromedp") {
			t.Error("go.mod still requires what only pdbench's tests need")
		}
	}
}

func TestReleasePythonPlugins(t *testing.T) {
	t.Parallel()
	r, python := newRelease(t), testenv.Python(t, "numpy, scipy, grpc")
	r.then("new mine --lang python")
	example, err := os.ReadFile(filepath.Join(r.source, "framework", "python", "balpa.py"))
	if err != nil {
		t.Fatal(err)
	}
	r.write("mine/balpa", "#!"+python+"\n"+string(example))
	const line = oneMachine + "--plugin mine/pdbench-mine --plugin mine/balpa -a mine[gradient=[full,saga]],balpa-py"
	then := r.document(r.then(line + " --format json"))
	r.checkPlugin("mine/pdbench-mine", line, then)
	r.checkShell(false)

	r.upgrade("mine", "pdbench_sdk/problem.py")
	r.checkPlugin("mine/pdbench-mine", line, then)
	r.checkShell(true)
}

// The release's own algorithms are plugins as they were built then, and between them they use every oracle.
func TestReleaseBuiltInsAsPlugins(t *testing.T) {
	t.Parallel()
	r := newRelease(t)
	for _, name := range []string{"balpa", "balpa-plus", "pdhg", "pdfp"} {
		r.write(name, fmt.Sprintf("#!/bin/sh\nexec %q serve-plugin %s\n", r.binary, name))
		then, now := r.document(r.then(oneMachine+"--format json -a "+name)), r.json(0, oneMachine+"-a "+name+" --plugin ./"+name)
		then.Runs[0].Slot = now.Runs[0].Slot // as a user's plugin it is kept apart from the built-in
		r.sameRuns(then, now)
		// Work is derived for a release that knew of none. Only what a plugin declares or scans is lost on the way.
		derived, today := now.Runs[0], r.json(0, oneMachine+"-a "+name).Runs[0]
		if derived.WorkDerived != (then.Runs[0].Work == nil) || today.WorkDerived || workOf(derived) != workOf(today) && name != "balpa-plus" {
			t.Errorf("%s: the derived work is %g, and today's %g", name, workOf(derived), workOf(today))
		}
	}
}

// An old plugin gets a problem that it can read, or none.
func TestReleasePluginsNeverSolveAnotherProblem(t *testing.T) {
	t.Parallel()
	r := newRelease(t)
	r.write("balpa", fmt.Sprintf("#!/bin/sh\nexec %q serve-plugin balpa\n", r.binary))
	const data = "matrix: {values: [[1, 0], [0, 2], [1, 1], [-1, 1]]}, target: {values: [1, -1, -1, 1]}, intercept: true"
	for keys, isPlain := range map[string]bool{"weights: {values: [1, 2, 0, 3]}": true, "type: huber, weights: {values: [1, 2, 1, 3]}": false, "ridge: 1": false} {
		r.write("s.yaml", "problems: [{kind: files, loss: {"+data+", "+keys+"}, penalty: {weight: 0.1}}]")
		run := r.json(0, "run s.yaml -a balpa --plugin ./balpa").Runs[0]
		if run.Status != results.Converged && (isPlain || !strings.Contains(run.Message, "SDK is too old")) {
			t.Errorf("%s: %s: %s", keys, run.Status, run.Message)
		}
	}
}

func TestReleasePluginsGetOperatorsAsMatrices(t *testing.T) {
	t.Parallel()
	r := newRelease(t)
	r.write("afba", fmt.Sprintf("#!/bin/sh\nexec %q serve-plugin afba\n", r.binary))
	const loss = "loss: {matrix: {operator: blur, kernel: {values: [1, 4, 2]}}, target: {values: [[1, 0, 2], [5, 3, 3], [0, 1, 4]]}}"
	for terms, isPlain := range map[string]bool{
		"{type: tv}": true, "[{type: tv}, {matrix: {operator: wavelet}, weight: 0.3}]": true,
		"[{type: tv}, {type: nonneg}]": false, "{target: 1}": false, "{type: kl, target: 1}": false,
	} {
		r.write("s.yaml", "problems: [{kind: files, "+loss+", terms: "+terms+"}]\nstop: {max_iterations: 1e5}")
		run := r.json(0, "run s.yaml -a afba --plugin ./afba").Runs[0]
		if run.Status != results.Converged && (isPlain || run.Status != results.Unsupported || !strings.Contains(run.Message, "SDK is too old")) {
			t.Errorf("%s: %s: %s", terms, run.Status, run.Message)
		}
	}
}
