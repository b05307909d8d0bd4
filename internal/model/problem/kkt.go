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
	parts                Partition
	whole                []float64 // the multipliers of all rows, where a form has fewer
	// StationarityScale and PenaltyScale are those residuals' denominators at the point last given to At.
	StationarityScale, PenaltyScale float64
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
	return &KKT{p: p, r: prox.Must(p.Penalty), gradient: vector(p.N), fromD: vector(p.N), sum: vector(p.N),
		dx: vector(len(p.RHS)), bx: vector(rows), moved: vector(rows), parts: p.Partition(), whole: vector(len(p.RHS) + rows)}
}

// At measures x with the multipliers dual = (λ, ν). In the direct and the split form dual
// lacks the ν of the variables' own rows, and those that make x stationary are taken.
func (k *KKT) At(x, dual []float64) Residual {
	p := k.p
	p.Gradient(k.gradient, x)
	if len(dual) < len(k.whole) {
		dual = k.completed(dual)
	}
	lambda, nu := dual[:len(p.RHS)], dual[len(p.RHS):]
	clear(k.fromD)
	clear(k.sum)
	if p.D != nil {
		p.D.AddMulVecT(k.fromD, lambda)
	}
	if p.B != nil {
		p.B.AddMulVecT(k.sum, nu)
	}
	k.StationarityScale = 1 + linalg.Norm(k.gradient) + linalg.Norm(k.fromD) + linalg.Norm(k.sum)
	floats.Add(k.sum, k.gradient)
	floats.Add(k.sum, k.fromD)
	equality, penalty := k.feasibility(x, nu)
	return Residual{linalg.Norm(k.sum) / k.StationarityScale, equality, penalty}
}

func (k *KKT) completed(dual []float64) []float64 {
	k.parts.Spread(k.whole, dual)
	k.p.Pooled().KT(k.sum, k.whole)
	floats.Add(k.sum, k.gradient)
	k.parts.Complete(k.whole[len(k.p.RHS):], k.sum)
	return k.whole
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
	if len(nu) > 0 && len(nu) == len(k.bx) {
		p.B.MulVec(k.bx, x)
		k.r.Prox(k.moved, floats.AddTo(k.moved, k.bx, nu), 1, nil)
		floats.Sub(k.moved, k.bx)
		k.PenaltyScale = 1 + linalg.Norm(k.bx) + linalg.Norm(nu)
		penalty = linalg.Norm(k.moved) / k.PenaltyScale
	}
	return equality, penalty
}

// Worst returns, for the point last given to At, the entry of x, the row of D and the row of B with the largest residuals, or −1 where there is none.
func (k *KKT) Worst() (column, equality, penalty int) {
	return linalg.MaxAbsIndex(k.sum), linalg.MaxAbsIndex(k.dx), linalg.MaxAbsIndex(k.moved)
}
