package kernel

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A Link turns z[i], the product of row first+i with x, into that row's
// coefficient, in place. It is called once for each row, from several threads.
type Link interface {
	Apply(first int, z []float64)
}

// MulVec sets dst = Ax.
func MulVec(dst []float64, a Dense, x []float64) {
	check(a, len(dst), len(x))
	if count := pieces(a.Rows * a.Cols); count > 1 {
		Parallel(count, func(i int) { dots(dst, a, x, cut(a.Rows, count, i), cut(a.Rows, count, i+1)) })
		return
	}
	dots(dst, a, x, 0, a.Rows)
}

func dots(dst []float64, a Dense, x []float64, from, to int) {
	if a.Cols == 0 {
		clear(dst[from:to])
		return
	}
	for ; from+active.rows <= to; from += active.rows {
		active.dot(a.Cols, a.Stride, &a.Data[from*a.Stride], &x[0], &dst[from], nil, nil, nil)
	}
	for ; from < to; from++ {
		dst[from] = floats.Dot(row(a, from), x)
	}
}

// AbsMulVec sets dst = |A||x|.
func AbsMulVec(dst []float64, a Dense, x []float64) {
	check(a, len(dst), len(x))
	count := pieces(a.Rows * a.Cols)
	Parallel(count, func(piece int) {
		for i := cut(a.Rows, count, piece); i < cut(a.Rows, count, piece+1); i++ {
			dst[i] = absDot(row(a, i), x)
		}
	})
}

// absDot keeps four sums, so that no addition waits for the last.
func absDot(u, v []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(u) >= 4 && len(v) >= 4; u, v = u[4:], v[4:] {
		s0 += math.Abs(u[0] * v[0])
		s1 += math.Abs(u[1] * v[1])
		s2 += math.Abs(u[2] * v[2])
		s3 += math.Abs(u[3] * v[3])
	}
	for j := range u {
		s0 += math.Abs(u[j] * v[j])
	}
	return (s0 + s1) + (s2 + s3)
}

// AddMulVecT sets dst += Aᵀc.
func AddMulVecT(dst []float64, a Dense, c []float64) {
	check(a, len(c), len(dst))
	if count := pieces((a.Rows - 32) * a.Cols); count > 1 {
		sumPieces(dst, count, func(i int, sum []float64) {
			axpys(sum, a, c, cut(a.Rows, count, i), cut(a.Rows, count, i+1))
		})
		return
	}
	axpys(dst, a, c, 0, a.Rows)
}

func axpys(dst []float64, a Dense, c []float64, from, to int) {
	if a.Cols == 0 {
		return
	}
	for ; from+active.rows <= to; from += active.rows {
		active.axpy(a.Cols, a.Stride, nil, nil, nil, &a.Data[from*a.Stride], &dst[0], &c[from])
	}
	for ; from < to; from++ {
		floats.AddScaled(dst, c[from], row(a, from))
	}
}

// Fused sets dst += Aᵀ·link(Ax) over rows [from, to), reading each from memory once.
func Fused(dst []float64, a Dense, x []float64, from, to int, link Link) {
	check(a, a.Rows, len(x))
	check(View(a, from, 0, to-from, a.Cols), to-from, len(dst))
	rows := to - from
	if count := pieces((rows - 32) * a.Cols); count > 1 {
		sumPieces(dst, count, func(i int, sum []float64) {
			fused(sum, a, x, from+cut(rows, count, i), from+cut(rows, count, i+1), link)
		})
		return
	}
	fused(dst, a, x, from, to, link)
}

func fused(dst []float64, a Dense, x []float64, from, to int, link Link) {
	buffer := smallScratch.Get(tileRows)
	defer smallScratch.Put(buffer)
	if to-from >= active.rows && a.Cols >= 64 {
		// The next rows stream in from memory while the last, still cached, are added.
		r := active.rows
		last, next := (*buffer)[:r], (*buffer)[r:2*r]
		active.dot(a.Cols, a.Stride, &a.Data[from*a.Stride], &x[0], &last[0], nil, nil, nil)
		link.Apply(from, last)
		for ; from+2*r <= to; from += r {
			active.dotAxpy(a.Cols, a.Stride, &a.Data[(from+r)*a.Stride], &x[0], &next[0],
				&a.Data[from*a.Stride], &dst[0], &last[0])
			link.Apply(from+r, next)
			last, next = next, last
		}
		active.axpy(a.Cols, a.Stride, nil, nil, nil, &a.Data[from*a.Stride], &dst[0], &last[0])
		from += r
	}
	step := min(tileRows, max(maxRows, 4096/max(a.Cols, 1)/maxRows*maxRows))
	for ; from < to; from += step {
		z := (*buffer)[:min(step, to-from)]
		tile := View(a, from, 0, len(z), a.Cols)
		dots(z, tile, x, 0, len(z))
		link.Apply(from, z)
		axpys(dst, tile, z, 0, len(z))
	}
}
