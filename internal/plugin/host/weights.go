package host

import (
	"math"
	"slices"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/plugin/pb"
)

// The restraint of an entry that R leaves alone. Where F curves, that bounds its step. Where it does
// not, a step far longer than the others' would leave the dual system to rounding.
const (
	curvedRestraint = 1e-14
	flatRestraint   = 1e-2
)

// diagonalSteps is the majorant and the first restraint of a form.
type diagonalSteps struct{ majorant, restraint []float64 }

// makeDiagonal gives a request the constants of a diagonal primal step.
func (o *Offer) makeDiagonal(request *pb.StartRequest) {
	steps, c := o.diagonalIn(problem.Base(request.GetForm())), request.GetConstants()
	c.Majorant, c.Restraint = steps.majorant, steps.restraint
	c.MaxAlpha = math.Inf(1)
	if c.GetL() > 0 {
		c.Alpha = 1 / linalg.Typical(steps.majorant)
	}
}

func (o *Offer) diagonalIn(form string) *diagonalSteps {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.diagonals[form] != nil {
		return o.diagonals[form]
	}
	f, _ := o.In(form)
	steps := &diagonalSteps{f.Majorant(o.lipschitz[0]), linalg.Fill(f.Primal, 1)}
	for j, free := range f.Free() {
		if free && steps.majorant[j] > 0 {
			steps.restraint[j] = curvedRestraint
		} else if free {
			steps.restraint[j] = flatRestraint
		}
	}
	o.diagonals[form] = steps
	return steps
}

// firstWeight guesses the primal weight ‖KᵀΛ*‖/‖X*‖. For a program it is PDLP's ‖c‖/‖b‖, times ‖K‖. Elsewhere the curvature of f sets the scale.
func (o *Offer) firstWeight(c *pb.Constants, dual int) float64 {
	usual := 1 / c.GetAlpha()
	switch {
	case c.GetL() > 0 && dual == 0: // with nothing to balance, the primal step is about as long as F allows
		return usual / 1000
	case o.IsProgram():
		lower, upper := o.Intervals()
		bounds := slices.DeleteFunc(slices.Concat(lower, upper), func(v float64) bool { return math.IsInf(v, 0) })
		weight := linalg.Norm(o.ProgramObjective().C) * math.Sqrt(c.GetNormK2()) / linalg.Norm(bounds)
		if weight > 1e-14*usual && weight < 1e14*usual { // beyond, c or b is 0 but for rounding
			return weight
		}
	case c.GetL() > 0 && len(c.GetMajorant()) == 0: // the weight is added to L
		return usual / 10
	}
	return usual
}
