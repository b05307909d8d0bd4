package operator

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// Scaled is Factor·diag(Rows)·A. It implements linalg.Implicit.
type Scaled struct {
	A      *Operator
	Factor float64
	// Rows may be nil, for ones.
	Rows []float64
}

// Scale returns factor·diag(rows)·A, without storing what is not stored. rows may be nil.
func Scale(a linalg.Matrix, factor float64, rows []float64) linalg.Matrix {
	if factor == 1 && rows == nil {
		return a
	}
	switch a := a.(type) {
	case *Operator:
		return &Scaled{a, factor, rows}
	case *Scaled:
		if rows == nil {
			rows = a.Rows
		} else if a.Rows != nil {
			rows = floats.MulTo(make([]float64, len(rows)), rows, a.Rows)
		}
		return &Scaled{a.A, factor * a.Factor, rows}
	}
	s := &Scaled{Factor: factor, Rows: rows}
	return linalg.Map(a, func(i, _ int, v float64) float64 { return s.factorOf(i) * v })
}

func (s *Scaled) factorOf(row int) float64 {
	if s.Rows == nil {
		return s.Factor
	}
	return s.Factor * s.Rows[row]
}

// multiply sets dst to z times the factors of its rows. A nil s leaves them alone.
func (s *Scaled) multiply(dst, z []float64, first int) {
	if s == nil {
		return
	}
	floats.ScaleTo(dst, s.Factor, z)
	if s.Rows != nil {
		floats.Mul(dst, s.Rows[first:][:len(dst)])
	}
}

type scaleCall struct {
	*Scaled
	dst, z []float64
}

var scaleLoop = kernel.Loop[scaleCall]{Body: func(c scaleCall, from, to int) { c.multiply(c.dst[from:to], c.z[from:to], from) }}

func (s *Scaled) Dims() (rows, cols int)           { return s.A.Dims() }
func (s *Scaled) Stored() int                      { return s.A.Stored() }
func (s *Scaled) Work() int                        { return s.A.Work() }
func (s *Scaled) Narrow() bool                     { return s.A.Narrow() }
func (s *Scaled) IsIdentity() bool                 { return false }
func (s *Scaled) Slice(from, to int) linalg.Matrix { return sliceOf(s, from, to) }

func (s *Scaled) NormBound() float64 {
	largest := s.Factor
	if s.Rows != nil {
		largest *= linalg.MaxAbs(s.Rows)
	}
	return largest * largest * s.A.NormBound()
}

func (s *Scaled) Sums(power int) (rows, columns []float64) {
	if s.Rows != nil && s.Narrow() {
		return linalg.SumsByRows(s, power)
	}
	rows, columns = s.A.Sums(power)
	largest := 0.0
	for i := range rows {
		factor := linalg.Magnitude(s.factorOf(i), power)
		rows[i] *= factor
		largest = math.Max(largest, factor)
	}
	floats.Scale(largest, columns)
	return rows, columns
}

func (s *Scaled) Row(i int) ([]int32, []float64) {
	index, value := s.A.Row(i)
	floats.Scale(s.factorOf(i), value)
	return index, value
}

func (s *Scaled) MulVec(dst, x []float64) {
	s.A.MulVec(dst, x)
	scaleLoop.Run(scaleCall{s, dst, dst}, len(dst), 1)
}

func (s *Scaled) AddMulVecT(dst, y []float64) {
	buffer := s.A.images.Get(len(y))
	defer s.A.images.Put(buffer)
	scaleLoop.Run(scaleCall{s, *buffer, y}, len(y), 1)
	s.A.AddMulVecT(dst, *buffer)
}

func (s *Scaled) Fused(dst, x []float64, from, to int, link kernel.Link) {
	s.A.fused(dst, x, from, to, linkCall{link: link, scaled: s})
}
