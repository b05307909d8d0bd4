package kernel

import "unsafe"

// A portable tile is side × portableWidth.
const side, portableWidth = 4, 12

// portable is plain Go, for any processor. It has the blocking and the threads of the other sets.
var portable = routines{
	name: "portable", rows: side, width: portableWidth, blocks: inFirstCache,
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

// portableTile sets C += alpha·AᵀB for packed strips of depth k.
func portableTile(k int, a, b, c *float64, stride int, alpha float64) {
	if k == 0 {
		return
	}
	left, right := unsafe.Slice(a, side), unsafe.Slice(b, portableWidth)
	for i := 0; i < side; i += 2 {
		upper, lower := rowAt(c, i, stride, portableWidth), rowAt(c, i+1, stride, portableWidth)
		for j := 0; j < portableWidth; j += 3 {
			for column, sums := range sixSums(k, &left[i], &right[j]) {
				upper[j+column] += alpha * sums[0]
				lower[j+column] += alpha * sums[1]
			}
		}
	}
}

// sixSums multiplies three columns of one strip with two of another. With more sums, amd64 runs out of registers.
func sixSums(k int, left, right *float64) [3][2]float64 {
	const rowBytes = 8 * portableWidth
	var s00, s01, s10, s11, s20, s21 float64
	for at, end := 0, k*rowBytes; at < end; at += rowBytes {
		// Bounds checks would cost a third of the time.
		a := (*[2]float64)(unsafe.Add(unsafe.Pointer(left), at))
		b := (*[3]float64)(unsafe.Add(unsafe.Pointer(right), at))
		s00 += b[0] * a[0]
		s01 += b[0] * a[1]
		s10 += b[1] * a[0]
		s11 += b[1] * a[1]
		s20 += b[2] * a[0]
		s21 += b[2] * a[1]
	}
	return [3][2]float64{{s00, s01}, {s10, s11}, {s20, s21}}
}

// portableSolve sets C ← U⁻ᵀC for one packed tile, where U has the inverses of its diagonal.
func portableSolve(u, c *float64) {
	const width = portableWidth
	triangle, tile := unsafe.Slice(u, (side-1)*width+side), unsafe.Slice(c, side*width)
	for i := range side {
		for j := range width {
			entry := tile[i*width+j]
			for above := range i {
				entry -= triangle[above*width+i] * tile[above*width+j]
			}
			tile[i*width+j] = entry * triangle[i*width+i]
		}
	}
}

func portableStrip(k int, dst *float64, dstStride int, src *float64, srcStride int) {
	for i := range k {
		copy(rowAt(dst, i, dstStride, portableWidth), rowAt(src, i, srcStride, portableWidth))
	}
}
