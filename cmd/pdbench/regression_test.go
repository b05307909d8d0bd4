package main

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

type regression struct {
	Problem   string
	X         []float64
	Objective float64
}

func (f *folder) regressions() (cases []regression) {
	script, _ := filepath.Abs(filepath.Join("testdata", "regressions.py"))
	c := f.finish(f.launch(f.command(testenv.Python(f, "sklearn"), "-W", "ignore", script)), 0)
	if err := json.Unmarshal(c.stdout.Bytes(), &cases); err != nil {
		f.Fatal(err)
	}
	return cases
}

func TestInterceptAndWeightsMatchScikitLearn(t *testing.T) {
	t.Parallel()
	f := newFolder(t)
	testenv.Python(t, "grpc, scipy, cvxopt")
	f.run(0, "new", "py", "--lang", "python")
	for _, want := range f.regressions() {
		f.write("s.yaml", "problems: ["+want.Problem+"]")
		algorithms := "balpa,balpa[boost=true],pd3o[form=direct],malitsky-pock,pdhg,afba[gradient=[saga,lsvrg]],cvxopt"
		doc := f.json(0, "run s.yaml --solutions --max-epochs 1e5 -a "+algorithms)
		p := doc.Problems[0]
		if !isNear(p.Reference.Objective, want.Objective, 1e-10) || !floats.EqualApprox(solutionOf(p), want.X, 1e-6) {
			t.Errorf("%s\n%v at %v, want %v at %v", want.Problem, p.Reference.Objective, p.Reference.X, want.Objective, want.X)
		}
		for _, r := range doc.Runs {
			if r.Status != results.Converged && (r.Algorithm != "cvxopt" || !strings.Contains(want.Problem, "logistic")) {
				t.Errorf("%s\n%s: %s %s", want.Problem, r.Label, r.Status, r.Message)
			}
		}
		if strings.Contains(want.Problem, "type: logistic, ridge") || strings.Contains(want.Problem, "huber") { // these reach a plugin with weights
			runs := f.json(0, "run s.yaml --max-iterations 40 --plugin py/pdbench-py -a afba[gradient=[full,sgd,saga,lsvrg]],py[gradient=[full,sgd,saga,lsvrg]]").Runs
			for i, inGo := range runs[:4] {
				if inPython := runs[4+i]; !isNear(inPython.Error, float64(inGo.Error), 1e-9) || inPython.Iterations != 40 {
					t.Errorf("%s\n%s is at %v, and %s at %v", want.Problem, inPython.Label, inPython.Error, inGo.Label, inGo.Error)
				}
			}
		}
	}
}

// With Σx = 0 and the features' rows all zero, only a free intercept can fit the target.
func TestNoPenaltyOrConstraintActsOnTheIntercept(t *testing.T) {
	f := newFolder(t)
	const loss = "loss: {matrix: {values: [[0, 0, 0, 0], [0, 0, 0, 0]]}, target: {values: [6, 9]}, weights: {values: [2, 1]}, ridge: 1, intercept: true}"
	for _, rest := range []string{"constraint: {matrix: ones, rhs: 0}", "penalty: {matrix: diff1}", "penalty: {type: group-l2, group_size: 2}", "penalty: {type: l2}",
		"penalty: {type: linf}", "penalty: {type: l1-ball}", "penalty: {type: box, upper: 1}", "penalty: {type: nuclear, rows: 2}", "penalty: {type: huber, weights: 3}"} {
		f.write("s.yaml", "problems: [{kind: files, "+loss+", "+rest+"}]")
		doc := f.json(0, "run s.yaml --solutions -a balpa,afba[boost=true]")
		if x := solutionOf(doc.Problems[0]); !floats.EqualApprox(x, []float64{0, 0, 0, 0, 7}, 1e-6) || doc.Runs[0].Status != results.Converged || doc.Runs[1].Status != results.Converged {
			t.Errorf("%s: x = %v, %s, %s", rest, x, doc.Runs[0].Status, doc.Runs[1].Status)
		}
	}
	f.write("s.yaml", "problems: [{kind: files, loss: {type: logistic, matrix: {values: [[1], [-1]]}, target: 1, ridge: 1, intercept: true}}]")
	if status := f.json(0, "run s.yaml -a balpa --max-iterations 1").Problems[0].Reference.Status; status != "no-minimiser" {
		t.Errorf("one class and a free intercept: %s", status)
	}
	f.write("s.yaml", "problems: [{kind: files, loss: {target: {values: [1, 2]}, weights: {values: [1, -1]}}}]")
	f.says(&f.run(2, "run", "s.yaml").stderr, "s.yaml:1", "the weight of row 2 is -1")
}
