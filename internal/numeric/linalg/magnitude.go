package linalg

import "math"

// TermSizes returns |A||x|: for each entry of Ax, the sum of its terms' magnitudes. It is empty for a nil A.
func TermSizes(a Matrix, x []float64) []float64 {
	sizes := make([]float64, Rows(a))
	for i := range sizes {
		index, value := a.Row(i)
		for k, j := range index {
			sizes[i] += math.Abs(value[k] * x[j])
		}
	}
	return sizes
}

// AddTermSizesT sets dst += |A|ᵀ|c|. A may be nil.
func AddTermSizesT(dst []float64, a Matrix, c []float64) {
	for i := range Rows(a) {
		index, value := a.Row(i)
		for k, j := range index {
			dst[j] += math.Abs(value[k] * c[i])
		}
	}
}
