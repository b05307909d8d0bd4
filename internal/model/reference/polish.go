package reference

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// polish applies Newton's method to the KKT equations themselves,
//
//	∇f + Kᵀ(λ, ν) = 0,   Dx = d,   Bx = prox_{tr}(Bx + tν).
//
// The multipliers are unknowns of their own here, so the result is not limited by
// a penalty times the rounding in Kx. Damping keeps dependent rows solvable; how
// little of it the factorisation bears depends on the problem, so several levels are tried.
// Where the start took a large penalty sigma to find, the rows are also tried with weights as large.
func (s *solver) polish(start point, sigma, proximal float64) error {
	levels := []struct{ scale, damping float64 }{{1, 1e-6}, {1, 1e-9}, {1, 1e-12}}
	if sigma > largeSigma {
		levels = append(levels, []struct{ scale, damping float64 }{{sigma, 1e-2}, {sigma, 1e-6}}...)
	}
	for _, level := range levels {
		w, last := start.clone(), math.Inf(1)
		for setbacks, steps := 0, 0; setbacks < 2 && steps < 30; steps++ {
			if err := s.newtonStep(w, level.scale, level.damping, min(1e-9, proximal)); err != nil {
				return err
			}
			residual := score(s.propose(w))
			if !(residual < last/2) {
				setbacks++
			}
			last = min(last, residual)
			if s.bestScore() < floor {
				return nil
			}
		}
		if s.bestScore() < goal {
			return nil
		}
	}
	return nil
}

// newtonStep eliminates the multipliers' step, (tJ + ε)⁻¹(residual + (I − J)K·dx), where J is the prox's derivative and 0 on D's rows.
func (s *solver) newtonStep(w point, scale, damping, shift float64) error {
	rows := s.form.Dual
	residual, weight := make([]float64, rows), make([]float64, rows)
	s.form.K(residual, w.x)
	floats.Sub(residual[:s.split], s.RHS)
	floats.ScaleTo(weight, scale/damping, s.rowWeight)
	floats.Mul(residual[:s.split], weight[:s.split])
	curve, applyPenalty := curvature{diagonal: weight}, func([]float64) {}
	if s.r != nil {
		bx := residual[s.split:]
		t := weight[s.split:]
		shifted := make([]float64, rows-s.split)
		for i := range t {
			t[i] = 1 / (scale * s.rowWeight[s.split+i])
			shifted[i] = bx[i] + t[i]*w.dual[s.split+i]
		}
		j := s.r.Jacobian(make([]float64, len(t)), shifted, 1, t)
		s.r.Prox(shifted, shifted, 1, t)
		floats.Sub(bx, shifted)
		inverse, inverseExtra := j.Map(func(i int, e float64) float64 { return 1 / (t[i] * (e + damping)) })
		j.Apply(bx, inverse, inverseExtra)
		diagonal, extra := j.Map(func(i int, e float64) float64 { return (1 - e) / (t[i] * (e + damping)) })
		copy(t, diagonal)
		curve.vectors, curve.extra = j.Vectors, extra
		applyPenalty = func(v []float64) { j.Apply(v, t, extra) }
	}
	factor, err := s.newtonFactor(w.x, shift, curve)
	if err != nil {
		return err
	}
	floats.Add(w.dual, residual)
	dx := make([]float64, s.N)
	s.primalStep(factor, dx, w.x, w.dual)
	floats.Add(w.x, dx)
	s.form.K(residual, dx)
	floats.Mul(residual[:s.split], weight[:s.split])
	applyPenalty(residual[s.split:])
	floats.Add(w.dual, residual)
	return nil
}
