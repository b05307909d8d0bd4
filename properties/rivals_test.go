package properties

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os/exec"
	"slices"
	"testing"

	"github.com/pdbench/pdbench/internal/model/graph"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/plugin/gradient"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/testkit/golden"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

const rivalSteps, rivalSeed = 50, 7

func nested(a linalg.Matrix) [][]float64 {
	dense := linalg.ToDense(a)
	return slices.Collect(slices.Chunk(dense.Data, dense.Cols))
}

// inNumpy returns the iterates of testdata/rivals.py.
func inNumpy(t *testing.T, name string, p *problem.Problem, params map[string]float64) (iterates [][]float64) {
	var losses []any
	for _, l := range p.Losses {
		losses = append(losses, map[string]any{"kind": l.Kind, "a": nested(l.A), "target": l.Target, "scale": l.Scale, "ridge": l.Ridge})
	}
	given := map[string]any{"name": name, "params": params, "steps": rivalSteps, "seed": rivalSeed, "losses": losses, "weight": p.Parts()[0].Penalty.Weight}
	if p.Mixing == nil {
		given["k"], given["rhs"] = nested(linalg.Stack(p.D, p.B)), p.RHS
	} else {
		given["mixing"] = nested(p.Mixing)
	}
	input, _ := json.Marshal(given)
	python := exec.Command(testenv.Python(t, "numpy"), "testdata/rivals.py")
	var stderr bytes.Buffer
	python.Stdin, python.Stderr = bytes.NewReader(input), &stderr
	out, err := python.Output()
	if err != nil || json.Unmarshal(out, &iterates) != nil || len(iterates) != rivalSteps {
		t.Fatal(err, &stderr)
	}
	return iterates
}

func matchNumpy(t *testing.T, name, served, form string, p *problem.Problem, params map[string]float64) {
	t.Run(fmt.Sprint(name, " ", p.Losses[0].Kind, " ", params), func(t *testing.T) {
		want := inNumpy(t, name, p, params)
		batch := iterate(t, inProcess(t, served), p, form, &pb.Gradient{Kind: gradient.Full, Seed: rivalSeed}, rivalSteps,
			func(r *pb.StartRequest) { r.Params = params })
		for k := range want {
			x, lambda, _ := batch.At(k)
			if off := largest(minus(slices.Concat(x, lambda)[:len(want[k])], want[k])); !(off < 1e-10) {
				t.Fatalf("iterate %d is off by %g", k+1, off)
			}
		}
		if largest(minus(want[10], want[20])) < 1e-9 {
			t.Error("it has stopped moving too soon to show anything")
		}
	})
}

func asLogistic(p *problem.Problem) *problem.Problem {
	for _, l := range p.Losses {
		l.Kind, l.Quadratic, l.Ridge = problem.Logistic, nil, 0.05
		for i, v := range l.Target {
			l.Target[i] = math.Copysign(1, v)
		}
	}
	return p
}

func TestRivalsMatchTheirFormulasInNumpy(t *testing.T) {
	// The second settings reach what the defaults do not within so few steps, such as a new ρ.
	for name, other := range map[string]map[string]float64{
		"adapdm": {"t": 0.1}, "malitsky-pock": {"t": 3}, "acv": {"check": 4}, "spdhg": {"blocks": 2}, "admm": {"rho": 0.002, "interval": 5},
	} {
		for _, params := range []map[string]float64{{}, other} {
			matchNumpy(t, name, name, problem.Stacked, golden.Lasso(t).Problem, params)
			if name != "spdhg" && name != "admm" {
				matchNumpy(t, name, name, problem.Stacked, asLogistic(golden.Lasso(t).Problem), params)
			}
		}
	}
}

// sparseNetwork is the golden network's data with weight·‖x‖₁ at each agent, on a ring, whose mixing matrix has a negative eigenvalue.
func sparseNetwork(t *testing.T) *problem.Problem {
	agents := golden.Network(t).Agents
	for _, a := range agents {
		a.B, a.Penalty = linalg.Identity(a.N), &prox.Penalty{Kind: prox.L1, Size: a.N, Weight: 0.05}
	}
	mixing, _ := graph.Metropolis(len(agents), graph.Edges("ring", len(agents), nil))
	return problem.Pool(agents, mixing)
}

// This is what makes the two aliases: in the direct form PD3O and Condat–Vũ on the consensus constraint give their iterates.
func TestNIDSAndPGEXTRAAreKnownIterations(t *testing.T) {
	for alias, served := range map[string]string{"nids": "tpus", "pg-extra": "tripd-dist"} {
		matchNumpy(t, alias, served, problem.Direct, sparseNetwork(t), map[string]float64{})
		matchNumpy(t, alias, served, problem.Direct, asLogistic(sparseNetwork(t)), map[string]float64{})
	}
}

// With a large constant in f, the values in the line search's test are rounding long before x has settled.
func TestTheLineSearchOutlastsTheRoundingOfValues(t *testing.T) {
	c := golden.Lasso(t)
	l := c.Losses[0]
	l.Quadratic = problem.Gram(l.A, l.Target)
	l.Quadratic.Constant += 1e9
	x, _, _ := iterate(t, inProcess(t, "malitsky-pock"), c.Problem, problem.Stacked, fullGradient, 5000, nil).At(4999)
	if off := largest(minus(x, c.Optimum)); !(off < 1e-8) {
		t.Errorf("it stalls %g from the solution", off)
	}
}
