package linalg

// ldl is a sparse factorisation PMPᵀ = LDLᵀ, computed a row of L at a time.
type ldl struct {
	order, position []int32 // the permutation and its inverse
	parent          []int32 // the elimination tree
	start           []int32 // of each column of L
	index           []int32
	value, pivot    []float64
	dense           []float64 // scratch, zero between rows
	work            float64
}

func (f *ldl) Work() float64 { return f.work }

// analyse orders m and counts the entries of its factor.
func analyse(m *Sparse) (*ldl, error) {
	n := m.Rows
	order, err := fillReducingOrder(m)
	if err != nil {
		return nil, err
	}
	f := &ldl{order: order, position: make([]int32, n), parent: make([]int32, n), start: make([]int32, n+1)}
	for k, i := range order {
		f.position[i] = int32(k)
	}
	seen, fill := make([]int32, n), 0
	for k := range int32(n) {
		f.parent[k], seen[k] = -1, k
		index, _ := m.Row(int(order[k]))
		for _, column := range index {
			for j := f.position[column]; j < k && seen[j] != k; j = f.parent[j] {
				if f.parent[j] < 0 {
					f.parent[j] = k
				}
				seen[j] = k
				f.start[j+1]++
				fill++
			}
		}
		if fill > maxFactorFill {
			return nil, ErrTooLarge
		}
	}
	for j := range n {
		count := float64(f.start[j+1])
		f.work += count*count/2 + 30*count + 150 // the constants stand for ordering and memory traffic
		f.start[j+1] += f.start[j]
	}
	if f.work > maxSparseWork {
		return nil, ErrTooLarge
	}
	return f, nil
}

func (f *ldl) factorise(m *Sparse, minPivot float64) error {
	n := m.Rows
	f.index, f.value = make([]int32, f.start[n]), make([]float64, f.start[n])
	f.pivot, f.dense = make([]float64, n), make([]float64, n)
	end := append([]int32(nil), f.start[:n]...)
	seen := make([]int32, n)
	stack := make([]int32, n)
	for k := range int32(n) {
		top := f.scatterRow(m, k, seen, stack)
		diagonal := f.dense[k]
		pivot, dense := diagonal, f.dense
		dense[k] = 0
		for _, j := range stack[top:] {
			y := dense[j]
			dense[j] = 0
			index := f.index[f.start[j]:end[j]]
			value := f.value[f.start[j]:][:len(index)]
			for p, i := range index {
				dense[i] -= value[p] * y
			}
			l := y / f.pivot[j]
			pivot -= l * y
			f.index[end[j]], f.value[end[j]] = k, l
			end[j]++
		}
		if !(pivot > 0 && pivot > minPivot*diagonal) {
			return ErrNotDefinite
		}
		f.pivot[k] = pivot
	}
	f.parent, f.position = nil, nil
	return nil
}

// scatterRow puts row k of PMPᵀ into f.dense, and the columns of row k of L
// into stack[top:], each before its ancestors in the elimination tree.
func (f *ldl) scatterRow(m *Sparse, k int32, seen, stack []int32) (top int) {
	top, seen[k] = len(stack), k
	index, value := m.Row(int(f.order[k]))
	for p, column := range index {
		j := f.position[column]
		if j > k {
			continue
		}
		f.dense[j] = value[p]
		path := 0
		for ; seen[j] != k; j = f.parent[j] {
			stack[path], seen[j] = j, k
			path++
		}
		top -= path
		copy(stack[top:], stack[:path])
	}
	return top
}

func (f *ldl) Solve(x []float64) {
	y := f.dense
	for k, i := range f.order {
		y[k] = x[i]
	}
	for j, v := range y {
		for p := f.start[j]; p < f.start[j+1]; p++ {
			y[f.index[p]] -= f.value[p] * v
		}
	}
	for j := len(y) - 1; j >= 0; j-- {
		v := y[j] / f.pivot[j]
		for p := f.start[j]; p < f.start[j+1]; p++ {
			v -= f.value[p] * y[f.index[p]]
		}
		y[j], x[f.order[j]] = v, v
	}
}
