package properties

import (
	"math"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/model/measure"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/model/reference"
	"github.com/pdbench/pdbench/internal/numeric/operator"
	"github.com/pdbench/pdbench/internal/plugin/gradient"
	"github.com/pdbench/pdbench/internal/plugin/guest"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/oracle"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/run/builtin"
	"github.com/pdbench/pdbench/internal/system/shm"
	"github.com/pdbench/pdbench/internal/testkit/scenes"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

var tinyImage = operator.Shape{Height: 5, Width: 6}

// someScenes takes every so many, from a start that moves the choice.
func someScenes(shape operator.Shape, every, first int) (some []scenes.Scene) {
	for k, scene := range scenes.All(shape) {
		if k%every == first%every {
			some = append(some, scene)
		}
	}
	return some
}

// stepOn returns x and the totals after some steps, or nil if the method does not take the problem.
func stepOn(t *testing.T, client host.Client, d *pb.Description, p *problem.Problem, form string, help host.Help, steps int) ([]float64, wire.Tally) {
	var store shm.Store
	defer store.Close()
	offer, err := host.NewOffer(p, &store)
	if _, unsuited := p.Layout(form); err != nil || unsuited != nil || offer.Lacks(d.GetNeeds()) != nil {
		return nil, wire.Tally{}
	}
	job, err := offer.For(d).Job(d, form, fullGradient, false, help)
	if err != nil {
		t.Fatal(err)
	}
	job.Trust = host.TrustCarriers
	client, reply, err := client.Begin(t.Context(), job)
	if err != nil || reply.GetDeclined() != "" {
		t.Fatal(err, reply.GetDeclined())
	}
	batch, err := client.Steps(t.Context(), job.Layout, &pb.StepRequest{Count: int64(steps)})
	if err != nil {
		t.Fatal(err)
	}
	x, _, tally := batch.At(steps - 1)
	return slices.Clone(x), *tally
}

// The stored matrices go through Cholesky and sweeps, and the operators through transforms and conjugate gradients.
func TestOperatorsGiveTheIteratesOfTheirMatrices(t *testing.T) {
	for k, name := range []string{"balpa", "pd3o", "pdfp", "afba", "condatvu", "ladmm", "adapdm", "malitsky-pock", "admm"} {
		client := inProcess(t, name)
		d, _ := client.Describe(t.Context(), nil)
		for _, scene := range someScenes(tinyImage, 7, k) {
			for _, form := range host.Forms(d) {
				p := scene.Problem()
				got, _ := stepOn(t, client, d, p, form, host.Help{}, 10)
				want, _ := stepOn(t, client, d, p.Explicit(), form, host.Help{}, 10)
				// The two bounds on ‖K‖ and on L each have a width of 1e-3.
				if off := largest(minus(got, want)); !(off < 5e-3) {
					t.Errorf("%s in the %s form on %v is off by %g", name, form, scene, off)
				}
			}
		}
	}
}

func TestEveryMethodSolvesSumsOfTermsInEveryForm(t *testing.T) {
	testenv.Long(t)
	for k, m := range builtin.Methods() {
		if m.Network {
			continue
		}
		t.Run(m.Name, func(t *testing.T) {
			t.Parallel()
			client, d := inProcess(t, m.Name), guest.Describe(m)
			helps := []host.Help{{}}
			if slices.Contains([]string{"balpa", "pd3o", "pdfp", "afba", "condatvu", "pdhg"}, m.Name) {
				helps = append(helps, host.Boost(d))
			}
			for _, scene := range someScenes(tinyImage, 19, 5*k) {
				p := scene.Problem()
				sizes := measure.NewSizes(p)
				exact, _ := reference.Solve(t.Context(), sizes, reference.Options{})
				for _, form := range host.Forms(d) {
					for _, help := range helps {
						gap := math.Inf(1)
						for steps := 300; steps < 1e5 && gap > 1e-3; steps *= 4 {
							x, _ := stepOn(t, client, d, p, form, help, steps)
							gap = 0
							if x != nil {
								gap = max(math.Abs(p.Objective(x)/exact.Objective-1), sizes.Violation(prox.Must(p.Penalty), x, 1).Share)
							}
						}
						if !(gap <= 1e-3) {
							t.Errorf("the %s form with %+v ends at the gap %.1e on %v", form, help, gap, scene)
						}
					}
				}
			}
		})
	}
}

func TestEveryOracleOnImagesHasTheSameAnswerInPython(t *testing.T) {
	python := pluginOf(t, "testdata/probe.py")
	method := algorithm.Method{Name: "probe", Start: func(p algorithm.Problem, _ algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
		return &oracleProbe{Problem: p, State: w}, nil
	}}
	server := guest.New(method)
	defer server.Close()
	for _, scene := range someScenes(tinyImage, 2, 0) {
		for _, form := range []string{problem.Lifted, problem.Stacked, problem.Split, problem.Mixed} {
			got, want := probed(t, python, scene.Problem(), form), probed(t, host.InProcess(server), scene.Problem(), form)
			for k := range want {
				counts := len(want[k]) - wire.TallyLength + wire.Epochs
				answer, tally := minus(got[k][:counts], want[k][:counts]), minus(got[k][counts:], want[k][counts:])
				// Rounding can end conjugate gradients a pass or two apart.
				if !(largest(answer) < 1e-6*(1+largest(want[k][:counts])) && largest(tally) <= 1e-9+0.15*largest(want[k][counts:])*float64(k/5)) {
					t.Errorf("%v, %s, step %d is off by %g, and its counts are\n%.4g\nwant\n%.4g", scene, form, k, largest(answer), got[k][counts:], want[k][counts:])
					break
				}
			}
		}
	}
}

// The image is large enough to be shared among threads.
func TestAStepOnAnImageAllocatesNothing(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // a collection would empty the pools of scratch space
	for _, m := range builtin.Methods() {
		if !slices.Contains([]string{"balpa", "pd3o", "pdfp", "afba", "condatvu"}, m.Name) {
			continue
		}
		for k, name := range scenes.Operators {
			scene := scenes.Scene{Operator: name, Fit: "loss", Set: "box", Shape: operator.Shape{Height: 200, Width: 180}, Unit: 1, Worth: 1}
			if name == "blur" {
				scene.Fit = prox.KL
			}
			form, _ := scene.Problem().In(problem.Lifted)
			if k%2 == 1 && slices.Contains(m.Forms, algorithm.Mixed) {
				form, _ = scene.Problem().In(problem.Mixed)
			}
			stepper := startBare(t, m, form)
			count := math.Inf(1)
			for try := 0; try < 10 && count > 0; try++ { // each thread fills a pool of its own, whenever it first takes a piece
				count = testing.AllocsPerRun(4, stepper.Step)
			}
			if count > 0 {
				t.Errorf("%s allocates %v times in a step on %v", m.Name, count, scene)
			}
		}
	}
}

func startBare(t *testing.T, m algorithm.Method, form problem.Form) algorithm.Stepper {
	estimator, _ := gradient.New(form.Losses[0], form.N, gradient.Full, 1, nil)
	o, _ := oracle.New(form, &oracle.Run{Estimator: estimator, Solver: "auto", SolverTol: 1e-2})
	params := algorithm.Params{"alpha": 1e-4, "beta": 1e-4, "gamma": 1}
	stepper, err := m.Start(o, params, algorithm.State{X: make([]float64, form.Primal), Lambda: make([]float64, form.Dual)})
	if err != nil {
		t.Fatal(err)
	}
	return stepper
}
