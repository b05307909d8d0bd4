package properties

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/model/scaling"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/testkit/seeded"
)

var scales = []string{scaling.Ruiz, scaling.RuizPC, scaling.Auto}

func drawAnyForm(t *rapid.T) (*sample, problem.Form) {
	s := drawSample(t, family{form: oneOf(t, "form", problem.Forms...), shape: oneOf(t, "shape", everyShape...), maxScale: 3, varied: true})
	if l := s.Losses[0]; l.Kind == problem.Squares && rapid.Bool().Draw(t, "f is kept as a Gram matrix") {
		l.Quadratic = problem.Gram(l.A, l.Target)
	}
	f, _ := s.In(s.form)
	return s, f
}

func product(a, b []float64) []float64 { return floats.MulTo(make([]float64, len(a)), a, b) }

func sameVector(t *rapid.T, what string, got, want []float64, size float64) {
	if off := largest(minus(got, want)); !(off <= 1e-11*(size+largest(want))) {
		t.Logf("%v\nwant\n%v", got, want)
		t.Fatal(what + " differs")
	}
}

// Each part of the scaled problem, taken at a scaled point and scaled back, is the original's.
func TestScalingThereAndBackIsTheIdentity(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		s, f := drawAnyForm(t)
		p, by := scaling.Scale(f, oneOf(t, "scale", scales...), true)
		scaled, _ := p.In(f.Name)
		x := s.drawStart(t)[:f.Primal]
		there := floats.DivTo(make([]float64, f.Primal), x, by.Primal)

		gradient := make([]float64, f.N)
		p.Gradient(gradient, there[:f.N])
		floats.Div(gradient, by.Primal[:f.N])
		sameVector(t, "∇f", gradient, lossGradient(s.Losses[0], x[:f.N]), 100*s.smoothness()*largest(x)+largest(s.Losses[0].Linear))

		image, want := make([]float64, f.Dual), make([]float64, f.Dual)
		scaled.K(image, there)
		f.K(want, x)
		floats.Sub(image[:f.Equalities], p.RHS)
		floats.Sub(want[:f.Equalities], f.RHS)
		floats.Div(image, by.Dual)
		sameVector(t, "KX − b", image, want, largest(linalg.TermSizes(f.Matrix(), x))+largest(f.RHS))

		if f.Penalty == nil {
			return
		}
		v, units := x[f.Primal-min(f.Penalty.Size, f.Primal):], by.Primal[f.Primal-min(f.Penalty.Size, f.Primal):]
		if f.Name == problem.Stacked {
			v, units = want[f.Equalities:], floats.DivTo(make([]float64, f.Penalty.Size), linalg.Fill(f.Penalty.Size, 1), by.Dual[f.Equalities:])
		}
		if !prox.Must(f.Penalty).IsPooled(units) {
			t.Fatal("a group of the penalty has several scales")
		}
		// A step of 1 in the old units is one of 1/S² in the new.
		got, plain := floats.DivTo(make([]float64, len(v)), v, units), make([]float64, len(v))
		prox.Must(p.Penalty).Prox(got, got, 1, floats.DivTo(make([]float64, len(v)), linalg.Fill(len(v), 1), product(units, units)))
		prox.Must(f.Penalty).Prox(plain, v, 1, nil)
		sameVector(t, "the prox", product(got, units), plain, largest(v)+1e-3)
	})
}

func TestPockAndChambollesPassBoundsTheNorm(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		_, f := drawAnyForm(t)
		p, _ := scaling.Scale(f, scaling.RuizPC, false)
		scaled, _ := p.In(f.Name)
		if norm := singularValues(rowsOf(linalg.Stack(scaled.Parts()...)))[0]; norm > 1+1e-12 {
			t.Fatalf("‖[D; B]‖ = %v", norm)
		}
	})
}

// The Hessian is at its largest where every row's product is 0, or within Huber's δ.
func TestTheMajorantIsAtLeastTheHessian(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		s, f := drawAnyForm(t)
		l, m := s.Losses[0], f.Majorant(0)
		room := mat.NewSymDense(f.N, nil)
		for j := range f.N {
			room.SetSym(j, j, m[j]-l.Ridge)
		}
		for _, row := range rowsOf(l.A) {
			room.SymRankOne(room, -l.Scale*map[string]float64{problem.Squares: 1, problem.Huber: 1, problem.Logistic: 0.25}[l.Kind], mat.NewVecDense(f.N, row))
		}
		var eigen mat.EigenSym
		eigen.Factorize(room, false)
		if least := eigen.Values(nil)[0]; least < -1e-12*slices.Max(m) || math.IsNaN(least) {
			t.Fatalf("diag(m) − ∇²f has the eigenvalue %g, with m = %v", least, m)
		}
	})
}
