package linalg

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
)

// Solve implements Factor.
func (f *LDL) Solve(x []float64) {
	if len(f.value) == len(x) { // the matrix is diagonal
		for k, i := range f.order {
			x[i] /= f.pivot[k]
		}
		return
	}
	y := f.permuted
	for k, i := range f.order {
		y[k] = x[i]
	}
	f.forward(y)
	for k, d := range f.pivot {
		y[k] /= d
	}
	f.backward(y)
	for k, i := range f.order {
		x[i] = y[k]
	}
}

// blockFrom is the size from which a supernode is worth the calls to the dense kernels.
const blockFrom = 128

// forward sets y ← L⁻¹y.
func (f *LDL) forward(y []float64) {
	for s := range len(f.first) - 1 {
		if column := f.first[s]; f.first[s+1] == column+1 { // a single column, as most of a sparse matrix's supernodes are
			known, at := y[column], f.valueStart[s]+1
			for p, end := f.belowStart[s], f.belowStart[s+1]; p < end; p, at = p+1, at+1 {
				y[f.below[p]] -= f.value[at] * known
			}
			continue
		}
		values := f.value[f.valueStart[s]:f.valueStart[s+1]]
		below := f.below[f.belowStart[s]:f.belowStart[s+1]]
		own := y[f.first[s]:f.first[s+1]]
		if len(values) >= blockFrom {
			f.forwardBlock(y, f.supernode(int32(s)))
			continue
		}
		for i, v := range own {
			for j := i + 1; j < len(own); j++ {
				own[j] -= values[j] * v
			}
			values = values[len(own):]
			for p, l := range values[:len(below)] {
				y[below[p]] -= l * v
			}
			values = values[len(below):]
		}
	}
}

func (f *LDL) forwardBlock(y []float64, n supernode) {
	own := y[n.first:][:n.Rows]
	for i, v := range own {
		floats.AddScaled(own[i+1:], -v, n.row(i)[i+1:n.Rows])
	}
	sum := f.gathered[:len(n.below)]
	clear(sum)
	kernel.AddMulVecT(sum, kernel.View(n.Dense, 0, n.Rows, n.Rows, len(sum)), own)
	for p, i := range n.below {
		y[i] -= sum[p]
	}
}

// backward sets y ← L⁻ᵀy.
func (f *LDL) backward(y []float64) {
	for s := len(f.first) - 2; s >= 0; s-- {
		if column := f.first[s]; f.first[s+1] == column+1 {
			sum, at := y[column], f.valueStart[s]+1
			for p, end := f.belowStart[s], f.belowStart[s+1]; p < end; p, at = p+1, at+1 {
				sum -= f.value[at] * y[f.below[p]]
			}
			y[column] = sum
			continue
		}
		values := f.value[f.valueStart[s]:f.valueStart[s+1]]
		below := f.below[f.belowStart[s]:f.belowStart[s+1]]
		own := y[f.first[s]:f.first[s+1]]
		if len(values) >= blockFrom {
			f.backwardBlock(y, f.supernode(int32(s)))
			continue
		}
		for i := len(own) - 1; i >= 0; i-- {
			column := values[i*(len(own)+len(below)):]
			v := own[i]
			for j := i + 1; j < len(own); j++ {
				v -= column[j] * own[j]
			}
			for p, l := range column[len(own):][:len(below)] {
				v -= l * y[below[p]]
			}
			own[i] = v
		}
	}
}

func (f *LDL) backwardBlock(y []float64, n supernode) {
	own := y[n.first:][:n.Rows]
	known, sums := f.gathered[n.Rows:][:len(n.below)], f.gathered[:n.Rows]
	for p, i := range n.below {
		known[p] = y[i]
	}
	kernel.MulVec(sums, kernel.View(n.Dense, 0, n.Rows, n.Rows, len(known)), known)
	for i := n.Rows - 1; i >= 0; i-- {
		own[i] -= sums[i] + floats.Dot(n.row(i)[i+1:n.Rows], own[i+1:])
	}
}
