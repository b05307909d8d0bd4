package judge

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/model/measure"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/model/reference"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/testkit/planted"
	"github.com/pdbench/pdbench/internal/testkit/seeded"
)

func subjectOf(t *testing.T, p *problem.Problem, metric string, certified bool) *Subject {
	sizes := measure.NewSizes(p)
	solution := reference.Solution{Status: reference.Unknown}
	if certified {
		solution, _ = reference.Solve(t.Context(), sizes, reference.Options{})
	}
	return NewSubject(sizes, solution, metric)
}

func exact(s *Subject, x, dual []float64) float64 { return s.NewJudge().Error(x, dual, math.Inf(1)) }

// near returns v with each entry moved by about the given distance.
func near(r *rand.Rand, v []float64, distance float64) []float64 {
	moved := slices.Clone(v)
	for i := range moved {
		moved[i] += distance * r.NormFloat64()
	}
	return moved
}

func drawDistance(t *rapid.T) float64 {
	return math.Pow(10, -float64(rapid.IntRange(0, 12).Draw(t, "digits")))
}

// sameGap allows for the reference's own error, which is all that may differ between units.
func sameGap(a, b float64) bool { return math.Abs(a-b) <= 1e-6*a+2e-8 }

func TestGapOfAProgramIsTheSameInAnyUnits(t *testing.T) {
	seeded.Check(t, func(rt *rapid.T) {
		p, r, distance := planted.DrawProgram(rt), planted.Random(rt), drawDistance(rt)
		if !boundsGiveAUnit(p) {
			rt.Skip("no bound has the unit of x")
		}
		if linalg.Norm(p.C) == 0 && linalg.Norm(p.Q.Data) == 0 {
			rt.Skip("no datum has the unit of the objective")
		}
		units, certified := planted.DrawUnits(rt, p.A.Rows), rapid.Bool().Draw(rt, "certified")
		x, y := near(r, p.X, distance), near(r, p.Y, distance)
		before := exact(subjectOf(t, p.Problem(), results.Gap, certified), x, y)
		after := exact(subjectOf(t, p.In(units).Problem(), results.Gap, certified), planted.Scaled(units.X, x), units.Dual(y))
		if !sameGap(before, after) {
			rt.Fatalf("the gap %g becomes %g", before, after)
		}
	})
}

// regression is ½‖Ax − a‖² under a penalty and a constraint, with x, the objective and the constraint's row in the given units.
func regression(seed uint64, kind string, rows int, u planted.Units) *problem.Problem {
	const n = 4
	r := rand.New(rand.NewPCG(seed, 1))
	a := linalg.NewDense(rows, n, near(r, make([]float64, rows*n), 1))
	loss := &problem.Loss{Kind: problem.Squares, A: a, Target: near(r, make([]float64, rows), u.X), Scale: u.Objective, Blocks: 1}
	loss.Quadratic = problem.Gram(a, loss.Target)
	penalty := &prox.Penalty{Kind: kind, Size: n, Weight: 0.3 * u.X * u.Objective, Shape: u.X, Lower: make([]float64, n), Upper: linalg.Fill(n, math.Inf(1))}
	return &problem.Problem{N: n, Losses: []*problem.Loss{loss}, B: linalg.Identity(n), Penalty: penalty,
		D: linalg.NewDense(1, n, []float64{u.OnRow, -u.OnRow, 0, 0}), RHS: []float64{0}}
}

func TestVerdictsOnARegressionAreTheSameInAnyUnits(t *testing.T) {
	seeded.Check(t, func(rt *rapid.T) {
		seed, rows := rapid.Uint64().Draw(rt, "data"), rapid.IntRange(1, 9).Draw(rt, "rows")
		kind := rapid.SampledFrom([]string{prox.L1, prox.L2, prox.LInf, prox.Box, prox.Simplex, prox.L1Ball, prox.L2Ball}).Draw(rt, "penalty")
		metric := rapid.SampledFrom([]string{results.Auto, results.Gap}).Draw(rt, "metric")
		units := planted.DrawUnits(rt, 1)
		plain := subjectOf(t, regression(seed, kind, rows, planted.Units{X: 1, Objective: 1, OnRow: 1}), metric, true)
		scaled := subjectOf(t, regression(seed, kind, rows, units), metric, true)
		if plain.Reference.Status != reference.Optimal || scaled.Reference.Status != reference.Optimal || plain.Metric != scaled.Metric {
			rt.Fatalf("%s by %s, and then %s by %s", plain.Reference.Status, plain.Metric, scaled.Reference.Status, scaled.Metric)
		}
		x := near(planted.Random(rt), plain.Reference.X, drawDistance(rt))
		if before, after := exact(plain, x, nil), exact(scaled, planted.Scaled(units.X, x), nil); !sameGap(before, after) {
			rt.Fatalf("the error %g becomes %g", before, after)
		}
	})
}

