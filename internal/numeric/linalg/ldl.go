package linalg

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
)

// LDL is a sparse factorisation PMPᵀ = LDLᵀ in a fixed order, so M must be definite or quasi-definite.
// Columns of L with one pattern form a supernode, which is a dense block for the kernels.
// It is not safe for concurrent use.
type LDL struct {
	matrix          *Sparse
	order, position []int32
	place           []int32 // of each entry of the matrix in value, or −1 in the other triangle
	work            float64

	first, owner           []int32 // each supernode's first column, and each column's supernode
	belowStart, valueStart []int32
	below                  []int32
	value, pivot           []float64

	permuted, gathered []float64
}

// supernode holds some columns of L as rows: first the triangle among them, and then the entries below.
type supernode struct {
	kernel.Dense
	first int32
	below []int32
}

func (f *LDL) supernode(s int32) supernode {
	width := int(f.first[s+1] - f.first[s])
	below := f.below[f.belowStart[s]:f.belowStart[s+1]]
	length := width + len(below)
	return supernode{kernel.Dense{Rows: width, Cols: length, Stride: length, Data: f.value[f.valueStart[s]:f.valueStart[s+1]]}, f.first[s], below}
}

// number sets, for each row of L that the supernode has, its place there.
func (n *supernode) number(local []int32) {
	for i := range int32(n.Rows) {
		local[n.first+i] = i
	}
	for p, i := range n.below {
		local[i] = int32(n.Rows + p)
	}
}

func (n *supernode) row(i int) []float64 { return n.Data[i*n.Stride:][:n.Cols] }

// Work implements Factor.
func (f *LDL) Work() float64 { return f.work }

// Precedes reports whether row i of the matrix is eliminated before row j.
func (f *LDL) Precedes(i, j int) bool { return f.position[i] < f.position[j] }

// PivotRule is given the pivot of row i of the matrix. It returns the one to use, or 0 to give up.
type PivotRule func(i int32, pivot float64) float64

// factorisation is left-looking: a supernode takes the updates of the earlier ones that reach it, and is then finished.
type factorisation struct {
	*LDL
	// waiting heads, for each supernode, the list of those whose next update is for it; next links that list.
	waiting, next []int32
	used          []int32 // how many of a supernode's rows below have been dealt with
	local         []int32 // the place in the target of each of its rows
	places        []int32 // the same for the rows of one update
	left, product []float64
}

// Factorise factorises the analysed matrix, with its values as they are now, plus a diagonal that may be nil.
// It returns ErrNotDefinite if the rule gives up.
func (f *LDL) Factorise(diagonal []float64, rule PivotRule) error {
	clear(f.value)
	for k, place := range f.place {
		if place >= 0 {
			f.value[place] = f.matrix.Value[k]
		}
	}
	count := len(f.first) - 1
	w := &factorisation{
		LDL:     f,
		waiting: slices.Repeat([]int32{-1}, count),
		next:    make([]int32, count),
		used:    make([]int32, count),
		local:   make([]int32, len(f.order)),
		places:  make([]int32, len(f.gathered)),
		left:    make([]float64, min(widestSupernode, len(f.gathered))*widestSupernode),
	}
	for s := range int32(count) {
		node := f.supernode(s)
		for i := 0; diagonal != nil && i < node.Rows; i++ {
			node.row(i)[i] += diagonal[f.order[int(node.first)+i]]
		}
		if w.waiting[s] >= 0 {
			node.number(w.local)
		}
		for earlier := w.waiting[s]; earlier >= 0; {
			following := w.next[earlier]
			w.update(&node, earlier)
			w.enlist(earlier)
			earlier = following
		}
		if !w.finish(&node, rule) {
			return ErrNotDefinite
		}
		w.enlist(s)
	}
	return nil
}

// enlist makes a finished supernode wait for the next one that it updates.
func (w *factorisation) enlist(s int32) {
	if at := w.belowStart[s] + w.used[s]; at < w.belowStart[s+1] {
		target := w.owner[w.below[at]]
		w.next[s] = w.waiting[target]
		w.waiting[target] = s
	}
}

