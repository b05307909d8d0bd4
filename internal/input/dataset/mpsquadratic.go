package dataset

import (
	"errors"
	"fmt"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// quadraticEntry is a line of QUADOBJ, QSECTION or QMATRIX.
type quadraticEntry struct {
	value float64
	line  int
	// mirrored says that its section stands for one triangle.
	mirrored bool
}

func (p *program) triangle(fields []string) error { return p.addQuadratic(fields, true) }
func (p *program) square(fields []string) error   { return p.addQuadratic(fields, false) }

func (p *program) addQuadratic(fields []string, mirrored bool) error {
	i, ok := p.columns[fields[0]]
	if !ok {
		return fmt.Errorf("the column %.40q is not declared", fields[0])
	}
	return pairs(fields[1:], p.columns, "column", Source{}, func(j int32, v float64) bool {
		_, had := p.quadratic[place{i, j}]
		p.quadratic[place{i, j}] = quadraticEntry{v, p.line, mirrored}
		p.quadraticOrder = append(p.quadraticOrder, place{i, j})
		return !had
	})
}

// hessian returns Q. Where a section for one triangle has both, each entry counts once.
func (p *program) hessian() (*linalg.Sparse, error) {
	var entries []linalg.Entry
	var alone, paired int // a line with an entry off the diagonal of each kind, in a section for one triangle
	for _, at := range p.quadraticOrder {
		own := p.quadratic[at]
		image, hasImage := p.quadratic[place{at[1], at[0]}]
		share := 0.5 // of the value, for each of the two places
		switch {
		case at[0] == at[1]:
		case own.mirrored && !hasImage:
			alone, share = own.line, 1
		case !agree(own.value, image.value) && own.mirrored:
			return nil, errorAt(max(own.line, image.line), "the entry is given for both triangles, as %g and as %g", own.value, image.value)
		case !agree(own.value, image.value):
			return nil, &Error{Line: own.line, Cause: errors.New("QMATRIX is not symmetric: it needs both triangles (QUADOBJ takes one)")}
		case own.mirrored:
			paired = max(own.line, image.line)
		}
		entries = append(entries, linalg.Entry{Row: at[0], Col: at[1], Value: share * own.value}, linalg.Entry{Row: at[1], Col: at[0], Value: share * own.value})
	}
	if paired > 0 && alone > 0 {
		return nil, errorAt(paired, "the entry is given for both triangles, but that on line %d for only one", alone)
	} else if paired > 0 {
		p.note("the quadratic objective has both triangles, where one is expected; each entry counts once, though Clp would add the two")
	}
	return linalg.FromEntries(len(p.columns), len(p.columns), entries), nil
}
