package linalg

import (
	"errors"
	"math"
	"slices"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/system/machine"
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

	// MayBorder lets a Renewable keep long rows apart, at a cost in accuracy. The weights must then be positive.
	MayBorder bool

	// keepZeros makes the pattern the same for any weights.
	keepZeros bool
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
	p, err := s.plan()
	if err != nil {
		return nil, err
	}
	if p.analysis == nil {
		return s.factorDense(p.work)
	}
	f := p.analysis.NewLDL()
	f.work = p.work
	err = s.factorSparse(f)
	f.matrix, f.place, f.position = nil, nil, nil // it is not factorised again
	return f, err
}

// plan is how a System is to be factorised.
type plan struct {
	// analysis is nil for a dense factor.
	analysis *Analysis
	// work is Factor.Work.
	work float64
}

func (s System) plan() (plan, error) {
	n := len(s.Diagonal)
	denseWork := math.Pow(float64(n), 3) / 6 / denseAdvantage
	assembly := s.assemblyWork()
	if n <= MaxDenseOrder && (n <= 32 || assembly > float64(n)*float64(n)/4) {
		return plan{work: denseWork + assembly/denseAdvantage}, nil
	}
	if assembly > maxSparseWork/10 {
		return plan{}, ErrTooLarge
	}
	m, err := s.assembleSparse()
	if err != nil {
		return plan{}, err
	}
	analysis, err := Analyse(m, Order(m))
	if n <= MaxDenseOrder && (err != nil || analysis.Work > denseWork) {
		return plan{work: denseWork + assembly}, nil
	}
	if err != nil {
		return plan{}, err
	}
	if s.MaxWork > 0 && analysis.Work > s.MaxWork && n > MaxDenseOrder {
		return plan{}, ErrTooCostly
	}
	ordering := analysis.Fill * 20
	return plan{analysis, analysis.Work + (assembly + ordering)}, nil
}

// factorSparse factorises the matrix that f was laid out for.
func (s System) factorSparse(f *LDL) error {
	m := f.matrix
	return f.Factorise(nil, func(i int32, pivot float64) float64 {
		if diagonal := m.Value[m.Ptr[i]]; !(pivot > 0 && pivot > s.MinPivot*diagonal) {
			return 0
		}
		return pivot
	})
}

func (s System) assemblyWork() float64 {
	work := 0.0
	for _, t := range s.Terms {
		if t.Symmetric {
			work += float64(t.A.Stored())
			continue
		}
		for i := range Rows(t.A) {
			if index, _ := t.A.Row(i); t.weight(i) != 0 || s.keepZeros {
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
	machine.PreferHugePages(m.Data)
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
