package properties

import (
	"math"
	"slices"

	"github.com/pdbench/pdbench/internal/plugin/guest"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/run/builtin"
	"github.com/pdbench/pdbench/internal/system/shm"
)

// theorySteps is long enough for steps that adapt to have grown.
const (
	theorySteps = 60
	leastSteps  = 10
)

// theory takes steps, and returns the states with the Lyapunov function after each and the least decrease in each.
func (c *probe) theory() (states [][]float64, values, decreases []float64) {
	batch := c.take(&pb.StepRequest{Count: theorySteps, WholePrimal: true, Dual: true, Saddle: shm.Bytes(c.run.star)})
	for pair := range slices.Chunk(batch.Theory, 2) {
		values = append(values, pair[0])
		decreases = append(decreases, pair[1])
	}
	states = c.finite(batch)
	// Once a run has converged, steps that adapt grow until the function is all rounding.
	end := slices.IndexFunc(states[leastSteps:], func(w []float64) bool { return c.run.offBy(w) < 1e-9 })
	if end < 0 {
		return states, values, decreases
	}
	return states[:leastSteps+end], values[:leastSteps+end], decreases[:leastSteps+end]
}

// checkDescent holds values to V⁺ ≤ V − decrease. It ends once they are so small that rounding rules them.
func (c *probe) checkDescent(values, decreases []float64) {
	first, covered := 0.0, false
	size := math.Pow(1+largest(c.run.star), 2)
	for k := 1; k < len(values); k++ {
		before, now := values[k-1], values[k]
		if math.IsNaN(before) || math.IsNaN(now) {
			continue
		}
		first, covered = max(first, math.Abs(before)), true
		slack := 1e-6*first + 1e-7*size
		switch {
		case now < -slack:
			c.fail("after step %d the function is %.9g, which is negative", k, now)
		case now <= slack && now <= before:
			return
		case !(decreases[k] >= -slack):
			c.fail("at step %d the decrease that it declares is %.9g, which is not positive", k, decreases[k])
		case !(now <= before-decreases[k]+slack) && decreases[k] == 0:
			c.fail("at step %d the function grew from %.9g to %.9g", k, before, now)
		case !(now <= before-decreases[k]+slack):
			c.fail("at step %d the function fell from %.9g to %.9g, by less than the %.9g that it declares", k, before, now, decreases[k])
		}
	}
	if !covered {
		panic(inapplicable("its function was NaN throughout"))
	}
}

var theoryWish = wish{shapes: shapes, otherSteps: true, bare: true, ownState: true}

func lyapunovFalls(c *probe) {
	c.open(theoryWish)
	if !c.run.reply.GetHasLyapunov() {
		panic(undecidable("it has none; declare Lyapunov"))
	}
	_, values, _ := c.theory()
	c.checkDescent(slices.Insert(values, 0, math.NaN()), make([]float64, len(values)+1))
}

func decreasesEnough(c *probe) {
	u := c.open(theoryWish)
	reply := c.run.reply
	if !reply.GetHasDecrease() || !reply.GetHasLyapunov() && !reply.GetHasMetric() {
		panic(undecidable("it states no least decrease; declare Decrease, beside Distance or Lyapunov"))
	}
	states, values, decreases := c.theory()
	values = slices.Insert(values, 0, math.NaN())
	if !reply.GetHasLyapunov() {
		_, values = c.measure(nil, c.offsets(append([][]float64{u.start}, states...)))
	}
	c.checkDescent(values, slices.Insert(decreases, 0, 0))
}

// offsets returns some states less the saddle point, in the method's own variables.
func (c *probe) offsets(states [][]float64) (offsets [][]float64) {
	variables, _ := c.measure(append([][]float64{c.run.star}, states...), nil)
	for _, v := range variables[1:] {
		offsets = append(offsets, minus(v, variables[0]))
	}
	return offsets
}

// matchesTwin starts the built-in from the state that the method's first step translates to.
func matchesTwin(c *probe) {
	const count = 20
	d := c.description
	twin, known := builtin.Find(d.GetSameAs())
	if !known || twin.Network != d.GetNetwork() {
		c.fail("SameAs names %q, which is no built-in method for such problems", d.GetSameAs())
	}
	w := theoryWish
	w.form = d.GetSameAsForm()
	u := c.open(w)
	if !c.run.reply.GetTranslates() {
		panic(undecidable("it gives no change of variables; declare Translate"))
	}
	own := c.finite(c.take(&pb.StepRequest{Count: count + 1, WholePrimal: true, Dual: true, Translated: true}))

	server := guest.New(twin)
	defer server.Close()
	u.start, u.params, u.region, u.method = own[0], c.run.reply.GetTwinParams(), nil, guest.Describe(twin)
	if !slices.Contains(host.Forms(u.method), u.form) {
		panic(inapplicable(twin.Name + " does not take the " + u.form + " form"))
	}
	other, err := begin(c.ctx, host.InProcess(server), &c.store, u)
	if err != nil || other.reply.GetDeclined() != "" {
		panic(inapplicable(twin.Name + " declined every problem"))
	}
	theirs, err := other.steps(count)
	c.must(err)
	for k, want := range theirs {
		got := own[k+1]
		if off := largest(minus(got, want)); !(off <= 1e-7*(1+largest(want))) {
			c.fail("step %d gives %s\nwhere %s with %v gives %s", k+2, u.show(got), twin.Name, u.params, u.show(want))
		}
	}
}
