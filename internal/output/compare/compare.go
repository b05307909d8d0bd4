// Package compare tells what got better or worse between two sets of results.
package compare

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pdbench/pdbench/internal/output/report"
	"github.com/pdbench/pdbench/internal/output/results"
)

const (
	// significance is the level of the sign test on times, which needs MinSeeds pairs to reach it.
	significance = 0.05
	MinSeeds     = 5
	// errorFactor is how much the final error of a run that uses up its budget may grow.
	errorFactor = 2
)

// Options say what counts as a regression.
type Options struct {
	// Threshold is the share by which a count or a time may grow.
	Threshold float64
	// Time judges times too, where there are enough seeds.
	Time bool
}

// The verdicts on a change.
const (
	Worse     = "WORSE"
	Better    = "better"
	Small     = "within threshold"
	NotJudged = "not judged"
)

// Change is one difference for one algorithm in one setting.
type Change struct {
	Setting, Algorithm, What, Old, New, Verdict string
}

// Outcome is all the changes.
type Outcome struct {
	Changes                     []Change
	Matched, OnlyOld, OnlyNewer int
}

// Regressions counts the changes for the worse.
func (o *Outcome) Regressions() int {
	return len(slices.DeleteFunc(slices.Clone(o.Changes), func(c Change) bool { return c.Verdict != Worse }))
}

type pair struct{ old, new *results.Run }

// Results matches runs by problem, algorithm, options and seed.
func Results(old, newer *results.Document, options Options) (*Outcome, error) {
	bySlot, lost := map[string]*results.Run{}, map[string]bool{}
	for _, r := range newer.Runs {
		bySlot[r.Slot] = r
	}
	for _, id := range newer.Missing {
		lost[id.Slot] = true
	}
	for _, p := range newer.Problems {
		lost[p.ID] = p.Error != ""
	}
	o, view := &Outcome{}, report.NewView(old)
	for _, s := range view.Settings {
		for row, runs := range s.Cells {
			c := &cell{Options: options, outcome: o, base: Change{Setting: s.Label(), Algorithm: view.Rows[row]}}
			for _, r := range runs {
				if match := bySlot[r.Slot]; match != nil {
					o.Matched++
					c.add(pair{r, match})
					continue
				}
				o.OnlyOld++
				if lost[r.Slot] || lost[r.Problem] { // planned again, but without a result
					c.report(fmt.Sprint("status, seed ", r.Seed), r.Status, "missing", Worse)
				}
			}
			c.judge()
		}
	}
	o.OnlyNewer = len(newer.Runs) - o.Matched
	if o.Matched == 0 && o.Changes == nil {
		return nil, errors.New("the two have no run in common: problems, algorithms, options and seeds must match")
	}
	return o, nil
}

type cell struct {
	Options
	outcome           *Outcome
	base              Change
	converged, budget []pair
}

func (c *cell) report(what, old, newer, verdict string) {
	change := c.base
	change.What, change.Old, change.New, change.Verdict = what, old, newer, verdict
	c.outcome.Changes = append(c.outcome.Changes, change)
}

// badness orders statuses. Budget and timeout are alike, since the machine's speed decides between them, and so is a false success.
var badness = map[string]int{suspect: 1, results.Budget: 1, results.Timeout: 1, results.Stopped: 1, results.Unsupported: 2, results.Diverged: 2, results.Crashed: 3}

const suspect = results.Converged + " (suspect)"

// statusOf tells a suspect run apart, unless the other is of the first release, which could not have told.
func statusOf(r, other *results.Run) string {
	if r.Suspect && other.Violation != nil {
		return suspect
	}
	return r.Status
}

func (c *cell) add(p pair) {
	a, b := p.old.Stop, p.new.Stop
	if old, newer := statusOf(p.old, p.new), statusOf(p.new, p.old); old != newer {
		verdict := []string{Better, NotJudged, Worse}[1+cmp.Compare(badness[newer], badness[old])]
		c.report(fmt.Sprint("status, seed ", p.old.Seed), old, newer, verdict)
		return
	}
	if a.Tol != b.Tol || a.Metric != b.Metric {
		c.report(fmt.Sprint("stopping rule, seed ", p.old.Seed), fmt.Sprint(a.Metric, " ", a.Tol), fmt.Sprint(b.Metric, " ", b.Tol), NotJudged)
	}
	switch p.old.Status {
	case results.Converged:
		c.converged = append(c.converged, p)
	case results.Budget:
		c.budget = append(c.budget, p)
	}
}

func verdict(old, newer, factor float64) string {
	switch {
	case newer > old*factor:
		return Worse
	case newer*factor < old:
		return Better
	}
	return Small
}

// means returns a measure's mean over the pairs, so that a change on any one seed shows.
func means(pairs []pair, of func(*results.Run) float64) (old, newer float64) {
	for _, p := range pairs {
		old, newer = old+of(p.old), newer+of(p.new)
	}
	return old / float64(len(pairs)), newer / float64(len(pairs))
}

func (c *cell) change(what string, old, newer float64, verdict string) {
	text := report.Short(newer)
	if old > 0 {
		text += fmt.Sprintf(" (%+.0f%%)", 100*(newer/old-1))
	}
	c.report(what, report.Short(old), text, verdict)
}

func (c *cell) judge() {
	if old, newer := means(c.budget, func(r *results.Run) float64 { return max(float64(r.Error), 1e-13) }); c.budget != nil {
		if v := verdict(old, newer, errorFactor); v != Small {
			c.change("error at the budget", old, newer, v)
		}
	}
	if c.converged == nil {
		return
	}
	// Counts mostly move together; one is listed only if its verdict is new.
	listed := map[string]bool{}
	for _, m := range report.Counts {
		old, newer := means(c.converged, m.Of)
		if math.IsNaN(old + newer) { // the first release saved no work
			continue
		}
		if v := verdict(old, newer, 1+c.Threshold); old != newer && !listed[v] {
			c.change(m.Name, old, newer, v)
			listed[v] = true
		}
	}
	old, newer := means(c.converged, report.Seconds.Of)
	if v := verdict(old, newer, 1+c.Threshold); v != Small {
		c.change("seconds", old, newer, c.timeVerdict(v))
	}
}

// timeVerdict lets a verdict stand only if so many seeds agree with it that chance is no explanation.
func (c *cell) timeVerdict(v string) string {
	agree := 0.0
	for _, p := range c.converged {
		if p.old.Jobs > 1 || p.new.Jobs > 1 {
			return NotJudged + ": side by side"
		}
		if verdict(report.Seconds.Of(p.old), report.Seconds.Of(p.new), 1) == v {
			agree++
		}
	}
	switch seeds := float64(len(c.converged)); {
	case !c.Time:
		return NotJudged
	case seeds < MinSeeds:
		return NotJudged + ": few seeds"
	case distuv.Binomial{N: seeds, P: 0.5}.CDF(seeds-agree) > significance:
		return NotJudged + ": noise"
	}
	return v
}
