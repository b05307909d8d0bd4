package properties

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/scaling"
	"github.com/pdbench/pdbench/internal/plugin/guest"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/shell"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/system/shm"
	"github.com/pdbench/pdbench/internal/testkit/seeded"
)

var (
	accelerators = []string{shell.None, shell.Average, shell.Halpern, shell.Anderson, shell.Hybrid}
	// L-ADMM says nothing of what it keeps, and so is started again before each step.
	inTheShell = []string{"balpa", "pd3o", "pdfp", "afba", "condatvu", "pdhg", "ladmm"}
)

// drawHelped draws any options for the method, on a problem in any of its forms.
func drawHelped(t *rapid.T, name string, from ...*shape) setup {
	d := guest.Describe(method(name))
	s := drawSample(t, family{form: oneOf(t, "form", host.Forms(d)...), shape: oneOf(t, "shape", from...), varied: true})
	return setup{sample: s, start: s.drawStart(t), method: d, trust: host.TrustAll, help: host.Help{
		Scale: oneOf(t, "scale", append(scales, scaling.None)...), Accelerate: oneOf(t, "accelerate", accelerators...),
		Reweight: oneOf(t, "reweight", false, true), Diagonal: d.GetDiagonalSteps() && oneOf(t, "diagonal", false, true)}}
}

func stepsOf(t *rapid.T, client host.Client, u setup, count int) ([][]float64, wire.Tally) {
	var store shm.Store
	defer store.Close()
	run, err := begin(context.Background(), client, &store, u)
	if err != nil || run.reply.GetDeclined() != "" {
		t.Fatal(err, run.reply.GetDeclined())
	}
	states, err := run.steps(count)
	if err != nil {
		t.Fatal(err)
	}
	return states, run.tally
}

func TestASaddlePointStaysFixedUnderEveryOption(t *testing.T) {
	for _, name := range inTheShell {
		t.Run(name, func(t *testing.T) {
			client := inProcess(t, name)
			seeded.Check(t, func(t *rapid.T) {
				u := drawHelped(t, name, shapes...)
				u.start = u.star
				states, _ := stepsOf(t, client, u, 100)
				for k, w := range states {
					if off := u.offBy(w); !(off < 1e-6) {
						t.Logf("off by %g after %d steps with %+v on\n%v", off, k+1, u.help, u.sample)
						t.Fatal("it has left the saddle point")
					}
				}
			})
		})
	}
}

func TestEveryOptionConverges(t *testing.T) {
	for _, name := range inTheShell {
		t.Run(name, func(t *testing.T) {
			client := inProcess(t, name)
			seeded.Check(t, func(t *rapid.T) {
				u := drawHelped(t, name, balanced)
				states, _ := stepsOf(t, client, u, 1500)
				if off := u.offBy(states[len(states)-1]); !(off < 1e-4) {
					t.Logf("off by %g with %+v on\n%v", off, u.help, u.sample)
					t.Fatal("it has not converged")
				}
			})
		})
	}
}

// The host drives a plugin that was built with another version of the shell, as it does every Python plugin.
func TestTheHostsShellTakesThePluginsOwnSteps(t *testing.T) {
	for _, name := range []string{"afba", "ladmm"} {
		client := inProcess(t, name)
		seeded.Check(t, func(t *rapid.T) {
			u := drawHelped(t, name, shapes...)
			own, ownTally := stepsOf(t, client, u, 40)
			u.method.ShellVersion = 0
			driven, tally := stepsOf(t, client, u, 40)
			if !slices.EqualFunc(own, driven, slices.Equal) || !slices.Equal(ownTally[wire.Epochs:], tally[wire.Epochs:]) {
				t.Fatalf("%v\nwith the counts %v, but in the plugin\n%v\nwith %v", driven[39], tally, own[39], ownTally)
			}
		})
	}
}

