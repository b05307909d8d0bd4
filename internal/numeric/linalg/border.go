package linalg

import (
	"math"
	"slices"
)

// A long row a of a term would fill the factor with its aaᵀ. The bordered matrix keeps such rows apart:
//
//	⎡ M without them    Aᵀ  ⎤
//	⎣ A               −W⁻¹ ⎦
//
// It is quasi-definite, and the leading block of its inverse is M⁻¹.

// borderedPivot is the least share of M's diagonal entry that a pivot must keep, since errors grow by its inverse.
const borderedPivot = 1e-12

// borders returns some sets of rows of the System's one term that might be worth keeping apart.
func (s System) borders() (sets [][]int) {
	n := len(s.Diagonal)
	if !s.MayBorder || len(s.Terms) != 1 || s.Terms[0].Symmetric {
		return nil
	}
	t, last := s.Terms[0], 0
	for _, longest := range []float64{8 * math.Sqrt(float64(n)), 2 * math.Sqrt(float64(n))} {
		var rows []int
		for i := range Rows(t.A) {
			if index, _ := t.A.Row(i); float64(len(index)) > max(longest, 32) {
				rows = append(rows, i)
			}
		}
		if len(rows) > last && len(rows) < n/2 {
			sets, last = append(sets, rows), len(rows)
		}
	}
	return sets
}

// assembleBordered is assembleSparse for the bordered matrix. It also returns the diagonal of M.
func (s System) assembleBordered(border []int) (m *Sparse, diagonal []float64, err error) {
	n := len(s.Diagonal)
	if border == nil {
		m, err = s.assembleSparse()
		for i := 0; err == nil && i < n; i++ {
			diagonal = append(diagonal, m.Value[m.Ptr[i]])
		}
		return m, diagonal, err
	}
	t := s.Terms[0]
	short := NewSparse(n + len(border))
	var sides []Entry
	whole := s
	whole.Diagonal = slices.Concat(s.Diagonal, make([]float64, len(border)))
	diagonal = slices.Clone(s.Diagonal)
	for i := range Rows(t.A) {
		index, value := t.A.Row(i)
		for k, j := range index {
			diagonal[j] += t.weight(i) * value[k] * value[k]
		}
		if b, long := slices.BinarySearch(border, i); long {
			whole.Diagonal[n+b] = -1 / t.weight(i)
			for k, j := range index {
				sides = append(sides, Entry{int32(n + b), j, value[k]}, Entry{j, int32(n + b), value[k]})
			}
		} else {
			short.AddEntries(index, value)
		}
		short.EndRow()
	}
	t.A = short
	whole.Terms = []Term{t, {A: FromEntries(short.Cols, short.Cols, sides), Scale: 1, Symmetric: true}}
	m, err = whole.assembleSparse()
	return m, diagonal, err
}

// bordered solves with M through a factor of the bordered matrix.
type bordered struct {
	Factor
	longer []float64
}

func (b bordered) Solve(x []float64) {
	clear(b.longer[copy(b.longer, x):])
	b.Factor.Solve(b.longer)
	copy(x, b.longer)
}
