package interior

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// towardsBoundary is the share of the way to the nearest bound that a step goes.
	towardsBoundary = 0.995
	mostCorrectors  = 2
	mostRefinements = 12
)

// The range of the regularisation.
const leastRegularisation, mostRegularisation = 1e-20, 1e-7

// iterate takes one step. It adapts the regularisation: too little spoils the factor by rounding, and too much by itself.
func (m *method) iterate() {
	now := m.now
	clear(m.theta)
	for k, i := range m.index {
		m.theta[i] += now.z[k] / now.s[k]
	}
	var target float64
	for retries := 0; ; retries++ {
		lost := m.factorise()
		var miss float64
		target, miss = m.predictAndCorrect()
		if lost == 0 && miss > 1 {
			m.regularisation = max(m.regularisation/5, leastRegularisation)
		}
		if lost == 0 && !math.IsNaN(miss) || miss <= 100 || m.regularisation >= mostRegularisation || retries == 2 {
			break
		}
		m.regularisation *= 30
	}
	primal, dual := m.correctCentrality(target)
	floats.AddScaled(now.v, primal, m.step.v)
	floats.AddScaled(now.s, primal, m.step.s)
	floats.AddScaled(now.y, dual, m.step.y)
	floats.AddScaled(now.z, dual, m.step.z)
}

// predictAndCorrect sets the step. It returns the product s·z that it aims at, and by what factor its solve is too inexact.
func (m *method) predictAndCorrect() (target, miss float64) {
	now := m.now

	// The predictor aims at s·z = 0, and how far it gets says how much centring is needed.
	for k, s := range now.s {
		m.change[k] = -s * now.z[k]
	}
	m.direction(&m.step, 0)
	primal, dual := m.stepLengths(m.step, 1)
	if m.gap > 0 {
		centring := math.Pow(m.gapAfter(m.step, primal, dual)/m.gap, 3)
		target = min(max(centring, 1e-6), 1) * m.gap / float64(len(now.s))
	}

	// The corrector aims at s·z = target, and allows for the predictor's second-order term as far as that step could be taken.
	trust := 1.0
	if primal*dual < 0.01 {
		trust = math.Sqrt(primal * dual)
	}
	for k := range m.change {
		m.change[k] += target - trust*m.step.s[k]*m.step.z[k]
	}
	return target, m.direction(&m.step, mostRefinements)
}

// correctCentrality lengthens a short step where Gondzio's correctors can, and returns its lengths.
func (m *method) correctCentrality(target float64) (primal, dual float64) {
	primal, dual = m.stepLengths(m.step, towardsBoundary)
	for corrected := 0; corrected < mostCorrectors && min(primal, dual) < 0.7; corrected++ {
		m.recentre(min(1.5*primal+0.2, 1), min(1.5*dual+0.2, 1), target)
		m.direction(&m.trial, mostRefinements)
		trialPrimal, trialDual := m.stepLengths(m.trial, towardsBoundary)
		if !(trialPrimal*trialDual > 1.05*primal*dual) {
			break
		}
		m.step, m.trial = m.trial, m.step
		primal, dual = trialPrimal, trialDual
	}
	return primal, dual
}

// factorise eliminates each inequality's w, which leaves −1/θ on its row's diagonal.
func (m *method) factorise() (lost int) {
	diagonal := m.system.diagonal
	copy(diagonal, m.theta[:m.n])
	for i, equality := range m.equality {
		diagonal[m.n+i] = 0
		if !equality {
			diagonal[m.n+i] = -1 / m.theta[m.n+i]
		}
	}
	balance := min(max(m.dualSize/m.primalSize, 1e-12), 1e12)
	return m.system.factorise(m.regularisation*balance, m.regularisation/balance)
}

// direction sets d to Newton's step that removes the residuals and makes the wanted change in each s·z.
func (m *method) direction(d *iterate, refinements int) float64 {
	now, right := m.now, m.right
	// With ds = sign·dv + boundResidual and dz = (change − z·ds)/s, stationarity becomes θ·dv + … = h.
	h := d.v
	floats.ScaleTo(h, -1, m.dualResidual)
	for k, i := range m.index {
		h[i] += m.sign[k] * (m.change[k] - now.z[k]*m.boundResidual[k]) / now.s[k]
	}
	copy(right, h[:m.n])
	for i, residual := range m.rowResidual {
		right[m.n+i] = -residual - m.system.diagonal[m.n+i]*h[m.n+i]
	}
	// An error in the solve becomes the next residual. It must stay well below this one, or else not show beside the gap.
	const share, rounding = 0.01, 1e-16
	miss := m.system.solve(right,
		max(share*m.dualNorm, share*min(m.gap/m.primalSize, 1e-6*m.dualSize), rounding*m.dualSize),
		max(share*m.primalNorm, share*min(m.gap/m.dualSize, 1e-6*m.primalSize), rounding*m.primalSize), refinements)
	copy(d.v, right[:m.n])
	copy(d.y, right[m.n:])
	for i, dy := range d.y {
		d.v[m.n+i] = -m.system.diagonal[m.n+i] * (h[m.n+i] + dy) // dw = (h + dy)/θ, or 0 on an equality
	}
	for k, i := range m.index {
		d.s[k] = m.sign[k]*d.v[i] + m.boundResidual[k]
		d.z[k] = (m.change[k] - now.z[k]*d.s[k]) / now.s[k]
	}
	return miss
}

// stepLengths go a share of the way to the boundary, and at most the whole step. Q ties x to the multipliers, so with it both are the same.
func (m *method) stepLengths(d iterate, share float64) (primal, dual float64) {
	length := func(at, along []float64) float64 {
		steepest := share
		for k, change := range along {
			if -change > steepest*at[k] {
				steepest = -change / at[k]
			}
		}
		return share / steepest
	}
	primal, dual = length(m.now.s, d.s), length(m.now.z, d.z)
	if !m.linear {
		return min(primal, dual), min(primal, dual)
	}
	return primal, dual
}

func (m *method) gapAfter(d iterate, primal, dual float64) float64 {
	sum := 0.0
	for k, s := range m.now.s {
		sum += (s + primal*d.s[k]) * (m.now.z[k] + dual*d.z[k])
	}
	return sum
}

// recentre adds to the wanted changes what brings the products after a longer step to within a factor of ten of the target.
func (m *method) recentre(primal, dual, target float64) {
	for k, s := range m.now.s {
		product := (s + primal*m.step.s[k]) * (m.now.z[k] + dual*m.step.z[k])
		switch {
		case product < target/10:
			m.change[k] += target/10 - product
		case product > 10*target:
			m.change[k] += max(10*target-product, -10*target)
		}
	}
}
