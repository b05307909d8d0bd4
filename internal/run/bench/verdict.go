package bench

import (
	"math"

	"github.com/pdbench/pdbench/internal/model/picture"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/run/judge"
)

// verdict holds the point at which a run is judged.
type verdict struct {
	*judge.Judge
	run       *results.Run
	sign      float64 // see instance
	solutions bool
	// Either may be nil.
	truth  *picture.Truth
	camera *camera
	// dual is nil unless the metric reads it.
	x, dual []float64
}

// newVerdict starts at the origin.
func (a *attempt) newVerdict() *verdict {
	layout, _ := a.in.Layout(a.form) // the job has checked it
	v := &verdict{Judge: a.in.subject.NewJudge(), run: a.run, sign: a.in.sign, solutions: a.Plan.Solutions, x: make([]float64, layout.Solution)}
	if a.run.Seed != tuningSeed {
		v.truth, v.camera = a.in.truth, a.in.camera
	}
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
	if v.Reference.HasOptimum() {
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
	run.Quality = quality(v.truth, mean)
}

// picture adds the point to the run's pictures, if it is an image.
func (v *verdict) picture(e, work float64) {
	if v.camera != nil {
		p := v.camera.take(v.x)
		p.Iterations, p.Work, p.Error = v.run.Iterations, work, new(results.Float(e))
		v.run.Pictures = append(v.run.Pictures, p)
	}
}
