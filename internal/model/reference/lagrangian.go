package reference

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// lagrangian is the proximal method of multipliers. Each round minimises the
// augmented Lagrangian plus a small proximal term in x, by semismooth Newton.
type lagrangian struct {
	*solver
	center   point     // the last round's result
	sigma    float64   // the penalty, in units of rowWeight
	proximal float64   // the weight of the proximal term, in units of columnWeight
	step     []float64 // 1/(sigma·rowWeight)

	trial    point     // the x last evaluated, and the multipliers that it gives
	shifted  []float64 // Kx + step·dual
	gradient []float64
	scratch  []float64
}

// patience is how many rounds may pass without halving the residual.
const patience = 25

const mostNewtonSteps = 60

const (
	// From largeSigma on, the rounding of Kx shows in the multipliers.
	largeSigma = 1e4
	// mostSigma is as large as multipliers can be, against the slopes of f, under a heavy weight.
	mostSigma = 1e20
	// The proximal weight falls as far as a logistic or Huber loss can flatten out.
	firstProximal, leastProximal = 1e-4, 1e-20
)

func (s *solver) solveByMultipliers() error {
	vector := func(n int) []float64 { return make([]float64, n) }
	a := &lagrangian{solver: s, center: s.origin(), trial: s.origin(), sigma: 1, proximal: firstProximal,
		step: vector(s.form.Dual), shifted: vector(s.form.Dual), gradient: vector(s.N), scratch: vector(s.N)}
	lastMove, lastShift := math.Inf(1), math.Inf(1)
	polishAt := [2]float64{1e-3, 1e-3}
	record, recordRound := math.Inf(1), 0
	for round := 0; round < recordRound+patience; round++ {
		for i, w := range s.rowWeight {
			a.step[i] = 1 / (a.sigma * w)
		}
		steps, err := a.minimise()
		if err != nil {
			return err
		}
		move, shift := a.dualMove(), a.primalMove()
		a.center, a.trial = a.trial, a.center
		// A large penalty multiplies the rounding of Kx into the multipliers. Only the polish can mend that, so progress in x alone calls for it too.
		check := s.propose(a.center)
		residuals := [2]float64{check.Residual(), max(check.Primal, check.Penalty, 1e-12*check.Dual)}
		if residuals[0] < polishAt[0] || residuals[1] < polishAt[1] && a.sigma > largeSigma {
			polishAt = [2]float64{min(polishAt[0], residuals[0]/3), min(polishAt[1], residuals[1]/3)}
			if err := s.polish(a.center, a.sigma, a.proximal); err != nil {
				return err
			}
		}
		if s.bestScore() < goal {
			return nil
		}
		if s.bestScore() < record/2 {
			record, recordRound = s.bestScore(), round
		}
		if move > lastMove/20 && steps < 25 && a.sigma < mostSigma {
			a.sigma *= 5
			recordRound = max(recordRound, round-patience/2) // there is still something to try
		}
		if shift > lastShift/20 && steps < 25 && a.proximal > leastProximal {
			a.proximal /= 5
			recordRound = max(recordRound, round-patience/2)
		}
		a.proximal = min(a.proximal, firstProximal/a.sigma)
		lastMove, lastShift = move, shift
	}
	return nil
}

// dualMove is the change in the multipliers, as a distance in x.
func (a *lagrangian) dualMove() float64 {
	sum := 0.0
	for i, w := range a.rowWeight {
		move := (a.trial.dual[i] - a.center.dual[i]) * a.step[i]
		sum += w * move * move
	}
	return math.Sqrt(sum)
}

// primalMove is the change in x, on the scale of f.
func (a *lagrangian) primalMove() float64 {
	sum := 0.0
	for j, w := range a.columnWeight {
		move := a.trial.x[j] - a.center.x[j]
		sum += w * move * move
	}
	return math.Sqrt(sum)
}

// evaluate sets the multipliers and the gradient at trial.x.
func (a *lagrangian) evaluate() {
	a.work += a.passWork
	x, dual := a.trial.x, a.trial.dual
	a.form.K(a.shifted, x)
	floats.Sub(a.shifted[:a.split], a.RHS)
	for i, t := range a.step {
		a.shifted[i] += t * a.center.dual[i]
	}
	clear(dual[:a.split])
	if a.r != nil {
		a.r.Prox(dual[a.split:], a.shifted[a.split:], 1, a.step[a.split:])
	}
	for i, t := range a.step {
		dual[i] = (a.shifted[i] - dual[i]) / t
	}
	a.Gradient(a.gradient, x)
	a.form.KT(a.scratch, dual)
	for j, w := range a.columnWeight {
		a.gradient[j] += a.scratch[j] + a.proximal*w*(x[j]-a.center.x[j])
	}
}

func (a *lagrangian) minimise() (steps int, err error) {
	copy(a.trial.x, a.center.x)
	a.evaluate()
	direction, from := make([]float64, a.N), make([]float64, a.N)
	for ; steps < mostNewtonSteps; steps++ {
		size := math.Sqrt(floats.Dot(a.gradient, floats.DivTo(a.scratch, a.gradient, a.columnWeight)))
		if steps > 0 && size <= 0.01*max(a.dualMove(), a.proximal*a.primalMove()) {
			break
		}
		w := curvature{diagonal: make([]float64, len(a.step))}
		floats.DivTo(w.diagonal, linalg.Fill(len(a.step), 1), a.step)
		if a.r != nil {
			t := a.step[a.split:]
			j := a.r.Jacobian(w.diagonal[a.split:], a.shifted[a.split:], 1, t)
			diagonal, extra := j.Map(func(i int, e float64) float64 { return (1 - e) / t[i] })
			copy(w.diagonal[a.split:], diagonal)
			w.vectors, w.extra = j.Vectors, extra
		}
		factor, err := a.newtonFactor(a.trial.x, a.proximal, w)
		if err != nil {
			return steps, err
		}
		factor.Solve(floats.ScaleTo(direction, -1, a.gradient))
		copy(from, a.trial.x)
		if length := a.lineSearch(from, direction); !(length*linalg.Norm(direction) > 1e-14*linalg.Norm(from)) {
			break
		}
	}
	return steps, nil
}

// lineSearch finds a zero of the slope, which rises along the line. Slopes stay
// accurate near the solution, where differences of values drown in rounding.
func (a *lagrangian) lineSearch(from, direction []float64) float64 {
	first := floats.Dot(a.gradient, direction)
	low, lowSlope, high, highSlope, length := 0.0, first, 1.0, 0.0, 1.0
	for trial := range 60 {
		floats.AddScaledTo(a.trial.x, from, length, direction)
		a.evaluate()
		slope := floats.Dot(a.gradient, direction)
		if !(math.Abs(slope) > -0.01*first) || trial == 0 && slope < 0 || high-low < 1e-12*high {
			break
		}
		if slope < 0 {
			low, lowSlope = length, slope
		} else {
			high, highSlope = length, slope
		}
		length = low + (high-low)*lowSlope/(lowSlope-highSlope)
		if trial%2 == 1 {
			length = (low + high) / 2
			if high > 10*low && low > 0 {
				length = math.Sqrt(low * high)
			}
		}
	}
	return length
}
