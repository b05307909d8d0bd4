//go:build reordered

package kernel

import (
	"math"
	"unsafe"
)

// testSets has kernels in plain Go that take every sum backwards, in another blocking than any processor's.
// A test that passes on one machine and fails under these rests on the order of a sum.
//
//	PDBENCH_KERNELS=reordered go test -tags reordered ./...
var testSets = []*routines{{
	name: "reordered", rows: reorderedRows, width: reorderedWidth, lanes: 1, blocks: inSecondCache,
	dot: backwardDot, axpy: backwardAxpy, dotAxpy: backwardDotAxpy,
	tile: backwardTile, solve: backwardSolve, strip: copyStrip, logistic: plainLogistic,
	sparseDots: backwardSparseDots, sparseScatter: backwardSparseScatter,
}}

const (
	reorderedRows  = 2
	reorderedWidth = 6
)

func backwardDot(n, stride int, a, x, out, _, _, _ *float64) {
	xs, sums := unsafe.Slice(x, n), unsafe.Slice(out, reorderedRows)
	for i := range sums {
		r, sum := rowAt(a, i, stride, n), 0.0
		for j := n - 1; j >= 0; j-- {
			sum += r[j] * xs[j]
		}
		sums[i] = sum
	}
}

func backwardAxpy(n, stride int, _, _, _, b, y, c *float64) {
	ys, cs := unsafe.Slice(y, n), unsafe.Slice(c, reorderedRows)
	for i := reorderedRows - 1; i >= 0; i-- {
		for j, v := range rowAt(b, i, stride, n) {
			ys[j] += cs[i] * v
		}
	}
}

func backwardDotAxpy(n, stride int, a, x, out, b, y, c *float64) {
	backwardDot(n, stride, a, x, out, nil, nil, nil)
	backwardAxpy(n, stride, nil, nil, nil, b, y, c)
}

// backwardTile sets C += alpha·AᵀB for packed strips of depth k.
func backwardTile(k int, a, b, c *float64, stride int, alpha float64) {
	if k == 0 {
		return
	}
	left := unsafe.Slice(a, (k-1)*reorderedWidth+reorderedRows)
	right := unsafe.Slice(b, k*reorderedWidth)
	for i := range reorderedRows {
		out := rowAt(c, i, stride, reorderedWidth)
		for j := range out {
			sum := 0.0
			for l := k - 1; l >= 0; l-- {
				sum += left[l*reorderedWidth+i] * right[l*reorderedWidth+j]
			}
			out[j] += alpha * sum
		}
	}
}

// backwardSolve sets C ← U⁻ᵀC for one packed tile, where U has the inverses of its diagonal.
func backwardSolve(u, c *float64) {
	for i := range reorderedRows {
		out := rowAt(c, i, reorderedWidth, reorderedWidth)
		for j := range out {
			for l := i - 1; l >= 0; l-- {
				out[j] -= rowAt(u, l, reorderedWidth, reorderedRows)[i] * rowAt(c, l, reorderedWidth, reorderedWidth)[j]
			}
			out[j] *= rowAt(u, i, reorderedWidth, reorderedRows)[i]
		}
	}
}

func copyStrip(k int, dst *float64, dstStride int, src *float64, srcStride int) {
	for i := range k {
		copy(rowAt(dst, i, dstStride, reorderedWidth), rowAt(src, i, srcStride, reorderedWidth))
	}
}

func plainLogistic(n int, z, label *float64) {
	zs := unsafe.Slice(z, n)
	for i, y := range unsafe.Slice(label, n) {
		zs[i] = -y / (1 + math.Exp(y*zs[i]))
	}
}

func backwardSparseDots(rows int, ptr, index *int32, value, x, out *float64) {
	starts, sums := unsafe.Slice(ptr, rows+1), unsafe.Slice(out, rows)
	columns := unsafe.Slice(index, starts[rows])
	values := unsafe.Slice(value, starts[rows])
	for i := range sums {
		sum := 0.0
		for k := starts[i+1] - 1; k >= starts[i]; k-- {
			sum += values[k] * *entry(x, columns[k])
		}
		sums[i] = sum
	}
}

func backwardSparseScatter(rows int, ptr, index *int32, value, y, c *float64) {
	starts, cs := unsafe.Slice(ptr, rows+1), unsafe.Slice(c, rows)
	columns := unsafe.Slice(index, starts[rows])
	values := unsafe.Slice(value, starts[rows])
	for i := rows - 1; i >= 0; i-- {
		for k := starts[i]; k < starts[i+1]; k++ {
			*entry(y, columns[k]) += cs[i] * values[k]
		}
	}
}

func entry(first *float64, i int32) *float64 { return &unsafe.Slice(first, i+1)[i] }
