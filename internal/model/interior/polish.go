package interior

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// polish guesses which bounds are active, and solves the equations that are left when those hold exactly and the
// others are dropped. The point that it offers has exact zeros, and no error of the order of √μ where a bound is degenerate.
// A wrong guess shows in the signs, and is mended a few times. The iterate itself is left as it is.
func (m *method) polish(offer func(x, y []float64) bool) bool {
	balance := m.dualSize / m.primalSize
	active := make([]bool, len(m.index))
	for k := range active {
		// The last step says which of the pair is tending to 0, in any units.
		active[k] = m.step.s[k]/m.now.s[k] < m.step.z[k]/m.now.z[k]
	}
	const mostGuesses = 4
	for range mostGuesses {
		x, y, wrong := m.solveActiveSet(active, balance)
		if offer(x, y) {
			return true
		}
		if wrong == 0 || wrong > 10+len(active)/20 {
			break
		}
	}
	return false
}

// solveActiveSet also switches the bounds that it finds guessed wrongly, and returns their number.
func (m *method) solveActiveSet(active []bool, balance float64) (x, y []float64, wrong int) {
	const pinned = 1e40 // on the diagonal, this holds an unknown where it is
	v := slices.Clone(m.now.v)
	x, y = v[:m.n], slices.Clone(m.now.y)
	held := slices.Concat(make([]bool, m.n), m.equality)
	for k, i := range m.index {
		if active[k] {
			v[i], held[i] = m.bound[k], true
		}
	}
	diagonal := m.system.diagonal
	clear(diagonal)
	for i, isHeld := range held {
		if i < m.n && isHeld {
			diagonal[i] = pinned
		} else if i >= m.n && !isHeld {
			diagonal[i], y[i-m.n] = -pinned, 0
		}
	}
	weight := max(m.regularisation, 1e-10)
	m.system.factorise(weight*balance, weight/balance)
	// residual holds the reduced costs, and then Ax − w.
	residual := make([]float64, len(v))
	measure := func() {
		m.system.matrix.MulVec(residual, slices.Concat(x, y))
		floats.Add(residual[:m.n], m.c)
		floats.Sub(residual[m.n:], v[m.n:])
	}
	for range 2 {
		measure()
		for i, d := range diagonal {
			m.right[i] = -residual[i]
			if d != 0 {
				m.right[i] = 0
			}
		}
		m.system.solve(m.right, 1e-16*m.dualSize, 1e-16*m.primalSize, mostRefinements)
		for i, move := range m.right {
			if diagonal[i] == 0 && i < m.n {
				x[i] += move
			} else if diagonal[i] == 0 {
				y[i-m.n] += move
			}
		}
	}
	measure()
	const tolerance = 1e-15
	for k, i := range m.index {
		value, multiplier := v[i], residual[i]
		if int(i) >= m.n {
			value, multiplier = v[i]+residual[i], -y[int(i)-m.n]
		}
		if active[k] && m.sign[k]*multiplier < -tolerance*m.dualSize || !active[k] && m.sign[k]*(value-m.bound[k]) < -tolerance*m.primalSize {
			active[k] = !active[k]
			wrong++
		}
	}
	return x, y, wrong
}
