package properties

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/plugin/gradient"
)

const (
	// solved ends a run. A method that stalls below stalled has met its rounding.
	solved  = 1e-8
	stalled = 1e-6
	// An error that keeps falling is believed after trusted steps. One that does not gets until longest to begin.
	trusted = 1 << 14
	longest = 1 << 18
	// diverged is how many times its first value, or 1, an error must reach.
	diverged = 1e12
)

func converges(c *probe) {
	c.open(wish{shapes: shapes})
	if c.stepsAreFixed() {
		c.settles()
		return
	}
	c.keepsFalling(0.85)
}

// keepsFalling judges a run by its rate and not by a budget: it fails once four times the steps no longer bring the error down to the share most.
func (c *probe) keepsFalling(most float64) {
	f := c.follow(c.run.offBy)
	for {
		w := f.next()
		f.checkGrowth()
		fall, earlierFall := w.typical/f.ago(2).typical, f.ago(1).typical/f.ago(3).typical
		switch {
		case f.reached, w.worst < solved, w.end >= trusted && w.worst < stalled:
			return
		case w.end >= trusted && fall < most-0.1 && fall < 1.05*earlierFall: // a fall that slows down may end above 0
			return
		case w.end >= longest && (fall < most || f.gathersPace()):
			return
		case w.end >= longest, w.end >= 2*trusted && fall > 0.99 && (f.restsWholly() || f.swings() && c.run.estimator == ""):
			c.fail("%s\n%s\nat the end x = %.6g", f.diagnosis(), f.history(), f.last)
		}
	}
}

// gathersPace reports whether the error falls by more in each window, as at the start of a slow linear convergence.
func (f *follower) gathersPace() bool {
	late, early := math.Log(f.ago(1).typical/f.ago(0).typical), math.Log(f.ago(2).typical/f.ago(1).typical)
	return late > 0.01 && early > 0 && late > 1.15*early
}

// restsWholly reports whether x has long been still, and the rest of the state is too. A Λ that drifts may yet move it.
func (f *follower) restsWholly() bool {
	if max(f.ago(0).swing, f.ago(2).swing) > 1e-12 {
		return false
	}
	states := f.steps(patience)
	return largest(minus(states[0], states[patience-1])) <= 1e-12*largest(states[0])
}

// swings reports whether x goes quickly to and fro by a good part of its error, and no less than before.
// An averaged map damps a quick swing soon, but a slow one only by the square of its pace.
func (f *follower) swings() bool {
	w := f.ago(0)
	step := math.Sqrt(w.path / float64(w.end/2))
	diedDown := f.errorNow() < 0.01*w.typical // as a burst does that a change of the steps has set off
	return !diedDown && w.swing > 1e-4 && w.swing > 0.1*w.typical && step > 0.1*w.swing && w.swing > 0.9*f.ago(2).swing
}

func (f *follower) checkGrowth() {
	if w := f.ago(0); w.worst > diverged*max(f.run.offBy(f.run.start), 1) {
		f.fail("it diverges\n%s", f.history())
	}
}

func (f *follower) diagnosis() string {
	switch w := f.ago(0); {
	case w.typical > 2*f.ago(2).typical:
		return "it diverges"
	case w.swing > 0.01*w.typical && w.path > 100*w.swing*w.swing:
		return "it oscillates, and comes no closer"
	case w.path < 1e-20:
		return "it has come to rest at a point that is not optimal"
	}
	return "it has stalled"
}

// history gives the error at the ends of the last windows.
func (f *follower) history() string {
	var parts []string
	for _, back := range []int{6, 4, 2, 0} {
		part := fmt.Sprintf("%.3g by step %d", f.ago(back).typical, f.ago(back).end)
		if !slices.Contains(parts, part) {
			parts = append(parts, part)
		}
	}
	return "the error is " + strings.Join(parts, ", ")
}

func staysBounded(c *probe) {
	if rapid.Bool().Draw(c.T, "the scale is any") {
		c.open(wish{shapes: []*shape{nil}, otherSteps: true})
	} else {
		c.open(wish{shapes: shapes, onlyOtherSteps: true})
	}
	c.settles()
}

// settles is for runs on which a correct method may crawl. It fails only one that grows without end, or that swings widely and never less.
func (c *probe) settles() {
	const shortest = 1 << 10
	f := c.follow(c.run.distance)
	for {
		w := f.next()
		f.checkGrowth()
		grows := w.worst > 3*f.ago(1).worst && w.worst > 1e-6
		swings := f.swings() && c.run.shape != nil // at other scales a Λ that crawls can keep a method that adapts its steps astir
		switch {
		case f.reached, w.worst < solved, w.end >= shortest && !grows && !swings:
			return
		case w.end >= longest/2 && swings:
			c.fail("it oscillates, and no less as it goes on\n%s", f.history())
		case w.end >= longest:
			return
		}
	}
}

// convergesWith fails only for an estimator that the method lists as proved.
func convergesWith(estimator string) func(*probe) {
	return func(c *probe) {
		c.open(wish{shapes: []*shape{balanced, balanced, fDominates, degenerate}, unique: true, estimator: estimator})
		if !slices.Contains(c.description.GetProved(), estimator) && c.options["gradient"] == "" {
			defer excuseUnproved()
		}
		switch {
		case c.stepsAreFixed():
			c.settles()
		case estimator == gradient.SGD: // its error falls as the fourth root of the steps
			c.keepsFalling(0.92)
		default:
			c.keepsFalling(0.85)
		}
	}
}

func excuseUnproved() {
	switch stop := recover().(type) {
	case nil:
	case violation:
		cause, _, _ := strings.Cut(string(stop), "\n")
		panic(undecidable("it claims no theorem for that, and on one problem " + cause + "; declare Proved to see the problem, or FullGradientOnly"))
	default:
		panic(stop)
	}
}

// meetsRate fails if the error times k^Power keeps growing.
func meetsRate(c *probe) {
	rate := c.description.GetRate()
	u := c.open(wish{shapes: shapes, unique: rate.GetOfDistance(), bare: true})
	measure, floor := u.gap, 1e-9
	if rate.GetOfDistance() {
		measure, floor = func(x []float64) float64 { return math.Pow(u.distance(x), 2) }, 1e-14
	}
	f := c.follow(measure)
	f.averaged = rate.GetAveraged()
	for {
		w := f.next()
		power := math.Log2(f.ago(2).worst/w.worst) / 2
		switch {
		case w.worst < floor, w.end >= 1<<10 && power > rate.GetPower()-0.25, w.end >= trusted && (c.stepsAreFixed() || f.gathersPace()):
			return
		case w.end >= longest:
			c.fail("the error falls as k^%.2f, not as k^%g\n%s", -power, -rate.GetPower(), f.history())
		}
	}
}
