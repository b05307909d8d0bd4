package problem

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// Below, P is the matrix that bounds ∇²f from above without the ridge: Scale·Q, or the rows' largest curvature times AᵀWA.

// boundDiagonal returns the diagonal of P.
func (l *Loss) boundDiagonal(n int) []float64 {
	diagonal := make([]float64, n)
	if q := l.Quadratic; q != nil {
		for j, entry := range linalg.Diagonal(q.Q) {
			diagonal[j] = l.Scale * max(entry, 0)
		}
		return diagonal
	}
	if linalg.IsImplicit(l.A) {
		_, diagonal = linalg.Sums(l.weightedRows(), 2)
	} else {
		linalg.Each(l.A, func(i, j int, v float64) { diagonal[j] += l.weightOf(i) * v * v })
	}
	floats.Scale(l.curvature(), diagonal)
	return diagonal
}

// Curvatures bounds from above f's second derivative in each of its n variables.
func (l *Loss) Curvatures(n int) []float64 {
	curvatures := l.boundDiagonal(n)
	l.AddRidgeTo(curvatures)
	return curvatures
}

// boundTimes sets dst = Pv.
func (l *Loss) boundTimes(dst, v []float64) {
	if q := l.Quadratic; q != nil {
		linalg.SymMulVec(dst, q.Q, v)
	} else {
		clear(dst)
		l.A.Fused(dst, v, 0, len(l.Target), rowWeights(l.Weights))
	}
	floats.Scale(l.curvature(), dst)
}

// absoluteBoundTimes returns |P|v, or more, for a v that is not negative.
func (l *Loss) absoluteBoundTimes(v []float64) []float64 {
	var sums []float64
	if q := l.Quadratic; q != nil {
		sums = linalg.TermSizes(q.Q, v)
	} else {
		sums = make([]float64, len(v))
		rows := linalg.TermSizes(l.A, v)
		rowWeights(l.Weights).Apply(0, rows)
		linalg.AddTermSizesT(sums, l.A, rows)
	}
	floats.Scale(l.curvature(), sums)
	return sums
}

// inverseRoots leaves a 0 as it is.
func inverseRoots(v []float64) []float64 {
	roots := make([]float64, len(v))
	for j, entry := range v {
		if entry > 0 {
			roots[j] = 1 / math.Sqrt(entry)
		}
	}
	return roots
}

// leastMultiple returns about the least multiple of shape whose diagonal matrix is at least P.
func (l *Loss) leastMultiple(shape []float64) []float64 {
	roots, scaled := inverseRoots(shape), make([]float64, len(shape))
	largest := linalg.Largest(func(dst, v []float64) {
		l.boundTimes(dst, floats.MulTo(scaled, roots, v))
		floats.Mul(dst, roots)
	}, len(shape), blockBoundWidth, math.Inf(1))
	return floats.ScaleTo(scaled, largest.Bound, shape)
}

// majorant returns an m with ∇²f ⪯ diag(m). Two shapes are tried, and neither depends on the variables' units:
// P's diagonal, which suits a dense P, and its row sums on a unit diagonal, which suit a sparse one.
func (l *Loss) majorant(n int) []float64 {
	diagonal := l.boundDiagonal(n)
	roots := inverseRoots(diagonal)
	rowSums := l.absoluteBoundTimes(roots)
	for j, entry := range diagonal {
		rowSums[j] *= math.Sqrt(entry)
	}
	best, other := l.leastMultiple(diagonal), l.leastMultiple(rowSums)
	logRatio := 0.0
	for j, m := range best {
		if m > 0 {
			logRatio += math.Log(other[j] / m)
		}
	}
	if logRatio < 0 {
		best = other
	}
	l.AddRidgeTo(best)
	return best
}

// Majorant returns an m as long as X with ∇²F ⪯ diag(m), which is equal within each group of R. lipschitz bounds ∇²f.
func (f Form) Majorant(lipschitz float64) []float64 {
	m := make([]float64, f.Primal)
	if f.OnOperators() {
		floats.AddConst(lipschitz, m[:f.N])
		return m
	}
	copy(m, f.Losses[0].majorant(f.N))
	if r := f.R(); r != nil {
		prox.Must(r).PoolLargest(m[f.Primal-r.Size:])
	}
	return m
}

// Free reports for each entry of X whether R leaves it alone. On operators an entry counts only with its whole term.
func (f Form) Free() []bool {
	free := slices.Repeat([]bool{true}, f.Primal)
	r := f.R()
	if r == nil {
		return free
	}
	penalised := free[f.Primal-r.Size:]
	prox.Must(r).Free(penalised)
	for first, term := range r.Each() {
		if own := penalised[first:][:term.Size]; f.OnOperators() && slices.Contains(own, false) {
			clear(own)
		}
	}
	return free
}
