package kernel

// vectorLanes is how many entries the assembly of these loops takes at once.
const vectorLanes = 4

// Clamp sets dst to v, moved into [lower, upper] entry by entry. A NaN stays. dst may be v.
func Clamp(dst, v, lower, upper []float64) {
	v, lower, upper = v[:len(dst)], lower[:len(dst)], upper[:len(dst)]
	done := 0
	if active.clamp != nil && len(dst) > 0 {
		active.clamp(len(dst), &dst[0], &v[0], &lower[0], &upper[0])
		done = len(dst) - len(dst)%vectorLanes
	}
	for i := done; i < len(dst); i++ {
		dst[i] = max(lower[i], min(upper[i], v[i]))
	}
}

var blendLoop = Loop[vectors]{Body: func(v vectors, from, to int) {
	z, image, anchor := v.dst[from:to], v.x[from:to], v.y[from:to]
	done := 0
	if active.blend != nil && len(z) > 0 {
		active.blend(len(z), &z[0], &image[0], &anchor[0], v.a, v.b, v.c)
		done = len(z) - len(z)%vectorLanes
	}
	for i := done; i < len(z); i++ {
		z[i] = v.a*image[i] + v.b*z[i] + v.c*anchor[i]
		image[i] = z[i]
	}
}}

// Blend sets both z and image to a·image + b·z + c·anchor.
func Blend(z, image, anchor []float64, a, b, c float64) {
	blendLoop.Run(vectors{dst: z, x: image, y: anchor, a: a, b: b, c: c}, len(z), 1)
}
