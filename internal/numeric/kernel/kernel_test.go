package kernel

import (
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/testkit/seeded"
)

// onEveryPath checks a property on each instruction set of this CPU and on the portable path.
func onEveryPath(t *testing.T, property func(*rapid.T, *rand.Rand)) {
	defer func(kept *routines) { active = kept }(active)
	for _, active = range available() {
		t.Run(Name(), func(t *testing.T) {
			seeded.Check(t, func(t *rapid.T) {
				property(t, rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)))
			})
		})
	}
}

func size(t *rapid.T, name string) int {
	if rapid.IntRange(0, 5).Draw(t, name+" is large") == 5 {
		return rapid.IntRange(190, 430).Draw(t, name)
	}
	return rapid.IntRange(1, 70).Draw(t, name)
}

func normals(r *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = r.NormFloat64()
	}
	return v
}

// strided draws a matrix whose padding is NaN, so that a stray read shows.
func strided(r *rand.Rand, rows, cols int) Dense {
	stride := cols + r.IntN(4)
	a := Dense{Rows: rows, Cols: cols, Stride: stride, Data: slices.Repeat([]float64{math.NaN()}, rows*stride)}
	for i := range rows {
		copy(row(a, i), normals(r, cols))
	}
	return a
}

func toMat(a Dense) *mat.Dense {
	var m mat.Dense
	m.SetRawMatrix(a)
	return mat.DenseCopyOf(&m)
}

func times(a mat.Matrix, x []float64) []float64 {
	var y mat.VecDense
	y.MulVec(a, mat.NewVecDense(len(x), x))
	return y.RawVector().Data
}

func near(t *rapid.T, what string, got, want []float64) {
	if d := floats.Distance(got, want, 2); !(d <= 1e-12*(1+floats.Norm(want, 2))) {
		t.Fatalf("%s is off by %g", what, d)
	}
}

type minus []float64

func (m minus) Apply(first int, z []float64) { floats.Sub(z, m[first:first+len(z)]) }

func sparsify(r *rand.Rand, a Dense) *Sparse {
	s := &Sparse{Rows: a.Rows, Cols: a.Cols, Ptr: []int32{0}}
	for i := range a.Rows {
		density := r.Float64()
		for j, v := range row(a, i) {
			if r.Float64() < density {
				s.Index, s.Value = append(s.Index, int32(j)), append(s.Value, v)
			} else {
				row(a, i)[j] = 0
			}
		}
		s.Ptr = append(s.Ptr, int32(len(s.Value)))
	}
	return s
}

func TestVectorProducts(t *testing.T) {
	onEveryPath(t, func(t *rapid.T, r *rand.Rand) {
		m, n := 3*size(t, "rows")-2, size(t, "cols")
		a := strided(r, m, n)
		s := sparsify(r, a)
		oracle, x, c := toMat(a), normals(r, n), normals(r, m)
		from := r.IntN(m)
		residual := floats.SubTo(make([]float64, m), times(oracle, x), c)
		clear(residual[:from])
		var sizes mat.Dense
		sizes.Apply(func(_, j int, v float64) float64 { return math.Copysign(v, x[j]) }, oracle)
		added := func(v []float64) []float64 { return floats.AddTo(v, v, x) }
		for _, check := range []struct {
			name        string
			start, want []float64
			run         func(dst []float64)
		}{
			{"Ax", c, times(oracle, x), func(d []float64) { MulVec(d, a, x) }},
			{"|A||x|", c, times(&sizes, x), func(d []float64) { AbsMulVec(d, a, x) }},
			{"sparse Ax", c, times(oracle, x), func(d []float64) { SparseMulVec(d, s, x) }},
			{"Aᵀc", x, added(times(oracle.T(), c)), func(d []float64) { AddMulVecT(d, a, c) }},
			{"sparse Aᵀc", x, added(times(oracle.T(), c)), func(d []float64) { SparseAddMulVecT(d, s, c) }},
			{"fused", x, added(times(oracle.T(), residual)), func(d []float64) { Fused(d, a, x, from, m, minus(c)) }},
			{"sparse fused", x, added(times(oracle.T(), residual)), func(d []float64) { SparseFused(d, s, x, from, m, minus(c)) }},
		} {
			got := slices.Clone(check.start)
			check.run(got)
			near(t, check.name, got, check.want)
		}
	})
}

func TestSymMulVec(t *testing.T) {
	onEveryPath(t, func(t *rapid.T, r *rand.Rand) {
		n := 2*size(t, "n") - r.IntN(2)
		a, x, got := strided(r, n, n), normals(r, n), normals(r, n)
		SymMulVec(got, a, x)
		near(t, "Ax", got, times(mat.NewSymDense(n, toMat(a).RawMatrix().Data), x))
	})
}