// The cheap bounds may spare work, but must never change a verdict.
// withoutOwnRows returns the multipliers that the split form has.
func withoutOwnRows(p *problem.Problem, y []float64) []float64 {
	kept := slices.Clone(y[:len(p.RHS)])
	for _, i := range p.Partition().Lifted {
		kept = append(kept, y[len(p.RHS)+int(i)])
	}
	return kept
}

func TestTheSplitFormsMultipliersAreCompleted(t *testing.T) {
	seeded.Check(t, func(rt *rapid.T) {
		p := planted.DrawProgram(rt)
		for _, metric := range []string{results.KKT, results.Relative, results.Absolute} {
			s := subjectOf(t, p.Problem(), metric, true)
			if off := exact(s, p.X, withoutOwnRows(s.Problem, p.Y)); off > 1e-10 {
				rt.Fatalf("%s is %g at a saddle point", metric, off)
			}
		}
	})
}

func TestBoundsNeverExceedTheMetric(t *testing.T) {
	spared := map[string]int{}
	seeded.Check(t, func(rt *rapid.T) {
		p, r := planted.DrawProgram(rt), planted.Random(rt)
		split := rapid.Bool().Draw(rt, "split form")
		for _, metric := range []string{results.Gap, results.KKT, results.Relative, results.Absolute} {
			s := subjectOf(t, p.Problem(), metric, true)
			j := s.NewJudge()
			for distance := 10.0; distance > 1e-7; distance *= 0.7 {
				// Each part of the metric gets its turn to be the largest.
				x, y := near(r, p.X, distance*float64(r.IntN(2))), near(r, p.Y, distance*float64(r.IntN(2)))
				if split {
					y = withoutOwnRows(s.Problem, y)
				}
				want := exact(s, x, y)
				enough := want * math.Pow(10, 3*r.Float64()-2.5)
				got := j.Error(x, y, enough)
				if want > 1e-12 && (got > want*(1+1e-3) || got < enough && got != want) {
					rt.Fatalf("%s: %g with %g enough, but it is %g", metric, got, enough, want)
				}
				if got < 0.99*want {
					spared[metric]++
				}
			}
		}
	})
	if len(spared) != 4 {
		t.Errorf("not every metric used a bound: %v", spared)
	}
}

// min x₁² + x₁ − 2x₂ with x₁ + x₂ = 4, x₁ − x₂ ≥ −1 and 0 ≤ x₂ ≤ 1000, at x = (1, 3.5), λ = 1 and ν = (−2, 0.5).
// ∇f = (3, −2), Qx = (2, 0), Ax = (4.5, −2.5), Aᵀy = (−1, 3) without the bound's 0.5, and the dual residual is (2, 1.5).
// P = −5 and S(y) = 4 + 2 + 500, so the gap is ⟨∇f, x⟩ + S = 502, and D = −507. The optimum is at (1.5, 2.5): −1.25.
func TestMetricsOnAWorkedExample(t *testing.T) {
	p := (&planted.Program{
		Q: linalg.NewDense(2, 2, []float64{2, 0, 0, 0}), C: []float64{1, -2},
		A: linalg.NewDense(4, 2, []float64{1, 1, 1, -1, 1, 0, 0, 1}), Equalities: 1,
		Lower: []float64{4, -1, math.Inf(-1), 0}, Upper: []float64{4, math.Inf(1), math.Inf(1), 1000},
	}).Problem()
	x := []float64{1, 3.5}
	for _, c := range []struct {
		metric string
		dual   []float64
		want   float64
	}{
		{results.Absolute, []float64{1, -2, 0, 0.5}, 502},
		{results.Relative, []float64{1, -2, 0, 0.5}, 502.0 / 508},
		// With ν = (−1.5, 0) and λ = 0.625 the gap is 0, and the dual residual (2.125, 0.125). A multiplier on a free variable is dropped.
		{results.Absolute, []float64{0.625, -1.5, 7, 0}, 2.125},
		{results.Relative, []float64{0.625, -1.5, 7, 0}, 2.125 / (1 + 2.125)},
		// Here the dual residual is 0, and the gap −3.5; the primal residual 1.5 is over 1 + 4.5.
		{results.Relative, []float64{-0.5, -2.5, 0, 0}, 3.5 / 6},
		// In the split form the bound's ν is −(−2 + 1 + 2) = −1, which belongs to x₂ ≥ 0. So S(y) = 4 + 2, the gap is 2, and the residual (2, 0).
		{results.Absolute, []float64{1, -2}, 2},
		// With λ = −2 that ν is 2, so S(y) = −8 + 2 + 2000.
		{results.Absolute, []float64{-2, -2}, 1990},
		{results.Gap, nil, 3.75 / 1.25},
	} {
		if got := exact(subjectOf(t, p, c.metric, true), x, c.dual); math.Abs(got-c.want) > 1e-9*c.want {
			t.Errorf("%s with %v: %v, want %v", c.metric, c.dual, got, c.want)
		}
	}
	if got := subjectOf(t, p, results.Gap, true).NewJudge().Outcome(x, 1e-6); math.Abs(got.Violation-1.5/4.5) > 1e-15 || !got.Suspect {
		t.Errorf("%+v", got)
	}
}

