package linalg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
)

// TermSizes returns |A||x|: for each entry of Ax, the sum of its terms' magnitudes. It is empty for a nil A.
// For an Implicit, each entry of x counts as the largest.
func TermSizes(a Matrix, x []float64) []float64 {
	if m, implicit := a.(Implicit); implicit {
		rows, _ := m.Sums(1)
		floats.Scale(MaxAbs(x), rows)
		return rows
	}
	sizes := make([]float64, Rows(a))
	if d, dense := a.(*Dense); dense {
		kernel.AbsMulVec(sizes, d.Dense, x[:d.Cols])
		return sizes
	}
	for i := range sizes {
		index, value := a.Row(i)
		for k, j := range index {
			sizes[i] += math.Abs(value[k] * x[j])
		}
	}
	return sizes
}

// AddTermSizesT sets dst += |A|ᵀ|c|. A may be nil. For an Implicit, each entry of c counts as the largest.
func AddTermSizesT(dst []float64, a Matrix, c []float64) {
	if m, implicit := a.(Implicit); implicit {
		rows, _ := m.Dims()
		_, columns := m.Sums(1)
		floats.AddScaled(dst[:len(columns)], MaxAbs(c[:rows]), columns)
		return
	}
	for i := range Rows(a) {
		index, value := a.Row(i)
		for k, j := range index {
			dst[j] += math.Abs(value[k] * c[i])
		}
	}
}

// Diagonal returns the diagonal of a square matrix.
func Diagonal(a Matrix) []float64 {
	diagonal := make([]float64, Rows(a))
	for i := range diagonal {
		index, value := a.Row(i)
		if k, found := slices.BinarySearch(index, int32(i)); found {
			diagonal[i] = value[k]
		}
	}
	return diagonal
}

// MaxAbs is the largest magnitude in v, or 0 if it is empty. It passes over NaN.
func MaxAbs(v []float64) float64 {
	largest := 0.0
	for _, entry := range v {
		if size := math.Abs(entry); size > largest {
			largest = size
		}
	}
	return largest
}

// MaxAbsIndex is where MaxAbs is, or −1 if v is empty.
func MaxAbsIndex(v []float64) int {
	at, largest := -1, -1.0
	for i, entry := range v {
		if size := math.Abs(entry); size > largest {
			at, largest = i, size
		}
	}
	return at
}

// RowDot returns the product of a row, as Matrix.Row gives it, with x.
func RowDot(index []int32, value, x []float64) float64 {
	if len(index) == len(x) {
		return floats.Dot(value, x)
	}
	sum := 0.0
	for k, j := range index {
		sum += value[k] * x[j]
	}
	return sum
}

// Typical is the geometric mean of the positive entries, or 1 if there are none.
func Typical(v []float64) float64 {
	logSum, count := 0.0, 0.0
	for _, entry := range v {
		if entry > 0 {
			logSum += math.Log(entry)
			count++
		}
	}
	return math.Exp(logSum / max(count, 1))
}
