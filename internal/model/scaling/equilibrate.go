package scaling

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

const (
	meanPasses = 4
	ruizPasses = 10
	// Ruiz's passes end early once every size is this close to 1.
	settled = 0.02
)

// A measure gives a row or a column its size, from the magnitudes of its entries.
type measure int

const (
	largest   measure = iota // Ruiz's
	sum                      // Pock and Chambolle's
	euclidean                // the root of the sum of squares
	rootMean                 // the squared mean of the roots, which a few huge or tiny entries hardly move
)

// equilibration finds S and E.
type equilibration struct {
	form problem.Form
	// r and h are the form's, or nil if they tie no entries together.
	r, h *prox.Func
	// curvatures is the Hessian's diagonal. It stands for the whole, since no entry exceeds the largest on the diagonal.
	curvatures    []float64
	rows, columns []float64
	work          float64
}

func equilibrate(f problem.Form, kind string) *equilibration {
	l := f.Losses[0]
	e := &equilibration{form: f, r: ifTying(f.R()), h: ifTying(f.H()), curvatures: l.Curvatures(f.N), rows: linalg.Fill(f.Dual, 1), columns: linalg.Fill(f.N, 1)}
	if l.Quadratic == nil {
		e.work += float64(l.A.Stored())
	}
	if kind == Auto && !f.IsProgram() && usable(floats.Max(e.curvatures)) {
		e.followCurvature()
		return e
	}
	if kind == Auto {
		for range meanPasses {
			e.divide(e.sizes(rootMean))
		}
	}
	floats.Scale(1/e.typicalCurvature(), e.curvatures) // the objective's units have no say
	for range ruizPasses {
		if e.divide(e.sizes(largest)) < settled {
			break
		}
	}
	if kind != Ruiz {
		e.divide(e.sizes(sum))
	}
	return e
}

// typicalCurvature is the geometric mean over the scaled variables that have any, or 1.
func (e *equilibration) typicalCurvature() float64 {
	scaled := make([]float64, len(e.curvatures))
	for j, c := range e.curvatures {
		scaled[j] = c * e.columns[j] * e.columns[j]
	}
	return linalg.Typical(scaled)
}

// followCurvature gives every variable the same curvature, and then every row the length 1.
func (e *equilibration) followCurvature() {
	typical := e.typicalCurvature()
	e.pool(make([]float64, e.form.Dual), e.curvatures)
	for j, c := range e.curvatures {
		if usable(c) {
			e.columns[j] = math.Sqrt(typical / c)
		}
	}
	lengths, _ := e.sizes(euclidean)
	for i, length := range lengths {
		if usable(length) {
			e.rows[i] = 1 / length
		}
	}
}

// sizes measures the scaled rows and columns. Under the first two measures a column has its curvature as one more entry.
func (e *equilibration) sizes(by measure) (rows, columns []float64) {
	f := e.form
	rowSizes, columnSizes := make([]size, f.Dual), make([]size, f.N)
	for i := range rowSizes {
		index, value := f.Row(i)
		for k, j := range index {
			if entry := math.Abs(value[k]) * e.rows[i] * e.columns[j]; entry > 0 {
				rowSizes[i].add(by, entry)
				columnSizes[j].add(by, entry)
			}
		}
		e.work += 2 * float64(len(index))
	}
	for j, s := range e.columns {
		if by == largest || by == sum {
			columnSizes[j].add(by, e.curvatures[j]*s*s)
		}
	}
	e.work += 3 * float64(f.Dual+f.N)
	rows, columns = finish(by, rowSizes), finish(by, columnSizes)
	e.pool(rows, columns)
	return rows, columns
}

// size gathers the entries of a row or a column.
type size struct{ total, count float64 }

func (s *size) add(by measure, entry float64) {
	s.count++
	switch by {
	case largest:
		s.total = max(s.total, entry)
	case sum:
		s.total += entry
	case euclidean:
		s.total += entry * entry
	case rootMean:
		s.total += math.Sqrt(entry)
	}
}

func finish(by measure, sizes []size) []float64 {
	values := make([]float64, len(sizes))
	for i, s := range sizes {
		switch {
		case by == euclidean:
			values[i] = math.Sqrt(s.total)
		case by == rootMean && s.count > 0:
			mean := s.total / s.count
			values[i] = mean * mean
		default:
			values[i] = s.total
		}
	}
	return values
}

func ifTying(r *prox.Penalty) *prox.Func {
	if r.Any(func(term *prox.Penalty) bool { return !prox.KindNamed(term.Kind).Separable() }) {
		return prox.Must(r)
	}
	return nil
}

// pool gives each group of the penalty its largest size. R takes the last entries of X, where a lifted y goes with its row.
func (e *equilibration) pool(rows, columns []float64) {
	f := e.form
	if e.h != nil {
		e.h.PoolLargest(rows[f.Equalities:])
	}
	if e.r != nil {
		lifted := rows[f.Equalities:][:f.Primal-f.N]
		sizes := slices.Concat(columns, lifted)
		e.r.PoolLargest(sizes[f.Primal-e.r.Size:])
		copy(columns, sizes)
		copy(lifted, sizes[f.N:])
	}
}

// divide divides each row and column by the root of its size, and returns how far from 1 the sizes were.
func (e *equilibration) divide(rows, columns []float64) (deviation float64) {
	for _, side := range [2]struct{ factors, sizes []float64 }{{e.rows, rows}, {e.columns, columns}} {
		for i, size := range side.sizes {
			if usable(size) {
				side.factors[i] /= math.Sqrt(size)
				deviation = max(deviation, math.Abs(size-1))
			}
		}
	}
	return deviation
}
