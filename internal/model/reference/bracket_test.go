package reference

import (
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/pdbench/pdbench/internal/model/certificate"
	"github.com/pdbench/pdbench/internal/model/measure"
	"github.com/pdbench/pdbench/internal/numeric/operator"
	"github.com/pdbench/pdbench/internal/testkit/scenes"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

var smallImage = operator.Shape{Height: 7, Width: 10}

// Newton's method on the stored matrices shares nothing with the bracket's search or its check.
func TestBracketsHoldNewtonsOptimumInAnyUnits(t *testing.T) {
	testenv.Long(t)
	for k, scene := range scenes.All(smallImage) {
		t.Run(scene.String(), func(t *testing.T) {
			t.Parallel()
			exact := bySecondOrder(t.Context(), measure.NewSizes(scene.Problem()), Options{Effort: 1})
			scene.Unit, scene.Worth = []float64{1, 1e-6, 255}[k/3%3], []float64{1, 1e8, 1e-7, 1}[k%4]
			found := byBracket(t.Context(), measure.NewSizes(scene.Problem()), Options{Effort: 1})
			if exact.Status != Optimal || !found.HasOptimum() {
				t.Fatalf("by Newton it is %s (%s), and by a bracket %s (%s)", exact.Status, exact.Reason, found.Status, found.Reason)
			}
			b, optimum := found.Bracket, scene.Worth*exact.Objective
			if slack := 1e-8 * optimum; !(b.Lower <= optimum+slack && optimum-slack <= b.Upper && b.Width() < 5e-6) {
				t.Errorf("[%v, %v] has the width %.1e, and the optimum is %v", b.Lower, b.Upper, b.Width(), optimum)
			}
		})
	}
}

func TestNoPointAndNoMultipliersGiveAFalseBound(t *testing.T) {
	r, finite := rand.New(rand.NewPCG(1, 1)), 0
	for _, scene := range scenes.All(operator.Shape{Height: 4, Width: 5}) {
		sizes := measure.NewSizes(scene.Problem())
		exact, p := bySecondOrder(t.Context(), sizes, Options{Effort: 1}), sizes.Separate()
		for _, size := range []float64{1e-4, 0.03, 10} {
			x, nu := slices.Clone(exact.X), make([]float64, p.Rows)
			for _, v := range [][]float64{x, nu} {
				for i := range v {
					v[i] += size * r.NormFloat64()
				}
			}
			lower, upper := certificate.LowerBound(sizes, p, x, nu), certificate.UpperBound(sizes, x)
			if !(lower <= exact.Objective+1e-9 && exact.Objective-1e-9 <= upper) {
				t.Errorf("%v: [%v, %v] misses %v", scene, lower, upper, exact.Objective)
			}
			if !math.IsInf(lower+upper, 0) && !math.IsNaN(lower+upper) {
				finite++
			}
		}
	}
	if finite < 10 {
		t.Errorf("only %d brackets were finite", finite)
	}
}

func TestABracketIsCachedAndShowsItsProgress(t *testing.T) {
	dir, widths := t.TempDir(), 0
	options := Options{CacheDir: dir, OnWidth: func(float64) { widths++ }}
	solve := func(text string) Solution {
		s, _ := Solve(t.Context(), measure.NewSizes(built(t, "kind: imaging, n: 34, task: deblur, sigma: "+text)), options)
		return s
	}
	first := solve("0.5")
	if first.Status != Optimal || first.Bracket == nil || widths < 3 {
		t.Fatalf("%s after %d widths", first.Status, widths)
	}
	widths = 0
	if again := solve("0.5"); widths > 0 || *again.Bracket != *first.Bracket {
		t.Error("it was searched for again")
	}
	options.Effort = 1e-4
	short := solve("0.51")
	if entries, _ := os.ReadDir(dir); len(entries) != 2 || short.Status != Bracketed || short.Reason == "" {
		t.Errorf("another kernel with little effort is %s, with %d entries in the cache", short.Status, len(entries))
	}
}
