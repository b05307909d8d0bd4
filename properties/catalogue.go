package properties

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/model/graph"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/plugin/gradient"
	"github.com/pdbench/pdbench/internal/plugin/wire"
)

type property struct {
	name, claim string
	// cost divides the number of checks, for a property that takes many steps or new processes.
	cost        int
	test        func(*probe)
	networkOnly bool
	// wholeOnly marks the one property of a whole solver, to which no other applies.
	wholeOnly bool
}

var catalogue = []property{
	{name: "steps", claim: "its own steps meet its own condition", cost: 2, test: stepsMeetCondition},
	{name: "saddle", claim: "a saddle point is a fixed point", cost: 1, test: saddleIsFixed},
	{name: "fixed", claim: "a fixed point is a saddle point", cost: 4, test: fixedIsSaddle},
	{name: "fejer", claim: "its distance to a saddle point never grows", cost: 1, test: fejerMonotone},
	{name: "convergence", claim: "it converges on well-scaled problems", cost: 4, test: converges},
	{name: "determinism", claim: "two processes give the same iterates", cost: 70, test: deterministic},
	{name: "restart", claim: "an earlier run leaves no state behind", cost: 70, test: leavesNoState},
	{name: "batching", claim: "n steps at once equal n single steps", cost: 4, test: batchesAgree},
	{name: "locality", claim: "data travels one hop in a round", cost: 4, test: local, networkOnly: true},
	{name: "solution", claim: "as a whole solver it returns a solution", cost: 4, test: returnsSolution, wholeOnly: true},
}

// largest is the largest magnitude, or NaN.
func largest(v []float64) (most float64) {
	for _, x := range v {
		most = max(most, math.Abs(x))
	}
	return most
}

func minus(a, b []float64) []float64 { return floats.SubTo(make([]float64, len(a)), a, b) }

func stepsMeetCondition(c *probe) {
	if c.description.GetCondition() == "" {
		panic(inapplicable("it states no condition"))
	}
	if run := c.begin(c.draw(false)); run.reply.GetOutsideCondition() {
		c.fail("the steps that it chose are outside %s", c.description.GetCondition())
	}
}

// units returns the sizes of the terms that a step adds up in X and in Λ, which set the scale of its rounding errors.
func (s *session) units() (primal, dual float64) {
	constants := s.request.GetConstants()
	alpha, normK := constants.GetAlpha(), math.Sqrt(constants.GetNormK2())
	size := func(from, to int) float64 { return max(largest(s.star[from:to]), largest(s.start[from:to])) }
	lambda := size(s.layout.Primal, len(s.star))
	terms := 0.0
	weakest := min(normK, 1)
	for _, l := range s.Losses {
		terms = max(terms, largest(l.Linear)+l.Scale*float64(len(l.Target))*8)
	}
	for _, norm := range slices.Concat(linalg.RowNorms(s.D), linalg.RowNorms(s.B)) {
		if norm > 0 {
			weakest = min(weakest, norm)
		}
	}
	primal = size(0, s.layout.Primal) + alpha*(normK*lambda+terms)
	return primal, lambda + primal/(alpha*weakest)
}

// A step may amplify rounding in Λ by the condition number of its dual system, up to 1e9, and in X by the root of that.
const (
	primalRounding = 1e-9
	dualRounding   = 1e-5
)

func saddleIsFixed(c *probe) {
	u := c.draw(false)
	u.start = u.star
	primal, dual := c.begin(u).units()
	for _, w := range c.steps(2) {
		move := minus(w, u.star)
		if c.run.tally[wire.PrimalSolves] > 0 {
			c.staysOptimal(w, primal)
		} else if got, most := largest(move[:u.layout.Primal]), primalRounding*primal; got > most {
			c.fail("‖X⁺ − X*‖∞ = %.6g > %.3g, the room for rounding\nafter it %s", got, most, u.show(w))
		}
		if got, most := largest(move[u.layout.Primal:]), dualRounding*dual; got > most {
			c.fail("‖Λ⁺ − Λ*‖∞ = %.6g > %.3g, the room for rounding\nafter it %s", got, most, u.show(w))
		}
	}
}

