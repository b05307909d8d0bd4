package linalg

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
)

// Why a System was not factorised.
var (
	ErrNotDefinite = errors.New("the matrix is not positive definite in floating point")
	ErrTooLarge    = errors.New("the matrix is too large to factorise")
	ErrTooCostly   = errors.New("the factorisation would take more than MaxWork")
)

// Limits of a factorisation.
const (
	MaxDenseOrder  = 10000
	maxFactorFill  = 4e7  // entries of a sparse factor
	maxSparseWork  = 4e10 // multiplications, in assembly or in the factorisation
	denseAdvantage = 30   // how much quicker the dense kernels multiply
)

// Term is Scale·Aᵀ·diag(Weight)·A, with nil weights meaning ones, or Scale·A if A is Symmetric.
type Term struct {
	A         Matrix
	Scale     float64
	Weight    []float64
	Symmetric bool
}

// OuterProduct returns scale·CCᵀ, where C is the stacked parts that are not nil.
func OuterProduct(scale float64, parts ...Matrix) Term {
	parts = slices.DeleteFunc(slices.Clone(parts), func(a Matrix) bool { return a == nil })
	rows := 0
	for _, a := range parts {
		rows += Rows(a)
	}
	if rows > 128 || slices.ContainsFunc(parts, func(a Matrix) bool { _, dense := a.(*Dense); return !dense }) {
		return Term{A: Transpose(Stack(parts...)), Scale: scale}
	}
	// For a few dense rows, copying them would cost more than the products.
	product := NewDense(rows, rows, nil)
	out := product.Data
	for _, a := range parts {
		for i := range Rows(a) {
			_, row := a.Row(i)
			for _, b := range parts {
				b.MulVec(out[:Rows(b)], row)
				out = out[Rows(b):]
			}
		}
	}
	return Term{A: product, Scale: scale, Symmetric: true}
}

func (t Term) weight(i int) float64 {
	if t.Weight == nil {
		return t.Scale
	}
	return t.Scale * t.Weight[i]
}

// System is the symmetric matrix diag(Diagonal) + Σ Terms.
type System struct {
	Diagonal []float64
	Terms    []Term
	// Inflate multiplies the whole diagonal by 1 + Inflate.
	Inflate float64
	// MinPivot is the least share of a diagonal entry that its pivot must keep.
	MinPivot float64
	// MaxWork, if not zero, lowers the limit on the work of a sparse factorisation.
	MaxWork float64
}

// Factor solves a factorised System. It is not safe for concurrent use.
type Factor interface {
	// Solve overwrites x with M⁻¹x.
	Solve(x []float64)
	// Work is the cost of the factorisation, in sparse multiplications or their equal.
	Work() float64
}

// Factor computes a dense or a sparse Cholesky factor, whichever is quicker.
func (s System) Factor() (Factor, error) {
	n := len(s.Diagonal)
	denseWork := math.Pow(float64(n), 3) / 6 / denseAdvantage
	assembly := s.assemblyWork()
	if n <= MaxDenseOrder && (n <= 32 || assembly > float64(n)*float64(n)/4) {
		return s.factorDense(denseWork + assembly/denseAdvantage)
	}
	if assembly > maxSparseWork/10 {
		return nil, ErrTooLarge
	}
	m, err := s.assembleSparse()
	if err != nil {
		return nil, err
	}
	analysis, err := Analyse(m, Order(m))
	if n <= MaxDenseOrder && (err != nil || analysis.Work > denseWork) {
		return s.factorDense(denseWork + assembly)
	}
	if err != nil {
		return nil, err
	}
	if s.MaxWork > 0 && analysis.Work > s.MaxWork && n > MaxDenseOrder {
		return nil, ErrTooCostly
	}
	f := analysis.NewLDL()
	f.work += assembly + analysis.Fill*20 // the ordering
	err = f.Factorise(nil, func(i int32, pivot float64) float64 {
		if diagonal := m.Value[m.Ptr[i]]; !(pivot > 0 && pivot > s.MinPivot*diagonal) {
			return 0
		}
		return pivot
	})
	f.matrix, f.place, f.position = nil, nil, nil // it is not factorised again
	return f, err
}

func (s System) assemblyWork() float64 {
	work := 0.0
	for _, t := range s.Terms {
		if t.Symmetric {
			work += float64(t.A.Stored())
			continue
		}
		for i := range Rows(t.A) {
			if index, _ := t.A.Row(i); t.weight(i) != 0 {
				work += float64(len(index)) * float64(len(index))
			}
		}
	}
	return work
}

type denseFactor struct {
	u    kernel.Dense
	work float64
}

func (f denseFactor) Solve(x []float64) { kernel.CholeskySolve(f.u, x) }
func (f denseFactor) Work() float64     { return f.work }

func (s System) factorDense(work float64) (Factor, error) {
	n := len(s.Diagonal)
	m := NewDense(n, n, nil)
	for _, t := range s.Terms {
		t.AddUpper(m)
	}
	diagonal := slices.Clone(s.Diagonal)
	for i := range diagonal {
		diagonal[i] = (diagonal[i] + m.Data[i*n+i]) * (1 + s.Inflate)
		m.Data[i*n+i] = diagonal[i]
	}
	if !kernel.Cholesky(m.Dense) {
		return nil, ErrNotDefinite
	}
	for i, d := range diagonal {
		if u := m.Data[i*n+i]; !(u*u > s.MinPivot*d) {
			return nil, ErrNotDefinite
		}
	}
	return denseFactor{m.Dense, work}, nil
}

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
				if c := t.weight(int(row)) * value[l]; c != 0 {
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
