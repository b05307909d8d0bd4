package properties

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/pb"
)

// returnsSolution tests the objective and the constraint, since the minimiser of a linear program need not be unique.
func returnsSolution(c *probe) {
	const asked, allowed = 1e-9, 1e-6
	u := c.draw(wish{shapes: []*shape{balanced}, plain: true}, 0, 0)
	optimal := u.star[:u.N]
	if rapid.Bool().Draw(c.T, "f is linear") {
		l := u.Losses[0]
		l.Linear = lossGradient(l, optimal)
		l.Kind, l.Scale, l.Ridge = problem.Squares, 0, 0
	}
	reply := c.solve(u, asked)
	if len(reply.GetPrimal()) == 0 {
		c.fail("it returned no point: %s", reply.GetGaveUp())
	}
	x, err := host.Floats("primal vector", reply.GetPrimal(), 1, u.N)
	c.must(err)
	if off := max(math.Abs(u.Objective(x)-u.Objective(optimal)), u.Infeasibility(x)); !(off < allowed*(1+floats.Norm(optimal, 1))) {
		c.fail("asked for %g, it returned x = %g, whose objective or constraint is off by %.6g", asked, x, off)
	}
}

func (c *probe) solve(u setup, tol float64) *pb.SolveReply {
	u.start = slices.Repeat([]float64{0}, len(u.start))
	var err error
	c.run, err = prepare(c.ctx, c.client(), &c.store, u)
	c.must(err)
	reply, err := within(c.ctx, func(ctx context.Context) (*pb.SolveReply, error) {
		return c.run.client.Solve(ctx, &pb.SolveRequest{Start: c.run.request, Tol: tol})
	})
	c.must(err)
	if reason := reply.GetStart().GetDeclined(); reason != "" {
		panic(declined(reason))
	}
	return reply
}