// staysOptimal is for a step that solves for X. Its system may be nearly singular in the directions that neither ∇f nor K
// sees, so rounding can carry X far along them. Those lead to other saddle points, and only the rest of the move is tested.
func (c *probe) staysOptimal(w []float64, unit float64) {
	u, constants := c.run, c.run.request.GetConstants()
	form, _ := u.In(u.form)
	image := make([]float64, form.Dual)
	form.K(image, minus(w, u.star)[:form.Primal])
	slope := minus(lossGradient(u.Losses[0], w[:u.N]), lossGradient(u.Losses[0], u.star[:u.N]))
	seen := max(largest(image)/math.Sqrt(constants.GetNormK2()), constants.GetAlpha()*largest(slope))
	if most := dualRounding * unit; seen > most {
		c.fail("X moved by %.6g > %.3g, the room for rounding, as K and ∇f see it\nafter it %s", seen, most, u.show(w))
	}
}

// patience is how many steps a method gets to show that it is not at rest. One that draws blocks need not touch the right one sooner.
const patience = 200

// longestMove takes steps from a state, and returns the furthest that they get from it.
func (c *probe) longestMove(from []float64) (longest float64) {
	for _, w := range c.steps(patience) {
		longest = max(longest, largest(minus(w, from)))
	}
	return longest
}

// fixedIsSaddle tests points that miss just one optimality condition, and the point where the iteration comes to rest.
func fixedIsSaddle(c *probe) {
	u := c.draw(true)
	c.begin(u)
	states := c.steps(300)
	last := states[len(states)-1]
	if step, off := largest(minus(last, states[len(states)-2])), largest(minus(last, u.star)[:u.layout.Solution]); step < 1e-12 && off > 1e-6 &&
		c.longestMove(last) < patience*1e-12 {
		c.fail("it came to rest, with a step of %.3g, where ‖x − x*‖∞ = %.6g > 1e-06\nat rest %s", step, off, u.show(last))
	}

	part, broken := u.Parts()[0], "stationarity: f's linear term"
	switch which := rapid.IntRange(0, 2).Draw(c.T, "condition"); {
	case which == 1 && part.D != nil:
		part.RHS[0]++
		broken = "Dx = d: d"
	case which == 2 && part.B != nil && largest(problem.Times(part.B, u.star[:u.N])) > 0.1:
		part.Penalty.Weight++
		broken = "ν ∈ ∂r(Bx): r's weight"
	default:
		part.Losses[0].Linear[0]++
	}
	c.must(c.store.Close()) // it holds copies of the arrays as they were
	u.start = u.star
	c.begin(u)
	if move := c.longestMove(u.star); move < 1e-9 {
		c.fail("%d steps moved by %.3g < 1e-09 from a point that misses %s was raised by 1 after the point below was made optimal", patience, move, broken)
	}
}

func converges(c *probe) {
	const tol, budget = 1e-6, 20000
	u := c.draw(true)
	c.begin(u)
	off := 0.0
	for taken, count := 0, 50; taken < budget; taken, count = taken+count, min(2*count, 2000, budget-taken-count) {
		off = largest(minus(c.steps(count)[count-1], u.star)[:u.layout.Solution])
		if off < tol {
			return
		}
	}
	c.fail("‖x − x*‖∞ = %.6g > %g after %d steps", off, tol, budget)
}

// drawAnyGradient is draw for properties that hold for a stochastic gradient too.
func (c *probe) drawAnyGradient() setup {
	u := c.draw(true)
	if !c.description.GetFullGradientOnly() && rapid.Bool().Draw(c.T, "stochastic") {
		u.estimator = gradient.SAGA
	}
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
	u := c.drawAnyGradient()
	c.same(c.fresh(u), c.fresh(u), "in another process")
}

func leavesNoState(c *probe) {
	u := c.drawAnyGradient()
	first := c.fresh(u)
	// State is often kept only if its size fits, so the same problem comes again as well as another.
	for _, earlier := range []setup{u, c.drawAnyGradient()} {
		c.begin(earlier)
		c.steps(7)
		c.begin(u)
		c.same(first, c.steps(10), "after an earlier run")
	}
	other := c.drawAnyGradient()
	c.begin(other)
	later := c.steps(10)
	c.same(c.fresh(other), later, "after an earlier run")
}

func batchesAgree(c *probe) {
	u, count := c.drawAnyGradient(), rapid.IntRange(2, 9).Draw(c.T, "steps")
	c.begin(u)
	together := c.steps(count)
	var single [][]float64
	for c.begin(u); len(single) < count; {
		single = append(single, c.steps(1)[0])
	}
	c.same(together, single, "in single steps")
}

func local(c *probe) {
	u, count := c.draw(true), rapid.IntRange(1, 3).Draw(c.T, "steps")
	u.params = c.begin(u).reply.GetParams()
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
