package problem

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// KKT measures how far a point is from optimal. It keeps scratch space and is not safe for concurrent use.
type KKT struct {
	p                    *Problem
	r                    *prox.Func
	gradient, fromD, sum []float64
	dx, bx, moved        []float64
}

// Residual holds the three relative residuals; the KKT residual is the largest.
type Residual struct {
	Stationarity float64 // ‖∇f + Dᵀλ + Bᵀν‖ / (1 + ‖∇f‖ + ‖Dᵀλ‖ + ‖Bᵀν‖)
	Equality     float64 // ‖Dx − d‖ / (1 + ‖d‖)
	Penalty      float64 // ‖Bx − prox_r(Bx + ν)‖ / (1 + ‖Bx‖ + ‖ν‖)
}

// Max is the KKT residual.
func (r Residual) Max() float64 { return max(r.Stationarity, r.Equality, r.Penalty) }

// NewKKT returns a measure for p.
func NewKKT(p *Problem) *KKT {
	vector := func(n int) []float64 { return make([]float64, n) }
	rows := linalg.Rows(p.B)
	return &KKT{p, prox.Must(p.Penalty), vector(p.N), vector(p.N), vector(p.N), vector(len(p.RHS)), vector(rows), vector(rows)}
}

// At measures x with the multipliers dual = (λ, ν). In the direct form dual has
// no ν, and the one that makes x stationary is taken.
func (k *KKT) At(x, dual []float64) Residual {
	p := k.p
	lambda, nu := dual[:len(p.RHS)], dual[len(p.RHS):]
	p.Gradient(k.gradient, x)
	clear(k.fromD)
	clear(k.sum)
	if p.D != nil {
		p.D.AddMulVecT(k.fromD, lambda)
	}
	if len(nu) < len(k.bx) {
		floats.Scale(-1, floats.AddTo(k.sum, k.gradient, k.fromD))
		equality, penalty := k.feasibility(x, k.sum)
		return Residual{0, equality, penalty}
	}
	if p.B != nil {
		p.B.AddMulVecT(k.sum, nu)
	}
	scale := 1 + linalg.Norm(k.gradient) + linalg.Norm(k.fromD) + linalg.Norm(k.sum)
	floats.Add(k.sum, k.gradient)
	floats.Add(k.sum, k.fromD)
	equality, penalty := k.feasibility(x, nu)
	return Residual{linalg.Norm(k.sum) / scale, equality, penalty}
}

// LowerBound returns the part of the KKT residual that needs no gradient.
func (k *KKT) LowerBound(x, dual []float64) float64 {
	equality, penalty := k.feasibility(x, dual[len(k.p.RHS):])
	return max(equality, penalty)
}

func (k *KKT) feasibility(x, nu []float64) (equality, penalty float64) {
	p := k.p
	if p.D != nil {
		p.D.MulVec(k.dx, x)
		floats.Sub(k.dx, p.RHS)
		equality = linalg.Norm(k.dx) / (1 + linalg.Norm(p.RHS))
	}
	if len(nu) > 0 {
		p.B.MulVec(k.bx, x)
		k.r.Prox(k.moved, floats.AddTo(k.moved, k.bx, nu), 1, nil)
		floats.Sub(k.moved, k.bx)
		penalty = linalg.Norm(k.moved) / (1 + linalg.Norm(k.bx) + linalg.Norm(nu))
	}
	return equality, penalty
}

// Gaps returns, for the point last given to At, what each residual changes in
// the objective to first order. Large multipliers can hide that in the relative residuals.
func (k *KKT) Gaps(x, dual []float64) []float64 {
	return []float64{floats.Dot(k.sum, x), floats.Dot(k.dx, dual[:len(k.dx)]), floats.Dot(k.moved, dual[len(k.dx):])}
}

// roundoff is the share of the size of a sum's terms that rounding them and adding them, in any order, may leave.
const roundoff = 0x1p-51

// Rounding returns how large each residual may be at a solution, once that is rounded to float64.
// It goes by the sizes of the terms, which do not depend on how their sums happen to round.
func (k *KKT) Rounding(x, dual []float64) Residual {
	p := k.p
	lambda, nu := dual[:len(p.RHS)], dual[len(p.RHS):]
	sizes := make([]float64, p.N)
	for _, l := range p.Losses {
		l.AddGradientSizes(sizes, x)
	}
	linalg.AddTermSizesT(sizes, p.D, lambda)
	linalg.AddTermSizesT(sizes, p.B, nu)
	p.Gradient(k.gradient, x)
	scale := 1 + linalg.Norm(k.gradient) + linalg.Norm(transposeTimes(p.D, lambda, p.N)) + linalg.Norm(transposeTimes(p.B, nu, p.N))
	return Residual{
		Stationarity: roundoff * linalg.Norm(sizes) / scale,
		Equality:     roundoff * linalg.Norm(linalg.TermSizes(p.D, x)) / (1 + linalg.Norm(p.RHS)),
		Penalty:      roundoff * linalg.Norm(linalg.TermSizes(p.B, x)) / (1 + linalg.Norm(Times(p.B, x)) + linalg.Norm(nu)),
	}
}

func transposeTimes(a linalg.Matrix, c []float64, n int) []float64 {
	product := make([]float64, n)
	if a != nil {
		a.AddMulVecT(product, c)
	}
	return product
}
