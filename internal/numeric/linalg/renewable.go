package linalg

import (
	"errors"
	"math"
)

// Renewable is a factor for many solves. It factorises Systems that differ only in their diagonals, scales and weights,
// under the ordering of the first. Its zero value is ready for use.
type Renewable struct {
	Factor
	planned bool
	// sparse is nil for a dense factor.
	sparse   *substitution
	border   []int
	noBorder bool
}

// Renew factorises s. After an error the factor must not be used.
func (r *Renewable) Renew(s System) error {
	s.keepZeros = true
	s.MayBorder = s.MayBorder && !r.noBorder
	if !r.planned {
		if err := r.plan(s); err != nil {
			return err
		}
	}
	err := r.factorise(s)
	if errors.Is(err, ErrNotDefinite) && r.border != nil {
		*r = Renewable{noBorder: true}
		return r.Renew(s)
	}
	return err
}

func (r *Renewable) plan(s System) error {
	n := float64(len(s.Diagonal))
	analysis, border := s.sparsest()
	switch {
	case analysis != nil && (n > MaxDenseOrder || n > 32 && analysis.Fill < 0.45*n*n):
		r.sparse, r.border = newSubstitution(analysis.NewLDL()), border
	case n > MaxDenseOrder:
		return ErrTooLarge
	}
	r.planned = true
	return nil
}

func (r *Renewable) factorise(s System) (err error) {
	if r.sparse == nil {
		r.Factor, err = s.factorDense(0)
		return err
	}
	var diagonal []float64
	r.sparse.matrix, diagonal, err = s.assembleBordered(r.border)
	if err != nil {
		return err
	}
	least := s.MinPivot
	r.Factor = r.sparse
	if r.border != nil {
		least = max(least, borderedPivot)
		r.Factor = bordered{r.sparse, make([]float64, r.sparse.matrix.Rows)}
	}
	err = r.sparse.Factorise(nil, func(i int32, pivot float64) float64 {
		if int(i) >= len(diagonal) {
			return min(pivot, 0)
		}
		if !(pivot > 0 && pivot > least*diagonal[i]) {
			return 0
		}
		return pivot
	})
	r.sparse.renew()
	return err
}

// smallAssembly is the work up to which it costs nothing to look for a sparse factor.
const smallAssembly = 1e5

// sparsest returns the analysis with the least fill, and the rows that it keeps in a border. It is nil where the System is dense or too large.
func (s System) sparsest() (best *Analysis, border []int) {
	n := float64(len(s.Diagonal))
	limit := max(min(n*n/4, maxSparseWork/10), smallAssembly)
	if !s.hasDenseTerm() { // short rows that overlap can take much assembly, and still leave the factor sparse
		limit = max(limit, min(8*n*n, 1e8))
	}
	for _, rows := range append([][]int{nil}, s.borders()...) {
		if s.assemblyWork()-s.borderWork(rows) > limit {
			continue
		}
		m, _, err := s.assembleBordered(rows)
		if err != nil {
			continue
		}
		// A border costs accuracy, so it must gain much.
		analysis, err := Analyse(m, Order(m))
		if err == nil && (best == nil || analysis.Fill < 0.7*best.Fill) {
			best, border = analysis, rows
		}
	}
	return best, border
}

func (s System) hasDenseTerm() bool {
	for _, t := range s.Terms {
		if _, dense := t.A.(*Dense); dense {
			return true
		}
	}
	return false
}

// borderWork is the part of assemblyWork that a border spares.
func (s System) borderWork(border []int) (work float64) {
	for _, i := range border {
		index, _ := s.Terms[0].A.Row(i)
		work += math.Pow(float64(len(index)), 2)
	}
	return work
}

// Multiplications counts those of forming and factorising the System, and of one solve, from its pattern alone.
// They are those of the sparse factor wherever there is one, though the dense kernels may be quicker.
func (s System) Multiplications() (factor, solve float64) {
	n := float64(len(s.Diagonal))
	analysis, border := s.sparsest()
	factor = (s.assemblyWork() - s.borderWork(border)) / 2 // one triangle
	if analysis == nil {
		return factor + n*(n-1)*(n+4)/6, n * n
	}
	for _, count := range analysis.count {
		factor += float64(count) * float64(count+3) / 2
	}
	return factor, 2*analysis.Fill + n
}
