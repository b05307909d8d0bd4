package reference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// wide solves Newton's system where the loss has far fewer rows than x has entries. The system is then a sparse
// matrix S, from the penalty, plus UᵀWU for a few long rows U, and Woodbury's formula leaves one of U's height:
//
//	(S + UᵀWU)⁻¹ = S⁻¹ − S⁻¹UᵀW^½(I + W^½US⁻¹UᵀW^½)⁻¹W^½US⁻¹
type wide struct {
	*solver
	rows, columns linalg.Matrix // U, which is the loss's rows and then D's, and its transpose
	// separate says that each row of B has one entry, so that BᵀWB is diagonal.
	separate bool
}

const (
	// wideFrom is the length of x below which the plain system is cheap anyway.
	wideFrom = 300
	// leastWideShift keeps S far enough from singular for the formula, whose two terms cancel.
	leastWideShift = 1e-8
	// longVector is the length from which a rank-one term of the penalty would fill S.
	longVector = 200
)

// newWide returns nil where that does not apply or pay.
func newWide(s *solver) *wide {
	l := s.Losses[0]
	height := linalg.Rows(l.A) + s.split
	if len(s.Losses) > 1 || l.Quadratic != nil || s.N < wideFrom || height > linalg.MaxDenseOrder || 2*height > s.N && s.N <= linalg.MaxDenseOrder {
		return nil
	}
	w := &wide{solver: s, rows: linalg.Stack(l.A, s.D), separate: true}
	w.columns = linalg.Transpose(w.rows)
	for i := range linalg.Rows(s.B) {
		index, _ := s.B.Row(i)
		w.separate = w.separate && len(index) <= 1
	}
	return w
}

func (w *wide) factor(x []float64, shift float64, c curvature) (linalg.Factor, error) {
	hessian := w.Losses[0].Hessian(x)
	weight := linalg.Fill(linalg.Rows(hessian.A), hessian.Scale)
	if hessian.Weight != nil {
		floats.Mul(weight, hessian.Weight)
	}
	weight = append(weight, c.diagonal[:w.split]...)
	diagonal := floats.ScaleTo(make([]float64, w.N), max(shift, leastWideShift), w.columnWeight)
	w.Losses[0].AddRidgeTo(diagonal)

	short, long := splitByLength(c, w.B)
	var f linalg.Factor
	var err error
	if w.separate && short.A == nil {
		linalg.Each(w.B, func(i, j int, v float64) { diagonal[j] += c.diagonal[w.split+i] * v * v })
		f, err = w.overDiagonal(diagonal, weight)
	} else {
		sparse := linalg.System{Diagonal: diagonal, Terms: []linalg.Term{{A: w.B, Scale: 1, Weight: c.diagonal[w.split:]}}}
		if short.A != nil {
			sparse.Terms = append(sparse.Terms, short)
		}
		f, err = factorInflated(sparse)
		if err == nil {
			f, err = addRows(f, w.rows, weight)
		}
	}
	if err == nil && long.A != nil {
		f, err = addRows(f, long.A, long.Weight)
	}
	return f, err
}

// splitByLength returns the penalty's rank-one terms on x, the short ones apart from the long. Either may have no A.
func splitByLength(c curvature, b linalg.Matrix) (short, long linalg.Term) {
	if len(c.extra) == 0 {
		return short, long
	}
	vectors := multiply(c.vectors, b)
	for i, weight := range c.extra {
		into := &short
		if index, _ := vectors.Row(i); len(index) >= longVector {
			into = &long
		}
		rows, _ := into.A.(*linalg.Sparse)
		if rows == nil {
			rows = linalg.NewSparse(vectors.Cols)
		}
		rows.AddRow(vectors, i, 1)
		*into = linalg.Term{A: rows, Scale: 1, Weight: append(into.Weight, weight)}
	}
	return short, long
}

// overDiagonal forms US⁻¹Uᵀ as one product.
func (w *wide) overDiagonal(diagonal, weight []float64) (linalg.Factor, error) {
	inverse := floats.DivTo(diagonal, linalg.Fill(len(diagonal), 1), diagonal)
	height := len(weight)
	inner := linalg.NewDense(height, height, nil)
	linalg.Term{A: w.columns, Scale: 1, Weight: inverse}.AddUpper(inner)
	inner.Mirror()
	work := float64(w.rows.Stored()) * float64(w.rows.Stored()) / float64(w.N)
	if _, dense := w.rows.(*linalg.Dense); dense {
		work /= 40
	}
	return newUpdated(diagonalFactor(inverse), w.rows, weight, inner, work)
}

// diagonalFactor holds the inverse of a diagonal matrix.
type diagonalFactor []float64

func (d diagonalFactor) Solve(x []float64) { floats.Mul(x, d) }
func (d diagonalFactor) Work() float64     { return float64(len(d)) }

// addRows forms US⁻¹Uᵀ by one solve for each row of U.
func addRows(base linalg.Factor, rows linalg.Matrix, weight []float64) (linalg.Factor, error) {
	height, n := rows.Dims()
	inner, moved := linalg.NewDense(height, height, nil), make([]float64, n)
	for i := range height {
		clear(moved)
		rows.Slice(i, i+1).AddMulVecT(moved, []float64{1})
		base.Solve(moved)
		rows.Slice(i, height).MulVec(inner.Values(i)[i:], moved)
	}
	inner.Mirror()
	return newUpdated(base, rows, weight, inner, float64(height)*(10*float64(n)+float64(rows.Stored())/8))
}

// updated is a factor of S + UᵀWU. The weights are all of one sign.
type updated struct {
	base, inner linalg.Factor
	rows        linalg.Matrix
	root        []float64 // |W|^½
	sign, work  float64
}

// newUpdated takes inner = US⁻¹Uᵀ, and overwrites it.
func newUpdated(base linalg.Factor, rows linalg.Matrix, weight []float64, inner *linalg.Dense, work float64) (linalg.Factor, error) {
	u := &updated{base: base, rows: rows, root: make([]float64, len(weight)), sign: math.Copysign(1, floats.Sum(weight))}
	for i, v := range weight {
		u.root[i] = math.Sqrt(math.Abs(v))
	}
	for i, root := range u.root {
		floats.Mul(inner.Values(i), u.root)
		floats.Scale(root, inner.Values(i))
	}
	var err error
	u.inner, err = factorInflated(linalg.System{Diagonal: linalg.Fill(len(weight), 1), Terms: []linalg.Term{{A: inner, Scale: u.sign, Symmetric: true}}})
	if err != nil {
		return nil, err
	}
	u.work = work + base.Work() + u.inner.Work()
	return u, nil
}

func (u *updated) Work() float64 { return u.work }

func (u *updated) Solve(x []float64) {
	moved := slices.Clone(x)
	u.base.Solve(moved)
	along := problem.Times(u.rows, moved)
	floats.Mul(along, u.root)
	u.inner.Solve(along)
	floats.Mul(along, u.root)
	floats.Scale(-u.sign, along)
	u.rows.AddMulVecT(x, along)
	u.base.Solve(x)
}
