package properties

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/wire"
)

func stepsMeetCondition(c *probe) {
	c.open(wish{shapes: everyShape, otherSteps: true})
	if c.run.reply.GetOutsideCondition() {
		c.fail("the steps that it chose are outside %s", c.description.GetCondition())
	}
}

// units returns the sizes of the terms that a step adds up in X and in Λ, which set the scale of its rounding errors.
func (s *session) units() (primal, dual float64) {
	constants := s.request.GetConstants()
	if s.help.Any() { // those of the problem as it was given
		l := s.smoothness()
		constants = &pb.Constants{NormK2: cmp.Or(s.NormK(s.form), 1), Alpha: 1 / cmp.Or(l, 1)}
	}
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
	w := wish{shapes: everyShape, otherSteps: true}
	if c.help.Any() { // these change the units, and with them the room for rounding
		w.shapes = shapes
	}
	u := c.open(w)
	u.start = u.star
	c.begin(u)
	for _, w := range c.steps(2) {
		if moved := c.movedFromSaddle(w); moved != "" {
			c.excuseUnreadMultiplier(u)
			c.fail("%s, the room for rounding\nafter it %s", moved, u.show(w))
		}
	}
	// A method that divides by the length of its last step meets 0/0 only now.
	later := c.steps(30)
	if off := u.offBy(later[len(later)-1]); u.shape != nil && u.region == nil && off > 1e-5 {
		c.fail("32 steps from the saddle point the error is %.6g\nthere %s", off, u.show(later[len(later)-1]))
	}
}

// movedFromSaddle says how a state is further from the saddle point than rounding allows, or is "".
func (c *probe) movedFromSaddle(w []float64) string {
	u := c.run
	primal, dual := u.units()
	move := minus(w, u.star)
	x, lambda := move[:u.layout.Primal], move[u.layout.Primal:]
	room := primalRounding * primal
	switch {
	case u.tally[wire.PrimalSolves] > 0:
		if seen := c.visibleMove(w); seen > dualRounding*primal {
			return fmt.Sprintf("as K and ∇f see it, X moved by %.6g > %.3g", seen, dualRounding*primal)
		}
	case u.help.Any() || u.solver == "cg" || u.pace > 3: // an inner iteration ends short of rounding
		room *= 1e3
		fallthrough
	default:
		if largest(x) > room {
			return fmt.Sprintf("‖X⁺ − X*‖∞ = %.6g > %.3g", largest(x), room)
		}
	}
	// A diagonal step leaves Λ freer where Kᵀ cannot tell, and X shows any other move of it.
	if most := dualRounding * dual; largest(lambda) > most && !u.help.Diagonal {
		return fmt.Sprintf("‖Λ⁺ − Λ*‖∞ = %.6g > %.3g", largest(lambda), most)
	}
	return ""
}

// visibleMove is for a step that solves for X. Its system may be nearly singular in the directions that neither ∇f nor K
// sees, so rounding can carry X far along them. Those lead to other saddle points, and only the rest of the move is tested.
func (c *probe) visibleMove(w []float64) float64 {
	u, constants := c.run, c.run.request.GetConstants()
	form, _ := u.In(u.form)
	image := make([]float64, form.Dual)
	form.K(image, minus(w, u.star)[:form.Primal])
	slope := minus(lossGradient(u.Losses[0], w[:u.N]), lossGradient(u.Losses[0], u.star[:u.N]))
	return max(largest(image)/math.Sqrt(constants.GetNormK2()), constants.GetAlpha()*largest(slope))
}

// excuseUnreadMultiplier ends the property for a method that keeps a history in place of μ or of Λ: one
// whose x takes the same path, to the last bit, whatever that part of the start is.
func (c *probe) excuseUnreadMultiplier(u setup) {
	failed := c.run
	defer func() { c.run = failed }()
	path := func(start []float64) (xs []float64) {
		u.start = start
		c.begin(u)
		for _, w := range c.steps(patience / 10) {
			xs = append(xs, w[:u.layout.Solution]...)
		}
		return xs
	}
	name, length := "Λ", u.layout.Dual
	if u.Mixing != nil {
		name, length = "μ", u.layout.Solution
	}
	far := slices.Clone(u.star)
	for i := range length {
		far[u.layout.Primal+i] += 1e3 * (1 + largest(u.star)) * math.Sin(float64(i+1))
	}
	if u.Mixing != nil {
		sumToZero(far[u.layout.Primal:][:length], u.N)
	}
	if largest(u.star[u.layout.Primal:][:length]) > 0 && slices.Equal(path(u.star), path(far)) {
		panic(undecidable(fmt.Sprintf("it never reads %s, so it cannot be started at a saddle point; to have this tested, let Start derive its history from %[1]s", name)))
	}
}

// patience is how many steps a method gets to show that it is not at rest. One that draws blocks need not touch the right one sooner.
const patience = 200

// fixedIsSaddle tests points that miss just one optimality condition.
func fixedIsSaddle(c *probe) {
	u := c.open(wish{shapes: []*shape{balanced}, plain: true})
	part, broken := u.Parts()[0], "stationarity: f's linear term"
	switch which := evenly(c.T, "condition", 3); {
	case which == 1 && part.D != nil:
		part.RHS[0]++
		broken = "Dx = d: d"
	case which == 2 && part.B != nil && largest(problem.Times(part.B, u.star[:u.N])) > 0.1:
		part.Penalty.Weight++
		broken = "ν ∈ ∂r(Bx): r's weight"
	default:
		floats.AddConst(10, part.Losses[0].Linear) // more than any kink of r can take up
	}
	c.must(c.store.Close()) // it holds copies of the arrays as they were
	u.start = u.star
	c.begin(u)
	longest := 0.0
	for _, w := range c.steps(patience) {
		longest = max(longest, largest(minus(w, u.star)))
	}
	if longest < 1e-9 && !c.stepsAreFixed() {
		c.fail("%d steps moved by %.3g < 1e-09 from a point that misses %s was raised after the point below was made optimal", patience, longest, broken)
	}
}
