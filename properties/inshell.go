package properties

import (
	"context"
	"math"
	"slices"

	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/shell"
)

// drive gives the plugin's run to a function, as the shell would have it.
func (c *probe) drive(use func(*host.Remote)) {
	_, err := within(c.ctx, func(ctx context.Context) (any, error) {
		remote := host.NewRemote(ctx, c.run.client, c.run.layout, c.run.reply)
		use(remote)
		return nil, remote.Err
	})
	c.must(err)
}

func hasNoHistory(c *probe) {
	c.open(wish{shapes: shapes, bare: true})
	var afresh bool
	var history error
	c.drive(func(remote *host.Remote) { afresh, history = shell.Examine(remote, 20) })
	switch carries := c.run.reply.GetCarries(); {
	case history != nil && carries:
		c.fail("%v\nso Carried leaves out something that a step reads; add that, or delete Carried", history)
	case history != nil:
		panic(undecidable("it has a history of its own, so accelerate, reweight and boost are unsupported; to have them, declare it as Carried"))
	case afresh && carries:
		c.fail("a step reads something that Start derives from the state and Carried leaves out; add that, or delete Carried")
	}
}

// keepsHalpernBound runs Halpern's iteration without restarts. Its residual after t steps is at most 2‖W⁰ − W*‖/(ρt).
// A plain step comes before the first and after each, since a method's norm may hold only for the states that a step returns.
func keepsHalpernBound(c *probe) {
	const count = 40
	u := c.open(wish{shapes: shapes, otherSteps: true, bare: true})
	var pairs [][]float64
	var traits shell.Traits
	c.drive(func(remote *host.Remote) {
		traits = remote.Traits()
		if traits.Reflection != 0 && traits.HasDistance {
			pairs = halpernImages(remote, count)
		}
	})
	switch {
	case pairs == nil:
		panic(undecidable("it states no limit, so the shell does not lengthen its steps; declare Reflection, beside Distance"))
	case !(traits.Reflection >= 1 && traits.Reflection <= 2):
		c.fail("its reflection is %g, which is not from 1 to 2", traits.Reflection)
	}
	offsets := c.offsets(append([][]float64{u.start}, pairs...))
	differences := offsets[:1:1]
	for pair := range slices.Chunk(offsets[1:], 2) {
		differences = append(differences, minus(pair[1], pair[0]))
	}
	_, squares := c.measure(nil, differences)
	for t := 1; t <= count; t++ {
		bound := 2 * math.Sqrt(squares[0]) / (traits.Reflection * float64(t))
		if residual := math.Sqrt(max(squares[t], 0)); !(residual <= bound*(1+1e-6)+1e-5*u.size()) {
			c.fail("with ρ = %.6g, after %d steps the residual is %.9g > %.9g", traits.Reflection, t, residual, bound)
		}
	}
}

// halpernImages returns T(z) and T(T(z)) for each of Halpern's first points z.
func halpernImages(remote *host.Remote, count int) (images [][]float64) {
	step := remote.Step
	if !remote.Traits().Carries {
		step = func() { _ = remote.StepAfresh() }
	}
	state := func() []float64 { return slices.Concat(remote.Vectors()[:2]...) }
	step()
	anchor := slices.Concat(remote.Vectors()...)
	z := slices.Clone(anchor)
	for t := 1; t <= count; t++ {
		step()
		images = append(images, state())
		image := slices.Concat(remote.Vectors()...)
		step()
		images = append(images, state())
		for _, v := range remote.Vectors() {
			image = image[copy(v, image):]
		}
		shell.Anchor(remote.Vectors(), z, anchor, remote.Traits().Rho(), t)
	}
	return images
}
