package reference

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// l1Interior is Mehrotra's interior-point method for a quadratic f under an ℓ1 penalty:
// Bx = u − v with u, v ≥ 0, u·(w − ν) = 0 and v·(w + ν) = 0. On a long signal it needs
// a few dozen factorisations where the method of multipliers, which finds the
// breakpoints a few at a time, needs hundreds.
type l1Interior struct {
	*solver
	point
	u, v, weight []float64
	step         point
	du, dv       []float64
	scratch      []float64
}

// suitsInterior reports whether the method applies, and the problem is large enough for it to pay.
func (s *solver) suitsInterior() bool {
	r := s.Penalty
	return r != nil && r.Kind == prox.L1 && r.Shift == nil && r.Size >= 500 && r.Weight > 0 && !slices.Contains(r.Weights, 0) &&
		len(s.Losses) == 1 && s.Losses[0].Kind == problem.Squares
}

func (s *solver) solveByInterior() (point, error) {
	rows := s.Penalty.Size
	sizes := linalg.TermSizes(s.B, s.Variable)
	for i, size := range sizes {
		sizes[i] = cmp.Or(size, 1) // an empty row's
	}
	m := &l1Interior{solver: s, point: s.origin(), step: s.origin(), u: sizes, v: slices.Clone(sizes),
		weight: make([]float64, s.form.Dual), du: make([]float64, rows), dv: make([]float64, rows), scratch: make([]float64, s.form.Dual)}
	floats.ScaleTo(m.weight[:s.split], 1e8, s.rowWeight[:s.split])
	for range 60 {
		for i := range rows {
			above, below := m.room(i)
			m.weight[s.split+i] = 1 / (m.u[i]/above + m.v[i]/below)
		}
		factor, err := s.newtonFactor(m.x, 1e-10, curvature{diagonal: m.weight})
		if err != nil {
			return m.point, err
		}
		clear(m.step.dual)
		gap := m.meanGap(0)
		m.direction(factor, 0)
		m.direction(factor, gap*math.Pow(m.meanGap(min(m.longestStep(), 1))/gap, 3))
		length := min(0.99*m.longestStep(), 1)
		if !(length > 1e-6) {
			break
		}
		for _, pair := range [][2][]float64{{m.x, m.step.x}, {m.dual, m.step.dual}, {m.u, m.du}, {m.v, m.dv}} {
			floats.AddScaled(pair[0], length, pair[1])
		}
		if score(s.propose(m.point)) < 1e-10 || gap*float64(rows) < 1e-14*s.check.Size {
			break
		}
	}
	return m.point, nil
}

// room returns how far νᵢ is from its two bounds.
func (m *l1Interior) room(i int) (above, below float64) {
	w, nu := m.Penalty.WeightOf(i), m.dual[m.split+i]
	return w - nu, w + nu
}

// meanGap is the mean complementarity product after a step of the given length.
func (m *l1Interior) meanGap(length float64) float64 {
	sum := 0.0
	for i, dnu := range m.step.dual[m.split:] {
		above, below := m.room(i)
		sum += (m.u[i]+length*m.du[i])*(above-length*dnu) + (m.v[i]+length*m.dv[i])*(below+length*dnu)
	}
	return sum / float64(2*len(m.u))
}

// direction aims at products equal to target, corrected by the second-order terms of the last direction.
func (m *l1Interior) direction(factor linalg.Factor, target float64) {
	m.work += 4 * m.passWork
	dual, dnu := m.step.dual, m.step.dual[m.split:]
	m.form.K(m.scratch, m.x)
	floats.Sub(m.scratch[:m.split], m.RHS)
	for i := range m.u {
		above, below := m.room(i)
		m.du[i], m.dv[i] = (target+m.du[i]*dnu[i])/above, (target-m.dv[i]*dnu[i])/below
		m.scratch[m.split+i] += m.dv[i] - m.du[i]
	}
	floats.MulTo(dual, m.weight, m.scratch)
	m.primalStep(factor, m.step.x, m.x, floats.AddTo(m.scratch, m.dual, dual))
	m.form.K(m.scratch, m.step.x)
	floats.Mul(m.scratch, m.weight)
	floats.Add(dual, m.scratch)
	for i := range m.u {
		above, below := m.room(i)
		m.du[i] += m.u[i] * (dnu[i]/above - 1)
		m.dv[i] -= m.v[i] * (dnu[i]/below + 1)
	}
}

// longestStep is where the direction leaves the interior.
func (m *l1Interior) longestStep() float64 {
	steepest := 0.0
	for i, dnu := range m.step.dual[m.split:] {
		above, below := m.room(i)
		steepest = max(steepest, -m.du[i]/m.u[i], -m.dv[i]/m.v[i], dnu/above, -dnu/below)
	}
	return 1 / steepest
}
