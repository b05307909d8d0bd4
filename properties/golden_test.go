package properties

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/plugin/gradient"
	"github.com/pdbench/pdbench/internal/plugin/guest"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/system/shm"
	"github.com/pdbench/pdbench/internal/testkit/golden"
)

var fullGradient = &pb.Gradient{Kind: gradient.Full}

// iterate runs from zero. change may alter the request.
func iterate(t *testing.T, client host.Client, p *problem.Problem, form string, g *pb.Gradient, count int, change func(*pb.StartRequest)) *host.Batch {
	t.Helper()
	var store shm.Store
	defer store.Close()
	offer, err := host.NewOffer(p, &store)
	if err != nil {
		t.Fatal(err)
	}
	request := offer.Request(form, g, false)
	if change != nil {
		change(request)
	}
	if reply, err := client.Start(t.Context(), request); err != nil || reply.GetDeclined() != "" {
		t.Fatal(err, reply.GetDeclined())
	}
	layout, _ := p.Layout(form)
	batch, err := client.Steps(t.Context(), layout, &pb.StepRequest{Count: int64(count), WholePrimal: true, Dual: true})
	if err != nil {
		t.Fatal(err)
	}
	return batch
}

func matchGolden(t *testing.T, client host.Client, c *golden.Case, name string, g *pb.Gradient) {
	want := c.Run(name)
	batch := iterate(t, client, c.Problem, problem.Lifted, g, max(want.Iterations, 10), func(r *pb.StartRequest) { r.Params = want.Params() })
	for k, after := range want.After {
		x, lambda, _ := batch.At(k - 1)
		if d := largest(minus(slices.Concat(x, lambda[:len(after.Lambda)]), slices.Concat(after.X, after.Lambda))); !(d <= 1e-12) {
			t.Errorf("iterate %d is off by %g", k, d)
		}
	}
	optimum := slices.Repeat(c.Optimum, len(c.Parts()))
	for k := range want.Iterations {
		x, _, _ := batch.At(k)
		if met := floats.Distance(x[:len(optimum)], optimum, 2) < 1e-6*norm(optimum); met != (k+1 == want.Iterations) {
			t.Fatalf("at iteration %d the tolerance is met: %v; it is first met at %d", k+1, met, want.Iterations)
		}
	}
}

func TestIteratesMatchAnIndependentImplementation(t *testing.T) {
	for _, name := range allAlgorithms[:7] {
		c := golden.Lasso(t)
		if isNetwork(name) {
			c = golden.Network(t)
		}
		bothWays(t, name, func(t *testing.T, client host.Client) { matchGolden(t, client, c, name, fullGradient) })
	}
}

func TestConstantsMatchAnIndependentImplementation(t *testing.T) {
	c := golden.Lasso(t)
	if l, norm := c.Losses[0].Lipschitz(), c.NormK(problem.Lifted); math.Abs(l-c.Lipschitz) > 1e-9 || math.Abs(norm-c.Norm) > 1e-9 {
		t.Errorf("L = %v and ‖K‖² = %v, want %v and %v", l, norm, c.Lipschitz, c.Norm)
	}
}

type script struct{ blocks []int }

func (s *script) Block() (next int) { next, s.blocks = s.blocks[0], s.blocks[1:]; return next }
func (*script) Chance(int) bool     { return false }

func TestStochasticIteratesMatchAnIndependentImplementation(t *testing.T) {
	c := golden.Lasso(t)
	for _, kind := range []string{gradient.SAGA, gradient.SGD} {
		server := guest.New(method("balpa"))
		server.NewSampler = func(uint64, int, int, bool) gradient.Sampler { return &script{c.Run("balpa+" + kind).Blocks} }
		matchGolden(t, host.InProcess(server), c, "balpa+"+kind, &pb.Gradient{Kind: kind, Batch: 1, Schedule: "sqrt"})
	}
}
