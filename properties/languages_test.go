package properties

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/internal/author/matlab"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/plugin/bridge"
	"github.com/pdbench/pdbench/internal/plugin/guest"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/system/shm"
	"github.com/pdbench/pdbench/internal/testkit/golden"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

// commandFor returns the command that serves a .py or a .m file.
func commandFor(t *testing.T, file string) []string {
	dir, _ := os.Getwd()
	if filepath.Ext(file) == ".m" {
		t.Setenv("PDBENCH_MATLAB", testenv.Tool(t, "octave-cli", "octave"))
		return commandOf(filepath.Join(dir, file))
	}
	python := testenv.Python(t, "numpy, scipy, grpc")
	t.Setenv("PYTHONPATH", filepath.Join(dir, "..", "framework", "python"))
	t.Setenv("PYTHONDONTWRITEBYTECODE", "1")
	return []string{python, filepath.Join(dir, file)}
}

func pluginOf(t *testing.T, file string) host.Client { return asProcess(t, commandFor(t, file)...) }

func serveMatlab(file string) {
	scratch := os.Getenv("PLUGIN_UNIX_SOCKET_DIR")
	cmd, err := matlab.Command(os.Getenv("PDBENCH_MATLAB"), file, scratch)
	if err != nil {
		log.Fatal(err)
	}
	b, err := bridge.Open(cmd, scratch, filepath.Base(file))
	if err != nil {
		log.Fatal(err)
	}
	m, err := b.Method()
	if err != nil {
		log.Fatal(err)
	}
	guest.Serve(m)
}

// languageCase is a run that must go alike in every language.
type languageCase struct {
	name     string
	problem  *problem.Problem
	form     string
	gradient *pb.Gradient
	solver   string
}

var everyEstimator = []*pb.Gradient{
	{Kind: "sgd", Schedule: "sqrt", Batch: 2, Seed: 7}, {Kind: "sgd", Schedule: "strong", Mu: 0.5, Batch: 2, Seed: 7},
	{Kind: "sgd", Schedule: "horizon", Horizon: 25, Batch: 2, Seed: 7}, {Kind: "saga", Batch: 2, Seed: 7},
	{Kind: "saga", Reshuffle: true, Batch: 2, Seed: 7}, {Kind: "lsvrg", Batch: 2, Seed: 7},
}

// languageCases is the one table.
func languageCases(t *testing.T) (cases []languageCase) {
	for _, g := range everyEstimator {
		for _, kind := range []string{problem.Squares, problem.Logistic, problem.Huber} {
			p := golden.Lasso(t).Problem
			loss, sparse := p.Losses[0], linalg.NewSparse(p.N)
			for i := range loss.Target {
				sparse.AddRow(loss.A, i, 1)
			}
			loss.A, loss.Kind, loss.Delta, loss.Ridge = sparse, kind, 0.5, 0.1
			cases = append(cases, languageCase{kind + " " + g.String(), p, problem.Lifted, g, "auto"})
		}
		network := golden.Network(t).Problem
		for _, agent := range network.Agents {
			agent.Losses[0].Blocks = 3
		}
		cases = append(cases, languageCase{"network " + g.String(), network, problem.Lifted, g, "auto"})
	}
	for _, p := range everyPenalty(t) {
		for _, form := range []string{problem.Lifted, problem.Direct} {
			cases = append(cases, languageCase{p.Penalty.Kind + ", " + form, p, form, fullGradient, "auto"})
		}
	}
	for _, solver := range []string{"cholesky", "cg"} {
		cases = append(cases, languageCase{solver, golden.Lasso(t).Problem, problem.Lifted, fullGradient, solver},
			languageCase{"network, " + solver, golden.Network(t).Problem, problem.Lifted, fullGradient, solver})
	}
	return cases
}

// outcome returns the state and the counts after some steps, and that state's squared norm.
func (c languageCase) outcome(t *testing.T, client host.Client) []float64 {
	const steps = 25
	x, lambda, tally := iterate(t, client, c.problem, c.form, c.gradient, steps, func(r *pb.StartRequest) {
		r.Params, r.Solver, r.SolverTol = map[string]float64{"gamma": 0.7}, c.solver, 1e-13
	}).At(steps - 1)
	if c.solver == "cg" { // rounding may end its passes one apart, but Cholesky would take two products in a step
		tally[wire.Products] = min(tally[wire.Products], 4*steps)
	}
	state := slices.Concat(x, lambda)
	counts := slices.Clone(tally[wire.Epochs:])
	reply, err := client.Measure(t.Context(), &pb.MeasureRequest{Differences: shm.Bytes(state)})
	if err != nil {
		t.Fatal(err)
	}
	return slices.Concat(state, counts, shm.Numbers[float64](reply.GetDistances()))
}

