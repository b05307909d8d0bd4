package main

import (
	"errors"
	"math"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/output/results"
)

// entrants are plugins that the test binary serves under these names.
var entrants = map[string]algorithm.Method{
	"inner":    {Name: "inner", Forms: []algorithm.Form{algorithm.Stacked}, Start: startInner},
	"sloppy":   wholeSolver("sloppy", func(tol float64) (float64, error) { return 3e3 * tol, nil }),
	"stubborn": wholeSolver("stubborn", func(float64) (float64, error) { return 0.01, errors.New("out of patience") }),
	"deluded":  wholeSolver("deluded", func(float64) (float64, error) { return 0.01, nil }),
}

type stepFunc func()

func (f stepFunc) Step() { f() }

// startInner is proximal gradient, whose prox of H(K·) is a long loop on its dual. That loop takes no epochs.
func startInner(p algorithm.Problem, _ algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
	c := p.Constants()
	centre, pull, image := make([]float64, len(w.X)), make([]float64, len(w.X)), make([]float64, len(w.Lambda))
	beta := 1 / (c.Alpha * c.NormK2)
	return stepFunc(func() {
		p.Gradient(centre, w.X)
		floats.AddScaledTo(centre, w.X, -c.Alpha, centre)
		for range 20000 {
			p.KT(pull, w.Lambda)
			floats.AddScaledTo(w.X, centre, -c.Alpha, pull)
			p.K(image, w.X)
			floats.AddScaled(w.Lambda, beta, image)
			p.DualProx(w.Lambda, w.Lambda, beta)
		}
	}), nil
}

const steps60 = "problems: {kind: tv, signal: steps, n: 60}\n"

func workOf(r *results.Run) float64 { return float64(*r.Work) }

func TestAnInnerLoopWinsByEpochsAndLosesByWork(t *testing.T) {
	f := newFolder(t)
	f.write("s.yaml", steps60)
	line := "run s.yaml -a balpa-plus " + f.plugin("pdbench-inner")
	runs := f.json(0, line).Runs
	plus, inner := runs[0], runs[1]
	if inner.Status != results.Converged || inner.Epochs > plus.Epochs/10 || workOf(inner) < 5*workOf(plus) {
		t.Errorf("%s: %g epochs against %g, and the work %g against %g", inner.Status, inner.Epochs, plus.Epochs, workOf(inner), workOf(plus))
	}
	c := f.run(0, strings.Fields(line+"--out saved")...)
	f.says(&c.stdout, "× the work)")
	f.says(&c.stderr, "inner: it leads in epochs")
	for cost, first := range map[string]string{"epochs": "inner", "work": "BALPA+"} {
		_, ranking, _ := strings.Cut(f.run(0, "report", "saved", "--cost", cost).stdout.String(), "Ranking by "+cost)
		if _, rows, _ := strings.Cut(ranking, "┤"); !strings.HasPrefix(strings.Trim(rows, "\n│ "), first) {
			t.Errorf("by %s the first is not %s:%s", cost, first, ranking)
		}
	}
}

func TestABudgetOfWorkEndsARunAtTheFirstIterateBeyondIt(t *testing.T) {
	f := newFolder(t)
	f.write("s.yaml", steps60)
	// An iteration of AFBA here: 178 for the state, 299 for the gradient, 118 for the prox, and 355 for each of two products.
	const iteration, setUp = 178 + 299 + 118 + 2*355, 355
	r := f.json(0, "run s.yaml -a afba --max-work 5e6").Runs[0]
	if want := math.Ceil((5e6 - setUp) / iteration); r.Status != results.Budget || r.Epochs != want || workOf(r) != setUp+want*iteration {
		t.Errorf("%s after %g epochs and the work %g, not %g epochs", r.Status, r.Epochs, workOf(r), want)
	}
}

