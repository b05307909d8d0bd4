package properties

import (
	"slices"
	"testing"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/testkit/golden"
)

// The two SDKs are written apart, so each is the other's oracle: same draws, iterates and counts.
func TestPythonOraclesMatchGo(t *testing.T) {
	python, native := pythonBALPA(t), inProcess(t, "balpa")
	compare := func(name string, p *problem.Problem, form string, g *pb.Gradient) {
		last := func(client host.Client) []float64 {
			x, lambda, tally := iterate(t, client, p, form, g, 25, func(r *pb.StartRequest) { r.Params = map[string]float64{"gamma": 3} }).At(24)
			return slices.Concat(x, lambda, tally[wire.Epochs:])
		}
		if got, want := last(python), last(native); !(largest(minus(got, want)) < 1e-10) {
			t.Errorf("%s:\n%v\nwant\n%v", name, got, want)
		}
	}
	for _, g := range []*pb.Gradient{{Kind: "sgd", Schedule: "sqrt"}, {Kind: "sgd", Schedule: "strong", Mu: 0.5},
		{Kind: "sgd", Schedule: "horizon", Horizon: 25}, {Kind: "saga"}, {Kind: "saga", Reshuffle: true}, {Kind: "lsvrg"}} {
		for _, kind := range []string{problem.Squares, problem.Logistic, problem.Huber} {
			p := golden.Lasso(t).Problem
			sparse := linalg.NewSparse(p.N)
			for i := range p.Losses[0].Target {
				sparse.AddRow(p.Losses[0].A, i, 1)
			}
			p.Losses[0].A, p.Losses[0].Kind, p.Losses[0].Delta, p.Losses[0].Ridge, g.Batch, g.Seed = sparse, kind, 0.5, 0.1, 2, 7
			compare(kind+" "+g.String(), p, problem.Lifted, g)
		}
	}
	for _, p := range everyPenalty(t) {
		compare(p.Penalty.Kind, p, problem.Lifted, fullGradient)
		compare(p.Penalty.Kind+", direct", p, problem.Direct, fullGradient)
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
