package linalg

import (
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/testkit/seeded"
)

func randomSparse(r *rand.Rand, rows, cols, perRow int) *Sparse {
	var entries []Entry
	for i := range rows * perRow {
		entries = append(entries, Entry{int32(i / perRow), r.Int32N(int32(cols)), r.NormFloat64()})
	}
	return FromEntries(rows, cols, entries)
}

func toMat(a Matrix) *mat.Dense {
	d := ToDense(a)
	return mat.NewDense(d.Rows, d.Cols, d.Data)
}

func TestNormSquaredBracketsTheTruth(t *testing.T) {
	shear := NewDense(2, 2, []float64{1, 1, 0, 1})
	if got := math.Sqrt(NormSquared(shear, 1e-3).Bound); math.Abs(got-math.Phi) > 1e-9 {
		t.Errorf("‖shear‖ = %g", got)
	}
	if got := NormSquared(NewDense(2, 2, []float64{0, 1, 0, 0}), 1e-3).Bound; math.Abs(got-1) > 1e-9 {
		t.Errorf("‖nilpotent‖² = %g", got)
	}
	seeded.Check(t, func(t *rapid.T) {
		r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		a := []Matrix{randomSparse(r, 1+r.IntN(150), 1+r.IntN(150), 1+r.IntN(30)), Difference(3+r.IntN(150), 2),
			Identity(1 + r.IntN(150)), NewDense(90, 80, nil)}[rapid.IntRange(0, 3).Draw(t, "kind")]
		var svd mat.SVD
		svd.Factorize(toMat(a), mat.SVDNone)
		want, got := math.Pow(svd.Values(nil)[0], 2), NormSquared(a, 1e-3)
		if got.Bound < want || got.Bound > want*1.0011 || got.Estimate > want*(1+1e-12) {
			t.Fatalf("%+v does not bracket %g", got, want)
		}
	})
}

func TestSolversInvertTheirSystem(t *testing.T) {
	sparse := 0
	seeded.Check(t, func(t *rapid.T) {
		r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		n := 1 + r.IntN(400)
		var a Matrix = randomSparse(r, n, n, 1+r.IntN(3))
		if r.IntN(4) == 0 {
			a = ToDense(a)
		}
		weight := make([]float64, n)
		for i := range weight {
			weight[i] = float64(r.IntN(3))
		}
		var m mat.Dense
		m.Product(toMat(a).T(), mat.NewDiagDense(n, weight), toMat(a))
		m.Add(&m, mat.NewDiagDense(n, Fill(n, 0.5)))
		op := func(dst, x []float64) { mat.NewVecDense(n, dst).MulVec(&m, mat.NewVecDense(n, x)) }
		f, err := System{Diagonal: Fill(n, 0.25), Terms: []Term{{A: a, Scale: 1, Weight: weight},
			{A: Identity(n), Scale: 0.25, Symmetric: true}}}.Factor()
		if err != nil {
			t.Fatal(err)
		}
		if _, ok := f.(*LDL); ok {
			sparse++
		}
		cg := NewCG(op, Fill(n, 1), 1e-12)
		for range 2 {
			want, direct := make([]float64, n), make([]float64, n)
			for i := range want {
				want[i] = r.NormFloat64()
			}
			op(direct, want)
			iterative := slices.Clone(direct)
			f.Solve(direct)
			if !cg.Solve(iterative) || !floats.EqualApprox(direct, want, 1e-9) || !floats.EqualApprox(iterative, want, 1e-8) {
				t.Fatalf("errors: Cholesky %g, CG %g", floats.Distance(direct, want, 2), floats.Distance(iterative, want, 2))
			}
		}
	})
	if sparse == 0 {
		t.Error("no case took the sparse factorisation")
	}
}

func TestSingularSystemIsRefused(t *testing.T) {
	for _, n := range []int{5, 500} {
		_, err := System{Diagonal: make([]float64, n), Terms: []Term{{A: Difference(n, 1), Scale: 1}}, MinPivot: 1e-14}.Factor()
		if !errors.Is(err, ErrNotDefinite) {
			t.Errorf("n = %d: %v", n, err)
		}
	}
}

func TestOrderingKeepsAGridSparse(t *testing.T) {
	const side = 100
	f, err := System{Diagonal: Fill(side*side, 1), Terms: []Term{{A: Gradient2D(side, side), Scale: 1}}}.Factor()
	if err != nil {
		t.Fatal(err)
	}
	if fill, banded := len(f.(*LDL).value), side*side*side; fill > banded/3 {
		t.Errorf("the factor has %d entries; the band has %d", fill, banded)
	}
}

func TestTransformsMatchGonum(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	a, b := randomSparse(r, 7, 9, 2), ToDense(randomSparse(r, 2, 9, 9))
	var stacked mat.Dense
	stacked.Stack(toMat(a), toMat(b))
	for name, pair := range map[string][2]mat.Matrix{
		"stack":            {toMat(Stack(a, nil, b)), &stacked},
		"sparse transpose": {toMat(Transpose(a)), toMat(a).T()},
		"dense transpose":  {toMat(Transpose(b)), toMat(b).T()},
		"slice":            {toMat(a.Slice(2, 5)), toMat(a).Slice(2, 5, 0, 9)},
		"compact":          {toMat(Compact(ToDense(a))), toMat(a)},
	} {
		if !mat.Equal(pair[0], pair[1]) {
			t.Errorf("%s differs", name)
		}
	}
}

