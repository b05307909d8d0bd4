package problem

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// CheckConsistent returns an error if it can prove that no x solves Dx = d:
// the least-squares residual r is well above rounding while Dᵀr vanishes.
func CheckConsistent(d linalg.Matrix, rhs []float64) error {
	rows, cols := d.Dims()
	scale := linalg.RowNorms(d)
	for i, norm := range scale {
		scale[i] = 1 / norm
		if norm == 0 {
			scale[i] = 1
			if rhs[i] != 0 {
				return fmt.Errorf("the constraint Dx = d is inconsistent: row %d of D is zero but d is %g there", i+1, rhs[i])
			}
		}
	}
	d = linalg.ScaleRows(d, scale)
	r := floats.MulTo(make([]float64, rows), scale, rhs)
	size := linalg.Norm(r)
	const shift = 1e-11
	factor, err := linalg.System{Diagonal: linalg.Fill(rows, shift), Terms: []linalg.Term{linalg.OuterProduct(1, d)}}.Factor()
	if err != nil {
		return nil //nolint:nilerr // nothing is proved; the reference will then find no certificate
	}
	// Each pass keeps the part of r outside D's range and damps the rest.
	for range 20 {
		factor.Solve(r)
		floats.Scale(shift, r)
	}
	back := make([]float64, cols)
	d.AddMulVecT(back, r)
	if left := linalg.Norm(r); left > 1e-9*size && linalg.Norm(back) < 1e-10*left {
		worst := slices.IndexFunc(r, func(v float64) bool { return math.Abs(v) > left/math.Sqrt(2*float64(rows)) })
		return fmt.Errorf("the constraint Dx = d is inconsistent: row %d contradicts other rows, and the best x misses d by %.2g of its norm",
			worst+1, left/size)
	}
	return nil
}

// CheckConvex returns an error if Q is clearly indefinite, and a warning if it
// is so by no more than the rounding of entries printed to six digits or so.
func CheckConvex(q linalg.Matrix) (warning string, err error) {
	n := linalg.Rows(q)
	size := math.Sqrt(linalg.NormBound(n, q))
	indefinite := func(shift float64) bool {
		_, err := linalg.System{Diagonal: linalg.Fill(n, shift*size), Terms: []linalg.Term{{A: q, Scale: 1, Symmetric: true}}}.Factor()
		return errors.Is(err, linalg.ErrNotDefinite)
	}
	switch {
	case size == 0 || !indefinite(1e-12):
		return "", nil
	case indefinite(1e-5):
		return "", errors.New("the objective is non-convex: Q has a clearly negative eigenvalue")
	}
	return "Q is indefinite, but by less than 1e-5 of its norm; that is taken as rounding in the file", nil
}
