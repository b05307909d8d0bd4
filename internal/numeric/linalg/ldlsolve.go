package linalg

import (
	"github.com/pdbench/pdbench/internal/numeric/kernel"
)

// Solve implements Factor.
func (f *LDL) Solve(x []float64) {
	y, supernodes := f.permuted, int32(len(f.first)-1)
	for k, i := range f.order {
		y[k] = x[i]
	}
	for s := range supernodes {
		f.forwardNode(y, s)
	}
	for k, d := range f.pivot {
		y[k] /= d
	}
	for s := supernodes - 1; s >= 0; s-- {
		f.backwardNode(y, s)
	}
	for k, i := range f.order {
		x[i] = y[k]
	}
}

const (
	// blockFrom is the size from which a supernode is worth the calls to the dense kernels.
	blockFrom = 128
	// panel is how many of its columns those take at once.
	panel = 8
)

// forwardNode is one supernode's part of y ← L⁻¹y.
func (f *LDL) forwardNode(y []float64, s int32) {
	values := f.value[f.valueStart[s]:f.valueStart[s+1]]
	below := f.below[f.belowStart[s]:f.belowStart[s+1]]
	own := y[f.first[s]:f.first[s+1]]
	if len(own) > 1 && len(values) >= blockFrom {
		f.forwardBlock(y, f.supernode(s))
		return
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

func (f *LDL) forwardBlock(y []float64, n supernode) {
	own := y[n.first:][:n.Rows]
	sum := f.gathered[:n.Cols] // what the columns so far take off each later entry
	clear(sum)
	for from := 0; from < n.Rows; from += panel {
		to := min(from+panel, n.Rows)
		for i := from; i < to; i++ {
			known, column := own[i]-sum[i], n.row(i)[:to]
			own[i] = known
			for j := i + 1; j < len(column); j++ {
				sum[j] += column[j] * known
			}
		}
		kernel.AddMulVecT(sum[to:], kernel.View(n.Dense, from, to, to-from, n.Cols-to), own[from:to])
	}
	for p, i := range n.below {
		y[i] -= sum[n.Rows+p]
	}
}

// backwardNode is one supernode's part of y ← L⁻ᵀy.
func (f *LDL) backwardNode(y []float64, s int32) {
	values := f.value[f.valueStart[s]:f.valueStart[s+1]]
	below := f.below[f.belowStart[s]:f.belowStart[s+1]]
	own := y[f.first[s]:f.first[s+1]]
	if len(own) > 1 && len(values) >= blockFrom {
		f.backwardBlock(y, f.supernode(s))
		return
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

func (f *LDL) backwardBlock(y []float64, n supernode) {
	own, known := y[n.first:][:n.Rows], f.gathered[:n.Cols]
	for p, i := range n.below {
		known[n.Rows+p] = y[i]
	}
	for from := (n.Rows - 1) / panel * panel; from >= 0; from -= panel {
		to := min(from+panel, n.Rows)
		kernel.MulVec(known[from:to], kernel.View(n.Dense, from, to, to-from, n.Cols-to), known[to:])
		for i := to - 1; i >= from; i-- {
			v, column := own[i]-known[i], n.row(i)[:to]
			for j := len(column) - 1; j > i; j-- {
				v -= column[j] * known[j]
			}
			known[i] = v
		}
	}
	copy(own, known)
}
