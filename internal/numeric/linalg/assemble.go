package linalg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
)

// AddUpper adds the term to the upper triangle of m.
func (t Term) AddUpper(m *Dense) {
	d, dense := t.A.(*Dense)
	switch {
	case t.Symmetric && dense:
		const rowsAtOnce = 64
		kernel.Parallel((m.Rows+rowsAtOnce-1)/rowsAtOnce, func(piece int) {
			for i := piece * rowsAtOnce; i < min((piece+1)*rowsAtOnce, m.Rows); i++ {
				floats.AddScaled(m.Values(i)[i:], t.Scale, d.Values(i)[i:])
			}
		})
	case t.Symmetric:
		Each(t.A, func(i, j int, v float64) { m.Data[i*m.Cols+j] += t.Scale * v })
	case dense && t.Weight == nil:
		kernel.AddGram(m.Dense, t.Scale, d.Dense, false)
	case dense:
		t.addWeightedGram(m, d, 1)
		t.addWeightedGram(m, d, -1)
	default:
		for i := range Rows(t.A) {
			if w := t.weight(i); w != 0 {
				index, value := t.A.Row(i)
				for k, row := range index {
					dst, c := m.Values(int(row)), w*value[k]
					for l := k; l < len(index); l++ {
						dst[index[l]] += c * value[l]
					}
				}
			}
		}
	}
}

// addWeightedGram adds the rows whose weight has the given sign, a panel at a time.
func (t Term) addWeightedGram(m, a *Dense, sign float64) {
	var panel []float64
	flush := func() {
		kernel.AddGram(m.Dense, sign, kernel.Dense{Rows: len(panel) / a.Cols, Cols: a.Cols, Stride: a.Cols, Data: panel}, false)
		panel = panel[:0]
	}
	for i := range a.Rows {
		if w := sign * t.weight(i); w > 0 {
			panel = append(panel, a.Values(i)...)
			floats.Scale(math.Sqrt(w), panel[len(panel)-a.Cols:])
			if len(panel) == 256*a.Cols {
				flush()
			}
		}
	}
	flush()
}

// assembleSparse forms both triangles, with each row's diagonal entry first and the rest unsorted.
func (s System) assembleSparse() (*Sparse, error) {
	n := len(s.Diagonal)
	columns := make([]Matrix, len(s.Terms))
	for k, t := range s.Terms {
		if !t.Symmetric {
			columns[k] = Transpose(t.A)
		}
	}
	m := NewSparse(n).Reserve(n, 3*n)
	place := slices.Repeat([]int32{-1}, n) // where a column's entry was last put
	for i := range n {
		first := m.Ptr[i]
		place[i] = first
		m.Index = append(m.Index, int32(i))
		m.Value = append(m.Value, s.Diagonal[i])
		addRow := func(a Matrix, row int, c float64) {
			index, value := a.Row(row)
			for k, j := range index {
				if place[j] < first {
					place[j] = int32(len(m.Value))
					m.Index = append(m.Index, j)
					m.Value = append(m.Value, 0)
				}
				m.Value[place[j]] += c * value[k]
			}
		}
		for k, t := range s.Terms {
			if t.Symmetric {
				addRow(t.A, i, t.Scale)
				continue
			}
			rows, value := columns[k].Row(i)
			for l, row := range rows {
				if c := t.weight(int(row)) * value[l]; c != 0 || s.keepZeros && value[l] != 0 {
					addRow(t.A, int(row), c)
				}
			}
		}
		m.Value[first] *= 1 + s.Inflate
		m.EndRow()
		if len(m.Value) > maxFactorFill {
			return nil, ErrTooLarge
		}
	}
	return m, nil
}
