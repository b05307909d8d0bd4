package problem

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

func TestGradientIsTheDerivativeOfTheValue(t *testing.T) {
	a, target, x := linalg.NewDense(3, 2, []float64{1, 2, -3, 0.5, 0.2, 1}), []float64{1, -1, 1}, []float64{0.3, 0.4}
	for _, l := range []*Loss{{Kind: Squares}, {Kind: Logistic}, {Kind: Huber, Delta: 0.2}, {Kind: Squares, Quadratic: Gram(a, target)}} {
		l.A, l.Target, l.Scale, l.Ridge, l.Linear = a, target, 0.7, 0.1, []float64{1, -2}
		got := make([]float64, 2)
		l.Gradient(got, x)
		if want := fd.Gradient(nil, l.Value, x, &fd.Settings{Formula: fd.Central}); !floats.EqualApprox(got, want, 1e-7) {
			t.Errorf("%s: %v, want %v", l.Kind, got, want)
		}
	}
}

// With f = ½‖x − (3, 0)‖², r = |·|, B = (0 2), D = (1 0), d = 1, at x = (2, 1), λ = 1, ν = 0.5:
// ∇f = (−1, 1), Dᵀλ = (1, 0), Bᵀν = (0, 1), Bx = 2 and prox(2.5) = 1.5.
func TestKKTOnAWorkedExample(t *testing.T) {
	p := &Problem{N: 2, Losses: []*Loss{{Kind: Squares, A: linalg.Identity(2), Target: []float64{3, 0}, Scale: 1}},
		B: linalg.NewDense(1, 2, []float64{0, 2}), Penalty: &prox.Penalty{Kind: prox.L1, Size: 1, Weight: 1},
		D: linalg.NewDense(1, 2, []float64{1, 0}), RHS: []float64{1}}
	got := NewKKT(p).At([]float64{2, 1}, []float64{1, 0.5})
	if want := []float64{2 / (3 + math.Sqrt2), 0.5, 0.5 / 3.5}; !floats.EqualApprox([]float64{got.Stationarity, got.Equality, got.Penalty}, want, 1e-15) {
		t.Errorf("%+v, want %v", got, want)
	}
}

// [1 1−e; 1−e 1] has the eigenvalue e, and its verdict must be the same in any units of the variables.
func TestCheckConvex(t *testing.T) {
	for _, unit := range []float64{1, 1e-6, 1e9} {
		for smallest, want := range map[float64][2]bool{0: {false, false}, -1e-7: {true, false}, -0.01: {false, true}} {
			coupling := unit * (1 - smallest)
			warning, err := CheckConvex(linalg.NewDense(2, 2, []float64{1, coupling, coupling, unit * unit}))
			if (warning != "") != want[0] || (err != nil) != want[1] {
				t.Errorf("eigenvalue %g, unit %g: %q, %v", smallest, unit, warning, err)
			}
		}
	}
	for _, q := range [][]float64{{1e6, 0, 0, -5}, {1e6, 0, 0, -1e-9}, {1e6, 1e-3, 1e-3, 0}} {
		if _, err := CheckConvex(linalg.NewDense(2, 2, q)); err == nil {
			t.Errorf("%v passed", q)
		}
	}
}