// A Gauge must give what Distance does, and carried vectors what a new start does. Without mixing, rounding stays small.
func TestWhatAMethodCarriesChangesOnlyItsCost(t *testing.T) {
	for _, name := range inTheShell[:5] {
		carrying, restarted := inProcess(t, name), inProcess(t, name+" carrying nothing")
		seeded.Check(t, func(t *rapid.T) {
			u := drawHelped(t, name, balanced)
			u.help.Accelerate, u.help.Reweight = oneOf(t, "scheme", shell.Halpern, shell.Average), false
			u.Losses[0].Kind = problem.Squares // PD3O's carried gradient is a new one's only where it is affine
			got, tally := stepsOf(t, carrying, u, 12)
			want, wantTally := stepsOf(t, restarted, u, 12)
			if off := largest(minus(got[11][:u.N], want[11][:u.N])); !(off < 1e-6) || tally[wire.Products] >= wantTally[wire.Products] {
				t.Fatalf("%s is off by %g, with %g products against %g", name, off, tally[wire.Products], wantTally[wire.Products])
			}
			if factors := wantTally[wire.DualFactors]; factors > 1 {
				t.Fatalf("%s factorised %g times with the same steps", name, factors)
			}
		})
	}
}

// A rotation is nonexpansive, and the slowest kind of map for Halpern's iteration: the bound is all but met.
func TestHalpernsResidualMeetsItsBound(t *testing.T) {
	const steps = 200
	closest := 0.0
	for angle := 0.001; angle < math.Pi; angle *= 1.1 {
		for _, rho := range []float64{1, 1.5, 2} {
			sin, cos := math.Sincos(angle)
			anchor, z := []float64{1, 0}, []float64{1, 0}
			for k := 1; k <= steps; k++ { // T = I + (rotation − I)/ρ
				move := []float64{(cos*z[0] - sin*z[1] - z[0]) / rho, (sin*z[0] + cos*z[1] - z[1]) / rho}
				share := norm(move) / (2 / (rho * float64(k)))
				if share > 1+1e-9 {
					t.Fatalf("at step %d, with the angle %g and ρ = %g, the residual is %g of its bound", k, angle, rho, share)
				}
				if k == steps {
					closest = max(closest, share)
				}
				shell.Anchor([][]float64{sum(1.0, z, 1.0, move)}, z, anchor, rho, k)
			}
		}
	}
	if closest < 0.95 {
		t.Errorf("the residual reaches only %g of its bound, so the test is too kind", closest)
	}
}

func TestAHiddenHistoryIsDeclined(t *testing.T) {
	const late = "afba changing its steps late"
	for _, name := range []string{"acv", "adapdm", "admm", "balpa-plus", "malitsky-pock", "spdhg", late} {
		client, d := inProcess(t, name), guest.Describe(method(name))
		var store shm.Store
		defer store.Close()
		p := longChain()
		layout, _ := p.Layout(d.GetForms()[0])
		u := setup{sample: &sample{Problem: p, form: d.GetForms()[0], layout: layout}, start: make([]float64, layout.Primal+layout.Dual), method: d}
		for _, help := range []host.Help{{Accelerate: shell.Halpern}, {Scale: scaling.Auto}} {
			u.help = help
			run, err := begin(t.Context(), client, &store, u)
			if declined := strings.Contains(run.reply.GetDeclined(), "history of its own"); err != nil || declined != help.Moves() {
				t.Errorf("%s with %+v: %q, %v", name, help, run.reply.GetDeclined(), err)
			}
		}
	}
}

func TestVerifyPassesTheShellsOptions(t *testing.T) {
	for name, settings := range map[string][]string{
		"balpa": {"boost=true"}, "pd3o": {"boost=true"}, "afba": {"accelerate=average", "scale=ruiz"}, "admm": {"scale=auto"},
	} {
		t.Run(fmt.Sprint(name, settings), func(t *testing.T) { mustPass(t, Options{Command: commandOf(name), Checks: 60, Seed: 1, Set: settings}) })
	}
	mustPass(t, Options{Command: commandOf("balpa"), Checks: 60, Seed: 1, Set: []string{"diagonal=true"}})
}
