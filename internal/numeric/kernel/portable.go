package kernel

import "unsafe"

// side is the height and the width of a portable tile.
const side = 4

// portable is plain Go, for any processor. It has the blocking and the threads of the other sets.
var portable = routines{
	name: "portable", rows: side, width: side, blocks: inFirstCache,
	dot: portableDot, axpy: portableAxpy, dotAxpy: portableDotAxpy,
	tile: portableTile, solve: portableSolve, strip: portableStrip,
}

// rowAt returns n numbers from the start of row i.
func rowAt(first *float64, i, stride, n int) []float64 {
	return unsafe.Slice(first, i*stride+n)[i*stride:][:n]
}

func fourRows(first *float64, stride, n int) (r0, r1, r2, r3 []float64) {
	return rowAt(first, 0, stride, n), rowAt(first, 1, stride, n), rowAt(first, 2, stride, n), rowAt(first, 3, stride, n)
}

func four(first *float64) *[side]float64 { return (*[side]float64)(unsafe.Pointer(first)) }

func portableDot(n, stride int, a, x, out, _, _, _ *float64) {
	a0, a1, a2, a3 := fourRows(a, stride, n)
	var s0, s1, s2, s3 float64
	for j, v := range unsafe.Slice(x, n) {
		s0 += a0[j] * v
		s1 += a1[j] * v
		s2 += a2[j] * v
		s3 += a3[j] * v
	}
	*four(out) = [side]float64{s0, s1, s2, s3}
}

func portableAxpy(n, stride int, _, _, _, b, y, c *float64) {
	b0, b1, b2, b3 := fourRows(b, stride, n)
	sums, weight := unsafe.Slice(y, n), *four(c)
	for j := range sums {
		sums[j] += (weight[0]*b0[j] + weight[1]*b1[j]) + (weight[2]*b2[j] + weight[3]*b3[j])
	}
}

func portableDotAxpy(n, stride int, a, x, out, b, y, c *float64) {
	portableDot(n, stride, a, x, out, nil, nil, nil)
	portableAxpy(n, stride, nil, nil, nil, b, y, c)
}

// portableTile sets C += alpha·AᵀB for packed strips of depth k. It takes two columns at a time, since amd64 has registers for no more sums.
func portableTile(k int, a, b, c *float64, stride int, alpha float64) {
	left, right := unsafe.Slice(a, k*side), unsafe.Slice(b, k*side)
	for j := 0; j < side; j += 2 {
		for i, pair := range twoColumns(left, right, j) {
			out := rowAt(c, i, stride, side)
			out[j] += alpha * pair[0]
			out[j+1] += alpha * pair[1]
		}
	}
}

// twoColumns returns columns j and j + 1 of AᵀB. A turn takes two rows of each strip.
func twoColumns(left, right []float64, j int) [side][2]float64 {
	var s00, s01, s10, s11, s20, s21, s30, s31 float64
	firstA, firstB := unsafe.Pointer(unsafe.SliceData(left)), unsafe.Pointer(unsafe.SliceData(right))
	paired := len(left) / (2 * side) * (2 * side)
	for at := 0; at < paired; at += 2 * side {
		// Bounds checks would cost a third of the time.
		a := (*[2 * side]float64)(unsafe.Add(firstA, 8*at))
		b := (*[side + 2]float64)(unsafe.Add(firstB, 8*(at+j)))
		s00 += a[0]*b[0] + a[4]*b[4]
		s01 += a[0]*b[1] + a[4]*b[5]
		s10 += a[1]*b[0] + a[5]*b[4]
		s11 += a[1]*b[1] + a[5]*b[5]
		s20 += a[2]*b[0] + a[6]*b[4]
		s21 += a[2]*b[1] + a[6]*b[5]
		s30 += a[3]*b[0] + a[7]*b[4]
		s31 += a[3]*b[1] + a[7]*b[5]
	}
	sums := [side][2]float64{{s00, s01}, {s10, s11}, {s20, s21}, {s30, s31}}
	for i, v := range left[paired:] {
		sums[i][0] += v * right[paired+j]
		sums[i][1] += v * right[paired+j+1]
	}
	return sums
}

// portableSolve sets C ← U⁻ᵀC for one packed tile, where U has the inverses of its diagonal.
func portableSolve(u, c *float64) {
	triangle, tile := unsafe.Slice(u, side*side), unsafe.Slice(c, side*side)
	for i := range side {
		for j := range side {
			entry := tile[i*side+j]
			for above := range i {
				entry -= triangle[above*side+i] * tile[above*side+j]
			}
			tile[i*side+j] = entry * triangle[i*side+i]
		}
	}
}

func portableStrip(k int, dst *float64, dstStride int, src *float64, srcStride int) {
	to, from := unsafe.Slice(dst, (k-1)*dstStride+side), unsafe.Slice(src, (k-1)*srcStride+side)
	for i := range k {
		held := [side]float64(from[i*srcStride:])
		*(*[side]float64)(to[i*dstStride:]) = held
	}
}
