package stability

import (
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"
)

const (
	// delays is how many moves in a row stand for the state, which recovers a history that a method does not show.
	delays = 3
	// Singular values below this share of the largest are rounding.
	rankShare = 1e-9
	// A fit that misses by more than this share is of a map that is not linear.
	linearShare = 1e-6
)

// modes fits moveₖ₊₁ = M·moveₖ to the moves of a run, and returns M's eigenvalues. It reports false if no M fits.
func modes(moves [][]float64) (eigenvalues []complex128, linear bool) {
	count := len(moves) - delays
	before, after := mat.NewDense(delays*len(moves[0]), count, nil), mat.NewDense(delays*len(moves[0]), count, nil)
	for k := range count {
		before.SetCol(k, slices.Concat(moves[k:k+delays]...))
		after.SetCol(k, slices.Concat(moves[k+1:k+1+delays]...))
	}
	var svd mat.SVD
	if !svd.Factorize(before, mat.SVDThin) {
		return nil, false
	}
	rank := svd.Rank(rankShare)
	if rank == 0 {
		return nil, true
	}
	var u, v, image, fitted, small mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	left, right := u.Slice(0, u.RawMatrix().Rows, 0, rank), v.Slice(0, count, 0, rank)

	// With before = UΣVᵀ, M is after·VΣ⁻¹Uᵀ, and has the eigenvalues of Uᵀ·after·VΣ⁻¹.
	image.Mul(after, right)
	fitted.Mul(&image, right.T())
	fitted.Sub(&fitted, after)
	if rank == count || mat.Norm(&fitted, 2) > linearShare*mat.Norm(after, 2) {
		return nil, false
	}
	sigma := svd.Values(nil)
	small.Mul(left.T(), &image)
	small.Apply(func(_, j int, entry float64) float64 { return entry / sigma[j] }, &small)
	var eigen mat.Eigen
	if !eigen.Factorize(&small, mat.EigenNone) {
		return nil, false
	}
	return eigen.Values(nil), true
}

// danger is the largest (|λ|² − 1)/|λ − 1|², which is positive just where a mode grows. The spectral radius would lead
// a search astray, to harmless problems whose modes are all but 1; this stays well below 0 for those of an averaged map.
func danger(eigenvalues []complex128) float64 {
	worst := -1e3
	for _, lambda := range eigenvalues {
		size, apart := cmplx.Abs(lambda), cmplx.Abs(lambda-1)
		if apart > 1e-4 {
			worst = max(worst, (size*size-1)/(apart*apart))
		}
	}
	return min(worst, 1e3)
}
