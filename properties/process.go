package properties

import (
	"slices"

	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/model/graph"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/plugin/gradient"
	"github.com/pdbench/pdbench/internal/plugin/wire"
)

// openAnyGradient is open for properties that hold for a stochastic gradient too.
func (c *probe) openAnyGradient() setup {
	w := wish{shapes: []*shape{balanced}}
	if !c.description.GetFullGradientOnly() && !c.help.Moves() && !c.help.Diagonal && rapid.Bool().Draw(c.T, "stochastic") {
		w.estimator = gradient.SAGA
	}
	u := c.open(w)
	if largest(minus(u.start, u.star)) == 0 { // a run that stays put would show nothing
		u.start[0]++
	}
	return u
}

func (c *probe) same(first, second [][]float64, how string) {
	for k := range first {
		if !slices.Equal(first[k], second[k]) {
			c.fail("step %d gives %s\nbut %s %s\nthey differ by %.3g", k+1, c.run.show(first[k]), how, c.run.show(second[k]), largest(minus(first[k], second[k])))
		}
	}
}

// fresh runs in a new process.
func (c *probe) fresh(u setup) [][]float64 {
	c.stop()
	c.begin(u)
	return c.steps(10)
}

func deterministic(c *probe) {
	u := c.openAnyGradient()
	c.same(c.fresh(u), c.fresh(u), "in another process")
}

func leavesNoState(c *probe) {
	u := c.openAnyGradient()
	first := c.fresh(u)
	// State is often kept only if its size fits, so the same problem comes again as well as another.
	for _, earlier := range []setup{u, c.openAnyGradient()} {
		c.begin(earlier)
		c.steps(7)
		c.begin(u)
		c.same(first, c.steps(10), "after an earlier run")
	}
	other := c.openAnyGradient()
	c.begin(other)
	later := c.steps(10)
	c.same(c.fresh(other), later, "after an earlier run")
}

func batchesAgree(c *probe) {
	u, count := c.openAnyGradient(), rapid.IntRange(2, 9).Draw(c.T, "steps")
	c.begin(u)
	together := c.steps(count)
	var single [][]float64
	for c.begin(u); len(single) < count; {
		single = append(single, c.steps(1)[0])
	}
	c.same(together, single, "in single steps")
}

func local(c *probe) {
	u, count := c.open(wish{shapes: []*shape{balanced}}), rapid.IntRange(1, 3).Draw(c.T, "steps")
	// The host's constants are global knowledge that a method may use. The change below keeps them true.
	u.params, u.constants = c.run.reply.GetParams(), c.run.request.GetConstants()
	before, rounds := c.steps(count)[count-1], int(c.run.tally[wire.Rounds])
	changed := rapid.IntRange(0, len(u.Agents)-1).Draw(c.T, "agent")
	loss := u.Agents[changed].Losses[0]
	loss.A = linalg.ScaleRows(loss.A, linalg.Fill(len(loss.Target), 0.5))
	loss.Linear = linalg.Fill(u.N, 9)
	c.begin(u)
	after := c.steps(count)[count-1]
	for i, hops := range graph.Hops(u.Mixing, changed) {
		if x, other := before[i*u.N:][:u.N], after[i*u.N:][:u.N]; hops > rounds && !slices.Equal(x, other) {
			c.fail("after %d rounds, new data at agent %d has changed x at agent %d, %d hops away, from %g to %g", rounds, changed, i, hops, x, other)
		}
	}
}
