package properties

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/plugin/guest"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/system/shm"
	"github.com/pdbench/pdbench/internal/testkit/golden"
)

// oracleProbe calls other oracles in each step, and leaves their answers in the state. testdata/probe.py and probe.m are its twins.
type oracleProbe struct {
	algorithm.Problem
	algorithm.State
	k      int
	number float64
}

const probeSteps = 8

func (o *oracleProbe) Watch() map[string]*float64 { return map[string]*float64{"number": &o.number} }

func (o *oracleProbe) Report() algorithm.State {
	return algorithm.State{X: floats.ScaleTo(make([]float64, len(o.X)), 2, o.X), Lambda: o.Lambda}
}

func (o *oracleProbe) Lyapunov(star algorithm.Saddle) float64 {
	return star.PrimalGap(o.X) + 3*star.DualGap(o.Lambda) + floats.Dot(star.Offset.X, star.Offset.X)
}

func each(v []float64, f func(i int, entry float64) float64) []float64 {
	out := make([]float64, len(v))
	for i, entry := range v {
		out[i] = f(i, entry)
	}
	return out
}

// refactor factorises twice, so that the answer comes from a renewed factor.
func refactor(system algorithm.System, shift, weights []float64) {
	squares := each(shift, func(_ int, v float64) float64 { return v * v })
	inverses := each(weights, func(_ int, v float64) float64 { return 1 / v })
	if system.Factor(shift, weights) != nil || system.Factor(squares, inverses) != nil {
		panic("a positive definite system was refused")
	}
}

func (o *oracleProbe) Step() {
	p, x, lambda := o.Problem, o.X, o.Lambda
	blocks, diagonal := p.(algorithm.Blocks), p.(algorithm.Diagonal)
	u := each(x, func(i int, _ float64) float64 { return math.Sin(float64(i + o.k)) })
	v := each(lambda, func(i int, _ float64) float64 { return math.Cos(float64(i + o.k)) })
	raise := func(_ int, entry float64) float64 { return 1.5 + entry }
	s, t := each(u, raise), each(v, raise)
	diagonal.PoolSteps(s, t)
	switch o.k {
	case 0:
		o.number = p.(algorithm.Values).Value(u) + p.Constants().Mu
		if blocks.BlockCount() > 1 {
			blocks.BlockGradient(x, u, 1)
		}
	case 1:
		o.number = p.(algorithm.Values).ValueAndGradient(x, u)
	case 2:
		o.number = p.(algorithm.Random).Uniform()
		if blocks.BlockCount() > 1 {
			o.number += blocks.BlockL(blocks.BlockCount() - 1)
		}
		diagonal.DiagonalProx(x, u, s)
		diagonal.DiagonalDualProx(lambda, v, t)
	case 3:
		rows, columns := diagonal.AbsSums()
		copy(lambda, rows)
		copy(x, columns)
		p.(algorithm.Meter).AddWork(17)
	case 4:
		o.probeRows(u)
	case 5:
		system := diagonal.DualSystem()
		refactor(system, t, s)
		copy(lambda, v)
		system.Solve(lambda)
		lossProx, _ := p.LossProx(0.3)
		lossProx(x, u)
	case 6:
		scaled, scales := p.Equilibrate()
		scaled.K(lambda, u)
		scaled.DualProx(lambda, lambda, 2)
		floats.Add(lambda, scales.Lambda)
		scaled.KT(x, v)
		scaled.(algorithm.Diagonal).DiagonalProx(u, u, s)
		floats.Add(x, floats.AddTo(u, u, scales.X))
	default:
		if quadratic := p.(algorithm.Quadratic); p.Constants().Quadratic {
			system := diagonal.PrimalSystem()
			refactor(system, s, t)
			quadratic.Hessian(x, u)
			floats.Add(x, quadratic.Linear())
			floats.Add(x, quadratic.Linear())
			system.Solve(x)
		}
	}
	o.k++
}

func (o *oracleProbe) probeRows(u []float64) {
	for _, block := range o.Problem.(algorithm.Blocks).RowBlocks(3) {
		own := make([]float64, len(block.Rows()))
		block.K(own, u)
		block.DualProx(own, own, block.NormK2())
		for k, row := range block.Rows() {
			o.Lambda[row] = own[k]
		}
	}
	copy(o.X, u)
	for _, block := range o.Problem.(algorithm.Blocks).RowBlocks(2) {
		block.AddKT(o.X, each(make([]float64, len(block.Rows())), func(k int, _ float64) float64 { return o.Lambda[block.Rows()[k]] }))
	}
}

