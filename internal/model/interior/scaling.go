package interior

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// scaling relates a scaled program to the one before: x is column·x′, and y is row·y′/objective.
type scaling struct {
	row, column []float64
	objective   float64
}

func (s scaling) undo(x, y []float64) (_, _ []float64) {
	y = floats.MulTo(make([]float64, len(y)), y, s.row)
	floats.Scale(1/s.objective, y)
	return floats.MulTo(make([]float64, len(x)), x, s.column), y
}

const ruizPasses = 6

// equilibrate scales the program in place. From the variables' sizes it takes geometric
// passes, which narrow the range of A's entries, and then Ruiz's, which bring the largest near 1.
func (p *reduced) equilibrate(geometricPasses int) scaling {
	s := scaling{row: linalg.Fill(p.a.Rows, 1), column: slices.Clone(p.size), objective: 1}
	rows, columns := newRanges(p.a.Rows), newRanges(p.a.Cols)
	survey := func() {
		rows.reset()
		columns.reset()
		for i, scale := range s.row {
			index, value := p.a.Row(i)
			for k, j := range index {
				entry := math.Abs(value[k]) * scale * s.column[j]
				rows.include(i, entry)
				columns.include(int(j), entry)
			}
		}
	}
	geometricMean := func(least, most float64) float64 { return math.Sqrt(least * most) }
	survey()
	rows.divide(s.row, geometricMean)
	for range geometricPasses {
		survey()
		columns.divide(s.column, geometricMean)
		survey()
		rows.divide(s.row, geometricMean)
	}
	curvatures := linalg.Diagonal(p.q)
	roots := make([]float64, len(curvatures))
	for j, curvature := range curvatures {
		roots[j] = math.Sqrt(curvature)
	}
	rootOfLargest := func(_, most float64) float64 { return math.Sqrt(most) }
	for range ruizPasses {
		survey()
		// The roots of the curvatures are a row too, so that a variable that Q holds is not scaled up for its tiny coefficients.
		weighed := floats.MulTo(make([]float64, len(roots)), roots, s.column)
		largest := linalg.MaxAbs(weighed)
		for j, entry := range weighed {
			if entry > 0 {
				columns.include(j, entry/largest)
			}
		}
		rows.divide(s.row, rootOfLargest)
		columns.divide(s.column, rootOfLargest)
	}
	level := 0.0
	for j, curvature := range curvatures {
		level += (math.Abs(p.c[j]) + curvature*s.column[j]) * s.column[j] / float64(len(p.c))
	}
	if level > 0 {
		s.objective = 1 / level
	}
	p.apply(s)
	return s
}

func (p *reduced) apply(s scaling) {
	for i, scale := range s.row {
		index, value := p.a.Row(i)
		for k, j := range index {
			value[k] *= scale * s.column[j]
		}
		p.rowLower[i] *= scale
		p.rowUpper[i] *= scale
	}
	for i, scale := range s.column {
		index, value := p.q.Row(i)
		for k, j := range index {
			value[k] *= s.objective * (scale * s.column[j])
		}
		p.c[i] *= s.objective * scale
		p.lower[i] /= scale
		p.upper[i] /= scale
	}
}

// ranges holds the least and the largest magnitude in each row, or in each column.
type ranges struct{ least, most []float64 }

func newRanges(n int) ranges { return ranges{make([]float64, n), make([]float64, n)} }

func (r ranges) reset() {
	for i := range r.least {
		r.least[i], r.most[i] = math.Inf(1), 0
	}
}

func (r ranges) include(i int, entry float64) {
	if entry < r.least[i] {
		r.least[i] = entry
	}
	if entry > r.most[i] {
		r.most[i] = entry
	}
}

// widestRange keeps an entry that is mere rounding in the file from deciding a geometric mean.
const widestRange = 1e-8

func (r ranges) divide(scales []float64, by func(least, most float64) float64) {
	for i, most := range r.most {
		if most > 0 {
			scales[i] /= by(max(r.least[i], widestRange*most), most)
		}
	}
}