func TestTuningByWorkIsASearchOfItsOwn(t *testing.T) {
	f := newFolder(t)
	f.write("s.yaml", steps60+"steps: [theory, tuned]\nalgorithms: [admm]")
	byEpochs, byWork := f.json(0, "run s.yaml").Runs, f.json(0, "run s.yaml --cost work").Runs
	if byEpochs[0].Key != byWork[0].Key || byEpochs[1].Key == byWork[1].Key || byEpochs[1].Slot != byWork[1].Slot {
		t.Error("only a tuned run's key may depend on the cost")
	}
	if tuning := byWork[1].Tuning; tuning.Trials != 24 || tuning.Work < workOf(byWork[1]) {
		t.Errorf("%+v", tuning)
	}
}

func TestRivalsReachTheirToleranceWithTheirDefaults(t *testing.T) {
	f := newFolder(t)
	f.write("tv.yaml", steps60+"algorithms: [adapdm, malitsky-pock, acv, spdhg, admm]")
	f.write("net.yaml", "problems: {kind: network, penalty: l1, weight: 0.01}\nalgorithms: [nids, pg-extra, balpa-dist]")
	for _, line := range []string{"tv.yaml", "net.yaml", "net.yaml --metric kkt"} {
		for _, r := range f.json(0, "run --tol 1e-5 --max-epochs 50000 "+line).Runs {
			if r.Status != results.Converged || r.Epochs < 10 || r.Warnings != nil || r.Suspect {
				t.Errorf("%s on %s: %s after %g epochs, %v", r.Label, line, r.Status, r.Epochs, r.Warnings)
			}
		}
	}
	f.says(&f.run(0, "run", "network", "-a", "nids", "--seeds", "1", "--set", "topology=ring").stderr, "NIDS unsupported: the direct form needs")
}

func TestWatchedNumbersReachTheTraceAndTheReport(t *testing.T) {
	f := newFolder(t)
	f.write("s.yaml", steps60)
	trace := f.json(0, "run s.yaml -a admm[rho=1e-3] --out saved").Runs[0].Trace
	if rho := trace.Watched["rho"]; !math.IsNaN(float64(rho[0])) || rho[1] != 1e-3 || !(rho[len(rho)-1] > 5e-3) {
		t.Error(rho)
	}
	for file, part := range map[string]string{"traces.csv": ",work,watched.rho\n", "report.html": `"name":"watched.rho"`} {
		if text, _ := os.ReadFile(f.path("saved/" + file)); !strings.Contains(string(text), part) {
			t.Errorf("%s lacks %q", file, part)
		}
	}
}

func TestALargerBatchTakesALargerStep(t *testing.T) {
	f := newFolder(t)
	f.write("s.yaml", "problems: {kind: genlasso, n: 60}\nalgorithms: [{name: balpa, gradient: [saga, lsvrg, sgd], batch: [1, 5]}]\nstop: {max_epochs: 600}")
	runs := map[string]*results.Run{}
	for _, r := range f.json(0, "run s.yaml --out saved").Runs {
		runs[r.Label] = r
	}
	for _, pair := range [][2]string{{"S-BALPA", "S-BALPA[batch=5]"}, {"BALPA[gradient=lsvrg]", "BALPA[batch=5,gradient=lsvrg]"}} {
		if one, five := runs[pair[0]], runs[pair[1]]; five.Status != results.Converged || five.Epochs > 2.5*one.Epochs {
			t.Errorf("%s: %s after %g epochs, against %g", five.Label, five.Status, five.Epochs, one.Epochs)
		}
	}
	f.says(&f.run(0, "report", "saved").stdout, "SGD: the error at equal epochs", "at 600 epochs", "(rate -0.")
}

func TestTheSuiteModernLeavesOutTheDataThatIsMissing(t *testing.T) {
	f := newFolder(t)
	f.env = []string{"PDBENCH_DATA=" + f.dir}
	c := f.run(0, "run", "modern", "--max-work", "1e6", "--format", "json")
	f.says(&c.stderr, "left out, since their files are missing", "housing, a9a, nile, mpc")
	doc := f.document(c)
	for _, p := range doc.Problems {
		if !p.Reference.Certified {
			t.Errorf("%s %v: %v", p.Kind, p.Params, p.Notes)
		}
	}
	if doc.Cost != results.ByWork || len(doc.Problems) != 7 || len(doc.Runs) != 7*9 {
		t.Error(doc.Cost, len(doc.Problems), len(doc.Runs))
	}
}