// The matrix is [P Aᵀ; A −N] with P and N definite, which has an LDLᵀ in every order.
func TestLDLSolvesQuasiDefiniteSystemsInAnyOrder(t *testing.T) {
	widest := 0
	seeded.Check(t, func(t *rapid.T) {
		r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		cols, rows := 1+r.IntN(300), 1+r.IntN(200)
		var entries []Entry
		Each(randomSparse(r, rows, cols, 1+r.IntN(9)), func(i, j int, v float64) {
			entries = append(entries, Entry{int32(cols + i), int32(j), v}, Entry{int32(j), int32(cols + i), v})
		})
		n := cols + rows
		m := FromEntries(n, n, entries)
		isColumn := slices.Concat(slices.Repeat([]bool{true}, cols), make([]bool, rows))
		order := [][]int32{Order(m), OrderAfter(m, isColumn, 1e9), Count(n)}[rapid.IntRange(0, 2).Draw(t, "order")]
		if !slices.Equal(slices.Sorted(slices.Values(order)), Count(n)) {
			t.Fatalf("%v is no permutation", order)
		}
		analysis, err := Analyse(m, order)
		if err != nil {
			t.Fatal(err)
		}
		f := analysis.NewLDL()
		for s := range len(f.first) - 1 {
			widest = max(widest, f.supernode(int32(s)).Rows)
		}
		for range 2 { // a factor is renewed with another diagonal
			diagonal, want := make([]float64, n), make([]float64, n)
			for i := range diagonal {
				diagonal[i] = math.Copysign(0.5+r.Float64(), float64(cols-i)-0.5)
				want[i] = r.NormFloat64()
			}
			got := floats.MulTo(make([]float64, n), diagonal, want)
			Each(m, func(i, j int, v float64) { got[i] += v * want[j] })
			if err := f.Factorise(diagonal, func(_ int32, pivot float64) float64 { return pivot }); err != nil {
				t.Fatal(err)
			}
			f.Solve(got)
			if !floats.EqualApprox(got, want, 1e-9) {
				t.Fatalf("off by %g", floats.Distance(got, want, 2))
			}
		}
	})
	if widest != widestSupernode {
		t.Errorf("the widest supernode had %d columns", widest)
	}
}

// minimumDegreeFill eliminates on the explicit graph, always a node of the least true degree.
func minimumDegreeFill(m *Sparse) (fill int) {
	neighbours := map[int]map[int]bool{}
	for i := range m.Rows {
		neighbours[i] = map[int]bool{}
	}
	Each(m, func(i, j int, _ float64) { neighbours[i][j] = true })
	for len(neighbours) > 0 {
		pivot := slices.MinFunc(slices.Sorted(maps.Keys(neighbours)), func(a, b int) int { return len(neighbours[a]) - len(neighbours[b]) })
		clique := neighbours[pivot]
		delete(neighbours, pivot)
		fill += len(clique)
		for i := range clique {
			maps.Copy(neighbours[i], clique)
			delete(neighbours[i], i)
			delete(neighbours[i], pivot)
		}
	}
	return fill
}

func TestOrderingIsAsGoodAsExactMinimumDegree(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	var entries []Entry
	Each(randomSparse(r, 700, 700, 2), func(i, j int, _ float64) {
		if i != j {
			entries = append(entries, Entry{int32(i), int32(j), 1}, Entry{int32(j), int32(i), 1})
		}
	})
	m := FromEntries(700, 700, entries)
	analysis, err := Analyse(m, Order(m))
	if want := float64(minimumDegreeFill(m)); err != nil || analysis.Fill > 1.05*want {
		t.Errorf("the factor has %g entries, against %g; %v", analysis.Fill, want, err)
	}
}

// The first weights are zero, which must not thin the pattern that the later ones need.
func TestARenewedFactorSolvesTheNewSystem(t *testing.T) {
	for _, n := range []int{10, 400} {
		b, ones := Difference(n, 2), Fill(n, 1)
		var factor Renewable
		for _, weight := range []float64{0, 3, -100, 0.5} {
			err := factor.Renew(System{Diagonal: ones, Terms: []Term{{A: b, Scale: 1, Weight: Fill(n-2, weight)}}})
			if (err != nil) != (weight < 0) {
				t.Fatal(n, weight, err)
			} else if err != nil {
				continue
			}
			x, bx := make([]float64, n), make([]float64, n-2)
			x[n/2] = 1
			factor.Solve(x)
			b.MulVec(bx, x)
			floats.Scale(weight, bx)
			b.AddMulVecT(x, bx)
			x[n/2]--
			if Norm(x) > 1e-12 {
				t.Errorf("n = %d, weight %g: the residual is %g", n, weight, Norm(x))
			}
		}
	}
}
