package properties

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// sample is a problem whose saddle point is known by construction: the point is drawn
// first, and then d and f's linear term are chosen to make it optimal.
type sample struct {
	*problem.Problem
	form   string
	layout problem.Layout
	// shape is nil for a problem of any scale, which is then K's.
	shape *shape
	scale float64
	// star is (X*, Λ*), as the protocol lays a state out.
	star []float64
}

// settle completes a problem on one machine around x*, y* = Bx* and the multipliers.
func (s *sample) settle(p *problem.Problem, x, y, lambda, nu []float64) {
	for i, terms := range linalg.TermSizes(p.D, x) { // a d that is 0 but for rounding would mislead any rule that divides by it
		if math.Abs(p.RHS[i]) < 1e-15*max(terms, s.scale) {
			p.RHS[i] = 0
		}
	}
	makeStationary(p, x, lambda, nu, nil)
	s.Problem = p
	switch s.form {
	case problem.Lifted:
		s.star = slices.Concat(x, y, lambda, nu)
	case problem.Stacked:
		s.star = slices.Concat(x, lambda, nu)
	default: // only the lifted rows have a y and a ν
		var liftedY, liftedNu []float64
		for _, i := range p.Partition().Lifted {
			liftedY = append(liftedY, y[i])
			liftedNu = append(liftedNu, nu[i])
		}
		if s.form == problem.Mixed {
			liftedY = nil
		}
		s.star = slices.Concat(x, liftedY, lambda, liftedNu)
	}
}

// makeStationary chooses f's linear term so that ∇f(x) + Dᵀλ + Bᵀν + μ = 0.
func makeStationary(p *problem.Problem, x, lambda, nu, mu []float64) {
	sum := lossGradient(p.Losses[0], x)
	linalg.Each(p.D, func(i, j int, v float64) { sum[j] += v * lambda[i] })
	linalg.Each(p.B, func(i, j int, v float64) { sum[j] += v * nu[i] })
	floats.Add(sum[:len(mu)], mu)
	floats.Scale(-1, sum)
	p.Losses[0].Linear = sum
}

// lossGradient is ∇f written out again, apart from the oracles that plugins use.
func lossGradient(l *problem.Loss, x []float64) []float64 {
	g := floats.ScaleTo(make([]float64, len(x)), l.Ridge, x)
	floats.Add(g[:len(l.Linear)], l.Linear)
	for i, target := range l.Target {
		_, row := l.A.Row(i)
		slope := floats.Dot(row, x) - target
		switch l.Kind {
		case problem.Logistic:
			slope = -target / (1 + math.Exp(target*floats.Dot(row, x)))
		case problem.Huber:
			slope = max(-l.Delta, min(l.Delta, slope))
		}
		floats.AddScaled(g, l.Scale*slope, row)
	}
	return g
}

// modulus is the strong convexity that every agent's f has by construction.
func (s *sample) modulus() float64 {
	least := math.Inf(1)
	for _, l := range s.Losses {
		least = min(least, l.Ridge)
	}
	return least
}

// smoothness bounds every agent's L from above.
func (s *sample) smoothness() (most float64) {
	for _, l := range s.Losses {
		most = max(most, l.Lipschitz())
	}
	return most
}

// size is what errors in x are relative to.
func (s *sample) size() float64 { return 1 + largest(s.star[:s.N]) }

// distance is the relative ‖x − x*‖∞, over every agent's copy.
func (s *sample) distance(x []float64) (most float64) {
	for j, v := range x[:s.layout.Solution] {
		most = max(most, math.Abs(v-s.star[j]))
	}
	return most / s.size()
}

// gap is the largest of the objective's relative error, the infeasibility and the agents' disagreement. It needs no unique x*.
func (s *sample) gap(copies []float64) float64 {
	x, optimum := copies[:s.N], s.Objective(s.star[:s.N])
	worst := max(math.Abs(s.Objective(x)-optimum)/(1+math.Abs(optimum)), s.Infeasibility(x))
	if s.Penalty != nil && s.Penalty.IsSet() {
		image := problem.Times(s.B, x)
		nearest := make([]float64, len(image))
		prox.Must(s.Penalty).Prox(nearest, image, 1, nil)
		worst = max(worst, floats.Distance(image, nearest, 2))
	}
	for other := range slices.Chunk(copies[s.N:s.layout.Solution], s.N) {
		worst = max(worst, floats.Distance(x, other, 2))
	}
	return worst / s.size()
}

// offBy is the distance where x* is unique, and else the gap.
func (s *sample) offBy(x []float64) float64 {
	if s.modulus() > 0 {
		return s.distance(x)
	}
	return s.gap(x)
}

// largest is the largest magnitude, or NaN.
func largest(v []float64) (most float64) {
	for _, x := range v {
		most = max(most, math.Abs(x))
	}
	return most
}

func minus(a, b []float64) []float64 { return floats.SubTo(make([]float64, len(a)), a, b) }
