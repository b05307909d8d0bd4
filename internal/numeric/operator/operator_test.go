package operator

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/testkit/seeded"
)

func normals(r *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = r.NormFloat64()
	}
	return v
}

// randomSpec fills in the keys of any kind.
func randomSpec(r *rand.Rand, name string, shape Shape) Spec {
	s := NewSpec(name, shape)
	for _, key := range KindNamed(name).Keys {
		switch key.Name {
		case "kernel":
			rows, cols := 1+r.IntN(shape.Height), 1+r.IntN(shape.Width)
			s.Arrays[key.Name] = linalg.NewDense(rows, cols, normals(r, rows*cols))
			if taps, line := s.Arrays[key.Name], normals(r, cols); r.IntN(3) == 0 { // a column times a row
				for i := range rows {
					floats.ScaleTo(taps.Values(i), r.NormFloat64(), line)
				}
			}
		case "mask":
			mask := linalg.NewDense(shape.Height, shape.Width, nil)
			for range shape.Pixels()/2 + 1 {
				mask.Data[r.IntN(len(mask.Data))] = 2
			}
			s.Arrays[key.Name] = mask
		case "angles":
			s.Arrays[key.Name] = linalg.NewDense(1, 5, []float64{0, 45, 90, 720*r.Float64() - 360, 180 * r.Float64()})
		case "detectors":
			s.Numbers[key.Name] = float64(1 + r.IntN(shape.Height+shape.Width))
		case "centred":
			s.Numbers[key.Name] = float64(r.IntN(2))
		default:
			if key.Type == Word {
				s.Words[key.Name] = key.Words[r.IntN(len(key.Words))]
			}
		}
	}
	return s
}

