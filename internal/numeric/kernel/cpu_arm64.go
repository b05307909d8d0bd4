package kernel

// supported lists the instruction sets of this CPU. Every arm64 has NEON.
func supported() []*routines {
	return []*routines{{
		name: "neon", rows: 4, width: 12, blocks: inFirstCache,
		dot: dotNEON, axpy: axpyNEON, dotAxpy: dotAxpyNEON,
		tile: tileNEON, solve: solveNEON, strip: stripNEON,
		stencils: &stencilRoutines{gradient: gradientNEON, divergence: divergenceNEON, correlate: correlateNEON},
	}}
}

//go:noescape
func dotNEON(n, stride int, a, x, out, b, y, c *float64)

//go:noescape
func axpyNEON(n, stride int, a, x, out, b, y, c *float64)

//go:noescape
func dotAxpyNEON(n, stride int, a, x, out, b, y, c *float64)

//go:noescape
func tileNEON(k int, a, b, c *float64, stride int, alpha float64)

//go:noescape
func solveNEON(u, c *float64)

//go:noescape
func stripNEON(k int, dst *float64, dstStride int, src *float64, srcStride int)

//go:noescape
func gradientNEON(n int, dst, row, below *float64)

//go:noescape
func divergenceNEON(n int, dst, pairs, above *float64)

//go:noescape
func correlateNEON(n int, dst, src, taps *float64, count int)
