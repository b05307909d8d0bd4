package properties

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/pb"
)

// verifier holds the plugin's process, and starts a new one after a crash.
type verifier struct {
	ctx         context.Context
	command     host.Command
	process     *host.Process
	description *pb.Description
	settings
	// hung ends the search: shrinking would wait out the deadline again and again.
	hung bool
	// failed lists the properties that have. Only the first is shrunk.
	failed []string
	// examined counts the runs that the plugin has begun inside the shell.
	examined int
	// varied has the parameters that have left their defaults, and ofRegion those that the region sets.
	varied, ofRegion map[string]bool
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

// A probe ends early by panicking with one of these.
type (
	// violation fails the property.
	violation string
	// inapplicable says why the property means nothing on this problem.
	inapplicable string
	// undecidable says why it cannot be judged for this method at all.
	undecidable string
)

// search is one property's run over its problems.
type search struct {
	property
	// seen counts the problems on which it was tested, by family, and drawn all that were tried.
	seen  map[string]int
	drawn int
	// steps is how many the problems have taken, each counted by its agents and its epochs. failedAt is that at the first failure.
	steps, failedAt int

	failure, skipped, undecided string
}

const (
	// stepsPerCheck bounds a property's steps, so that a method that converges slowly sees fewer problems and takes no longer.
	stepsPerCheck = 4000
	// shrinkSteps bounds those of the search for a smaller failure.
	shrinkSteps = 1e6
)

// isOver reports whether no further case is to be tried.
func (v *verifier) isOver(s *search, options Options) bool {
	switch {
	case v.hung || v.ctx.Err() != nil || s.undecided != "":
		return true
	case s.failure != "":
		return options.FailFast || v.failed != nil || s.steps > s.failedAt+shrinkSteps
	}
	return s.steps > max(options.Checks, DefaultChecks)*stepsPerCheck/max(s.brief, 1)
}

func (v *verifier) judge(p property, options Options) Verdict {
	verdict := Verdict{Name: p.name, Claim: p.claim, Outcome: NotApplicable, Detail: p.excuse(v)}
	if v.hung {
		verdict.Detail = "not tested, since the plugin hung"
	}
	if verdict.Detail != "" {
		return verdict
	}
	s := &search{property: p, seen: map[string]int{}}
	account := falsify((options.Checks+p.cost-1)/p.cost, options.Seed, func(t *rapid.T) {
		if !v.isOver(s, options) {
			v.try(t, s)
		}
	})
	for _, count := range s.seen {
		verdict.Checked += count
	}
	verdict.Drawn, verdict.Families = s.drawn, s.families()
	switch {
	case s.failure != "" || account != "":
		verdict.Outcome, verdict.Detail = Fails, cmp.Or(s.failure, account)
		v.failed = append(v.failed, p.name)
	case s.undecided != "" || verdict.Checked == 0:
		verdict.Checked, verdict.Detail = 0, cmp.Or(s.undecided, s.skipped)
	default:
		verdict.Outcome = Holds
	}
	return verdict
}

// try tests one drawn case. Those after the first failure only shrink it, and are not counted.
func (v *verifier) try(t *rapid.T, s *search) {
	c := &probe{T: t, verifier: v, search: s}
	defer c.store.Close()
	defer func() {
		counted := s.failure == ""
		if counted {
			s.drawn += c.draws
		}
		switch stop := recover().(type) {
		case nil:
			if counted {
				s.seen[c.run.familyName()]++
			}
		case inapplicable:
			s.skipped = string(stop)
		case undecidable:
			s.undecided = string(stop)
		case violation:
			s.failure = string(stop)
			s.failedAt = cmp.Or(s.failedAt, s.steps)
			t.Fatal("violated") // rapid shrinks only while the message stays the same
		default:
			panic(stop)
		}
	}()
	s.test(c)
}

func (s *search) families() string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(s.seen)) {
		parts = append(parts, fmt.Sprintf("%s %d", name, s.seen[name]))
	}
	return strings.Join(parts, ", ")
}
