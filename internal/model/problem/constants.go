package problem

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// How far above the truth a bound may lie. Each block costs a pass over the rows for each Lanczos step.
const (
	boundWidth      = 1e-3
	blockBoundWidth = 1e-2
)

// largeImage is the number of pixels beyond which memory matters.
const largeImage = 1 << 18

func (q *Quadratic) largest(width float64) linalg.Eigenvalue {
	return linalg.Largest(func(dst, x []float64) { linalg.SymMulVec(dst, q.Q, x) }, len(q.C), width, math.Inf(1))
}

// Lipschitz returns an upper bound on the Lipschitz constant of ∇f.
func (l *Loss) Lipschitz() float64 {
	if l.Quadratic != nil {
		return l.Scale*l.Quadratic.largest(boundWidth).Bound + l.largestRidge()
	}
	return l.curvature()*linalg.NormSquared(l.weightedRows(), boundWidth).Bound + l.largestRidge()
}

// BlockNorm brackets ‖AᵢᵀAᵢ‖ for the rows of one block.
func BlockNorm(rows linalg.Matrix) linalg.Eigenvalue {
	return linalg.NormSquared(rows, blockBoundWidth)
}

// BlockNorms returns BlockNorm of each block.
func (l *Loss) BlockNorms() []linalg.Eigenvalue {
	norms, rows := make([]linalg.Eigenvalue, l.Blocks), l.weightedRows()
	for i := range norms {
		norms[i] = BlockNorm(rows.Slice(l.Block(i)))
	}
	return norms
}

// BlockLipschitz returns a bound on the largest of the blocks' Lipschitz constants, and their mean.
func (l *Loss) BlockLipschitz(norms []linalg.Eigenvalue) (largest, mean float64) {
	for _, e := range norms {
		mean += e.Estimate
	}
	return floats.Max(l.EachBlockLipschitz(norms)), l.curvature()*mean + l.largestRidge()
}

// EachBlockLipschitz returns a bound on each block's Lipschitz constant.
func (l *Loss) EachBlockLipschitz(norms []linalg.Eigenvalue) []float64 {
	bounds := make([]float64, len(norms))
	for i, e := range norms {
		bounds[i] = l.curvature()*(e.Bound*float64(l.Blocks)) + l.largestRidge()
	}
	return bounds
}

// StrongConvexity returns a lower bound on f's modulus of strong convexity.
func (l *Loss) StrongConvexity() float64 {
	q := l.Quadratic
	if q == nil {
		if l.Kind == Squares && linalg.IsIdentity(l.A) {
			return l.Scale + l.leastRidge()
		}
		return l.leastRidge()
	}
	top := q.largest(boundWidth).Bound
	spread := linalg.Largest(func(dst, x []float64) {
		linalg.SymMulVec(dst, q.Q, x)
		floats.Scale(-1, dst)
		floats.AddScaled(dst, top, x)
	}, len(q.C), boundWidth, top)
	return l.Scale*max(top-spread.Bound, 0) + l.leastRidge()
}

// NormK returns an upper bound on ‖K‖² in the named form, which must suit the problem.
func (p *Problem) NormK(form string) float64 {
	if p.Mixing != nil {
		return p.networkNorm(form)
	}
	f, _ := p.In(form)
	if f.Primal > f.N && f.D == nil && f.N > largeImage && p.OnOperators() { // KKᵀ = BBᵀ + I, and x is the shortest vector
		return linalg.NormSquared(f.B, boundWidth).Bound + 1
	}
	ceiling := linalg.NormBound(p.N, f.Parts()...)
	if f.Primal > f.N {
		ceiling++
	}
	first := f.KT
	second := f.K
	size := f.Dual
	inner := make([]float64, f.Primal)
	if f.Primal < f.Dual {
		first = f.K
		second = f.KT
		size = f.Primal
		inner = make([]float64, f.Dual)
	}
	return linalg.Largest(func(dst, v []float64) {
		first(inner, v)
		second(dst, inner)
	}, size, boundWidth, ceiling).Bound
}

// networkNorm works on KᵀK, which is (I − U)/2 on the copies of x plus each agent's own KᵢᵀKᵢ.
func (p *Problem) networkNorm(form string) float64 {
	f, _ := p.Agents[0].In(form)
	inner := make([]float64, f.Dual)
	return linalg.Largest(func(dst, v []float64) {
		for i, agent := range p.Agents {
			f.Problem = agent
			own, out := v[i*f.Primal:][:f.Primal], dst[i*f.Primal:][:f.Primal]
			f.K(inner, own)
			f.KT(out, inner)
			floats.AddScaled(out[:p.N], 0.5, own[:p.N])
			neighbours, weights := p.Mixing.Row(i)
			for k, j := range neighbours {
				floats.AddScaled(out[:p.N], -weights[k]/2, v[int(j)*f.Primal:][:p.N])
			}
		}
	}, len(p.Agents)*f.Primal, boundWidth, math.Inf(1)).Bound
}
