package shell

// When a cycle ends, by R as a multiple of its first value. The first three are PDLP's tests.
const (
	sufficient = 0.2
	necessary  = 0.9 // if R is rising as well
	longest    = 0.2 // the share of all steps that a cycle may have
	// grown is past what a nonexpansive T allows, so rounding has taken over.
	grown = 4
)

// measuringGap makes the steps between two values of R an eighth of the cycle so far, so that they cost little in a long one.
const measuringGap = 8

// cycle follows R from one restart to the next.
type cycle struct {
	// steps counts those of the cycle, and total those of the run.
	steps, total int
	// first and last are values of R, and due is the step at which the next is taken. It is 0 before the first.
	first, last float64
	due         int
}

func (c *cycle) isDue() bool { return c.steps >= c.due }

// endsAt takes a new value of R, and reports whether to restart.
func (c *cycle) endsAt(residual float64) bool {
	if c.due == 0 {
		c.first, c.last = residual, residual
	}
	rising := residual > c.last
	c.last = residual
	c.due = c.steps + 1 + c.steps/measuringGap
	switch {
	case residual <= sufficient*c.first, residual <= necessary*c.first && rising, residual > grown*c.first:
		return true
	}
	return float64(c.steps) >= longest*float64(c.total)
}
