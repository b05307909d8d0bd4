package algorithm

import "github.com/pdbench/pdbench/internal/numeric/kernel"

// These updates round as plain loops do. On vectors as long as images they are several times quicker, by vector
// instructions and threads, and they allocate nothing. All vectors have one length, and dst may be any of the others.

// Combine sets dst = a·x + b·y.
func Combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	checkLengths("Combine", dst, x, y, y)
	kernel.Combine(dst, a, x, b, y)
}

// Descend sets dst = x − step·(u + v).
func Descend(dst, x []float64, step float64, u, v []float64) {
	checkLengths("Descend", dst, x, u, v)
	kernel.Advance(dst, x, -step, u, 1, v)
}

// Correct sets dst = x + step·(u − v).
func Correct(dst, x []float64, step float64, u, v []float64) {
	checkLengths("Correct", dst, x, u, v)
	kernel.Advance(dst, x, step, u, -1, v)
}

// Dot returns ⟨x, y⟩. Its rounding depends on their length alone.
func Dot(x, y []float64) float64 {
	checkLengths("Dot", x, y, y, y)
	return kernel.Dot(x, y)
}

// Copy sets dst = x.
func Copy(dst, x []float64) {
	checkLengths("Copy", dst, x, x, x)
	kernel.Copy(dst, x)
}

func checkLengths(call string, dst, x, u, v []float64) {
	if len(x) != len(dst) || len(u) != len(dst) || len(v) != len(dst) {
		panic("algorithm." + call + " got vectors of different lengths")
	}
}
