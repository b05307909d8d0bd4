package main

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/internal/output/results"
)

func verdictCase(name string) string {
	path, _ := filepath.Abs(filepath.Join("testdata", "verdict", name, "suite.yaml"))
	return path
}

const sixAlgorithms = "balpa,balpa-plus,pd3o,pdfp,afba,condatvu"

func (f *folder) verdicts(name string, flags ...string) *results.Document {
	f.Helper()
	return f.document(f.run(0, append([]string{"run", verdictCase(name), "--format", "json"}, flags...)...))
}

func TestAProblemWithoutASolutionIsAResult(t *testing.T) {
	f := newFolder(t)
	for _, status := range []string{"infeasible", "unbounded", "no-minimiser"} {
		for _, metric := range []string{"auto", "kkt"} {
			doc := f.verdicts(status, "-a", "balpa,balpa-plus,condatvu", "--metric", metric, "--out", status, "--figures", "1")
			if ref := doc.Problems[0].Reference; ref.Status != status || ref.Certified || len(doc.Runs) != 3 {
				t.Errorf("%s: %+v", status, ref)
			}
			for _, r := range doc.Runs {
				if r.Status == results.Converged {
					t.Errorf("%s converges by %s on a problem that is %s", r.Label, metric, status)
				}
			}
		}
		c := f.run(0, "report", status, "--figures", "0")
		f.says(&c.stdout, "│ BALPA │ "+status+" │", "1 problem without a solution is left out", "│ 0/0 │")
		f.says(&c.stderr, "so no run can converge")
	}
	f.write("s.yaml", "problems: [{kind: genlasso, n: 5}, {kind: genlasso, n: 50}]") // 20 equalities on 5 variables
	f.says(&f.run(0, "run", "s.yaml", "-a", "balpa").stdout, "│ BALPA │ infeasible │", "│ 1/1 │", "is left out")
}

func TestANonConvexProgramIsRefusedInAnyUnits(t *testing.T) {
	f := newFolder(t)
	f.says(&f.run(2, "run", verdictCase("not-convex")).stderr, "p.mps: the objective is non-convex")
}

func TestOptimaInAwkwardUnits(t *testing.T) {
	for name, want := range map[string]float64{"tiny-units": 7.75e-15, "large-offset": 5.0 / 12, "heavy-weight": 2.8115903174, "raw-features": 8917500687.92} {
		for _, p := range newFolder(t).verdicts(name, "-a", "afba", "--max-iterations", "1").Problems {
			if ref := p.Reference; ref.Status != "optimal" || !ref.Certified || math.Abs(float64(ref.Objective)/want-1) > 1e-9 {
				t.Errorf("%s: %+v, want %v", name, ref, want)
			}
		}
	}
}

func TestTinyUnitsAreJudgedAsUnitsOfOne(t *testing.T) {
	f := newFolder(t)
	tiny := f.verdicts("tiny-units", "--solutions")
	for _, name := range []string{"X.csv", "y.csv"} {
		content, _ := os.ReadFile(filepath.Join("testdata", "verdict", "tiny-units", name))
		f.write(name, strings.ReplaceAll(string(content), "e-7", ""))
	}
	f.write("s.yaml", "problems: {kind: files, loss: {matrix: X.csv, target: y.csv}, penalty: {weight: 0.5}}")
	for i, plain := range f.json(0, "run s.yaml").Runs {
		if r := tiny.Runs[i]; r.Status != results.Converged || r.Iterations != plain.Iterations || math.Abs(float64(r.X[1])/1.3e-7-1) > 1e-3 {
			t.Errorf("%s: %s after %d at %v, against %d", r.Label, r.Status, r.Iterations, r.X, plain.Iterations)
		}
	}
}

