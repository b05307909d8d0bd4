package kernel

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// supported lists the instruction sets of this CPU, best first.
func supported() []*routines {
	x := cpu.X86
	hasAVX2 := x.HasAVX2 && x.HasFMA
	var sets []*routines
	if hasAVX2 && x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512VL {
		sets = append(sets, &routines{
			name: "avx512", rows: 8, width: 24, lanes: 8, blocks: inSecondCache,
			dot: dotAVX512, axpy: axpyAVX512, dotAxpy: dotAxpyAVX512,
			tile: tileAVX512, solve: solveAVX512, strip: stripAVX512, logistic: logisticAVX512,
			sparseDots: sparseDotsFMA, sparseScatter: sparseScatterFMA, sparseSubtract: sparseSubtractFMA,
			blend: blendAVX2, clamp: clampAVX2, stencils: &stencilsAVX2, images: &imagesAVX2,
		})
	}
	if hasAVX2 {
		sets = append(sets, &routines{
			name: "avx2", rows: 4, width: 12, lanes: 4, blocks: inFirstCache,
			dot: dotAVX2, axpy: axpyAVX2, dotAxpy: dotAxpyAVX2, symmetric: symmetricAVX2,
			tile: tileAVX2, solve: solveAVX2, strip: stripAVX2, logistic: logisticAVX2,
			sparseDots: sparseDotsFMA, sparseScatter: sparseScatterFMA, sparseSubtract: sparseSubtractFMA,
			blend: blendAVX2, clamp: clampAVX2, stencils: &stencilsAVX2, images: &imagesAVX2,
		})
	}
	if x.HasSSE3 { // only the product of matrices gains from so short a vector; the rest waits for memory
		sse3 := portable
		sse3.name, sse3.tile = "sse3", tileSSE3
		sets = append(sets, &sse3)
	}
	return sets
}

// tileSSE3 takes a portable tile in three squares.
func tileSSE3(k int, a, b, c *float64, stride int, alpha float64) {
	right, out := unsafe.Slice(b, portableWidth), unsafe.Slice(c, portableWidth)
	for j := 0; j < portableWidth; j += side {
		squareSSE3(k, a, &right[j], &out[j], stride, alpha)
	}
}

var stencilsAVX2 = stencilRoutines{gradient: gradientAVX2, divergence: divergenceAVX2, correlate: correlateAVX2}

var imagesAVX2 = imageRoutines{
	combine: combineAVX2, advance: advanceAVX2, multiply: multiplyAVX2,
	clip: clipAVX2, outside: outsideAVX2, scalePairs: scalePairsAVX2, pairLengths: pairLengthsAVX2,
	radix2: radix2AVX2, radix4: radix4AVX2, addRotated: addRotatedAVX2, mirror: mirrorAVX2, transpose: transposeAVX2,
}