// The Python SDK is written apart from Go's, so each is the other's oracle. Matlab has Go's oracles, and tests the bridge.
func TestThreeLanguagesTakeTheSameStepsWithTheSameCounts(t *testing.T) {
	for _, plugin := range []struct{ file, twin string }{
		{"../framework/python/balpa.py", "balpa"}, {"../framework/matlab/balpa.m", "balpa"}, {"testdata/balpa_dist.py", "balpa-dist"},
	} {
		t.Run(filepath.Base(plugin.file), func(t *testing.T) {
			other, native := pluginOf(t, plugin.file), inProcess(t, plugin.twin)
			for _, c := range languageCases(t) {
				if (c.problem.Mixing != nil) != method(plugin.twin).Network {
					continue
				}
				if got, want := c.outcome(t, other), c.outcome(t, native); !(largest(minus(got, want)) < 1e-10*(1+largest(want))) {
					t.Errorf("%s:\n%v\nwant\n%v", c.name, got, want)
				}
			}
		})
	}
}

func TestOtherLanguagesMatchAnIndependentImplementation(t *testing.T) {
	for _, file := range []string{"../framework/python/balpa.py", "../framework/matlab/balpa.m"} {
		t.Run(filepath.Base(file), func(t *testing.T) { matchGolden(t, pluginOf(t, file), golden.Lasso(t), "balpa", fullGradient) })
	}
}

func TestDeclarationsAreTestedInEveryLanguage(t *testing.T) {
	for _, file := range []string{"testdata/declared.py", "testdata/declared.m"} {
		for _, name := range []string{"lyapunov", "decrease", "twin"} {
			t.Run(fmt.Sprint(filepath.Base(file), " ", name), func(t *testing.T) {
				for overstated, want := range map[string]Outcome{"": Holds, "1": Fails} {
					report, err := Examine(t.Context(), Options{Command: commandFor(t, file), Env: []string{"OVERSTATED=" + overstated},
						Only: name, Checks: map[Outcome]int{Holds: 5, Fails: 100}[want], Seed: 1, FailFast: true})
					if err != nil || report.Verdicts[0].Outcome != want || strings.Contains(report.Verdicts[0].Detail, "rpc error") {
						t.Errorf("overstated %q: %v: %+v", overstated, err, report.Verdicts)
					}
				}
			})
		}
	}
}

// To refute a rate takes 2¹⁸ steps, which only Go does quickly. The check sees nothing of the language but this description.
func TestRatesAndRangesAreDescribedInEveryLanguage(t *testing.T) {
	for _, file := range []string{"testdata/declared.py", "testdata/declared.m"} {
		t.Run(filepath.Base(file), func(t *testing.T) {
			t.Setenv("OVERSTATED", "1")
			d, err := pluginOf(t, file).Describe(t.Context(), &pb.DescribeRequest{})
			if err != nil {
				t.Fatal(err)
			}
			rate, ranges := d.GetRate(), d.GetRanges()
			if rate.GetPower() != 3 || !rate.GetAveraged() || rate.GetOfDistance() {
				t.Errorf("the rate is %v", rate)
			}
			if len(ranges) != 1 || ranges[0].GetName() != "share" || ranges[0].GetLow() != 0.1 || ranges[0].GetHigh() != 1 {
				t.Errorf("the ranges are %v", ranges)
			}
		})
	}
}

// everyPenalty returns the golden lasso, by its Gram matrix, with each kind of penalty on x itself.
func everyPenalty(t *testing.T) (problems []*problem.Problem) {
	weights, bounds := []float64{1, 2, 0, 1, 3, 1}, linalg.Fill(6, 0.2)
	for _, r := range []prox.Penalty{{Kind: prox.L1, Weights: weights}, {Kind: prox.ElasticNet, Shape: 2}, {Kind: prox.Huber, Shape: 0.1},
		{Kind: prox.Hinge}, {Kind: prox.Box, Lower: linalg.Fill(6, -0.3), Upper: bounds}, {Kind: prox.L2},
		{Kind: prox.L2, Starts: []int32{0, 2, 6}, Members: []int32{1, 4, 0, 2, 3, 5}, Weights: weights[:2]}, {Kind: prox.LInf},
		{Kind: prox.Simplex, Shape: 1}, {Kind: prox.L1Ball, Shape: 1}, {Kind: prox.L2Ball, Shape: 0.5}, {Kind: prox.Nuclear, Shape: 2}} {
		p := golden.Lasso(t).Problem
		r.Size, r.Weight = p.N, 0.7
		p.B, p.Penalty, p.Losses[0].Quadratic = linalg.Identity(p.N), &r, problem.Gram(p.Losses[0].A, p.Losses[0].Target)
		problems = append(problems, p)
	}
	return problems
}
