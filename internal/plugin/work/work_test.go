package work

import (
	"testing"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/wire"
)

// denoising has 100 variables, A = I, and a B of 99 rows and 198 entries. Its systems are diagonal or tridiagonal.
func denoising() *problem.Problem {
	loss := &problem.Loss{Kind: problem.Squares, A: linalg.Identity(100), Target: make([]float64, 100), Scale: 1, Blocks: 10}
	return &problem.Problem{N: 100, Losses: []*problem.Loss{loss}, B: linalg.Difference(100, 1), Penalty: &prox.Penalty{Kind: prox.L1, Size: 99, Weight: 1}}
}

// Each figure is worked out from docs/work.md.
func TestPricesFollowTheStatedModel(t *testing.T) {
	prices := New(denoising(), problem.Stacked)
	for name, c := range map[string]struct {
		tally wire.Tally
		want  float64
	}{
		"a gradient":       {wire.Tally{wire.Epochs: 1, wire.Gradients: 1}, 2*100 + 100 + 100},
		"a block's":        {wire.Tally{wire.Epochs: 0.1, wire.BlockEpochs: 0.1, wire.Gradients: 1}, 30 + 100},
		"a value":          {wire.Tally{wire.Epochs: 1, wire.Values: 1, wire.ValuesAlone: 1}, 100 + 100},
		"both":             {wire.Tally{wire.Epochs: 1, wire.Gradients: 1, wire.Values: 1}, 400 + 100},
		"a prox":           {wire.Tally{wire.Proxes: 1}, 2 * 99},
		"a product":        {wire.Tally{wire.Products: 1}, 198 + 100 + 99},
		"its own":          {wire.Tally{wire.Declared: 17}, 17},
		"KKᵀ":              {wire.Tally{wire.DualFactors: 1}, (98*4+2)/2 + 98*2},
		"and three solves": {wire.Tally{wire.DualFactors: 1, wire.Solves: 3}, 393 + 3*(2*98+99+99)},
		"solves by cg":     {wire.Tally{wire.Solves: 3}, 0},
		"I + KᵀK, twice":   {wire.Tally{wire.PrimalFactors: 2, wire.PrimalSolves: 1, wire.Solves: 1, wire.Epochs: 1}, 2*((100+99*4)/2+99*2) + 2*99 + 100 + 100},
		"a prox of f":      {wire.Tally{wire.ProxFactors: 1, wire.ProxSolves: 1, wire.Solves: 1, wire.Epochs: 1}, 100/2 + 300 + 100 + 100},
	} {
		if got := prices.Of(0, &c.tally, false); got != c.want {
			t.Errorf("%s: %g, not %g", name, got, c.want)
		}
	}
	if got := New(denoising(), problem.Lifted).Of(2, &wire.Tally{}, false); got != 2*(199+99) {
		t.Errorf("two idle iterations: %g", got)
	}
}

func TestAStochasticEpochPaysForTheRowsAndAFullOneForTheGramMatrix(t *testing.T) {
	a := linalg.NewDense(50, 4, linalg.Fill(200, 1))
	loss := &problem.Loss{Kind: problem.Squares, A: a, Target: make([]float64, 50), Scale: 1, Blocks: 5}
	loss.Quadratic = problem.Gram(a, loss.Target)
	prices, epoch := New(&problem.Problem{N: 4, Losses: []*problem.Loss{loss}}, problem.Stacked), &wire.Tally{wire.Epochs: 1}
	if full, drawn := prices.Of(0, epoch, false), prices.Of(0, epoch, true); full != 16 || drawn != 2*200+50 {
		t.Error(full, drawn)
	}
}

func TestTheSolvesOfAnOlderPluginAreToldApart(t *testing.T) {
	for _, c := range []struct {
		reply      *pb.StartReply
		dual, loss float64
	}{
		{&pb.StartReply{Kernels: "avx2", Solver: "cholesky"}, 1, 0},
		{&pb.StartReply{Kernels: "avx2", Solver: "cg"}, 0, 0},
		{&pb.StartReply{Kernels: "avx2"}, 0, 1},
		{&pb.StartReply{Kernels: "numpy 1.24"}, 1, 0},
		{&pb.StartReply{}, 1, 0},
	} {
		tally := wire.Tally{wire.Solves: 5}
		Derive(&tally, c.reply)
		if !Derived(c.reply) || tally[wire.DualFactors] != c.dual || tally[wire.ProxFactors] != c.loss || tally[wire.ProxSolves] != 5*c.loss {
			t.Errorf("%v: %v", c.reply, tally)
		}
	}
}
