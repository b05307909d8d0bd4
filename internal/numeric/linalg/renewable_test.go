package linalg

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/testkit/seeded"
)

// withLongRows returns a sparse matrix with some full rows after it.
func withLongRows(r *rand.Rand, n, perRow, long int) *Sparse {
	a := randomSparse(r, n, n, perRow)
	for range long {
		for j := range n {
			a.Add(j, r.NormFloat64())
		}
		a.EndRow()
	}
	return a
}

// checkSolve solves with a matrix that it multiplies by itself, term by term.
func checkSolve(t interface{ Fatalf(string, ...any) }, r *rand.Rand, factor Factor, s System, tolerance float64) {
	x := make([]float64, len(s.Diagonal))
	for i := range x {
		x[i] = r.NormFloat64()
	}
	term := s.Terms[0]
	image := make([]float64, Rows(term.A))
	term.A.MulVec(image, x)
	floats.Mul(image, term.Weight)
	b := floats.MulTo(make([]float64, len(x)), s.Diagonal, x)
	term.A.AddMulVecT(b, image)
	factor.Solve(b)
	if off := floats.Distance(b, x, 2); !(off < tolerance*Norm(x)) {
		t.Fatalf("the solve is off by %g", off)
	}
}

// The sizes reach factors that are all sweeps, and those with dense blocks on top of them.
func TestARenewableSolvesWithAndWithoutABorder(t *testing.T) {
	bordered, heavy := 0, 0
	seeded.Check(t, func(t *rapid.T) {
		r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		n := 40 + r.IntN(200)
		a := withLongRows(r, n, 1+r.IntN(4), r.IntN(3))
		var factor Renewable
		for range 2 {
			s := System{Diagonal: Fill(n, 0.1+r.Float64()), Terms: []Term{{A: a, Scale: 1, Weight: make([]float64, a.Rows)}}, MayBorder: true}
			for i := range a.Rows {
				s.Terms[0].Weight[i] = 0.1 + r.Float64()
			}
			if err := factor.Renew(s); err != nil {
				t.Fatal(err)
			}
			checkSolve(t, r, factor, s, 1e-9)
		}
		if factor.border != nil {
			bordered++
		}
		if factor.sparse != nil && factor.sparse.heavy != nil {
			heavy++
		}
	})
	if bordered == 0 || heavy == 0 {
		t.Errorf("%d factors had a border, and %d dense blocks", bordered, heavy)
	}
}

func TestABorderIsGivenUpWhereItWouldLoseTheSolve(t *testing.T) {
	const n = 100
	r := rand.New(rand.NewPCG(1, 0))
	a := NewSparse(n)
	for i := range n - 1 { // only the long row has the last column
		a.AddRow(Identity(n), i, 1)
	}
	a.AddRow(NewDense(1, n, Fill(n, 1)), 0, 1)
	s := System{Diagonal: Fill(n, 1e-15), Terms: []Term{{A: a, Scale: 1, Weight: Fill(n, 1)}}, MayBorder: true}
	var factor Renewable
	if err := factor.Renew(s); err != nil {
		t.Fatal(err)
	}
	checkSolve(t, r, factor, s, 1e-9)
	withBorder, _ := s.Multiplications()
	s.MayBorder = false
	if without, _ := s.Multiplications(); withBorder > without/10 {
		t.Errorf("a border takes %g multiplications, against %g", withBorder, without)
	}
}
