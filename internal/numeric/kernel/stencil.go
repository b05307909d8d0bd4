package kernel

// These take one row of an image, on this thread.

// stencilPart returns how many of n entries the assembly takes.
func stencilPart(n int) int {
	if active.stencils == nil {
		return 0
	}
	return n - n%vectorLanes
}

// GradientRow sets the pairs dst[2j] = row[j+1] − row[j] and dst[2j+1] = below[j] − row[j]. The last pair begins with 0.
func GradientRow(dst, row, below []float64) {
	last := len(row) - 1
	dst, below = dst[:2*len(row)], below[:len(row)]
	done := stencilPart(last)
	if done > 0 {
		active.stencils.gradient(done, &dst[0], &row[0], &below[0])
	}
	for j := done; j < last; j++ {
		dst[2*j] = row[j+1] - row[j]
		dst[2*j+1] = below[j] - row[j]
	}
	dst[2*last] = 0
	dst[2*last+1] = below[last] - row[last]
}

// AddGradientRowT adds a row of the adjoint to dst, for an image's row that has another above and below it:
//
//	dst[j] += pairs[2j − 2] − pairs[2j] + above[2j + 1] − pairs[2j + 1]
//
// where the first term is missing in the first column, and the second in the last.
func AddGradientRowT(dst, pairs, above []float64) {
	last := len(dst) - 1
	pairs, above = pairs[:2*len(dst)], above[:2*len(dst)]
	dst[0] += above[1] - pairs[1]
	if last == 0 {
		return
	}
	dst[0] -= pairs[0]
	done := stencilPart(last - 1)
	if done > 0 {
		active.stencils.divergence(done, &dst[1], &pairs[2], &above[2])
	}
	for j := 1 + done; j < last; j++ {
		dst[j] += (pairs[2*j-2] - pairs[2*j]) + (above[2*j+1] - pairs[2*j+1])
	}
	dst[last] += pairs[2*last-2] + (above[2*last+1] - pairs[2*last+1])
}

// AddCorrelation adds Σₖ taps[k]·src[j + k] to each dst[j].
func AddCorrelation(dst, src, taps []float64) {
	src = src[:len(dst)+len(taps)-1]
	done := stencilPart(len(dst))
	if done > 0 {
		active.stencils.correlate(done, &dst[0], &src[0], &taps[0], len(taps))
	}
	for j := done; j < len(dst); j++ {
		sum := dst[j]
		for k, v := range src[j:][:len(taps)] {
			sum += taps[k] * v
		}
		dst[j] = sum
	}
}

// AddInterpolated adds to each dst[k] the weight times the line's linear interpolation at start + k·step. No place may be at or below −1.
func AddInterpolated(dst, line []float64, start, step, weight float64) {
	count := 0.0
	for k := range dst {
		place := start + count*step
		before := int(place)
		pair := line[before : before+2]
		dst[k] += weight * (pair[0] + (place-float64(before))*(pair[1]-pair[0]))
		count++
	}
}

// AddInterpolatedT is its adjoint, and adds to the line.
func AddInterpolatedT(line, src []float64, start, step, weight float64) {
	count := 0.0
	for _, v := range src {
		place := start + count*step
		before := int(place)
		pair := line[before : before+2]
		beyond := (place - float64(before)) * (weight * v)
		pair[0] += weight*v - beyond
		pair[1] += beyond
		count++
	}
}
