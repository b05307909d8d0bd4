package main

import (
	"fmt"
	"maps"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/testkit/golden"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

func TestStandardAgreesInKindWithNumpy(t *testing.T) {
	t.Parallel()
	doc := newFolder(t).json(0, "run")
	for _, r := range doc.Runs {
		p := problemOf(doc, r)
		want := map[string]float64{"BALPA": 21, "PD3O": 22, "PDFP": 22, "AFBA": 22, "Condat–Vũ": 52, "S-BALPA": r.Epochs}[r.Label]
		status := results.Converged
		if p.Params["cond"] != 1.0 && r.Algorithm != "balpa" {
			want, status = 3000, results.Budget
		}
		if r.Status != status || math.Abs(r.Epochs-want) > 0.2*want || !p.Reference.Certified {
			t.Errorf("%s on %v: %s after %g epochs", r.Label, p.Params, r.Status, r.Epochs)
		}
	}
	if len(doc.Runs) != 4*3*6 {
		t.Error(len(doc.Runs))
	}
}

func TestPaperStepsAgreeWithNumpy(t *testing.T) {
	f := newFolder(t)
	for _, r := range f.json(0, "run suite paper --set n=500 --set design=unit --out out").Runs {
		want, ok := map[string]float64{"PD3O": 87, "PDFP": 68, "AFBA": 68, "Condat–Vũ": 67, "BALPA": 48}[r.Label]
		if r.Status != results.Converged || ok && math.Abs(float64(r.Iterations)-want) > 0.15*want {
			t.Errorf("%s: %s after %d, want %g", r.Label, r.Status, r.Iterations, want)
		}
	}
	f.says(&f.run(0, "report", "out").stdout, "Epochs as published", "1505")
}

func TestBALPAPlusIgnoresScalingAndConditioning(t *testing.T) {
	doc := newFolder(t).json(0, "run -a balpa-plus --set design=unit,raw --set norm=1e-3,1,1e3,1e6,1e9 --set cond=1,1e6 --seeds 2")
	for _, r := range doc.Runs {
		p, most := problemOf(doc, r).Params, 20.0
		if p["design"] == "unit" && (p["norm"] == 1e3 || p["norm"] == 1e6) {
			most = 15
		}
		if r.Status != results.Converged || r.Epochs > most {
			t.Errorf("%v: %s after %g epochs", p, r.Status, r.Epochs)
		}
	}
}

func csvOf(values []float64, width int) string {
	var out strings.Builder
	for i, v := range values {
		fmt.Fprint(&out, v, map[bool]string{true: "\n", false: ","}[(i+1)%width == 0])
	}
	return out.String()
}

// Steps cross in batches, yet the count must be that of the first iterate that meets the tolerance.
func TestCountsFromFilesAreExact(t *testing.T) {
	f, c := newFolder(t), golden.Lasso(t)
	for name, m := range map[string]linalg.Matrix{"A": c.Losses[0].A, "B": c.B, "D": c.D} {
		f.write("data/"+name+".csv", csvOf(linalg.ToDense(m).Data, c.N))
	}
	f.write("data/a.txt", csvOf(c.Losses[0].Target, 1))
	f.write("data/s.yaml", `problems:
  - kind: files
    loss: {matrix: A.csv, target: a.txt, scale: 0.3333333333333333}
    penalty: {weight: 0.3, matrix: B.csv}
    constraint: {matrix: D.csv, rhs: {values: [0, -1.1]}}
algorithms:
  - {name: balpa, alpha: 0.1, gamma: 1}
  - {name: [pd3o, pdfp, afba, condatvu], alpha: 0.1, beta: 0.2}`)
	doc := f.json(0, "run data/s.yaml --solutions")
	for _, r := range doc.Runs {
		want := float64(c.Run(r.Algorithm).Iterations)
		extra := map[string]float64{"pd3o": 1}[r.Algorithm]
		if counts := (results.Counts{Gradients: want + extra, Proxes: want * (1 + map[string]float64{"pdfp": 1}[r.Algorithm]), Products: 2*want + 1,
			Solves: map[string]float64{"balpa": want}[r.Algorithm], Factorisations: map[string]float64{"balpa": 1}[r.Algorithm]}); float64(r.Iterations) != want || r.Epochs != want+extra || r.Counts != counts {
			t.Errorf("%s: %d iterations, %g epochs, %+v; want %g", r.Algorithm, r.Iterations, r.Epochs, r.Counts, want)
		}
		if math.Abs(float64(r.Objective)-c.Objective) > 1e-4 || math.Abs(float64(r.X[0])-c.Optimum[0]) > 1e-5 || len(doc.Problems[0].Reference.X) != c.N {
			t.Errorf("%s: objective %g at %v", r.Algorithm, r.Objective, r.X)
		}
	}
}

func TestCountsIgnoreOrderJobsAndThreads(t *testing.T) {
	t.Parallel()
	f := newFolder(t)
	for line, reordered := range map[string]string{
		"run --set n=300 --set cond=1 --seeds 2 -a balpa,pd3o,s-balpa":                       "run --set n=300 --set cond=1 --set norm=1e6,1e3 --seeds 2 -a S-BALPA -a pd3o,balpa -j 3",
		"run network --set norm=1 --set topology=random --seeds 1 -a s-balpa-dist,tpus,disa": "run network --set norm=1 --set topology=random --seeds 1 -a disa,tpus,s-balpa-dist -j 2",
	} {
		f.env = nil
		want := counts(f.json(0, line))
		f.env = []string{"PDBENCH_CACHE=" + t.TempDir(), "GOMAXPROCS=1"}
		if got := counts(f.json(0, reordered)); !maps.Equal(got, want) {
			t.Errorf("%v\nwant %v", got, want)
		}
	}
}

func TestTuningIsEqualAndOnAnotherSeed(t *testing.T) {
	doc := newFolder(t).json(0, "run --set n=100 --set norm=1e3 --set cond=100 --set steps=theory,tuned --seeds 1 -a balpa,afba")
	for i := 0; i < len(doc.Runs); i += 2 {
		theory, tuned := doc.Runs[i], doc.Runs[i+1]
		if tuned.Tuning.Trials != 24 || tuned.Tuning.Seed == tuned.Seed || tuned.Tuning.Epochs < tuned.Epochs ||
			tuned.Warnings != nil || tuned.Epochs >= theory.Epochs || tuned.Params["alpha"] == theory.Params["alpha"] {
			t.Errorf("%s: %g epochs against %g, %+v, %v", tuned.Label, tuned.Epochs, theory.Epochs, tuned.Tuning, tuned.Warnings)
		}
	}
}

func TestTuningIsNotRepeatedOnResume(t *testing.T) {
	t.Parallel()
	f := newFolder(t)
	const line = "run --set n=50 --set norm=1e3 --set cond=100 --set steps=tuned --seeds 2 -a balpa,afba --out out"
	first := f.json(0, line+" -j 2")
	if err := os.RemoveAll(f.path("out/runs")); err != nil {
		t.Fatal(err)
	}
	resumed, forced := f.json(0, line), f.json(0, line+" --force")
	for i, r := range first.Runs {
		// Only the seconds tell a search that was kept from one made again.
		if again := resumed.Runs[i]; again.Epochs != r.Epochs || !reflect.DeepEqual(again.Tuning, r.Tuning) {
			t.Errorf("resumed %+v, was %+v", again.Tuning, r.Tuning)
		}
		if anew := forced.Runs[i].Tuning; anew.Seconds == r.Tuning.Seconds || anew.Epochs != r.Tuning.Epochs {
			t.Errorf("forced %+v, was %+v", anew, r.Tuning)
		}
	}
}

func TestTheRunningAverageIsJudged(t *testing.T) {
	f, sum := newFolder(t), results.Float(0)
	const line = "run --set n=50 --set norm=1e3 --set cond=1 --seeds 1 --solutions --max-iterations "
	for _, k := range []string{"1", "2", "3"} {
		sum += f.json(0, line+k+" -a afba").Runs[0].X[0]
	}
	if got := f.json(0, line+"3 -a afba[iterate=average]").Runs[0].X[0]; math.Abs(float64(got-sum/3)) > 1e-15 {
		t.Errorf("%g, want %g", got, sum/3)
	}
}

func TestNetworkResults(t *testing.T) {
	t.Parallel()
	f := newFolder(t)
	f.write("s.yaml", "problems: {kind: network, agents: 6, n: 8, penalty_rows: 4, weight: [0.01, 50]}\nalgorithms: [balpa-dist, balpa]")
	doc := f.json(0, "run s.yaml")
	r, zero := doc.Runs[0], doc.Problems[1]
	if k := float64(r.Iterations); r.Status != results.Converged || r.Counts.Rounds != k || r.Counts.NumbersSent != k*12*8 || !(*r.Disagreement > 0 && *r.Disagreement < 1e-5) {
		t.Errorf("%+v", r)
	}
	if math.Abs(zero.SpectralGap-1.0/3) > 1e-9 || zero.Metric != results.Gap || !strings.Contains(zero.Notes[0], "start point") || doc.Runs[2].Status != results.Converged {
		t.Errorf("%+v, %s", zero, doc.Runs[2].Status)
	}
	if doc.Runs[1].Status != results.Unsupported {
		t.Error(doc.Runs[1].Status)
	}
}

func TestEverySuiteRunsOnRealData(t *testing.T) {
	t.Parallel()
	testenv.Data(t, "libsvm")
	for _, line := range []string{"norm --set n=50", "conditioning --set n=50", "stochastic --set n=50 --set norm=1e3", "network --set norm=1 --set topology=star", "tv -a afba --reference-effort 0.01", "ablation -a pdfp[boost=true]",
		"classification -a balpa", "mpc", "netlib --set path=" + testenv.Data(t, "programs/netlib") + "/sc50*",
		"compositional", "paper-network --set data=a6a,ijcnn1 --set loss=logistic", "maros-meszaros --set path=" + testenv.Data(t, "qps") + "/HS5*"} {
		for _, r := range newFolder(t).json(0, "run --seeds 1 --max-iterations 5 "+line).Runs {
			if r.Status != results.Budget && r.Status != results.Converged {
				t.Errorf("%s: %s is %s: %s", line, r.Label, r.Status, r.Message)
			}
		}
	}
}

func TestAlgorithmsReachRealOptima(t *testing.T) {
	t.Parallel()
	f := newFolder(t)
	f.write("s.yaml", fmt.Sprintf(`problems:
  - {kind: files, loss: {type: logistic, matrix: %q, scale: mean, ridge: 0.01}, penalty: {weight: 0.001}}`, testenv.Data(t, "libsvm/a9a.gz")))
	for _, r := range f.json(0, "run s.yaml").Runs {
		if math.Abs(float64(r.Objective)-0.3867409918) > 1e-6 {
			t.Errorf("%s: %s at %v", r.Label, r.Status, r.Objective)
		}
	}
}
