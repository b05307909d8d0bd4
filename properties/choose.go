package properties

import (
	"maps"
	"math"
	"slices"

	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/wire"
)

// wish is what a property asks of its problems.
type wish struct {
	// shapes are drawn from evenly; nil among them stands for problems of any scale.
	shapes []*shape
	// otherSteps draws from the method's region half of the time, and onlyOtherSteps always.
	otherSteps, onlyOtherSteps bool
	// plain keeps to the ℓ1 norm, and unique to an f with a ridge.
	plain, unique bool
	// bare leaves out the shell and the scaling, and ownState any point that the method reports instead of its state.
	bare, ownState bool
	form           string
	estimator      string
}

// everyShape has problems of any scale as often as all the shapes together.
var everyShape = slices.Concat(make([]*shape, len(shapes)), shapes)

// mostDraws is how many problems a case tries, until the plugin takes one and the user's settings suit it.
const mostDraws = 30

// open draws a problem and starts a run on it.
func (c *probe) open(w wish) setup {
	reason, leastRidge := inapplicable(""), 0.0
	for attempt := range mostDraws {
		u := c.draw(w, leastRidge, attempt)
		reply := c.tryBegin(u).reply
		broken, needed := c.brokenRule(u, reply.GetParams())
		switch {
		case reply.GetDeclined() != "":
			reason = declined(reply.GetDeclined())
		case broken != "":
			reason, leastRidge = inapplicable("no drawn problem suits the value of "+broken), max(leastRidge, needed)
		case reply.GetOutsideCondition() && len(u.params) > 0:
			reason = inapplicable("the parameters were outside its condition on every problem")
		default:
			c.noteVaried(u)
			return u
		}
		c.must(c.store.Close())
	}
	panic(reason)
}

func (c *probe) draw(w wish, leastRidge float64, attempt int) setup {
	c.draws++
	d := c.description
	f := family{form: w.form, network: d.GetNetwork(), shape: oneOf(c.T, "family", w.shapes...), maxScale: 3, varied: !w.plain,
		quadratic: slices.Contains(d.GetNeeds(), wire.NeedQuadratic), leastRidge: leastRidge}
	if f.form == "" {
		f.form = oneOf(c.T, "form", c.drawnForms()...)
	}
	if w.unique {
		f.leastRidge = max(f.leastRidge, 0.01)
	}
	if len(c.params) > 0 && attempt >= 4 { // steps that the user has fixed may need a smaller L and ‖K‖
		f.shrink = math.Pow(2, -float64(attempt-3)/2)
	}
	s := drawSample(c.T, f)
	u := setup{sample: s, start: s.drawStart(c.T), method: d, help: c.help, ownState: w.ownState,
		estimator: w.estimator, batch: c.batch, solver: c.options["solver"], params: c.drawParams(s)}
	if w.bare {
		u.help = host.Help{Diagonal: c.help.Diagonal}
	}
	if u.estimator != "" && u.batch == 0 {
		u.batch = oneOf(c.T, "batch", 1, 1, 2)
	}
	if d.GetHasRegion() && (w.onlyOtherSteps || w.otherSteps && rapid.Bool().Draw(c.T, "other steps")) {
		u.region = []float64{drawShare(c.T, "s"), drawShare(c.T, "t")}
	}
	return u
}

// drawnForms leaves out split where a rule needs f to be strongly convex, which it is not in that form's further variables.
func (c *probe) drawnForms() []string {
	isConvexity := func(r *pb.Range) bool { return r.GetRule() == string(algorithm.BelowConvexity) }
	if len(c.forms) > 1 && slices.ContainsFunc(c.description.GetRanges(), isConvexity) {
		return slices.DeleteFunc(slices.Clone(c.forms), func(form string) bool { return form == problem.Split })
	}
	return c.forms
}

// drawParams returns the user's parameters, and half of the time a value for each other one that has a range.
func (c *probe) drawParams(s *sample) map[string]float64 {
	params := map[string]float64{}
	for _, r := range c.description.GetRanges() {
		share := float64(evenly(c.T, r.GetName(), 10)-5) / 4
		if share < 0 || r.GetRule() != "" && c.help.Scales() { // scaling changes the constants
			continue
		}
		value := r.GetLow() + share*(r.GetHigh()-r.GetLow())
		switch {
		case r.GetRule() == string(algorithm.BelowConvexity):
			value = s.modulus() * (0.2 + 0.8*share)
		case r.GetRule() == string(algorithm.AboveSmoothness):
			value = s.smoothness() * (1 + share)
		case r.GetLow() > 0: // evenly in logarithms
			value = min(r.GetLow()*math.Pow(r.GetHigh()/r.GetLow(), share), r.GetHigh())
		}
		if r.GetWhole() {
			value = math.Round(value)
		}
		if value != 0 || r.GetRule() == "" {
			params[r.GetName()] = value
		}
	}
	maps.Copy(params, c.params)
	return params
}

// brokenRule names a parameter whose value is not true of the problem, and the ridge that would make it so.
func (c *probe) brokenRule(u setup, params map[string]float64) (name string, ridge float64) {
	for _, r := range c.description.GetRanges() {
		value, set := params[r.GetName()]
		switch {
		case !set:
		case r.GetRule() == string(algorithm.BelowConvexity) && value > max(u.modulus(), c.run.request.GetConstants().GetMu()):
			return r.GetName(), value
		case r.GetRule() == string(algorithm.AboveSmoothness) && value < c.run.request.GetConstants().GetL()*(1-1e-9):
			return r.GetName(), 0
		}
	}
	return "", 0
}

// noteVaried records the parameters that a run has taken off their defaults.
func (c *probe) noteVaried(u setup) {
	for name := range u.params {
		c.varied[name] = true
	}
	if u.region != nil || u.help.Reweight {
		maps.Copy(c.varied, c.ofRegion)
	}
}

// findRegionParams compares the method's own steps with those at a point of its region, on a few problems that it takes.
func (v *verifier) findRegionParams() {
	found := *v
	found.params, found.help = nil, host.Help{Diagonal: v.help.Diagonal}
	found.judge(property{cost: 1, excuse: none, test: func(c *probe) {
		u := c.open(wish{shapes: []*shape{balanced}})
		u.params = nil
		own := c.begin(u).reply.GetParams()
		u.region = []float64{0.3, 0.6}
		for name, value := range c.begin(u).reply.GetParams() {
			v.ofRegion[name] = v.ofRegion[name] || value != own[name]
		}
	}}, Options{Checks: 6, Seed: 1, FailFast: true})
	maps.DeleteFunc(v.ofRegion, func(_ string, differs bool) bool { return !differs })
	v.process, v.hung = found.process, found.hung
	clear(v.varied)
}

// stepsAreFixed reports whether the user has set a step size, which may then be as short as they like.
func (v *verifier) stepsAreFixed() bool {
	for name := range v.params {
		ranged := slices.ContainsFunc(v.description.GetRanges(), func(r *pb.Range) bool { return r.GetName() == name })
		if v.ofRegion[name] || !ranged && !v.description.GetHasRegion() {
			return true
		}
	}
	return false
}
