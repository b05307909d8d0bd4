// Package stability searches small problems for one on which an iteration grows, and maps the steps at which it finds one.
//
// The problems are linear: f is quadratic, Dx = d, and a box holds some variables fixed. Near a solution every problem with
// a polyhedral penalty is such a one. Each has L = 1 and ‖D‖ = 1, so that only its angles are left to choose.
package stability

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// operator is a matrix with the singular value along for one direction, and across for those orthogonal to it.
type operator struct {
	angles        []float64 // of the direction: one in the plane, and two in space
	along, across float64
}

// rows returns those whose singular value is not 0.
func (o operator) rows() (rows [][]float64) {
	sin, cos := math.Sincos(o.angles[0])
	frame := [][]float64{{cos, sin}, {-sin, cos}}
	if len(o.angles) == 2 {
		up, level := math.Sincos(o.angles[1])
		frame = [][]float64{{level * cos, level * sin, up}, {-sin, cos, 0}, {-up * cos, -up * sin, level}}
	}
	for i, row := range frame {
		size := o.across
		if i == 0 {
			size = o.along
		}
		if size > 0 {
			rows = append(rows, floats.ScaleTo(row, size, row))
		}
	}
	return rows
}

// candidate is a problem of two or three variables: f = ½‖Ax‖², Dx = 0, and the last pinned variables at 0.
type candidate struct {
	a, d   operator
	pinned int
}

// drawCandidate favours singular values of 0 and 1, at which the limits of averaged maps are reached.
func drawCandidate(random *rand.Rand, n int) candidate {
	draw := func(levels ...[2]float64) operator {
		level := levels[random.IntN(len(levels))]
		o := operator{along: level[0], across: level[1]}
		for range n - 1 {
			o.angles = append(o.angles, math.Pi*random.Float64())
		}
		return o
	}
	between := random.Float64()
	return candidate{
		a:      draw([2]float64{0, 0}, [2]float64{1, 1}, [2]float64{1, 0}, [2]float64{1, 0}, [2]float64{0, 1}, [2]float64{1, between}),
		d:      draw([2]float64{1, 0}, [2]float64{1, 0}, [2]float64{1, 0}, [2]float64{0, 1}, [2]float64{1, 1 - between}),
		pinned: min(random.IntN(n+1), 1+random.IntN(n-1)),
	}
}

// coordinates lists what a local search may change: the angles, and singular values strictly between 0 and 1.
func (c candidate) coordinates() []float64 {
	v := slices.Concat(c.a.angles, c.d.angles)
	for _, across := range []float64{c.a.across, c.d.across} {
		if 0 < across && across < 1 {
			v = append(v, across)
		}
	}
	return v
}

// at is the inverse of coordinates.
func (c candidate) at(v []float64) candidate {
	count := len(c.a.angles)
	c.a.angles, c.d.angles, v = slices.Clone(v[:count]), slices.Clone(v[count:2*count]), v[2*count:]
	for _, across := range []*float64{&c.a.across, &c.d.across} {
		if 0 < *across && *across < 1 {
			*across, v = min(max(v[0], 1e-3), 1-1e-9), v[1:]
		}
	}
	return c
}

// Linear is min ½‖Ax − Target‖² subject to Dx = RHS and Lower ≤ x ≤ Upper, where each variable is either free or fixed.
type Linear struct {
	A, D                      [][]float64
	Target, RHS, Lower, Upper []float64
}

// linear writes the candidate out around a solution other than 0, since runs start there. Where f would be 0, one more variable gives it L = 1.
func (c candidate) linear() Linear {
	l := Linear{A: c.a.rows(), D: c.d.rows()}
	free, n := len(c.a.angles)+1-c.pinned, len(c.a.angles)+1
	l.Lower, l.Upper = linalg.Fill(n, math.Inf(-1)), linalg.Fill(n, math.Inf(1))
	solution := []float64{1, -2, 3, 1}
	copy(l.Lower[free:], solution[free:])
	copy(l.Upper[free:], solution[free:])
	if l.A == nil {
		l.A = [][]float64{append(make([]float64, n), 1)}
		for i := range l.D {
			l.D[i] = append(l.D[i], 0)
		}
		l.Lower, l.Upper = append(l.Lower, math.Inf(-1)), append(l.Upper, math.Inf(1))
	}
	solution = solution[:len(l.Lower)]
	l.Target, l.RHS = problem.Times(dense(l.A), solution), problem.Times(dense(l.D), solution)
	return l
}

func dense(rows [][]float64) *linalg.Dense {
	return linalg.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))
}

// HasBox reports whether some variable is fixed.
func (l Linear) HasBox() bool { return !math.IsInf(floats.Min(l.Upper), 1) }

func (l Linear) problem() *problem.Problem {
	n := len(l.Lower)
	p := &problem.Problem{N: n, D: dense(l.D), RHS: l.RHS, Losses: []*problem.Loss{{Kind: problem.Squares, A: dense(l.A), Target: l.Target, Scale: 1, Blocks: 1}}}
	if l.HasBox() {
		p.B, p.Penalty = linalg.Identity(n), &prox.Penalty{Kind: prox.Box, Size: n, Weight: 1, Lower: l.Lower, Upper: l.Upper}
	}
	return p
}
