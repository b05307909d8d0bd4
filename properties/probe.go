package properties

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/system/shm"
)

// probe is one drawn case of one property.
type probe struct {
	*rapid.T
	*verifier
	search *search
	store  shm.Store
	run    *session // the one last begun
	draws  int
}

func (c *probe) fail(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if r := c.run; r != nil {
		text += fmt.Sprintf("\n%v\nstart %s\nL = %.6g, ‖K‖² = %.6g", r.sample, r.show(r.start), r.request.GetConstants().GetL(), r.request.GetConstants().GetNormK2())
		if r.help.Scales() {
			text += " after scaling"
		}
		for _, name := range slices.Sorted(maps.Keys(r.reply.GetParams())) {
			text += fmt.Sprintf(", %s = %.6g", name, r.reply.GetParams()[name])
		}
		if r.estimator != "" {
			text += fmt.Sprintf(", gradient %s on %d blocks, batch %d", r.estimator, r.Losses[0].Blocks, r.request.GetGradient().GetBatch())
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

// client returns the plugin, which it starts again after a crash.
func (c *probe) client() host.Client {
	if c.process == nil {
		c.must(c.restart())
	}
	return c.process.Client
}

func declined(reason string) inapplicable {
	return inapplicable("the plugin declined every problem: " + reason)
}

// tryBegin starts a run, which the plugin may decline.
func (c *probe) tryBegin(u setup) *session {
	const enough = 10
	if c.examined >= enough {
		u.trust = host.TrustAll
	}
	var err error
	c.run, err = begin(c.ctx, c.client(), &c.store, u)
	c.must(err)
	if reason := c.run.reply.GetDeclined(); strings.HasSuffix(reason, host.OnlyScale) {
		panic(undecidable(reason))
	} else if u.help.Moves() && reason == "" {
		c.examined++
	}
	return c.run
}

func (c *probe) begin(u setup) *session {
	if reason := c.tryBegin(u).reply.GetDeclined(); reason != "" {
		panic(declined(reason))
	}
	return c.run
}

func (c *probe) take(request *pb.StepRequest) *host.Batch {
	before := c.run.tally[wire.Epochs]
	batch, err := c.run.take(request)
	c.must(err)
	_, _, tally := batch.At(batch.Count - 1)
	c.run.tally = *tally
	c.run.pace = max((tally[wire.Epochs]-before)/float64(batch.Count), 1)
	cost := int(c.run.pace) * batch.Count * len(c.run.Losses)
	if strings.HasPrefix(c.run.reply.GetKernels(), "numpy") { // by the language and not by the clock, so that verdicts repeat
		cost *= 8
	}
	c.search.steps += cost
	return batch
}

// steps fails on a state that is not finite.
func (c *probe) steps(count int) [][]float64 {
	return c.finite(c.take(&pb.StepRequest{Count: int64(count), WholePrimal: true, Dual: true}))
}

func (c *probe) finite(batch *host.Batch) [][]float64 {
	states := c.run.statesOf(batch)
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
