package main

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

// wholeSolver solves ½‖x − a‖², but for a relative error that depends on its tolerance.
func wholeSolver(name string, errorAt func(tol float64) (float64, error)) algorithm.Method {
	return algorithm.Method{Name: name, Solve: func(p algorithm.Problem, _ algorithm.Params, tol float64, w algorithm.State) error {
		off, err := errorAt(tol)
		floats.ScaleTo(w.X, off-1, p.(algorithm.Quadratic).Linear())
		return err
	}}
}

func TestAWholeSolverIsTightenedUntilTheVerdictIsMet(t *testing.T) {
	t.Parallel()
	f := newFolder(t)
	f.write("s.yaml", "problems: {kind: files, loss: {target: {values: [1, 2, 3]}}}")
	line := "run s.yaml -a afba --out saved " + f.plugin("pdbench-sloppy") + f.plugin("pdbench-stubborn") + f.plugin("pdbench-deluded")
	runs := f.json(0, line).Runs
	for i, want := range []struct {
		status, message string
		whole           results.WholeSolver
	}{
		{results.Converged, "", results.WholeSolver{Calls: 7, Tol: 1e-10}},
		{results.Stopped, "out of patience", results.WholeSolver{Calls: 1, Tol: 1e-4}},
		{results.Stopped, "misses the run's tolerance", results.WholeSolver{Calls: 11, Tol: 1e-14}},
	} {
		if r := runs[i+1]; r.Status != want.status || !strings.Contains(r.Message, want.message) || *r.WholeSolver != want.whole || r.Work != nil {
			t.Errorf("%s: %s, %q, %+v", r.Label, r.Status, r.Message, r.WholeSolver)
		}
	}
	f.says(&f.run(0, "report", "saved").stdout, "│ AFBA │ 1* │ │ sloppy │ time only │ │ stubborn │ stopped", "│ sloppy │ 1/1 │ – │ – │")
	f.says(&f.run(1, "verify", "./pdbench-deluded").stdout, "as a whole solver it returns a solution fails")
}

// Under the metric kkt the multipliers count too, so this checks each way of writing a problem as a program.
func TestCVXOPTSolvesWhateverMakesAProgram(t *testing.T) {
	testenv.Python(t, "scipy, grpc, cvxopt")
	f := newFolder(t)
	const data = "matrix: {values: [[1, 2, 0, 1], [0, 1, 3, -1], [2, 0, 1, 1]]}, target: {values: [4, -2, 5]}, ridge: 0.1"
	f.write("s.yaml", `problems:
  - {kind: files, loss: {`+data+`}, penalty: {type: [l1, elastic-net, huber, hinge, linf, nonneg, simplex, l1-ball]}}
  - {kind: files, loss: {type: huber, `+data+`}, penalty: {type: box, upper: 0.2, lower: -0.1, matrix: diff1}, constraint: {matrix: ones, rhs: 1}}
  - {kind: files, loss: {target: {values: [1, 2]}}, constraint: {matrix: {values: [[1, 1], [2, 2]]}, rhs: {values: [1, 2]}}}
  - {kind: program, n: 30, equalities: 8, inequalities: 8, curvature: [0, 1]}
  - {kind: files, name: round, loss: {`+data+`}, penalty: {type: l2}}`)
	doc := f.json(0, "run s.yaml -a cvxopt --metric kkt --jobs 2")
	for _, r := range doc.Runs {
		want := results.Converged
		if problemOf(doc, r).Params["name"] == "round" {
			want = results.Unsupported
		}
		if r.Status != want || r.Suspect {
			t.Errorf("%v: %s at %g. %s", problemOf(doc, r).Params, r.Status, r.Error, r.Message)
		}
	}
}

func TestHiGHSTakesLinearProgramsOnly(t *testing.T) {
	t.Parallel()
	testenv.Python(t, "scipy, grpc")
	f := newFolder(t)
	f.write("s.yaml", "problems: {kind: program, n: 30, equalities: 8, inequalities: 8, curvature: [0, 1]}")
	runs := f.json(0, "run s.yaml -a highs --metric relative").Runs
	if runs[0].Status != results.Converged || *runs[0].ObjectiveError > 1e-9 || runs[1].Status != results.Unsupported {
		t.Error(runs[0].Status, runs[0].Message, runs[1].Status)
	}
	f.says(&f.run(0, "verify", "highs", "--checks", "40").stdout, "as a whole solver it returns a solution holds")

	f.write("broken/scipy.py", "raise ImportError")
	f.env = []string{"PYTHONPATH=" + f.path("broken")}
	f.says(&f.run(0, "run", "s.yaml", "-a", "highs").stderr, "HiGHS unsupported: no python3 has the packages", "install python3-scipy")
}
