package judge

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/measure"
	"github.com/pdbench/pdbench/internal/model/prox"
)

// feasibility measures the relative violation. The row that was worst last time usually still fails, and is tried first.
type feasibility struct {
	*measure.Sizes
	r     *prox.Func
	worst int
}

func newFeasibility(s *Subject) feasibility { return feasibility{s.Sizes, prox.Must(s.Penalty), -1} }

// least bounds the violation from below.
func (f *feasibility) least(x []float64) float64 {
	if f.worst < 0 {
		return 0
	}
	return f.RowViolation(f.worst, x, measure.VanishingShare)
}

func (f *feasibility) exact(x []float64) float64 {
	v := f.Violation(f.r, x, measure.VanishingShare)
	f.worst = v.Row
	return v.Share
}

// certifiedGap is the larger of the objective's error against the certified optimum, and the relative violation.
type certifiedGap struct {
	feasibility
	objective *objective
	size      float64
}

func newCertifiedGap(s *Subject) *certifiedGap {
	return &certifiedGap{newFeasibility(s), newObjective(s), s.Reference.Size}
}

// relativeError is the first part of the metric.
func (g *certifiedGap) relativeError(x []float64) float64 {
	return g.objective.surely(math.Abs(g.objective.excess(x))) / g.size
}

func (g *certifiedGap) measure(x, _ []float64, enough float64) float64 {
	if g.OnOperators() && enough > 0 { // neither part has a cheap bound, and this one is nearly always the larger
		err := g.relativeError(x)
		if err >= enough {
			return err
		}
		return max(err, g.exact(x))
	}
	if least := g.least(x); least >= enough {
		return least
	}
	if least := g.objective.leastError(x) / g.size; least >= safely*enough {
		return least
	}
	violation := g.exact(x)
	if violation >= enough {
		return violation
	}
	return max(violation, g.relativeError(x))
}

// dualityGap is the metric gap without a certified optimum: a run's own multipliers bound the objective's error.
type dualityGap struct {
	feasibility
	pair    *measure.Pair
	modulus float64
}

func newDualityGap(s *Subject) *dualityGap {
	return &dualityGap{newFeasibility(s), s.NewPair(), s.PlainModulus()}
}

func (g *dualityGap) measure(x, dual []float64, enough float64) float64 {
	if least := g.least(x); least >= enough {
		return least
	}
	violation := g.exact(x)
	if violation >= enough {
		return violation
	}
	w := g.pair
	w.Set(x, dual)
	// The objective less the Lagrangian, with each row's part by its magnitude so that none cancels another.
	_, slackness := w.EqualitySlackness()
	if w.R != nil {
		_, own := w.R.Slackness(w.Bx(), w.Nu())
		slackness += own
	}
	// The Lagrangian less its minimum over x: to first order, or for certain where f is strongly convex.
	firstOrder := 0.0
	for j, residual := range w.Residual {
		firstOrder += math.Abs(residual * x[j])
	}
	certain := floats.Dot(w.Residual, w.Residual) / (2 * g.modulus)
	value := w.Loss() + w.PenaltyValue()
	relative := func(gap float64) (share, size float64) {
		// Where the gap leaves it open whether the optimum is 0, that may stand in; but only a program's terms can cancel to 0.
		size = g.ObjectiveSize(x, value, 0)
		if g.IsProgram() {
			size = max(size, g.ObjectiveSize(x, value, gap))
		}
		return gap / size, size
	}
	best, size := relative(slackness + firstOrder)
	if best < enough { // the first order counts only with a small dual residual
		best = max(best, w.DualResidual(w.ResidualTerms(), size))
	}
	if g.modulus > 0 {
		sure, _ := relative(slackness + certain)
		best = min(best, sure)
	}
	return max(violation, best)
}
