package acv

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
)

// PDQP's constants.
const (
	firstChecks = 10 // every iteration before this one is tested
	// A restart comes when the error has fallen to the share sufficient of that at the last one;
	// or to the share necessary, and is rising; or when that one was the share artificial of all iterations ago.
	sufficient = 0.2
	necessary  = 0.8
	artificial = 0.36
	// smoothing is the weight of the new estimate in log ω.
	smoothing = 0.2
	// Below this length a move says nothing of ω.
	leastMove = 0x1p-52
)

// residuals are the two relative errors of a point.
type residuals struct{ primal, dual float64 }

func (r residuals) weighted(omega float64) float64 { return max(omega*r.primal, r.dual/omega) }

// restarter remembers the last restart.
type restarter struct {
	anchor, scratch algorithm.State
	anchorError     residuals
	lastRatio       float64
	restarts        float64
}

func cloned(w algorithm.State) algorithm.State {
	return algorithm.State{X: slices.Clone(w.X), Lambda: slices.Clone(w.Lambda)}
}

func newRestarter(w algorithm.State) restarter {
	return restarter{anchor: cloned(w), scratch: cloned(w), lastRatio: 1}
}

func largest(v []float64) float64 { return floats.Norm(v, math.Inf(1)) }

// measure is PDQP's relative KKT error, with each residual written through a prox so that it covers any R and H.
// These include complementarity, for which PDQP has a third term, the duality gap.
func (s *stepper) measure(at *point) residuals {
	lambda, x := s.scratch.Lambda, s.scratch.X
	s.p.(algorithm.Meter).AddWork(4 * float64(len(x)+len(lambda)))

	// prox_{H*}(Λ + KX) − Λ
	floats.AddTo(lambda, at.Lambda, at.kx)
	s.p.DualProx(lambda, lambda, 1)
	floats.Sub(lambda, at.Lambda)

	// prox_R(X − ∇F(X) − KᵀΛ) − X
	for i := range x {
		x[i] = at.X[i] - at.g[i] - at.ktLambda[i]
	}
	s.p.Prox(x, x, 1)
	floats.Sub(x, at.X)

	return residuals{
		primal: largest(lambda) / (1 + max(largest(s.p.RHS()), largest(at.kx))),
		dual:   largest(x) / (1 + max(largest(at.g), largest(at.ktLambda))),
	}
}

// begin sets the first primal weight. It is part of the first step, so that its gradient is solve time like every other.
func (s *stepper) begin() {
	s.p.Gradient(s.now.g, make([]float64, len(s.now.X)))
	slope, bound := floats.Norm(s.now.g, 2), floats.Norm(s.p.RHS(), 2)
	if slope > 0 && bound > 0 {
		s.omega *= slope / bound
	}
	if largest(s.now.X) > 0 { // the start is not the origin
		s.p.Gradient(s.now.g, s.now.X)
	}
	s.anchorError = s.measure(&s.now)
	s.mean.set(&s.now)
	s.eta = s.etaLimit(2)
}

// considerRestart takes the better of the average and the last iterate as the candidate.
func (s *stepper) considerRestart() {
	if !s.quadratic {
		s.p.Gradient(s.now.g, s.now.X)
	}
	best, bestError := &s.now, s.measure(&s.now)
	if s.t > 1 { // after one iteration the two are the same
		if !s.quadratic {
			s.p.Gradient(s.mean.g, s.mean.X)
		}
		if meanError := s.measure(&s.mean); meanError.weighted(s.omega) <= bestError.weighted(s.omega) {
			best, bestError = &s.mean, meanError
		}
	}
	if float64(s.t) < artificial*float64(s.k) {
		ratio := bestError.weighted(s.omega) / s.anchorError.weighted(s.omega)
		rising := ratio > s.lastRatio
		s.lastRatio = ratio
		if due := ratio < sufficient || ratio < necessary && rising; !due {
			return
		}
	}
	s.restartFrom(best, bestError)
}

func (s *stepper) restartFrom(best *point, bestError residuals) {
	// log ω⁺ = (1 − smoothing)·log ω + smoothing·log(‖ΔΛ‖/‖ΔX‖), over the move since the last restart
	primalMove := floats.Distance(best.X, s.anchor.X, 2)
	dualMove := floats.Distance(best.Lambda, s.anchor.Lambda, 2)
	if primalMove > leastMove && dualMove > leastMove {
		s.omega = math.Pow(s.omega, 1-smoothing) * math.Pow(dualMove/primalMove, smoothing)
	}
	s.now.set(best)
	s.mean.set(best)
	copy(s.anchor.X, best.X)
	copy(s.anchor.Lambda, best.Lambda)
	s.anchorError = bestError
	s.eta = s.etaLimit(2)
	s.t = 0
	s.restarts++
}
