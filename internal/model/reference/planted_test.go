package reference

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/model/measure"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/testkit/planted"
	"github.com/pdbench/pdbench/internal/testkit/seeded"
)

func claimOf(t *testing.T, p *problem.Problem) (*measure.Sizes, claim) {
	sizes := measure.NewSizes(p)
	return sizes, newSearch(t.Context(), sizes, 1).run()
}

func TestPlantedOptimaAreFoundInAnyUnits(t *testing.T) {
	seeded.Check(t, func(rt *rapid.T) {
		p := planted.DrawProgram(rt)
		units := planted.DrawUnits(rt, p.A.Rows)
		s := certify(claimOf(t, p.In(units).Problem()))
		if got := s.Objective / units.Objective; s.Status != Optimal || math.Abs(got-p.Optimum) > 1e-7*max(math.Abs(p.Optimum), 0.1) {
			rt.Fatalf("%s at %v, not %v. %s", s.Status, got, p.Optimum, s.Reason)
		}
		unit := units.X
		if linalg.Norm(p.X) == 0 { // then it may be that no datum has the unit of x
			unit = max(unit, 1)
		}
		if s.Unique && s.Sharp && !floats.EqualApprox(planted.Scaled(1/unit, s.X), p.X, 1e-6) {
			rt.Fatalf("the only minimiser is said to be %v, but %v is one", s.X, p.X)
		}
	})
}

// corruptions returns claims that differ from a true one in ways that must each fail the check.
func corruptions(found claim) map[string]claim {
	with := func(change func(ray []float64)) claim {
		bad := found
		bad.Ray = slices.Clone(found.Ray)
		change(bad.Ray)
		return bad
	}
	short := found
	short.Ray = found.Ray[1:]
	return map[string]claim{
		"reversed":  with(func(ray []float64) { floats.Scale(-1, ray) }),
		"zero":      with(func(ray []float64) { clear(ray) }),
		"with NaN":  with(func(ray []float64) { floats.Scale(math.NaN(), ray) }),
		"too short": short,
	}
}

// checkProof holds a claim to its status, and to failing on a problem that has a solution and when it is corrupted.
func checkProof(t *rapid.T, want Status, sizes, solvable *measure.Sizes, found claim) {
	if s := certify(sizes, found); s.Status != want {
		t.Fatalf("%s, not %s. %s", s.Status, want, s.Reason)
	}
	for name, bad := range corruptions(found) {
		if got := certify(sizes, bad).Status; got != Unknown {
			t.Fatalf("a ray that is %s proves %s", name, got)
		}
	}
	if got := certify(solvable, found).Status; got != Unknown {
		t.Fatalf("the same ray proves %s of a problem with a solution", got)
	}
}

func TestPlantedInfeasibilityIsProved(t *testing.T) {
	seeded.Check(t, func(rt *rapid.T) {
		p := planted.DrawProgram(rt)
		p.Contradict(planted.Random(rt), math.Pow(10, -float64(rapid.IntRange(0, 5).Draw(rt, "digits of the margin"))))
		units := planted.DrawUnits(rt, p.A.Rows)
		sizes, found := claimOf(t, p.In(units).Problem())
		p.Lower[p.Equalities] = linalg.RowDot(linalg.Count(len(p.X)), p.A.Values(p.Equalities), p.X) // x meets the new row, just
		checkProof(rt, Infeasible, sizes, measure.NewSizes(p.In(units).Problem()), found)
	})
}

func TestPlantedUnboundednessIsProved(t *testing.T) {
	seeded.Check(t, func(rt *rapid.T) {
		p := planted.DrawProgram(rt)
		p.Unbound(planted.Random(rt))
		units := planted.DrawUnits(rt, p.A.Rows)
		sizes, found := claimOf(t, p.In(units).Problem())
		for j, x := range p.X { // in a box nothing is unbounded
			i := p.A.Rows - len(p.X) + j
			p.Lower[i], p.Upper[i] = max(p.Lower[i], x-1e3), min(p.Upper[i], x+1e3)
		}
		checkProof(rt, Unbounded, sizes, measure.NewSizes(p.In(units).Problem()), found)
		found.X[len(found.X)-1] = -units.X
		if got := certify(sizes, found).Status; got != Unknown {
			rt.Fatalf("a ray from an infeasible point proves %s", got)
		}
	})
}

