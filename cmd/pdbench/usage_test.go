package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

const small = "run --set n=50 --set norm=1e3 --set cond=1 --seeds 1 "

func TestBadInputGetsStatusTwoAndOneMessage(t *testing.T) {
	f := newFolder(t)
	f.env = []string{"PDBENCH_DATA=" + t.TempDir()}
	f.write("key.yaml", "problems:\n  - kind: genlasso\n    nrom: 1\n")
	f.write("nan.csv", "1\n2\nNaN\n")
	f.write("nan.yaml", "{problems: {kind: files, loss: {target: nan.csv}}, seeds: 3}")
	f.write("absent.yaml", "problems: {kind: files, loss: {target: absent.csv}}")
	f.write("few.yaml", "problems: {kind: files, loss: {target: {values: [1, 2]}}}")
	for line, want := range map[string]string{
		"run key.yaml": `key.yaml:3: unknown key "nrom"; did you mean "norm"?`, "run nan.yaml": "nan.csv:3:", "run absent.yaml": "no such file: absent.csv",
		"run none.yaml": "none.yaml: no such file", "run standrad": `did you mean "standard"`,
		"run -a blapa": `did you mean "balpa"`, "run -a balpa[gama=1]": `did you mean "gamma"`, "run -a balpa[alpha=0]": "above 0",
		"run -a balpa[gradient=sag]": "use one of full, sgd", "run -a s-balpa[batch=11]": "larger than the 10 blocks", "run few.yaml -a s-balpa[batch=3]": "larger than the 2 blocks",
		"run -a balpa[batch=2]": "needs a stochastic gradient", "run --set blocks=0": "at least 1", "run few.yaml --set steps=paper": "only for the kinds",
		"run --set n=2000000": "needs about", "run --format xml": "--format takes", "run --shard 3/2": "I from 1 to N", "run --tol -1": "--tol", "run --jobs 0": "above 0",
		"run --plugin absent": "no such file", "run --mem 1G": "needs --executor slurm", "run --bogus": "unknown flag",
		"run paper-network --set data=a9a": "pdbench data fetch a9a", "run maros-meszaros": "QP-Test-Problems",
		"verify balpa --checks 0": "at least 1", "new ../x": "will not do", "report .": "holds no results", "data fetch a9": `did you mean "a9a"`,
	} {
		c := f.run(2, strings.Fields(line)...)
		f.says(&c.stderr, want)
		if strings.Count(c.stderr.String(), "\n") != 1 || c.stdout.Len() > 0 {
			t.Errorf("%s says more:\n%s%s", line, &c.stdout, &c.stderr)
		}
	}
}

func TestOneBadProblemDoesNotStopTheOthers(t *testing.T) {
	f := newFolder(t)
	f.write("s.yaml", "problems: [{kind: compositional, blocks: 101}, {kind: genlasso, n: 50}]")
	for _, doc := range []*results.Document{f.json(2, "run s.yaml --out out"), f.json(0, "report out")} {
		if len(doc.Runs) != 5 || doc.Missing != nil || !strings.Contains(doc.Problems[0].Error, "101 blocks") {
			t.Errorf("%+v", doc)
		}
	}
}

func TestEveryRunStaysWithItsStatus(t *testing.T) {
	f := newFolder(t)
	f.write("twice.yaml", "problems: {kind: files, loss: {target: {values: [1, 2]}}, constraint: {matrix: {values: [[1, 1], [1, 1]]}, rhs: 1}}")
	for line, want := range map[string][2]string{
		small + "-a afba[alpha=30]":                               {results.Diverged, "outside the convergence condition"},
		small + "-a pdfp[gradient=saga]":                          {results.Converged, "no theorem covers"},
		small + "-a balpa[form=stacked]":                          {results.Unsupported, "cannot take the stacked form"},
		small + "-a afba[form=direct]":                            {results.Unsupported, "identity"},
		small + "-a disa":                                         {results.Unsupported, "for networks"},
		small + "-a balpa[gradient=sgd,schedule=strong] --tol 0":  {results.Budget, ""},
		small + "-a afba --tol 0 --max-epochs 1e12 --timeout 0.3": {results.Timeout, "stopped after 300ms"},
		"run twice.yaml -a balpa[gamma=1e20]":                     {results.Unsupported, "cannot be factorised"},
	} {
		if r := f.json(0, line).Runs[0]; r.Status != want[0] || !strings.Contains(r.Message+strings.Join(r.Warnings, ""), want[1]) {
			t.Errorf("%s: %s, %q, %q", line, r.Status, r.Message, r.Warnings)
		}
	}
}