// Without a reference a small gap must still mean a small error, and a saddle point must pass.
func TestTheDualityGapBoundsTheError(t *testing.T) {
	seeded.Check(t, func(rt *rapid.T) {
		p, r, distance := planted.DrawProgram(rt), planted.Random(rt), drawDistance(rt)
		blind := subjectOf(t, p.Problem(), results.Auto, false)
		if got := exact(blind, p.X, p.Y); got > 1e-12 {
			rt.Fatalf("the gap at the saddle point is %g", got)
		}
		x, y := near(r, p.X, distance), near(r, p.Y, distance)
		got := exact(blind, x, y)
		if off := math.Abs(p.Problem().Objective(x) - p.Optimum); got < 1e-3 && off > 2*got*max(math.Abs(p.Optimum), 1)+1e-13 {
			rt.Fatalf("the gap is %g, but the objective is off by %g", got, off)
		}
	})
}

// The rows are x ≥ 0 and y ≥ 1, beside z = 1e9, and all three are tied by a slack row.
func TestAHugeVariableHidesNoOtherRow(t *testing.T) {
	free := math.Inf(1)
	s := subjectOf(t, (&planted.Program{
		Q: linalg.NewDense(3, 3, nil), C: []float64{0, 0, 1}, Equalities: 1,
		A:     linalg.NewDense(5, 3, []float64{0, 0, 1, 1, 1, -1, 1, 0, 0, 0, 1, 0, 0, 0, 1}),
		Lower: []float64{1e9, -free, 0, 1, -free}, Upper: []float64{1e9, 0, free, free, free},
	}).Problem(), results.Gap, true)
	for x, solved := range map[[3]float64]bool{{0, 1, 1e9}: true, {-1e-12, 1 - 1e-9, 1e9 + 1}: true, {-1e-4, 1, 1e9}: false, {0, 0.999, 1e9}: false} {
		if got := exact(s, x[:], nil); (got < 1e-6) != solved {
			t.Errorf("the gap at %v is %g", x, got)
		}
	}
}

// boundsGiveAUnit reports whether some row that holds a variable has a bound other than 0 and infinity.
func boundsGiveAUnit(p *planted.Program) bool {
	sized := func(bound float64) bool { return bound != 0 && !math.IsInf(bound, 0) }
	for i, lower := range p.Lower {
		if linalg.Norm(p.A.Values(i)) > 0 && (sized(lower) || sized(p.Upper[i])) {
			return true
		}
	}
	return false
}

// In Σx = n each variable is about 1, however long the row is.
func TestALongRowDoesNotInflateItsVariables(t *testing.T) {
	const n = 5000
	p := &problem.Problem{N: n, D: linalg.NewDense(1, n, linalg.Fill(n, 1)), RHS: []float64{n}, B: linalg.Identity(n), VariableBounds: n,
		Losses:  []*problem.Loss{{Kind: problem.Squares, Quadratic: &problem.Quadratic{Q: linalg.Identity(n), C: make([]float64, n)}, Scale: 1, Blocks: 1}},
		Penalty: &prox.Penalty{Kind: prox.Box, Size: n, Weight: 1, Lower: make([]float64, n), Upper: linalg.Fill(n, math.Inf(1))}}
	x := linalg.Fill(n, 1)
	x[0], x[1] = -1e-6, 2+1e-6
	if got := subjectOf(t, p, results.Gap, false).NewJudge().Outcome(x, 1e-6).Violation; math.Abs(got-1e-3) > 1e-9 {
		t.Errorf("the violation is %g", got)
	}
}