func mustNew(t interface{ Fatal(...any) }, spec Spec) *Operator {
	a, err := New(spec)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func times(a linalg.Matrix, x []float64) []float64 {
	y := linalg.Fill(linalg.Rows(a), math.NaN())
	a.MulVec(y, x)
	return y
}

func toMat(a linalg.Matrix) *mat.Dense {
	d := linalg.ToDense(a)
	return mat.NewDense(d.Rows, d.Cols, d.Data)
}

func near(t interface{ Fatalf(string, ...any) }, what string, got, want []float64) {
	if len(got) != len(want) || !(floats.Distance(got, want, 2) <= 1e-10*(1+floats.Norm(want, 2))) {
		t.Fatalf("%s:\n%.4g\nwant\n%.4g", what, got, want)
	}
}

// forEachKind draws odd and unequal sides, and an operator alone, scaled, or on top of others.
func forEachKind(t *testing.T, property func(*rapid.T, *rand.Rand, linalg.Implicit)) {
	for _, name := range Names() {
		t.Run(name, func(t *testing.T) {
			seeded.Check(t, func(t *rapid.T) {
				r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
				shape := Shape{1 + r.IntN(13), 3 + r.IntN(14)}
				var a linalg.Matrix = mustNew(t, randomSpec(r, name, shape))
				switch r.IntN(5) {
				case 0:
					a = Scale(a, -2, normals(r, linalg.Rows(a)))
				case 1:
					a = Stack(linalg.NewDense(2, shape.Pixels(), normals(r, 2*shape.Pixels())), a, Plain(Gradient, shape))
				}
				property(t, r, a.(linalg.Implicit))
			})
		})
	}
}

func TestTheAdjointIsExact(t *testing.T) {
	forEachKind(t, func(t *rapid.T, r *rand.Rand, a linalg.Implicit) {
		rows, cols := a.Dims()
		x, y, start := normals(r, cols), normals(r, rows), normals(r, cols)
		back := slices.Clone(start)
		a.AddMulVecT(back, y)
		floats.Sub(back, start)
		near(t, "⟨Ax, y⟩ against ⟨x, Aᵀy⟩", []float64{floats.Dot(times(a, x), y)}, []float64{floats.Dot(x, back)})

		lifted, onX, onY := make([]float64, rows), make([]float64, cols), make([]float64, rows)
		MulLifted(a, lifted, x, y)
		near(t, "Ax − y", lifted, floats.SubTo(make([]float64, rows), times(a, x), y))
		AddMulLiftedT(a, onX, onY, y)
		near(t, "[A −I]ᵀy", slices.Concat(onX, onY), slices.Concat(back, floats.ScaleTo(make([]float64, rows), -1, y)))
	})
}

func TestProductsAreThoseOfTheExplicitMatrix(t *testing.T) {
	forEachKind(t, func(t *rapid.T, r *rand.Rand, a linalg.Implicit) {
		rows, cols := a.Dims()
		stored, x := linalg.CopyRows(a, 0, rows), normals(r, cols)
		near(t, "Ax", times(a, x), times(stored, x))
		if stored.Stored() > a.Stored() {
			t.Fatalf("it has %d entries, more than its bound of %d", stored.Stored(), a.Stored())
		}
		from := r.IntN(rows)
		to := from + 1 + r.IntN(rows-from)
		near(t, "some rows", times(a.Slice(from, to), x), times(stored, x)[from:to])
		link := linkFunc(func(first int, z []float64) {
			for i := range z {
				z[i] += float64(first + i)
			}
		})
		got, want := make([]float64, cols), make([]float64, cols)
		a.Fused(got, x, from, to, link)
		stored.Fused(want, x, from, to, link)
		near(t, "Aᵀ·link(Ax) on some rows", got, want)
	})
}

func TestTheNormAndTheSumsAreBounded(t *testing.T) {
	forEachKind(t, func(t *rapid.T, _ *rand.Rand, a linalg.Implicit) {
		var svd mat.SVD
		svd.Factorize(toMat(a), mat.SVDNone)
		if norm := svd.Values(nil)[0]; !(norm*norm <= a.NormBound()*(1+1e-10)) {
			t.Fatalf("‖A‖² is %v, above the bound %v", norm*norm, a.NormBound())
		}
		rows, columns := a.Sums(1)
		exactRows, exactColumns := linalg.SumsByRows(a, 1)
		bounds := slices.Concat(rows, columns)
		for i, sum := range slices.Concat(exactRows, exactColumns) {
			if !(sum <= bounds[i]+1e-10) {
				t.Fatalf("the absolute sum %d is %v, above %v", i, sum, bounds[i])
			}
		}
		if plain, ok := a.(*Operator); ok && plain.Spec.Words["boundary"] != reflect {
			rows, columns = a.Sums(2)
			exactRows, exactColumns = linalg.SumsByRows(a, 2)
			near(t, "the sums of squares", slices.Concat(rows, columns), slices.Concat(exactRows, exactColumns))
		}
	})
}

func TestDifferencesAreTheStoredOnes(t *testing.T) {
	for a, want := range map[linalg.Matrix]linalg.Matrix{
		Plain(Gradient, Shape{5, 7}): linalg.Gradient2D(5, 7), Plain(Gradient, Shape{6, 1}): linalg.Gradient2D(6, 1),
		Plain("diff1", Shape{1, 9}): linalg.Difference(9, 1), Plain("diff2", Shape{3, 3}): linalg.Difference(9, 2),
	} {
		x := normals(rand.New(rand.NewPCG(1, 1)), ShapeOf(a).Width)
		near(t, "Ax", times(a, x), times(want, x))
	}
}

// An image this large is cut into pieces for the threads.
func TestLargeProductsAgreeWithTheRows(t *testing.T) {
	r, shape := rand.New(rand.NewPCG(1, 1)), Shape{301, 254}
	for _, name := range Names() {
		spec := randomSpec(r, name, shape)
		if name == "blur" {
			spec.Arrays["kernel"] = linalg.NewDense(4, 7, normals(r, 28))
		}
		a, x := mustNew(t, spec), normals(r, shape.Pixels())
		y, back := times(a, x), make([]float64, len(x))
		a.AddMulVecT(back, y)
		near(t, name+"'s adjoint", []float64{floats.Dot(back, x)}, []float64{floats.Dot(y, y)})
		for range 10 {
			i := r.IntN(len(y))
			index, value := a.Row(i)
			near(t, name, y[i:i+1], []float64{linalg.RowDot(index, value, x)})
		}
	}
}

func TestNormalSolvesByTheQuickestWay(t *testing.T) {
	r, shape := rand.New(rand.NewPCG(1, 1)), Shape{9, 14}
	of := func(name string) linalg.Term {
		spec := randomSpec(r, name, shape)
		spec.Words["boundary"] = periodic
		return linalg.Term{A: Scale(mustNew(t, spec), 3, nil), Scale: 0.5}
	}
	uneven := of(Gradient)
	uneven.Weight = magnitudes(normals(r, 2*shape.Pixels()), 1)
	for _, c := range []struct {
		way   string
		terms []linalg.Term
	}{
		{ByDivision, []linalg.Term{of("mask"), of("wavelet"), of(Identity)}},
		{ByCosines, []linalg.Term{of(Gradient), of(Identity), of("wavelet")}},
		{ByFourier, []linalg.Term{of("blur"), of("fourier")}},
		{ByCG, []linalg.Term{of("blur"), of(Gradient)}},
		{ByCG, []linalg.Term{of("mask"), of(Gradient)}},
		{ByCG, []linalg.Term{of("radon"), of("diff1")}},
		{ByCG, []linalg.Term{uneven}},
	} {
		want, v := normals(r, shape.Pixels()), make([]float64, shape.Pixels())
		floats.AddScaled(v, 0.3, want)
		for _, term := range c.terms {
			stored := linalg.Explicit(term.A)
			y := times(stored, want)
			floats.Scale(term.Scale, y)
			if term.Weight != nil {
				floats.Mul(y, term.Weight)
			}
			stored.AddMulVecT(v, y)
		}
		n := NewNormal(shape, linalg.Fill(len(v), 0.3), c.terms, 1e-14)
		n.Solve(v)
		if n.Way != c.way {
			t.Errorf("it solves by %s, not by %s", n.Way, c.way)
		}
		near(t, c.way, v, want)
	}
}
