package kernel

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
)

// Cholesky overwrites the upper triangle of a with U, where UᵀU = A.
// It reports whether A is positive definite.
func Cholesky(a Dense) bool {
	check(a, a.Rows, a.Rows)
	switch {
	case a.Rows == 0:
		return true
	case a.Rows <= maxWidth:
		return choleskySmall(a)
	}
	block := 8 * maxWidth
	if a.Rows <= block {
		block = maxWidth
	}
	for k := 0; k < a.Rows; k += block {
		size := min(block, a.Rows-k)
		rest, corner := a.Rows-k-size, View(a, k, k, size, size)
		if !Cholesky(corner) {
			return false
		}
		if rest > 0 {
			eliminate(corner, View(a, k, k+size, size, rest), View(a, k+size, k+size, rest, rest))
		}
	}
	return true
}

func choleskySmall(a Dense) bool {
	for i := range a.Rows {
		r := row(a, i)
		if !(r[i] > 0) {
			return false
		}
		r[i] = math.Sqrt(r[i])
		for j := i + 1; j < a.Rows; j++ {
			r[j] /= r[i]
		}
		for j := i + 1; j < a.Rows; j++ {
			floats.AddScaled(row(a, j)[j:], -r[j], r[j:])
		}
	}
	return true
}

// eliminate sets panel ← U⁻ᵀ·panel and trailing −= panelᵀ·panel. The solve runs
// on packed strips, which the product then uses as they are.
func eliminate(u, panel, trailing Dense) {
	size := u.Rows
	triangle, triangleBuffer := pack(u, false, 0, size)
	defer packScratch.Put(triangleBuffer)
	for i := range size {
		triangle.from(i)[i*active.width] = 1 / row(u, i)[i]
	}
	p, buffer := newPacked(size, panel.Cols)
	defer packScratch.Put(buffer)
	p.eachStrip(func(j int) {
		p.fill(j, panel, false)
		strip := p.from(j)
		for i := 0; i < size; i += active.rows {
			above, tile := triangle.from(i), &strip[i*active.width]
			active.tile(i, &above[0], &strip[0], tile, active.width, -1)
			active.solve(&above[i*active.width], tile)
		}
		if j+active.width <= panel.Cols {
			active.strip(size, &panel.Data[j], panel.Stride, &strip[0], active.width)
			return
		}
		for i := range size {
			copy(row(panel, i)[j:], strip[i*active.width:])
		}
	})
	accumulate(trailing, -1, p, p, true)
}

// CholeskySolve overwrites x with (UᵀU)⁻¹x.
func CholeskySolve(u Dense, x []float64) {
	const block = 64
	n := len(x)
	check(u, n, n)
	buffer := smallScratch.Get(tileRows)
	defer smallScratch.Put(buffer)
	solve := func(trans blas.Transpose, k, size int) {
		corner := View(u, k, k, size, size)
		t := blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: size, Stride: u.Stride, Data: corner.Data}
		blas64.Trsv(trans, t, vector(x[k:k+size]))
	}
	for k := 0; k < n; k += block {
		size := min(block, n-k)
		solve(blas.Trans, k, size)
		minus := floats.ScaleTo((*buffer)[:size], -1, x[k:k+size])
		AddMulVecT(x[k+size:], View(u, k, k+size, size, n-k-size), minus)
	}
	for k := (n+block-1)/block*block - block; k >= 0; k -= block {
		size := min(block, n-k)
		MulVec((*buffer)[:size], View(u, k, k+size, size, n-k-size), x[k+size:])
		floats.Sub(x[k:k+size], (*buffer)[:size])
		solve(blas.NoTrans, k, size)
	}
}