// Each row occurs with both labels, so that no direction separates it, but for a few that have a feature to themselves.
func TestPlantedSeparationIsProved(t *testing.T) {
	seeded.Check(t, func(rt *rapid.T) {
		r := planted.Random(rt)
		n, pairs, separable := rapid.IntRange(2, 6).Draw(rt, "features"), rapid.IntRange(0, 12).Draw(rt, "pairs"), rapid.IntRange(1, 3).Draw(rt, "separable")
		a, labels := linalg.NewDense(2*pairs+separable, n, nil), make([]float64, 2*pairs+separable)
		for i := range labels {
			labels[i] = float64(1 - i%2*2)
			for j := 1; j < n; j++ {
				a.Values(i)[j] = r.NormFloat64() * math.Pow(10, float64(j))
			}
			if i >= 2*pairs {
				a.Values(i)[0] = labels[i] * (0.1 + r.Float64())
			} else if i%2 == 1 {
				copy(a.Values(i), a.Values(i-1))
			}
		}
		withWeights := func(weights []float64) *problem.Problem {
			return &problem.Problem{N: n, Losses: []*problem.Loss{{Kind: problem.Logistic, A: a, Target: labels, Scale: 1, Blocks: 1}},
				B: linalg.Identity(n), Penalty: &prox.Penalty{Kind: prox.L1, Size: n, Weight: 0.01, Weights: weights}}
		}
		weights := linalg.Fill(n, float64(rapid.IntRange(0, 1).Draw(rt, "weight of the others")))
		weights[0] = 0
		sizes, found := claimOf(t, withWeights(weights))
		penalised, solution := claimOf(t, withWeights(nil))
		checkProof(rt, NoMinimiser, sizes, penalised, found)
		if s := certify(penalised, solution); s.Status != Optimal {
			rt.Fatalf("with every feature penalised it is %s. %s", s.Status, s.Reason)
		}
	})
}

func TestConstraintsOfFilesThatCannotBeMet(t *testing.T) {
	const loss = "kind: files, loss: {target: {values: [1, 2, 3]}}, "
	for text, want := range map[string]Status{
		"penalty: {type: nonneg}, constraint: {matrix: ones, rhs: -1}":                                            Infeasible,
		"penalty: {type: nonneg}, constraint: {matrix: ones, rhs: -1e-30}":                                        Infeasible,
		"penalty: {type: nonneg}, constraint: {matrix: ones, rhs: 0}":                                             Optimal,
		"penalty: {type: simplex}, constraint: {matrix: ones, rhs: 1.001}":                                        Infeasible,
		"penalty: {type: simplex}, constraint: {matrix: ones, rhs: 1}":                                            Optimal,
		"penalty: {type: l1-ball}, constraint: {matrix: ones, rhs: 2}":                                            Infeasible,
		"penalty: {type: l2-ball}, constraint: {matrix: ones, rhs: 1.74}":                                         Infeasible,
		"penalty: {type: l2-ball}, constraint: {matrix: ones, rhs: 1.73}":                                         Optimal,
		"penalty: {type: simplex, matrix: {values: [[1, 0, 0], [-1, 0, 0]]}}":                                     Infeasible,
		"penalty: {type: box, lower: 1, matrix: diff1}, constraint: {matrix: {values: [1, 0, -1]}, rhs: 0}":       Infeasible,
		"penalty: {weight: 1}, constraint: {matrix: {values: [[1, 2, 0], [2, 4, 0]]}, rhs: {values: [1, 2.001]}}": Infeasible,
		"constraint: {matrix: {values: [[1, 2, 0], [2, 4, 0]]}, rhs: {values: [1, 2]}}":                           Optimal,
		"constraint: {matrix: {values: [[1, 1, 0], [1, 1.0001, 0]]}, rhs: {values: [1, 2]}}":                      Optimal,
		"constraint: {matrix: {values: [[1, 0, 0], [0, 1e-14, 0]]}, rhs: 1}":                                      Optimal,
		"constraint: {matrix: {values: [[1, 2, 0], [0, 0, 0]]}, rhs: 1}":                                          Infeasible,
	} {
		if s := solve(t, built(t, loss+text), ""); s.Status != want {
			t.Errorf("%s: %s, not %s. %s", text, s.Status, want, s.Reason)
		}
	}
}

