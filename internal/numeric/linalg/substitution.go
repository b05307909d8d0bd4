package linalg

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
)

// substitution solves with an LDL that is to be used many times. Its light columns, those in small supernodes with
// none but such below them in the tree, are laid out again as sweeps in the matrix's own numbering.
type substitution struct {
	*LDL
	down, up             kernel.Sweep
	downPlaces, upPlaces []int32 // where in LDL.value each of the sweeps' entries lies
	heavy                []int32 // the other supernodes
	inversePivot         []float64
}

// sweptBelow is the size from which a supernode is quicker on the dense kernels than in a sweep.
const sweptBelow = 512

// factorEntry is an entry of L, in the order of elimination.
type factorEntry struct{ row, column, place int32 }

func newSubstitution(f *LDL) *substitution {
	s := &substitution{LDL: f, inversePivot: make([]float64, len(f.order))}
	isHeavy := make([]bool, len(f.first)-1)
	var entries []factorEntry
	for node := range int32(len(isHeavy)) {
		n := f.supernode(node)
		if isHeavy[node] || n.Rows >= 4 && len(n.Data) >= sweptBelow {
			s.heavy = append(s.heavy, node)
			if len(n.below) > 0 {
				isHeavy[f.owner[n.below[0]]] = true
			}
			continue
		}
		for i := range int32(n.Rows) {
			start := f.valueStart[node] + i*int32(n.Cols)
			for j := i + 1; j < int32(n.Rows); j++ {
				entries = append(entries, factorEntry{n.first + j, n.first + i, start + j})
			}
			for p, row := range n.below {
				entries = append(entries, factorEntry{row, n.first + i, start + int32(n.Rows+p)})
			}
		}
	}
	s.downPlaces = s.layOut(&s.down, entries, false)
	s.upPlaces = s.layOut(&s.up, entries, true)
	return s
}

// layOut fills a sweep with the rows of L, or of Lᵀ. A row's level is the length of the longest chain of rows that it waits for.
// Those of one level are independent, and are sorted by length.
func (s *substitution) layOut(sweep *kernel.Sweep, entries []factorEntry, transposed bool) (places []int32) {
	n := len(s.order)
	ends := func(e factorEntry) (target, source int32) {
		if transposed {
			return e.column, e.row
		}
		return e.row, e.column
	}
	starts := make([]int32, n+2)
	for _, e := range entries {
		target, _ := ends(e)
		starts[target+2]++
	}
	for i := range n {
		starts[i+2] += starts[i+1]
	}
	sources, placeOf := make([]int32, len(entries)), make([]int32, len(entries))
	for _, e := range entries {
		target, source := ends(e)
		sources[starts[target+1]], placeOf[starts[target+1]] = source, e.place
		starts[target+1]++
	}

	rows, level := Count(n), make([]int32, n)
	if transposed {
		slices.Reverse(rows)
	}
	for _, i := range rows {
		for k := starts[i]; k < starts[i+1]; k++ {
			level[i] = max(level[i], level[sources[k]]+1)
			sources[k] = s.order[sources[k]]
		}
	}
	slices.SortStableFunc(rows, func(i, j int32) int {
		return cmp.Or(cmp.Compare(level[i], level[j]), cmp.Compare(starts[i+1]-starts[i], starts[j+1]-starts[j]))
	})
	zeros := make([]float64, n)
	for _, i := range rows {
		sweep.Add(s.order[i], sources[starts[i]:starts[i+1]], zeros)
		places = append(places, placeOf[starts[i]:starts[i+1]]...)
	}
	return places
}

// renew copies the values of a new factorisation.
func (s *substitution) renew() {
	for k, place := range s.downPlaces {
		s.down.Value[k] = s.value[place]
	}
	for k, place := range s.upPlaces {
		s.up.Value[k] = s.value[place]
	}
	for k, i := range s.order {
		s.inversePivot[i] = 1 / s.pivot[k]
	}
}

// Solve implements Factor.
func (s *substitution) Solve(x []float64) {
	s.down.Subtract(x, x)
	y := s.permuted
	for _, node := range s.heavy {
		for k := s.first[node]; k < s.first[node+1]; k++ {
			y[k] = x[s.order[k]]
		}
	}
	for _, node := range s.heavy {
		s.forwardNode(y, node)
	}
	floats.Mul(x, s.inversePivot)
	for _, node := range slices.Backward(s.heavy) {
		for k := s.first[node]; k < s.first[node+1]; k++ {
			y[k] /= s.pivot[k]
		}
		s.backwardNode(y, node)
		for k := s.first[node]; k < s.first[node+1]; k++ {
			x[s.order[k]] = y[k]
		}
	}
	s.up.Subtract(x, x)
}
