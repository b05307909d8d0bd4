// Package planted draws problems whose answer is known by construction, and changes their units.
package planted

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// Program is a quadratic program in plain arrays, with a saddle point. Its rows are all of [D; B].
type Program struct {
	Q, A         *linalg.Dense
	C            []float64
	Constant     float64
	Lower, Upper []float64
	// Equalities are the first rows, and the variables' bounds the last.
	Equalities int
	X, Y       []float64
	Optimum    float64
}

// quarter draws a multiple of 1/4, so that the sums that plant the answer are exact.
func quarter(r *rand.Rand) float64 { return float64(r.IntN(17)-8) / 4 }

func matrix(r *rand.Rand, rows, cols int) *linalg.Dense {
	m := linalg.NewDense(rows, cols, nil)
	for k := range m.Data {
		if r.IntN(3) > 0 {
			m.Data[k] = quarter(r)
		}
	}
	return m
}

// Random draws the source of a problem's numbers.
func Random(t *rapid.T) *rand.Rand { return rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)) }

// DrawProgram draws an LP or a QP with active, degenerate and slack rows, and zeros in its solution.
func DrawProgram(t *rapid.T) *Program {
	r := Random(t)
	n := rapid.IntRange(1, 8).Draw(t, "variables")
	p := &Program{Q: linalg.NewDense(n, n, nil), X: matrix(r, 1, n).Data, Equalities: rapid.IntRange(0, 3).Draw(t, "equalities")}
	linalg.Term{A: matrix(r, rapid.IntRange(0, n).Draw(t, "rank of Q"), n), Scale: 1}.AddUpper(p.Q)
	p.Q.Mirror()
	general := matrix(r, p.Equalities+rapid.IntRange(0, 6).Draw(t, "inequalities"), n)
	p.A = linalg.ToDense(linalg.Stack(general, linalg.Identity(n)))
	for i, value := range problem.Times(p.A, p.X) {
		lower, upper, multiplier := math.Inf(-1), math.Inf(1), quarter(r)
		switch {
		case i < p.Equalities:
			lower, upper = value, value
		case r.IntN(3) == 0:
			lower, upper, multiplier = value-1, value+2, 0
		case multiplier > 0:
			upper = value
		default:
			lower = value
		}
		p.Lower = append(p.Lower, lower)
		p.Upper = append(p.Upper, upper)
		p.Y = append(p.Y, multiplier)
	}
	// c = −Qx − Aᵀy
	curved := problem.Times(p.Q, p.X)
	p.C = slices.Clone(curved)
	p.A.AddMulVecT(p.C, p.Y)
	floats.Scale(-1, p.C)
	p.Optimum = floats.Dot(curved, p.X)/2 + floats.Dot(p.C, p.X)
	if rapid.IntRange(0, 4).Draw(t, "the optimum is 0") == 4 {
		p.Constant, p.Optimum = -p.Optimum, 0
	}
	return p
}

// Problem returns the program as the builder of `qps` would.
func (p *Program) Problem() *problem.Problem {
	n, split := len(p.C), p.Equalities
	sparse := func(from, to int) linalg.Matrix {
		rows := linalg.NewSparse(n)
		for i := from; i < to; i++ {
			rows.AddRow(p.A, i, 1)
		}
		return rows
	}
	quadratic := &problem.Quadratic{Q: linalg.Compact(p.Q), C: p.C, Constant: p.Constant}
	out := &problem.Problem{
		N:              n,
		Losses:         []*problem.Loss{{Kind: problem.Squares, Quadratic: quadratic, Scale: 1, Blocks: 1}},
		B:              sparse(split, p.A.Rows),
		Penalty:        &prox.Penalty{Kind: prox.Box, Size: p.A.Rows - split, Weight: 1, Lower: p.Lower[split:], Upper: p.Upper[split:]},
		VariableBounds: n,
	}
	if split > 0 {
		out.D, out.RHS = sparse(0, split), p.Lower[:split]
	}
	return out
}