func TestAFalseSuccessIsMarkedInEveryTable(t *testing.T) {
	f := newFolder(t)
	for _, name := range []string{"large-offset", "heavy-weight"} {
		doc := f.verdicts(name, "-a", "balpa", "--out", name, "--figures", "0")
		for _, r := range doc.Runs {
			off := math.Abs(float64(r.Objective/problemOf(doc, r).Reference.Objective) - 1)
			if r.Status != results.Converged || !r.Suspect || math.Abs(float64(*r.ObjectiveError)/off-1) > 1e-3 || *r.Violation != 0 {
				t.Errorf("%s: %s, %g off, suspect %v", name, r.Status, off, r.Suspect)
			}
		}
		for _, format := range []string{"table", "markdown", "latex"} {
			out := f.run(0, "report", name, "--figures", "0", "--format", format, "--show", "epochs,time,error").stdout.String()
			if marks := strings.Count(out, "(suspect: "); marks != 3*len(doc.Runs) || !strings.Contains(out, " suspect)") {
				t.Errorf("%d marks in\n%s", marks, out)
			}
		}
		for file, mark := range map[string]string{"runs.csv": ",true,optimal", "report.html": "(suspect: "} {
			if content, _ := os.ReadFile(f.path(name + "/" + file)); !strings.Contains(string(content), mark) {
				t.Errorf("%s has no mark", file)
			}
		}
	}
	for _, r := range f.verdicts("large-offset", "-a", sixAlgorithms, "--metric", "gap").Runs {
		if r.Status != results.Converged || r.Suspect || math.Abs(float64(r.Objective)*12/5-1) > 1e-6 {
			t.Errorf("by the gap %s is %s at %v", r.Label, r.Status, r.Objective)
		}
	}
}

// x is 1e6 and y 1e-3 at the solution, so a distance of 1e-6 says nothing of y's bound.
func TestAutoDoesNotLoseASmallRowInADistance(t *testing.T) {
	f := newFolder(t)
	f.write("p.qps", "ROWS\n N c\nCOLUMNS\n x c -1e6\n y c 1\nBOUNDS\n LO b y 1e-3\nQUADOBJ\n x x 1\n y y 1\nENDATA\n")
	f.write("s.yaml", "problems: {kind: qps, path: p.qps}")
	for metric, suspect := range map[string]bool{"distance": true, "auto": false} {
		r := f.json(0, "run s.yaml -a afba --solutions --metric "+metric).Runs[0]
		if broken := math.Abs(float64(r.X[1])/1e-3-1) > 1e-4; r.Status != results.Converged || r.Stop.Metric != "distance" || broken != suspect || r.Suspect != suspect {
			t.Errorf("%s: %s at %v, suspect %v", metric, r.Status, r.X, r.Suspect)
		}
	}
}

func TestTheFieldsRulesByName(t *testing.T) {
	f := newFolder(t)
	f.write("s.yaml", "problems: {kind: files, loss: {target: {values: [3, -1, 0.2]}}, penalty: {type: [l1, nonneg]}}")
	for _, metric := range []string{"gap", "relative", "absolute"} {
		for _, r := range f.json(0, "run s.yaml -a afba[form=[lifted,stacked,direct]] --metric "+metric).Runs {
			if r.Status != results.Converged || r.Stop.Metric != metric || *r.ObjectiveError > 1e-4 {
				t.Errorf("%s by %s: %s, %g off", r.Label, metric, r.Status, *r.ObjectiveError)
			}
		}
	}
	doc := f.json(2, "run s.yaml -a afba --metric objective")
	if r := doc.Runs[0]; math.Abs(float64(r.Objective-3.02-r.Error)) > 1e-12 || r.Error > 1e-6 || !strings.Contains(doc.Problems[1].Error, "without constraints") {
		t.Errorf("%v at %v; %s", r.Error, r.Objective, doc.Problems[1].Error)
	}
}

func TestACollectionRunsEachProblemOnce(t *testing.T) {
	f := newFolder(t)
	const program = "ROWS\n N c\nCOLUMNS\n x c 1\nENDATA\n"
	for _, name := range []string{"qps/A.QPS", "programs/maros-meszaros/a.mps", "programs/maros-meszaros/B.sif", "programs/maros-meszaros/README.md"} {
		f.write("data/"+name, program)
	}
	f.env = []string{"PDBENCH_DATA=" + f.path("data")}
	var files []any
	for _, p := range f.json(0, "run maros-meszaros -a afba").Problems {
		files = append(files, p.Params["path"])
	}
	if !slices.Equal(files, []any{"A.QPS", "B.sif"}) {
		t.Error(files)
	}
	f.says(&f.run(0, "data", "list").stdout, "coin-or-tools/Data-Netlib", "programs/mpc/*")
}