// probed returns, for each step, the reported point, the watched number, the gaps and the totals other than time.
func probed(t *testing.T, client host.Client, p *problem.Problem, form string) (records [][]float64) {
	var store shm.Store
	defer store.Close()
	layout, _ := p.Layout(form)
	method, _ := client.Describe(t.Context(), &pb.DescribeRequest{})
	method.Needs = []string{wire.NeedBlocks, wire.NeedConvexity}
	if p.Losses[0].A == nil {
		method.Needs = nil
	}
	run, err := begin(t.Context(), client, &store, setup{sample: &sample{Problem: p, form: form, layout: layout},
		start: make([]float64, layout.Primal+layout.Dual), method: method})
	if err != nil {
		t.Fatal(err)
	}
	saddle := each(make([]float64, layout.Primal+layout.Dual), func(i int, _ float64) float64 { return 2 + math.Cos(float64(3*i)) })
	batch, err := run.client.Steps(t.Context(), layout, &pb.StepRequest{Count: probeSteps, WholePrimal: true, Dual: true, Saddle: shm.Bytes(saddle)})
	if err != nil {
		t.Fatal(err)
	}
	for k := range probeSteps {
		x, lambda, tally := batch.At(k)
		if p.Losses[0].Kind != problem.Squares && k >= 5 { // rounding decides where an iterated prox ends
			tally[wire.Epochs], tally[wire.Gradients] = 0, 0
		}
		gaps := 0.0
		if k == 2 { // where proxes have returned the state
			gaps = math.Asinh(batch.Theory[2*k])
		}
		records = append(records, slices.Concat(x, lambda, batch.Watched(k), []float64{gaps}, tally[wire.Epochs:]))
	}
	return records
}

// longChain has sparse systems that are large enough for a sparse factor.
func longChain() *problem.Problem {
	const n = 150
	loss := &problem.Loss{Kind: problem.Squares, A: linalg.Identity(n), Target: each(make([]float64, n), func(i int, _ float64) float64 { return float64(i % 7) }),
		Scale: 2, Blocks: 3}
	return &problem.Problem{N: n, Losses: []*problem.Loss{loss}, B: linalg.Difference(n, 2).Slice(0, 120), Penalty: &prox.Penalty{Kind: prox.L1, Size: 120, Weight: 0.3}}
}

func TestEveryOracleHasTheSameAnswerAndCountInEveryLanguage(t *testing.T) {
	for _, file := range []string{"probe.py", "probe.m"} {
		t.Run(file, func(t *testing.T) { compareOracles(t, pluginOf(t, "testdata/"+file)) })
	}
}

func compareOracles(t *testing.T, other host.Client) {
	server := guest.New(algorithm.Method{Name: "probe", Needs: []algorithm.Need{algorithm.NeedBlocks, algorithm.NeedConvexity},
		Start: func(p algorithm.Problem, _ algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
			return &oracleProbe{Problem: p, State: w}, nil
		}})
	defer server.Close()
	compare := func(name string, p *problem.Problem) {
		for _, form := range problem.Forms {
			if _, err := p.Layout(form); err != nil {
				continue
			}
			got, want := probed(t, other, p, form), probed(t, host.InProcess(server), p, form)
			for k := range want {
				if off := largest(minus(got[k], want[k])); !(off < 1e-9) {
					t.Errorf("%s, %s, step %d is off by %g:\n%.4g\nwant\n%.4g", name, form, k, off, got[k], want[k])
					break
				}
			}
		}
	}
	compare("a long chain", longChain())
	for _, kind := range []string{problem.Squares, problem.Logistic, problem.Huber} {
		p := golden.Lasso(t).Problem
		p.Losses[0].Kind, p.Losses[0].Delta, p.Losses[0].Ridge = kind, 0.5, 0.1
		if kind == problem.Logistic {
			asLogistic(p)
		}
		compare(kind, p)
		p.B, p.Penalty, p.D, p.RHS = nil, nil, nil, nil
		compare(kind+" alone", p)
	}
	for i, p := range everyPenalty(t) {
		compare(fmt.Sprint(p.Penalty.Kind, i), p)
	}
}
