package operator

import "github.com/pdbench/pdbench/internal/numeric/linalg"

// viewed is a kind whose bands are views of the whole image, such as a scan's angles. Any subset of them is an operator of that kind.
type viewed interface {
	withViews(spec Spec, chosen []int) Spec
}

// Unwrap returns a as a Scaled, whose A is nil unless a is one operator or a multiple of one.
func Unwrap(a linalg.Matrix) Scaled {
	switch a := a.(type) {
	case *Operator:
		return Scaled{A: a, Factor: 1}
	case *Scaled:
		return *a
	}
	return Scaled{Factor: 1}
}

// Views returns how many views a has, each with equally many rows, or 0.
func Views(a linalg.Matrix) int {
	if inner := Unwrap(a).A; inner != nil {
		if _, ok := inner.linear.(viewed); ok {
			return inner.bands()
		}
	}
	return 0
}

// WithViews returns the rows of the chosen ones.
func WithViews(a linalg.Matrix, chosen []int) linalg.Matrix {
	s := Unwrap(a)
	part, _ := New(s.A.linear.(viewed).withViews(s.A.Spec, chosen)) // the whole has passed the same checks
	var rows []float64
	for k := 0; k < len(chosen) && s.Rows != nil; k++ {
		rows = append(rows, s.A.Output.band(s.Rows, chosen[k], chosen[k]+1)...)
	}
	return Scale(part, s.Factor, rows)
}
