package properties

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/system/shm"
)

// verifier holds the plugin's process, and starts a new one after a crash.
type verifier struct {
	ctx         context.Context
	command     host.Command
	process     *host.Process
	description *pb.Description
	// hung ends the search: shrinking would wait out the deadline again and again.
	hung bool
}

func (v *verifier) stop() {
	if v.process != nil {
		v.process.Close()
	}
	v.process = nil
}

func (v *verifier) restart() (err error) {
	v.stop()
	v.process, err = host.Launch(v.ctx, v.command)
	if err == nil {
		v.description = v.process.Description
	}
	return err
}

func (v *verifier) judge(p property, options Options) Verdict {
	verdict := Verdict{Name: p.name, Claim: p.claim, Outcome: NotApplicable}
	if v.hung {
		verdict.Detail = "not tested, since the plugin hung"
		return verdict
	}
	if p.networkOnly && !v.description.GetNetwork() {
		verdict.Detail = "it is not for networks"
		return verdict
	}
	if p.wholeOnly != v.description.GetWholeSolver() {
		verdict.Detail = "it is a whole solver, and takes no steps"
		if p.wholeOnly {
			verdict.Detail = "it is not a whole solver"
		}
		return verdict
	}
	var failure string
	account := falsify((options.Checks+p.cost-1)/p.cost, options.Seed, func(t *rapid.T) {
		if v.hung || v.ctx.Err() != nil {
			return
		}
		c := &probe{T: t, verifier: v}
		defer c.store.Close()
		defer func() {
			switch stop := recover().(type) {
			case nil:
				verdict.Checked++
			case inapplicable:
				verdict.Detail = string(stop)
			case violation:
				failure = string(stop)
				t.Fatal("violated") // rapid shrinks only while the message stays the same
			default:
				panic(stop)
			}
		}()
		p.test(c)
	})
	switch {
	case failure != "":
		verdict.Outcome, verdict.Detail = Fails, failure
	case account != "":
		verdict.Outcome, verdict.Detail = Fails, account
	case verdict.Checked > 0:
		verdict.Outcome, verdict.Detail = Holds, ""
	}
	return verdict
}

// A probe ends early by panicking with one of these.
type (
	violation    string
	inapplicable string
)

// probe is one drawn case of one property.
type probe struct {
	*rapid.T
	*verifier
	store shm.Store
	run   *session // the one last begun
}

func (c *probe) fail(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if r := c.run; r != nil {
		text += fmt.Sprintf("\n%v\nstart %s\nL = %.6g, ‖K‖² = %.6g", r.sample, r.show(r.start), r.request.GetConstants().GetL(), r.request.GetConstants().GetNormK2())
		for _, name := range slices.Sorted(maps.Keys(r.reply.GetParams())) {
			text += fmt.Sprintf(", %s = %.6g", name, r.reply.GetParams()[name])
		}
		if r.estimator != "" {
			text += ", gradient " + r.estimator
		}
	}
	panic(violation(text))
}

// must turns a failed call into a violation.
func (c *probe) must(err error) {
	if err == nil {
		return
	}
	c.hung = errors.Is(err, errHung)
	if c.process != nil {
		err = c.process.Explain(err)
	}
	c.stop()
	c.fail("%v", err)
}

// draw returns a problem in one of the plugin's forms, and a start. Steps come from its own rule, or from its region unless the problem is benign.
func (c *probe) draw(benign bool) setup {
	form := rapid.SampledFrom(c.description.GetForms()).Draw(c.T, "form")
	needs := c.description.GetNeeds()
	s := drawSample(c.T, family{form: form, network: c.description.GetNetwork(), maxScale: 3, benign: benign,
		quadratic: slices.Contains(needs, wire.NeedQuadratic)})
	u := setup{sample: s, start: s.drawStart(c.T, benign), needs: needs}
	if !benign && c.description.GetHasRegion() && rapid.Bool().Draw(c.T, "other steps") {
		u.region = []float64{drawShare(c.T, "s"), drawShare(c.T, "t")}
	}
	return u
}

// drawShare covers (0, 1), and favours its upper end, where conditions are tight.
func drawShare(t *rapid.T, name string) float64 {
	return 1 - float64(rapid.IntRange(1, 99).Draw(t, name))/100
}

// client returns the plugin, which it starts again after a crash.
func (c *probe) client() host.Client {
	if c.process == nil {
		c.must(c.restart())
	}
	return c.process.Client
}

func endIfDeclined(reply *pb.StartReply) {
	if reason := reply.GetDeclined(); reason != "" {
		panic(inapplicable("the plugin declined every problem: " + reason))
	}
}

func (c *probe) begin(u setup) *session {
	var err error
	c.run, err = begin(c.ctx, c.client(), &c.store, u)
	c.must(err)
	endIfDeclined(c.run.reply)
	return c.run
}

// steps fails on a state that is not finite.
func (c *probe) steps(count int) [][]float64 {
	states, err := c.run.steps(count)
	c.must(err)
	for _, w := range states {
		if !(largest(w) < 1e150) {
			c.fail("the iterate blew up: %s", c.run.show(w))
		}
	}
	return states
}

func (c *probe) measure(states, differences [][]float64) ([][]float64, []float64) {
	variables, distances, err := c.run.measure(states, differences)
	c.must(err)
	return variables, distances
}
