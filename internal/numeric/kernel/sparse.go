package kernel

import "math"

// tileRows is how many rows' products are taken before their link is applied.
const tileRows = 256

// Sparse is a matrix in compressed sparse row form. The kernels trust it:
// Ptr must not decrease and every index must be below Cols.
type Sparse struct {
	Rows, Cols int
	Ptr, Index []int32
	Value      []float64
}

func (a *Sparse) check(rows, cols int) {
	if a.Rows != rows || a.Cols != cols {
		panic("kernel: shapes do not match")
	}
}

// sumCount cuts a scatter only where the pieces' own sums are small beside the work.
func (a *Sparse) sumCount(from, to int) int {
	entries := int(a.Ptr[to] - a.Ptr[from])
	count := pieces(4 * entries)
	for count > 1 && count*a.Cols > entries/4 {
		count /= 2
	}
	return count
}

// SparseMulVec sets dst = Ax.
func SparseMulVec(dst []float64, a *Sparse, x []float64) {
	a.check(len(dst), len(x))
	if count := pieces(2 * len(a.Value)); count > 1 {
		Parallel(count, func(i int) {
			from := cut(a.Rows, count, i)
			a.dots(dst[from:cut(a.Rows, count, i+1)], x, from)
		})
		return
	}
	a.dots(dst, x, 0)
}

// SparseAddMulVecT sets dst += Aᵀc.
func SparseAddMulVecT(dst []float64, a *Sparse, c []float64) {
	a.check(len(c), len(dst))
	if count := a.sumCount(0, a.Rows); count > 1 {
		sumPieces(dst, count, func(i int, sum []float64) {
			from := cut(a.Rows, count, i)
			a.scatter(sum, c[from:cut(a.Rows, count, i+1)], from)
		})
		return
	}
	a.scatter(dst, c, 0)
}

// SparseFused sets dst += Aᵀ·link(Ax) over rows [from, to), reading each from memory once.
func SparseFused(dst []float64, a *Sparse, x []float64, from, to int, link Link) {
	a.check(a.Rows, len(x))
	a.check(a.Rows, len(dst))
	if count, rows := a.sumCount(from, to), to-from; count > 1 {
		sumPieces(dst, count, func(i int, sum []float64) {
			a.fused(sum, x, from+cut(rows, count, i), from+cut(rows, count, i+1), link)
		})
		return
	}
	a.fused(dst, x, from, to, link)
}

func (a *Sparse) fused(dst, x []float64, from, to int, link Link) {
	buffer := smallScratch.Get(tileRows)
	defer smallScratch.Put(buffer)
	for i := from; i < to; i += tileRows {
		z := (*buffer)[:min(tileRows, to-i)]
		a.dots(z, x, i)
		link.Apply(i, z)
		a.scatter(dst, z, i)
	}
}

func (a *Sparse) dots(z, x []float64, first int) {
	if active.sparseDots != nil && len(z) > 0 && len(a.Value) > 0 {
		active.sparseDots(len(z), &a.Ptr[first], &a.Index[0], &a.Value[0], &x[0], &z[0])
		return
	}
	for i := range z {
		sum := 0.0
		for k := a.Ptr[first+i]; k < a.Ptr[first+i+1]; k++ {
			sum += a.Value[k] * x[a.Index[k]]
		}
		z[i] = sum
	}
}

func (a *Sparse) scatter(dst, c []float64, first int) {
	if active.sparseScatter != nil && len(c) > 0 && len(a.Value) > 0 {
		active.sparseScatter(len(c), &a.Ptr[first], &a.Index[0], &a.Value[0], &dst[0], &c[0])
		return
	}
	for i, ci := range c {
		for k := a.Ptr[first+i]; k < a.Ptr[first+i+1]; k++ {
			dst[a.Index[k]] += ci * a.Value[k]
		}
	}
}

// LogisticSlope replaces each z by the derivative of log(1 + exp(−label·z)).
func LogisticSlope(z, label []float64) {
	label = label[:len(z)]
	done := 0
	if active.logistic != nil && len(z) >= active.lanes {
		active.logistic(len(z), &z[0], &label[0])
		done = len(z) / active.lanes * active.lanes
	}
	for i := done; i < len(z); i++ {
		z[i] = -label[i] / (1 + math.Exp(label[i]*z[i]))
	}
}