// Units are factors on x, on the objective, and on one row.
type Units struct {
	X, Objective, OnRow float64
	Row                 int
}

// DrawUnits draws powers of two up to 2^±30, which change no digit.
func DrawUnits(t *rapid.T, rows int) Units {
	power := func(name string) float64 { return math.Ldexp(1, 10*rapid.IntRange(-3, 3).Draw(t, name)) }
	return Units{power("unit of x"), power("unit of the objective"), power("unit of a row"), rapid.IntRange(0, max(rows-1, 0)).Draw(t, "row")}
}

// Scaled returns a factor times v.
func Scaled(factor float64, v []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(v)), factor, v)
}

// Dual returns a program's multipliers in these units.
func (u Units) Dual(y []float64) []float64 {
	y = Scaled(u.Objective/u.X, y)
	y[u.Row] /= u.OnRow
	return y
}

// In returns the same program in other units.
func (p *Program) In(u Units) *Program {
	q := *p
	q.Q = linalg.NewDense(p.Q.Rows, p.Q.Cols, Scaled(u.Objective/u.X/u.X, p.Q.Data))
	q.C = Scaled(u.Objective/u.X, p.C)
	q.Constant, q.Optimum = u.Objective*p.Constant, u.Objective*p.Optimum
	q.A = linalg.ToDense(p.A)
	floats.Scale(u.OnRow, q.A.Values(u.Row))
	q.Lower, q.Upper = Scaled(u.X, p.Lower), Scaled(u.X, p.Upper)
	q.Lower[u.Row] *= u.OnRow
	q.Upper[u.Row] *= u.OnRow
	q.X, q.Y = Scaled(u.X, p.X), u.Dual(p.Y)
	return &q
}

// Contradict adds a row that a combination of the others rules out, by a margin that is a share of that combination's terms.
func (p *Program) Contradict(r *rand.Rand, share float64) {
	row, bound, terms := make([]float64, p.A.Cols), 0.0, 1.0
	for i, upper := range p.Upper {
		if weight := float64(r.IntN(3)); !math.IsInf(upper, 1) {
			floats.AddScaled(row, weight, p.A.Values(i))
			bound += weight * upper
			terms += weight * math.Abs(upper)
		}
	}
	at := p.Equalities
	p.A = linalg.NewDense(p.A.Rows+1, p.A.Cols, slices.Insert(p.A.Data, at*p.A.Cols, row...))
	p.Lower = slices.Insert(p.Lower, at, bound+share*terms)
	p.Upper = slices.Insert(p.Upper, at, math.Inf(1))
	p.Y = slices.Insert(p.Y, at, 0)
}

// Unbound adds a variable with a negative cost whose column cancels that of a drawn direction,
// and drops the bounds that this direction runs into.
func (p *Program) Unbound(r *rand.Rand) {
	n := p.A.Cols
	direction := matrix(r, 1, n).Data
	along, curved := problem.Times(p.A, direction), problem.Times(p.Q, direction)
	a, q := linalg.NewDense(p.A.Rows+1, n+1, nil), linalg.NewDense(n+1, n+1, nil)
	for i, change := range along {
		copy(a.Values(i), p.A.Values(i))
		switch {
		case i < p.A.Rows-n:
			a.Values(i)[n] = -change
		case change > 0:
			p.Upper[i] = math.Inf(1)
		case change < 0:
			p.Lower[i] = math.Inf(-1)
		}
	}
	a.Values(p.A.Rows)[n] = 1
	for j := range n {
		copy(q.Values(j), p.Q.Values(j))
		q.Values(j)[n], q.Values(n)[j] = -curved[j], -curved[j]
	}
	q.Values(n)[n] = floats.Dot(direction, curved)
	p.A, p.Q = a, q
	p.C = append(p.C, -floats.Dot(p.C, direction)-1)
	p.Lower, p.Upper = append(p.Lower, 0), append(p.Upper, math.Inf(1))
	p.X, p.Y = append(p.X, 0), append(p.Y, 0)
}