func TestFormatsListAndCompletion(t *testing.T) {
	f := newFolder(t)
	for format, want := range map[string]string{"table": "│ PD3O │", "markdown": "| PD3O |", "csv": ",pd3o,PD3O,theory,1,", "latex": `\toprule`} {
		c := f.run(0, strings.Fields(small+"-a pd3?,balpa --format "+format)...)
		f.says(&c.stdout, want)
		if c.stderr.Len() > 0 {
			t.Errorf("a pipe got %q", &c.stderr)
		}
	}
	f.says(&f.run(0, "list").stdout, "the same iteration as afba", "γ > 0", "paper-network", "norm=1e3,1e6")
	f.says(&f.run(0, "data", "list").stdout, "covtype")
	f.says(&f.run(0, "--version").stdout, "pdbench version ")
	f.says(&f.run(0, "__complete", "run", "-a", "").stdout, "condatvu")
	f.says(&f.run(0, "completion", "zsh").stdout, "compdef")
}

func (f *folder) shell(script string) *call {
	f.Helper()
	return f.finish(f.launch(f.command(testenv.Tool(f, "sh"), "-ec", script)), 0)
}

// tutorial runs the shell blocks under a heading of the tutorial, as one script.
func tutorial(t *testing.T, heading string) (*folder, *call) {
	f := newFolder(t)
	return f, f.follow("tutorial.md", heading)
}

// follow is tutorial for any page of the docs.
func (f *folder) follow(name, heading string) *call {
	page, err := os.ReadFile(filepath.Join("..", "..", "docs", name))
	if err != nil {
		f.Fatal(err)
	}
	_, section, _ := strings.Cut(string(page), "\n## "+heading+"\n")
	section, _, _ = strings.Cut(section, "\n## ")
	script := ""
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(section, -1) {
		script += block[1]
	}
	f.env = testenv.GoElsewhere("GOPROXY=off")
	return f.shell(script)
}

func TestTutorialInGo(t *testing.T) {
	t.Parallel()
	f, c := tutorial(t, "In Go")
	f.says(&c.stdout, "never grows holds", "fixed point fails", "replay: pdbench verify ./pdbench-mine --property saddle", "ok pdbench-mine", "│ S-mine │")
	f.says(&f.run(2, "new", "mine").stderr, "exists already")
	f.checkBoost("mine")
}

func TestTutorialOnANetwork(t *testing.T) {
	t.Parallel()
	f, c := tutorial(t, "On a network")
	f.says(&c.stdout, "one hop in a round holds", "│ gossip │")
}

func TestTutorialOnAWholeSolver(t *testing.T) {
	t.Parallel()
	testenv.Python(t, "numpy, scipy, grpc")
	f, c := tutorial(t, "A whole solver")
	f.says(&c.stdout, "Ranking by time", "│ slsqp │ 2/2 │")
}

func TestTutorialInPython(t *testing.T) {
	t.Parallel()
	python := testenv.Python(t, "numpy, scipy, grpc")
	f, c := tutorial(t, "In Python")
	f.says(&c.stdout, "never grows holds", "│ pymine │")
	f.checkBoost("pymine")

	f.write("hide/scipy.py", "raise ImportError")
	f.write("bare", "#!/bin/sh\nPYTHONPATH=hide exec "+python+" pymine/pdbench-pymine")
	f.says(&f.run(1, "verify", "./bare").stderr, "needs the Python package scipy")

	source, _ := os.ReadFile(f.path("pymine/pdbench-pymine"))
	f.write("pymine/nan", strings.Replace(string(source), "self.pull = pull", `print("half a line", end=""); self.x[0] = float("nan")`, 1))
	f.write("buffered", "#!/bin/sh\nPYTHONUNBUFFERED= exec "+python+" pymine/nan")
	f.says(&f.run(0, strings.Fields(small+"-a balpa --plugin ./buffered")...).stderr, "not finite", "half a line")
}
