package interior

import (
	"math"
	"slices"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// reduced is a program after presolve: min ½xᵀQx + cᵀx with rowLower ≤ Ax ≤ rowUpper and lower ≤ x ≤ upper.
type reduced struct {
	q, a               *linalg.Sparse
	c, size            []float64
	rowLower, rowUpper []float64
	lower, upper       []float64
}

// reduction turns rows of one entry into bounds, drops empty and free rows, and takes out the variables that
// those bounds or a forcing row fix. Such variables leave no interior, and make the multipliers grow without bound.
type reduction struct {
	*reduced
	original *Program
	// contradiction says that two bounds cross.
	contradiction bool

	columns                  linalg.Matrix
	columnLower, columnUpper []float64
	fixed, dropped           []bool
	live                     []int32   // each row's entries on variables that are not fixed
	shift, shiftTerms        []float64 // what the fixed variables add to each row, and its magnitude
	pending                  []int32
	steps                    []step
	keptRows, keptColumns    []int32
}

// step is a row that was dropped, and whose multiplier must be found again.
type step struct {
	row int32
	// bounded lists the variables that the row bounded: one, or all that it forced.
	bounded []boundFromRow
	// side is the sign that a forcing row's multiplier has, and 0 for a row of one entry.
	side float64
}

type boundFromRow struct {
	column       int32
	coefficient  float64
	lower, upper float64 // infinite where the row did not tighten the bound
}

// nearly is the share of their size within which two bounds are the same, and clearly that by which they surely are not.
const (
	nearly  = 1e-14
	clearly = 1e-9
)

func presolve(p *Program) *reduction {
	rows, cols := p.A.Dims()
	r := &reduction{
		original:    p,
		columns:     linalg.Transpose(p.A),
		columnLower: linalg.Fill(cols, math.Inf(-1)),
		columnUpper: linalg.Fill(cols, math.Inf(1)),
		fixed:       make([]bool, cols),
		dropped:     make([]bool, rows),
		live:        make([]int32, rows),
		shift:       make([]float64, rows),
		shiftTerms:  make([]float64, rows),
	}
	for i := range int32(rows) {
		r.live[i] = p.A.Ptr[i+1] - p.A.Ptr[i]
		r.dropped[i] = math.IsInf(p.Lower[i], -1) && math.IsInf(p.Upper[i], 1)
		if r.live[i] <= 1 {
			r.pending = append(r.pending, i)
		}
	}
	r.dropShortRows()
	const mostPasses = 10
	for pass, before := 0, -1; pass < mostPasses && len(r.steps) > before; pass++ {
		before = len(r.steps)
		for i := range int32(rows) {
			if !r.dropped[i] {
				r.dropIfForcing(i)
				r.dropShortRows()
			}
		}
	}
	r.collect()
	return r
}

func (r *reduction) dropShortRows() {
	for ; len(r.pending) > 0; r.pending = r.pending[1:] {
		i := r.pending[0]
		if r.dropped[i] {
			continue
		}
		r.dropped[i] = true
		lower, upper := r.rowBounds(i)
		index, value := r.original.A.Row(int(i))
		if k := slices.IndexFunc(index, func(j int32) bool { return !r.fixed[j] }); k >= 0 {
			r.tighten(i, index[k], value[k], lower/value[k], upper/value[k])
		} else if max(lower, -upper) > clearly*r.shiftTerms[i] {
			r.contradiction = true
		}
	}
}

// rowBounds returns the bounds on what is left of a row. One that cancels against the fixed variables is 0.
func (r *reduction) rowBounds(i int32) (lower, upper float64) {
	shifted := func(bound float64) float64 {
		if math.Abs(bound-r.shift[i]) <= nearly*r.shiftTerms[i] {
			return 0
		}
		return bound - r.shift[i]
	}
	return shifted(r.original.Lower[i]), shifted(r.original.Upper[i])
}

func (r *reduction) tighten(i, j int32, coefficient, lower, upper float64) {
	if coefficient < 0 {
		lower, upper = upper, lower
	}
	made := boundFromRow{j, coefficient, math.Inf(-1), math.Inf(1)}
	if lower > r.columnLower[j] {
		made.lower, r.columnLower[j] = lower, lower
	}
	if upper < r.columnUpper[j] {
		made.upper, r.columnUpper[j] = upper, upper
	}
	r.steps = append(r.steps, step{row: i, bounded: []boundFromRow{made}})
	width := r.columnUpper[j] - r.columnLower[j]
	size := math.Abs(r.columnLower[j]) + r.shiftTerms[i]/math.Abs(coefficient)
	if math.IsInf(width, 1) || width > nearly*size {
		return
	}
	r.contradiction = r.contradiction || width < -clearly*size
	r.fix(j, max(min(0, r.columnLower[j]), r.columnUpper[j]))
}

func (r *reduction) fix(j int32, value float64) {
	r.fixed[j] = true
	r.columnLower[j], r.columnUpper[j] = value, value
	rows, coefficients := r.columns.Row(int(j))
	for k, i := range rows {
		r.shift[i] += coefficients[k] * value
		r.shiftTerms[i] += math.Abs(coefficients[k] * value)
		r.live[i]--
		if r.live[i] <= 1 {
			r.pending = append(r.pending, i)
		}
	}
}

// dropIfForcing fixes the variables of a row that can be met only with each of them at a bound.
func (r *reduction) dropIfForcing(i int32) {
	lower, upper := r.rowBounds(i)
	index, value := r.original.A.Row(int(i))
	for _, limit := range [2]struct{ side, bound float64 }{{1, upper}, {-1, lower}} {
		// best is the value of a variable that keeps the row furthest from this bound.
		best := func(k int) float64 {
			if limit.side*value[k] > 0 {
				return r.columnLower[index[k]]
			}
			return r.columnUpper[index[k]]
		}
		activity, terms := -limit.bound, math.Abs(limit.bound)
		for k := 0; k < len(index) && !math.IsInf(terms, 1); k++ {
			if !r.fixed[index[k]] {
				activity += value[k] * best(k)
				terms += math.Abs(value[k] * best(k))
			}
		}
		if math.IsInf(terms, 1) || math.Abs(activity) > nearly*terms {
			continue
		}
		forcing := step{row: i, side: limit.side}
		for k, j := range index {
			if !r.fixed[j] {
				forcing.bounded = append(forcing.bounded, boundFromRow{column: j, coefficient: value[k]})
				r.fix(j, best(k))
			}
		}
		r.dropped[i] = true
		r.steps = append(r.steps, forcing)
		return
	}
}

// collect builds the reduced program.
func (r *reduction) collect() {
	p, out := r.original, &reduced{}
	renumbered := make([]int32, len(r.fixed))
	for j, fixed := range r.fixed {
		renumbered[j] = int32(len(r.keptColumns))
		if !fixed {
			r.keptColumns = append(r.keptColumns, int32(j))
			out.lower = append(out.lower, r.columnLower[j])
			out.upper = append(out.upper, r.columnUpper[j])
			out.size = append(out.size, p.Size[j])
		}
	}
	// addRow copies a row's entries on the variables that are left, and returns what the others add to it.
	addRow := func(to, from *linalg.Sparse, i int32) (constant float64) {
		index, value := from.Row(int(i))
		for k, j := range index {
			if r.fixed[j] {
				constant += value[k] * r.columnLower[j]
			} else {
				to.Add(int(renumbered[j]), value[k])
			}
		}
		to.EndRow()
		return constant
	}
	n := len(r.keptColumns)
	out.q = linalg.NewSparse(n)
	for _, j := range r.keptColumns {
		out.c = append(out.c, p.C[j])
		if p.Q == nil {
			out.q.EndRow()
		} else {
			out.c[len(out.c)-1] += addRow(out.q, p.Q, j)
		}
	}
	out.a = linalg.NewSparse(n).Reserve(len(r.dropped), p.A.Stored())
	for i := range int32(len(r.dropped)) {
		if !r.dropped[i] {
			addRow(out.a, p.A, i)
			lower, upper := r.rowBounds(i)
			r.keptRows = append(r.keptRows, i)
			out.rowLower = append(out.rowLower, lower)
			out.rowUpper = append(out.rowUpper, upper)
		}
	}
	r.reduced = out
}