func TestMatrixProducts(t *testing.T) {
	onEveryPath(t, func(t *rapid.T, r *rand.Rand) {
		m, k, n := size(t, "m"), size(t, "k"), size(t, "n")
		a, b, c := strided(r, m, k), strided(r, k, n), strided(r, m, n)
		var want mat.Dense
		want.Mul(toMat(a), toMat(b))
		want.Sub(toMat(c), &want)
		AddMul(c, -1, a, b)
		near(t, "C − AB", toMat(c).RawMatrix().Data, want.RawMatrix().Data)

		for outer, left := range map[bool]mat.Matrix{true: toMat(a), false: toMat(a).T()} {
			n, _ := left.Dims()
			g := strided(r, n, n)
			var gram mat.Dense
			gram.Mul(left, left.T())
			want := toMat(g)
			want.Apply(func(i, j int, v float64) float64 {
				if j < i {
					return 0
				}
				return v + 2*gram.At(i, j)
			}, want)
			AddGram(g, 2, a, outer)
			for i := range n {
				clear(row(g, i)[:i])
			}
			near(t, "Gram matrix", toMat(g).RawMatrix().Data, want.RawMatrix().Data)
		}
	})
}

func TestCholesky(t *testing.T) {
	onEveryPath(t, func(t *rapid.T, r *rand.Rand) {
		n := size(t, "n")
		a := strided(r, n, n)
		for i := range n {
			row(a, i)[i] += 8 + 3*math.Sqrt(float64(n))
		}
		indefinite := toMat(a)
		indefinite.Set(n-1, n-1, -1)
		if Cholesky(indefinite.RawMatrix()) {
			t.Fatal("factorised an indefinite matrix")
		}
		sym := mat.NewSymDense(n, toMat(a).RawMatrix().Data)
		want := normals(r, n)
		got := times(sym, want)
		if !Cholesky(a) {
			t.Fatal("refused a definite matrix")
		}
		CholeskySolve(a, got)
		near(t, "solution", got, want)
	})
}

func TestLogisticSlope(t *testing.T) {
	onEveryPath(t, func(t *rapid.T, r *rand.Rand) {
		z := normals(r, size(t, "n"))
		floats.Scale(math.Pow(10, float64(rapid.IntRange(-3, 4).Draw(t, "scale"))), z)
		z[0] = math.NaN()
		label := make([]float64, len(z))
		for i := range label {
			label[i] = float64(2*r.IntN(2) - 1)
		}
		got := slices.Clone(z)
		LogisticSlope(got, label)
		for i := range z {
			want := -label[i] / (1 + math.Exp(label[i]*z[i]))
			if math.IsNaN(want) != math.IsNaN(got[i]) || math.Abs(got[i]-want) > 1e-15*math.Abs(want)+1e-300 {
				t.Fatalf("slope at %g is %g, want %g", z[i], got[i], want)
			}
		}
	})
}

func TestResultsIgnoreThreadCount(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	a, x := strided(r, 901, 901), normals(r, 901)
	compute := func() []float64 {
		g, y := mat.NewDense(901, 901, nil).RawMatrix(), make([]float64, 901)
		AddGram(g, 1, a, false)
		SymMulVec(y, g, x)
		Fused(y, a, x, 0, 901, minus(x))
		return y
	}
	parallel := compute()
	defer func(kept int) { threads = kept }(threads)
	threads = 1
	if !slices.Equal(parallel, compute()) {
		t.Error("one thread gives other bits")
	}
}

func TestParallelRunsEachPieceOnceAndPassesPanicsOn(t *testing.T) {
	var sum atomic.Int64
	Parallel(40, func(i int) { Parallel(3, func(int) { sum.Add(int64(i)) }) })
	if sum.Load() != 3*780 {
		t.Errorf("sum = %d", sum.Load())
	}
	defer func() {
		if p := recover(); p != "piece 7" {
			t.Errorf("recovered %v", p)
		}
	}()
	Parallel(9, func(i int) {
		if i == 7 {
			panic("piece 7")
		}
	})
}

// A run of the tests under one set of kernels must not pass under another without saying so.
func TestTheSetThatWasAskedForIsInUse(t *testing.T) {
	if asked := os.Getenv("PDBENCH_KERNELS"); os.Getenv("PDBENCH_NO_SKIP") != "" && asked != "" && asked != Name() {
		t.Errorf("%s kernels were asked for, but %s are in use", asked, Name())
	}
}
