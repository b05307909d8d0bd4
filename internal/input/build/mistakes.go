package build

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/input/dataset"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// CountingColumns returns the columns that only count the rows: from 0 or 1, or for at least five rows from any whole number.
func CountingColumns(data *dataset.Data) (columns []int) {
	m, dense := data.Matrix.(*linalg.Dense)
	if !dense || m.Rows < 3 {
		return nil
	}
	for j, first := range m.Values(0) {
		counts := first == 0 || first == 1 || m.Rows >= 5 && first == math.Trunc(first)
		for i := 1; counts && i < m.Rows; i++ {
			counts = m.Values(i)[j] == first+float64(i)
		}
		if counts {
			columns = append(columns, j)
		}
	}
	return columns
}

func (a *assembly) checkCounting() {
	const key = "loss.matrix"
	if a.Text(key) == "" || a.Flag(key+".transpose") {
		return
	}
	asRead, err := a.load(key, false)
	if err != nil {
		return
	}
	for _, j := range CountingColumns(asRead) {
		a.note("%s: the column %s only counts the rows, and is a feature; `exclude` leaves it out", a.describe(key), asRead.ColumnKey(j))
	}
}

// checkAmongFeatures notes a column of the loss's matrix that is the vector under a key, in any units.
func (a *assembly) checkAmongFeatures(key string, v []float64) {
	const matrixKey = "loss.matrix"
	if a.features == nil || a.Text(matrixKey) == "" || a.Text(key) == "" {
		return
	}
	transposed := a.Flag(matrixKey + ".transpose")
	found := columnsInStep(a.features.Matrix, v)
	if own, err := a.load(key, false); err == nil && a.Text(key) == a.Text(matrixKey) && own.Part != "" && len(own.Positions) == 1 && !transposed {
		sameSource := a.Text(key+".sheet") == a.Text(matrixKey+".sheet") && a.Text(key+".variable") == a.Text(matrixKey+".variable")
		j := own.Positions[0]
		if a.features.Positions != nil {
			j = slices.Index(a.features.Positions, j)
		}
		if sameSource && j >= 0 {
			found = []int{j}
		}
	}
	for _, j := range found[:min(len(found), 3)] {
		name := fmt.Sprint(j + 1)
		if !transposed {
			name = a.features.ColumnKey(j)
		}
		what := map[string]string{"loss.target": "target is", "loss.weights": "weights are"}[key]
		a.note("the %s among the features, as the column %s of %s; `exclude` leaves it out", what, name, a.Text(matrixKey))
	}
}

// columnsInStep returns the columns whose correlation with v is ±1. With few rows that can be chance.
func columnsInStep(m linalg.Matrix, v []float64) (columns []int) {
	const leastRows = 5
	rows, cols := m.Dims()
	if rows < leastRows {
		return nil
	}
	centred := slices.Clone(v)
	floats.AddConst(-floats.Sum(v)/float64(rows), centred)
	means, stored := make([]float64, cols), make([]float64, cols)
	linalg.Each(m, func(_, j int, entry float64) {
		means[j] += entry / float64(rows)
		stored[j]++
	})
	squares, products := make([]float64, cols), make([]float64, cols)
	linalg.Each(m, func(i, j int, entry float64) {
		squares[j] += (entry - means[j]) * (entry - means[j])
		products[j] += entry * centred[i]
	})
	length := linalg.Norm(centred)
	for j, mean := range means {
		squares[j] += (float64(rows) - stored[j]) * mean * mean
		varies := squares[j] > 1e-20*float64(rows)*mean*mean && length > 1e-10*linalg.Norm(v)
		if varies && math.Abs(math.Abs(products[j])/math.Sqrt(squares[j])/length-1) < 1e-10 {
			columns = append(columns, j)
		}
	}
	return columns
}
