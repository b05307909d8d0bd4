package dataset

import (
	"math"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// mirrorPairs follows the entries of a matrix that is said to be symmetric or skew, and should have only one triangle.
type mirrorPairs struct {
	above, below bool
	lines        []int32 // of each entry
}

func (m *mirrorPairs) add(e linalg.Entry, line int) {
	m.above = m.above || e.Row < e.Col
	m.below = m.below || e.Row > e.Col
	m.lines = append(m.lines, int32(line))
}

// complete adds each entry's image, times sign, unless the file has that too.
func (m *mirrorPairs) complete(entries []linalg.Entry, sign float64, r *Reading) ([]linalg.Entry, error) {
	given := map[place]float64{}
	if m.above && m.below {
		for _, e := range entries {
			given[place{e.Row, e.Col}] += e.Value
		}
	}
	both := false
	for k, e := range entries {
		image, isGiven := given[place{e.Col, e.Row}]
		switch own := given[place{e.Row, e.Col}]; {
		case e.Row == e.Col:
		case !isGiven:
			entries = append(entries, linalg.Entry{Row: e.Col, Col: e.Row, Value: sign * e.Value})
		case !agree(own, sign*image):
			return nil, errorAt(int(m.lines[k]), "entry (%d, %d) is %g and its mirror image %g, against the header's symmetry", e.Row+1, e.Col+1, own, image)
		default:
			both = true
		}
	}
	if both {
		r.note("the header says that one triangle is stored, but both are; each entry counts once")
	} else {
		r.decide("each entry off the diagonal stands for its mirror image too")
	}
	return entries, nil
}

// agree allows for a writer's rounding.
func agree(a, b float64) bool { return math.Abs(a-b) <= 1e-9*math.Abs(a) }
