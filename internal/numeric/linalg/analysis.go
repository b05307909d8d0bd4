package linalg

import "slices"

const (
	// widestSupernode bounds the part of a factorisation that is not a matrix product.
	widestSupernode = 96
	// paddedShare is how much of a supernode may be zeros that are stored only to make it wider.
	paddedShare = 0.12
)

// Analysis is what an order of elimination costs, for one pattern of a symmetric matrix.
type Analysis struct {
	// Fill is the number of entries of the factor below its diagonal.
	Fill float64
	// Work is the cost of a factorisation, in sparse multiplications or their equal.
	Work float64

	pattern         *Sparse
	order, position []int32 // the permutation and its inverse
	parent          []int32 // the elimination tree
	count           []int32 // the entries in each column of the factor
}

// Analyse counts the factor of a symmetric matrix, with both triangles stored, under an order.
// It returns ErrTooLarge past the limits of a factorisation.
func Analyse(m *Sparse, order []int32) (*Analysis, error) {
	a := &Analysis{pattern: m}
	a.setOrder(order)
	a.setOrder(a.postorder()) // the same fill, with each supernode's columns side by side
	a.count = make([]int32, m.Rows)
	seen := make([]int32, m.Rows)
	for k := range int32(m.Rows) { // row k of the factor is the paths from its entries up to k
		seen[k] = k
		for _, column := range a.entries(k) {
			for j := a.position[column]; j < k && seen[j] != k; j = a.parent[j] {
				seen[j] = k
				a.count[j]++
				a.Fill++
			}
		}
		if a.Fill > maxFactorFill {
			return nil, ErrTooLarge
		}
	}
	for _, c := range a.count {
		count := float64(c)
		speed := min(1+count/24, denseAdvantage/2) // long columns lie in supernodes, on the dense kernels
		a.Work += count*count/2/speed + 10*count + 60
	}
	if a.Work > maxSparseWork {
		return nil, ErrTooLarge
	}
	return a, nil
}

// entries returns the columns, as the matrix numbers them, of the k-th row in the order.
func (a *Analysis) entries(k int32) []int32 {
	i := a.order[k]
	return a.pattern.Index[a.pattern.Ptr[i]:a.pattern.Ptr[i+1]]
}

// setOrder also finds the elimination tree.
func (a *Analysis) setOrder(order []int32) {
	n := len(order)
	a.order = order
	a.position = make([]int32, n)
	for k, i := range order {
		a.position[i] = int32(k)
	}
	a.parent = slices.Repeat([]int32{-1}, n)
	ancestor := slices.Clone(a.parent)
	for k := range int32(n) {
		for _, column := range a.entries(k) {
			for j := a.position[column]; j >= 0 && j < k; {
				next := ancestor[j]
				ancestor[j] = k
				if next < 0 {
					a.parent[j] = k
				}
				j = next
			}
		}
	}
}

// postorder returns the order in which every subtree is contiguous and ends with its root.
func (a *Analysis) postorder() []int32 {
	n := len(a.order)
	size := slices.Repeat([]int32{1}, n)
	for j, parent := range a.parent {
		if parent >= 0 {
			size[parent] += size[j]
		}
	}
	order := make([]int32, n)
	free := make([]int32, n) // the last place within a subtree that is not yet given out
	freeForRoots := int32(n - 1)
	for j := n - 1; j >= 0; j-- {
		place := &freeForRoots
		if a.parent[j] >= 0 {
			place = &free[a.parent[j]]
		}
		order[*place] = a.order[j]
		free[j] = *place - 1
		*place -= size[j]
	}
	return order
}

// supernodeStarts cuts the columns into runs that can be stored with one pattern.
func (a *Analysis) supernodeStarts() []int32 {
	var starts []int32
	width, entries := 0.0, 0.0
	for j, c := range a.count {
		width++
		entries += float64(c) + 1
		stored := width*float64(c) + width*(width+1)/2
		if j == 0 || a.parent[j-1] != int32(j) || width > widestSupernode || stored-entries > paddedShare*stored {
			starts = append(starts, int32(j))
			width, entries = 1, float64(c)+1
		}
	}
	return append(starts, int32(len(a.count)))
}

// NewLDL lays out the factor, ready for any number of factorisations.
func (a *Analysis) NewLDL() *LDL {
	n := len(a.order)
	starts := a.supernodeStarts()
	supernodes := len(starts) - 1
	f := &LDL{
		matrix:     a.pattern,
		order:      a.order,
		position:   a.position,
		work:       a.Work,
		first:      starts,
		owner:      make([]int32, n),
		belowStart: make([]int32, supernodes+1),
		valueStart: make([]int32, supernodes+1),
		pivot:      make([]float64, n),
		permuted:   make([]float64, n),
	}
	tallest := int32(0)
	for s := range supernodes {
		width := starts[s+1] - starts[s]
		below := a.count[starts[s+1]-1]
		f.belowStart[s+1] = f.belowStart[s] + below
		f.valueStart[s+1] = f.valueStart[s] + width*(width+below)
		tallest = max(tallest, width+below)
		for j := starts[s]; j < starts[s+1]; j++ {
			f.owner[j] = int32(s)
		}
	}
	f.below = make([]int32, f.belowStart[supernodes])
	f.value = make([]float64, f.valueStart[supernodes])
	f.gathered = make([]float64, tallest)
	a.fillPatterns(f)
	a.placeEntries(f)
	return f
}

// fillPatterns lists the rows below each supernode, rising, by the same paths that counted them.
func (a *Analysis) fillPatterns(f *LDL) {
	end := slices.Clone(f.belowStart)
	seen := slices.Repeat([]int32{-1}, len(f.first))
	for k := range int32(len(a.order)) {
		seen[f.owner[k]] = k
		for _, column := range a.entries(k) {
			if a.position[column] >= k {
				continue
			}
			for s := f.owner[a.position[column]]; seen[s] != k; s = f.owner[a.parent[f.first[s+1]-1]] {
				seen[s] = k
				f.below[end[s]] = k
				end[s]++
			}
		}
	}
}

// placeEntries finds where in the factor's storage each entry of one triangle goes.
func (a *Analysis) placeEntries(f *LDL) {
	f.place = make([]int32, len(a.pattern.Index))
	local := make([]int32, len(a.order))
	for s := range int32(len(f.first) - 1) {
		node := f.supernode(s)
		node.number(local)
		for k := node.first; k < node.first+int32(node.Rows); k++ {
			places := f.place[a.pattern.Ptr[a.order[k]]:]
			for p, column := range a.entries(k) {
				places[p] = -1
				if j := a.position[column]; j >= k {
					places[p] = f.valueStart[s] + local[k]*int32(node.Cols) + local[j]
				}
			}
		}
	}
}
