package bench

import (
	"math"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/reference"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/run/judge"
)

// verdict holds the point at which a run is judged.
type verdict struct {
	*judge.Judge
	run       *results.Run
	sign      float64 // see instance
	solutions bool
	// dual is nil unless the metric reads it.
	x, dual []float64
}

// newVerdict starts at the origin.
func (a *attempt) newVerdict(layout problem.Layout) *verdict {
	v := &verdict{Judge: a.in.subject.NewJudge(), run: a.run, sign: a.in.sign, solutions: a.Plan.Solutions, x: make([]float64, layout.Solution)}
	if v.NeedsDual() {
		v.dual = make([]float64, layout.Dual)
	}
	return v
}

func (v *verdict) exactError() float64 { return v.Error(v.x, v.dual, math.Inf(1)) }

// record measures the point as the run's last. e is its exactError.
func (v *verdict) record(e float64) {
	run := v.run
	outcome := v.Outcome(v.x, run.Stop.Tol)
	run.Violation = new(results.Float(outcome.Violation))
	run.Suspect = outcome.Suspect && run.Status == results.Converged
	if v.Reference.Status == reference.Optimal {
		run.ObjectiveError = new(results.Float(outcome.ObjectiveError))
	}
	mean, disagreement := v.Consensus(v.x)
	run.Error = results.Float(e)
	run.Objective = results.Float(v.sign * v.Objective(mean))
	run.Infeasibility = results.Float(v.Infeasibility(mean))
	if v.Mixing != nil {
		run.Disagreement = new(results.Float(disagreement))
	}
	if v.solutions {
		run.X = results.Floats(mean)
	}
}
