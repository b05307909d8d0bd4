package interior

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// start follows Mehrotra: the least-squares solutions of the primal and of the dual equations, pushed inside the bounds.
func (m *method) start() {
	now, right := m.now, m.right
	for i := range m.theta {
		m.theta[i] = 1
	}
	m.primalSize, m.dualSize = 1, 1
	m.factorise()

	// v is nearest to the point of the box that is nearest to 0, among those with Ax = w.
	upper := slices.Concat(m.upper, m.rowUpper)
	for i, lower := range slices.Concat(m.lower, m.rowLower) {
		now.v[i] = max(lower, min(upper[i], 0))
	}
	copy(right, now.v)
	m.solveRoughly(right)
	copy(now.v, right[:m.n])
	for i, equality := range m.equality {
		if !equality {
			now.v[m.n+i] += right[m.n+i]
		}
	}

	// y leaves the least reduced costs.
	clear(right)
	m.q.MulVec(right[:m.n], now.v[:m.n])
	floats.Add(right[:m.n], m.c)
	floats.Scale(-1, right)
	m.solveRoughly(right)
	copy(now.y, right[m.n:])
	m.measure() // with z = 0 the dual residual is the reduced costs

	var lowestSlack, lowestMultiplier float64
	distances := []float64{1}
	for k, i := range m.index {
		now.s[k] = m.sign[k] * (now.v[i] - m.bound[k])
		now.z[k] = m.sign[k] * m.dualResidual[i]
		if now.s[k] > 1 {
			distances = append(distances, now.s[k])
		}
		lowestSlack = min(lowestSlack, now.s[k])
		lowestMultiplier = min(lowestMultiplier, now.z[k])
	}
	slices.Sort(distances)
	root := math.Sqrt(float64(len(now.v)))
	primalShift := m.spread * max(-1.5*lowestSlack, m.primalSize/root, min(distances[len(distances)/2], 1e4))
	dualShift := m.spread * max(-1.5*lowestMultiplier, m.dualSize/root, 1e-3)
	m.primalScale, m.dualScale = max(m.primalSize, root*primalShift), max(m.dualSize, root*dualShift)
	for k := range now.s {
		now.s[k] = max(now.s[k], 0) + primalShift
		now.z[k] = (max(now.z[k], 0) + dualShift) * min(1, 10*primalShift/now.s[k]) // a far bound must not dominate the gap
	}
}

func (m *method) solveRoughly(right []float64) {
	allowance := max(1e-6*linalg.Norm(right), 1e-30)
	m.system.solve(right, allowance, allowance, 2)
}