// update takes an earlier supernode's share of LDLᵀ off the target.
func (w *factorisation) update(target *supernode, earlier int32) {
	rows := w.below[w.belowStart[earlier]+w.used[earlier] : w.belowStart[earlier+1]]
	reached := 1 // how many of the rows are the target's own columns
	for end := target.first + int32(target.Rows); reached < len(rows) && rows[reached] < end; {
		reached++
	}
	w.used[earlier] += int32(reached)
	places := w.places[:len(rows)]
	for p, row := range rows {
		places[p] = w.local[row]
	}
	// Where the rows are side by side in the target too, nothing need be scattered.
	contiguous := int(places[len(places)-1]-places[0]) == len(places)-1

	width := int(w.first[earlier+1] - w.first[earlier])
	if width == 1 && (!contiguous || len(places) < 32) {
		end := w.valueStart[earlier+1]
		updateByColumn(target, w.value[end-int32(len(rows)):end], w.pivot[w.first[earlier]], places, reached)
		return
	}
	source := w.supernode(earlier)
	skipped := source.Cols - len(rows)
	if width >= 8 && reached >= 8 {
		w.updateBlock(target, kernel.View(source.Dense, 0, skipped, width, len(rows)), w.pivot[source.first:][:width], places, reached, contiguous)
		return
	}
	for i, place := range places[:reached] {
		out := target.row(int(place))
		if contiguous {
			w.subtractColumns(out[place:][:len(places)-i], &source, width, skipped+i)
			continue
		}
		sum := w.gathered[:len(places)-i]
		clear(sum)
		w.subtractColumns(sum, &source, width, skipped+i)
		scatter(out, places[i:], sum)
	}
}

// updateByColumn is update from a single column, which most supernodes of a sparse matrix are.
func updateByColumn(target *supernode, column []float64, pivot float64, places []int32, reached int) {
	for i, place := range places[:reached] {
		out := target.row(int(place))
		scale := column[i] * pivot
		rest := places[i:]
		for p, entry := range column[i:][:len(rest)] {
			out[rest[p]] -= scale * entry
		}
	}
}

// subtractColumns sets dst −= Σₖ L[at, k]·dₖ·L[at:, k] over the first count columns k of a supernode.
func (w *factorisation) subtractColumns(dst []float64, n *supernode, count, at int) {
	scales := w.left[:count]
	for k := range scales {
		scales[k] = -n.Data[k*n.Stride+at] * w.pivot[int(n.first)+k]
	}
	if len(dst) >= 16 {
		kernel.AddMulVecT(dst, kernel.View(n.Dense, 0, at, count, len(dst)), scales)
		return
	}
	for k, scale := range scales {
		for p, v := range n.Data[k*n.Stride+at:][:len(dst)] {
			dst[p] += scale * v
		}
	}
}

func scatter(out []float64, places []int32, values []float64) {
	for p, v := range values[:len(places)] {
		out[places[p]] += v
	}
}

// updateBlock is update as one matrix product. What that leaves under the target's diagonal is never read.
func (w *factorisation) updateBlock(target *supernode, source kernel.Dense, pivots []float64, places []int32, reached int, contiguous bool) {
	scaled := kernel.Dense{Rows: source.Rows, Cols: reached, Stride: reached, Data: w.left[:source.Rows*reached]}
	for k, d := range pivots {
		floats.ScaleTo(scaled.Data[k*reached:][:reached], d, source.Data[k*source.Stride:][:reached])
	}
	if contiguous {
		offset := int(places[0])
		kernel.AddMulT(kernel.View(target.Dense, offset, offset, reached, len(places)), -1, scaled, source)
		return
	}
	w.product = slices.Grow(w.product[:0], reached*len(places))[:reached*len(places)]
	clear(w.product)
	kernel.AddMulT(kernel.Dense{Rows: reached, Cols: len(places), Stride: len(places), Data: w.product}, -1, scaled, source)
	for i, place := range places[:reached] {
		scatter(target.row(int(place)), places[i:], w.product[i*len(places)+i:])
	}
}

// finish eliminates within a supernode that has had all its updates.
func (w *factorisation) finish(n *supernode, rule PivotRule) bool {
	for i := range n.Rows {
		column := n.row(i)[i:]
		if i > 0 {
			w.subtractColumns(column, n, i, i)
		}
		k := int(n.first) + i
		w.pivot[k] = rule(w.order[k], column[0])
		if w.pivot[k] == 0 {
			return false
		}
		inverse := 1 / w.pivot[k]
		for p := range column {
			column[p] *= inverse
		}
	}
	return true
}
