package dataset

import (
	"fmt"
	"slices"

	"github.com/pdbench/pdbench/internal/system/machine"
)

// What an entry takes while its matrix is being made, with the copies that are alive at once.
const (
	bytesPerDenseEntry  = 20
	bytesPerSparseEntry = 64
)

// checkRoom refuses what would not fit in memory, before it is allocated.
func checkRoom(bytes float64) error {
	if have := float64(machine.Memory()); bytes > have {
		return fmt.Errorf("reading it would pass the limit of %s of memory (PDBENCH_MEMORY overrides that)", machine.FormatSize(have))
	}
	return nil
}

func checkSparseRoom(rows, cols, entries int) error {
	return checkRoom(bytesPerDenseEntry*float64(rows+cols) + bytesPerSparseEntry*float64(entries))
}

// gauge follows data that grow as they are read.
type gauge struct{ used, checked float64 }

// add looks at the system only each time that the data have grown by a sixteenth.
func (g *gauge) add(bytes int) error {
	g.used += float64(bytes)
	if g.used < g.checked {
		return nil
	}
	g.checked = g.used*17/16 + 1<<16
	return checkRoom(g.used)
}

// pile gathers values in pieces, since a slice that grows leaves several times its size behind.
type pile[T any] struct {
	full [][]T
	last []T
}

func (p *pile[T]) add(v T) {
	const piece = 1 << 16
	if len(p.last) == piece {
		p.full = append(p.full, p.last)
		p.last = make([]T, 0, piece)
	}
	p.last = append(p.last, v)
}

func (p *pile[T]) all() []T { return slices.Concat(append(p.full, p.last)...) }