// A lasso with a planted solution: the residual is drawn, and each column is moved along it until its product with it is a subgradient.
func plantedLasso(r *rand.Rand, rows, n int, spread, weight float64) (p *problem.Problem, optimum float64) {
	residual := make([]float64, rows)
	for i := range residual {
		residual[i] = r.NormFloat64()
	}
	columns, x := linalg.NewDense(n, rows, nil), make([]float64, n)
	for j := range x {
		unit, column := math.Pow(spread, r.Float64()), columns.Values(j)
		for i := range column {
			column[i] = unit * (3 + r.NormFloat64())
		}
		slope := 1.8*r.Float64() - 0.9
		if j < min(rows, n)/4 {
			x[j] = r.NormFloat64() / unit
			slope = math.Copysign(1, x[j])
		}
		floats.AddScaled(column, (weight*slope-floats.Dot(column, residual))/floats.Dot(residual, residual), residual)
	}
	a := linalg.Transpose(columns)
	target := problem.Times(a, x)
	floats.Add(target, residual)
	loss := &problem.Loss{Kind: problem.Squares, A: a, Target: target, Scale: 1, Blocks: 1, Quadratic: problem.Gram(a, target)}
	p = &problem.Problem{N: n, Losses: []*problem.Loss{loss}, B: linalg.Identity(n), Penalty: &prox.Penalty{Kind: prox.L1, Size: n, Weight: weight}}
	return p, floats.Dot(residual, residual)/2 + weight*floats.Norm(x, 1)
}

func TestRawFeaturesAndWideProblemsAreCertified(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		rows, n        int
		spread, weight float64
	}{{60, 8, 1e6, 0.5}, {200, 40, 1e5, 30}, {30, 400, 1e3, 5}, {40, 30_000, 1, 10}, {40, 20_000, 1e3, 100}} {
		if testing.Short() && c.n > 1000 {
			continue
		}
		p, want := plantedLasso(r, c.rows, c.n, c.spread, c.weight)
		if s := solve(t, p, ""); s.Status != Optimal || math.Abs(s.Objective/want-1) > 1e-7 {
			t.Errorf("%+v: %s at %v, not %v. %s", c, s.Status, s.Objective, want, s.Reason)
		}
	}
}

// Woodbury's formula must give the Newton step that the plain system does, under every kind of penalty.
func TestWideSystemsMatchPlainOnes(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for _, penalty := range []*prox.Penalty{{Kind: prox.L1}, {Kind: prox.L2}, {Kind: prox.L2, Starts: linalg.Count(321)}, {Kind: prox.Simplex, Shape: 1e3}} {
		p, _ := plantedLasso(r, 10, 640, 10, 1)
		p.Penalty, penalty.Size, penalty.Weight = penalty, p.N, 0.1
		for g := range penalty.Starts {
			penalty.Starts[g] *= 2
		}
		p.D, p.RHS = linalg.NewDense(1, p.N, linalg.Fill(p.N, 1)), []float64{1}
		s := newSolver(newSearch(t.Context(), measure.NewSizes(p), 1), byCurvature)
		_, right := p.Losses[0].A.Row(0)
		j := s.r.Jacobian(make([]float64, p.N), right, 1, nil)
		diagonal, extra := j.Map(func(_ int, e float64) float64 { return 1 - e })
		var steps [2][]float64
		for k := range steps {
			f, err := s.newtonFactor(s.best.x, 1e-4, curvature{append([]float64{5}, diagonal...), j.Vectors, extra})
			if err != nil || (k == 0) != (s.wide != nil) {
				t.Fatal(err, s.wide)
			}
			steps[k] = linalg.Fill(p.N, 1)
			f.Solve(steps[k])
			s.wide = nil
		}
		if off := floats.Distance(steps[0], steps[1], 2) / linalg.Norm(steps[1]); off > 1e-6 {
			t.Errorf("%s: the steps differ by %g", penalty.Kind, off)
		}
	}
}

// Both programs are unbounded along (1, 1). In each claim the slope is a tiny share of the residual's terms.
func TestHugeTermsDoNotHideARay(t *testing.T) {
	inf := math.Inf(1)
	program := func(q, rows []float64) *planted.Program {
		return &planted.Program{Q: linalg.NewDense(2, 2, q), C: []float64{-1, 0}, Equalities: 2, X: make([]float64, 2),
			A: linalg.NewDense(4, 2, append(rows, 1, 0, 0, 1)), Lower: []float64{0, 0, -1, -1}, Upper: []float64{0, 0, inf, inf}}
	}
	curved := measure.NewSizes(program([]float64{1, -1, -1, 1}, make([]float64, 4)).Problem())
	dependent := measure.NewSizes(program(make([]float64, 4), []float64{1, -1, 1, -1}).Problem())
	for huge := 1.0; huge < 1e30; huge *= 10 {
		if certify(curved, claim{Status: Optimal, X: []float64{huge, huge}, Dual: make([]float64, 4)}).Status != Unknown {
			t.Errorf("x = %g is certified", huge)
		}
		if certify(dependent, claim{Status: Optimal, X: make([]float64, 2), Dual: []float64{huge, -huge, 0, 0}}).Status != Unknown {
			t.Errorf("the multipliers ±%g are certified", huge)
		}
	}
}
