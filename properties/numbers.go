package properties

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// quarters draws multiples of 1/4, which shrink well and add up without rounding. Small ones and 0 come most often.
func quarters(t *rapid.T, name string, count, most int) []float64 {
	v := make([]float64, count)
	for i, k := range rapid.SliceOfN(rapid.IntRange(-most, most), count, count).Draw(t, name) {
		v[i] = float64(k) / 4
	}
	return v
}

// evenly draws each of 0 … n−1 about equally often, where rapid would favour the first. It still shrinks to 0.
func evenly(t *rapid.T, name string, n int) int {
	sum := uint64(0)
	for _, part := range rapid.SliceOfN(rapid.Uint64(), 2, 2).Draw(t, name) {
		sum = (sum + part) * 0x9e3779b97f4a7c15
		sum ^= sum >> 29
	}
	return int(sum % uint64(n))
}

func oneOf[T any](t *rapid.T, name string, choices ...T) T {
	return choices[evenly(t, name, len(choices))]
}

// spread draws multiples of 1/4 evenly.
func spread(t *rapid.T, name string, count, most int) []float64 {
	v := make([]float64, count)
	for i := range v {
		k := evenly(t, name, 2*most+1)
		v[i] = float64((k+1)/2*(1-k%2*2)) / 4 // 0, −1/4, 1/4, −1/2, …
	}
	return v
}

func power(t *rapid.T, name string, low, high int) float64 {
	return math.Pow10(rapid.IntRange(low, high).Draw(t, name))
}

// drawShare covers (0, 1), and favours its upper end, where conditions are tight.
func drawShare(t *rapid.T, name string) float64 {
	return 1 - float64(rapid.IntRange(1, 99).Draw(t, name))/100
}

// nearIdentity has a condition number of at most 3.
func nearIdentity(t *rapid.T, name string, rows, n int) *linalg.Dense {
	m := linalg.NewDense(rows, n, spread(t, name, rows*n, 2))
	floats.Scale(1/float64(n), m.Data)
	for i := range rows {
		m.Values(i)[i%n]++
	}
	return m
}

// drawPoint has ±1 first, so that any row can be given any product with it.
func drawPoint(t *rapid.T, n int) []float64 {
	x := quarters(t, "x*", n, 8)
	x[0] = math.Copysign(1, x[0])
	return x
}

// aim changes a row's first entry so that its product with such an x is the given one.
func aim(row, x []float64, product float64) { row[0] = (product - floats.Dot(row[1:], x[1:])) * x[0] }
