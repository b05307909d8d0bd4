package kernel

import "math"

// SymMulVec sets dst = Ax for a symmetric A, reading only its upper triangle.
func SymMulVec(dst []float64, a Dense, x []float64) {
	n := len(x)
	check(a, n, len(dst))
	check(a, n, n)
	clear(dst)
	count := pieces(n * n / 2)
	if count == 1 {
		symRows(dst, a, x, 0, n)
		return
	}
	sumPieces(dst, count, func(i int, sum []float64) {
		symRows(sum, a, x, triangleCut(n, count, i), triangleCut(n, count, i+1))
	})
}

// triangleCut cuts the rows of an upper triangle into parts of equal area.
func triangleCut(n, count, i int) int {
	if i >= count {
		return n
	}
	return int(float64(n)*(1-math.Sqrt(1-float64(i)/float64(count)))) / maxRows * maxRows
}

// symRows adds to dst the part of Ax that rows [from, to) of the triangle make, with their mirror images.
func symRows(dst []float64, a Dense, x []float64, from, to int) {
	buffer := smallScratch.Get(tileRows)
	defer smallScratch.Put(buffer)
	n, height, ragged := a.Cols, active.rows, 0
	if active.symmetric != nil {
		height, ragged = maxRows, n%active.lanes
	}
	for ; from < to; from += height {
		// The columns before split are left to the plain loop.
		split, sums := min(from+height+ragged, n), (*buffer)[:height]
		clear(sums)
		if split < n {
			right := &a.Data[from*a.Stride+split]
			if active.symmetric != nil {
				active.symmetric(n-split, a.Stride, right, &x[split], &sums[0], &dst[split], &x[from])
			} else {
				active.dotAxpy(n-split, a.Stride, right, &x[split], &sums[0], right, &dst[split], &x[from])
			}
		}
		for i := from; i < min(from+height, n); i++ {
			r, xi := row(a, i), x[i]
			sum := sums[i-from] + r[i]*xi
			for j := i + 1; j < split; j++ {
				sum += r[j] * x[j]
				dst[j] += r[j] * xi
			}
			dst[i] += sum
		}
	}
}
