package reference

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/input/build"
	"github.com/pdbench/pdbench/internal/model/measure"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/testkit/golden"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

func solve(t *testing.T, p *problem.Problem, cache string) Solution {
	s, err := Solve(t.Context(), measure.NewSizes(p), Options{CacheDir: cache})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func built(t *testing.T, text string) *problem.Problem {
	s, err := build.ParseSuite(strings.NewReader("problems: {"+text+"}"), "s.yaml", ".")
	if err != nil {
		t.Fatal(err)
	}
	specs, err := s.Problems()
	if err != nil {
		t.Fatal(err)
	}
	w := &build.Workspace{}
	t.Cleanup(func() { _ = w.Close() })
	in, err := w.Build(specs[0], 1, build.Needs{})
	if err != nil {
		t.Fatal(err)
	}
	return in.Problem
}

func TestOptimaOfAnIndependentImplementation(t *testing.T) {
	for _, c := range []*golden.Case{golden.Lasso(t), golden.Network(t)} {
		if s := solve(t, c.Problem, ""); !s.Sharp || !s.Unique || !floats.EqualApprox(s.X, c.Optimum, 1e-10) {
			t.Errorf("%+v, want %v", s, c.Optimum)
		}
	}
}

// With f = ½‖x − a‖² and B = I the solution is r's prox, which has tests of its own.
func TestEveryPenalty(t *testing.T) {
	for _, penalty := range []string{"l1", "l2", "group-l2, group_size: 2", "linf", "elastic-net", "huber", "hinge", "box, upper: 1", "nonneg",
		"simplex", "l1-ball", "l2-ball", "nuclear, rows: 2", "nuclear, rows: 3"} {
		p := built(t, "kind: files, loss: {target: {values: [3, -1, 0.2, 0.1, 2.5, -2]}}, penalty: {weight: 1.5, type: "+penalty+"}")
		want := make([]float64, p.N)
		prox.Must(p.Penalty).Prox(want, p.Losses[0].Target, 1, nil)
		if s := solve(t, p, ""); !s.Sharp || !floats.EqualApprox(s.X, want, 1e-9) {
			t.Errorf("%s: %+v, want %v", penalty, s, want)
		}
	}
}

func TestGeneratedProblemsAreCertified(t *testing.T) {
	for _, text := range []string{"genlasso, n: 400, norm: 1e9, cond: 1e6", "genlasso, n: 50, norm: 1e-3, design: raw", "genlasso, n: 50, norm: 1e15",
		"tv, n: 5000", "tv, signal: trend, n: 2000, weight: 30", "tv, signal: image, n: 12, weight: 0.1", "compositional, n: 200", "network, weight: 0.05"} {
		if s := solve(t, built(t, "kind: "+text), ""); !s.Sharp {
			t.Errorf("%s: %s", text, s.Reason)
		}
	}
}

func TestNoFalseCertificates(t *testing.T) {
	const pair = "kind: files, loss: {matrix: {values: [1, 1]}, target: 1}"
	if s := solve(t, built(t, pair), ""); s.Status != Optimal || s.Unique {
		t.Errorf("a line of minimisers: %+v", s)
	}
	sizes := measure.NewSizes(golden.Lasso(t).Problem)
	found := newSearch(t.Context(), sizes, 1).run()
	found.X[0] += 1e-8
	if certify(sizes, found).Sharp {
		t.Error("a point 1e-8 away passed as exact")
	}
	found.X[0] += 1e-6
	if s := certify(sizes, found); s.Status != Unknown || s.X != nil {
		t.Errorf("a point 1e-6 away is %s", s.Status)
	}
}

// An image gets a bracket, however wide. The same problem with stored matrices gets none that is too wide for its runs.
func TestALimitIsNamedWithWhatToDo(t *testing.T) {
	image := built(t, "kind: tv, signal: image, n: 110, weight: 0.1")
	for want, p := range map[Status]*problem.Problem{Bracketed: image, Unknown: image.Explicit()} {
		s, err := Solve(t.Context(), measure.NewSizes(p), Options{Effort: 1e-4})
		if err != nil || s.Status != want || !strings.Contains(s.Reason, "budget of work") || !strings.Contains(s.Reason, "--reference-effort") {
			t.Errorf("%s: %q, %v", s.Status, s.Reason, err)
		}
	}
}

func TestCacheGoesByContentAndIsChecked(t *testing.T) {
	dir, p := t.TempDir(), golden.Lasso(t).Problem
	want := solve(t, p, dir)
	entry := newCacheEntry(dir, golden.Lasso(t).Problem, 1.0)
	found, ok := entry.load()
	if !ok {
		t.Fatal("the same problem has another entry")
	}
	for _, status := range []Status{Optimal, Infeasible, Unbounded, NoMinimiser} {
		found.Status = status
		found.X[0]++
		entry.store(found)
		if got := solve(t, p, dir); got.Status != Unknown && got.Bracket == nil {
			t.Errorf("a false claim of %s in the cache gives %s", status, got.Status)
		}
	}
	testenv.Write(t, dir, filepath.Base(string(entry)), strings.Repeat("damage", 20))
	if !slices.Equal(solve(t, p, dir).X, want.X) {
		t.Error("a damaged entry was not replaced")
	}
	p.RHS[0] = 1e-300
	if newCacheEntry(dir, p, 1) == entry {
		t.Error("another problem has the same entry")
	}
}

// The optima are from cvxopt and scikit-learn.
func TestRealProblems(t *testing.T) {
	testenv.Data(t, "signals")
	testenv.Long(t)
	const nile = "loss: {target: {path: nile, column: volume}}, penalty: "
	for text, want := range map[string]struct {
		optimum, first float64
		nonZeros       int
	}{
		nile + "{weight: 1000, matrix: diff1}":                                                    {1021704.788, 1062.035714, 0},
		nile + "{weight: 5000, matrix: diff2}":                                                    {958740.8076, 1160.8532, 0},
		"loss: {target: {path: cgh, column: GBM29}}, penalty: {weight: 2, matrix: diff1}":         {71.82603858, 0, 0},
		"loss: {matrix: housing_scale}, penalty: {weight: 50}":                                    {9148.416318, 0, 0},
		"loss: {type: logistic, matrix: a9a, scale: mean, ridge: 0.01}, penalty: {weight: 0.001}": {0.3867409918, 0, 59},
		"loss: {matrix: {path: combo, transpose: true, add: 0.5, log: true, center: true}, target: {path: combo-bmi, center: true}}," +
			"penalty: {weight: 100}, constraint: {matrix: ones, rhs: 0}": {1244.312597, 0, 10},
	} {
		s := solve(t, built(t, "kind: files, "+text), "")
		nonZeros := floats.Count(func(v float64) bool { return math.Abs(v) > 1e-9 }, s.X)
		if !s.Sharp || math.Abs(s.Objective/want.optimum-1) > 1e-8 || want.first != 0 && math.Abs(s.X[0]-want.first) > 1e-4 || want.nonZeros != 0 && nonZeros != want.nonZeros {
			t.Errorf("%s: %v with %d non-zeros %s, want %+v", text, s.Objective, nonZeros, s.Reason, want)
		}
	}
}

// At this norm the rounding of Bx alone is above the bound, by an amount that depends on the order of each sum.
func TestCertificatesDoNotDependOnLuckInRounding(t *testing.T) {
	for n := 45; n < 85; n++ {
		if s := solve(t, built(t, fmt.Sprint("kind: genlasso, norm: 1e15, n: ", n)), ""); !s.Sharp {
			t.Errorf("n = %d: %s", n, s.Reason)
		}
	}
}
