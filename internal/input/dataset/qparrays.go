package dataset

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// arrayInfinity is the size from which a bound in an array means "none". qpbenchmark's files have 1e20 less a right-hand side.
const arrayInfinity = 9e19

const qpLayouts = "a program is P, q and r with l ≤ Ax ≤ u, or with Gx ≤ h, Ax = b and lb ≤ x ≤ ub"

// qpArrays reads the parts of a program from named arrays, and keeps the first error.
type qpArrays struct {
	QP
	file namedArrays
	n    int
	err  error
}

func assembleQP(file namedArrays, names []string) (*QP, error) {
	p := &qpArrays{file: file}
	p.Format = "arrays"
	linear := p.array("q")
	if linear == nil {
		return nil, cmp.Or(p.err, fmt.Errorf("the file has no array q, only %.30q: %s", names[:min(len(names), 20)], qpLayouts))
	}
	rows, cols := linear.Dims()
	p.n = max(rows, cols)
	p.C = p.vector("q", p.n, "variables", 0)
	p.Constant = p.vector("r", 1, "constant", 0)[0]
	p.readQuadratic()
	p.Lower = p.vector("lb", p.n, "variables", math.Inf(-1))
	p.Upper = p.vector("ub", p.n, "variables", math.Inf(1))
	p.A = linalg.NewSparse(p.n)
	if p.array("l") != nil || p.array("u") != nil {
		p.readTwoSidedRows()
	} else {
		p.readRows("A", "b", "b")
	}
	p.readRows("G", "", "h")
	known := strings.Fields("P q r A l u b G h lb ub n m")
	if unknown := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(known, name) }); len(unknown) > 0 {
		p.note("the arrays %.30q are not used: %s", unknown[:min(len(unknown), 20)], qpLayouts)
	}
	p.checkBounds("variable", p.Lower, p.Upper)
	p.checkBounds("row", p.RowLower, p.RowUpper)
	if p.err != nil {
		return nil, p.err
	}
	return &p.QP, nil
}

func (p *qpArrays) fail(format string, args ...any) {
	p.err = cmp.Or(p.err, fmt.Errorf(format, args...))
}

func (p *qpArrays) array(name string) linalg.Matrix {
	m, err := p.file.lookUp(name)
	p.err = cmp.Or(p.err, err)
	return m
}

// vector reads size numbers, which are all absent if the array is. Only bounds, whose absent value is infinite, may be infinite.
func (p *qpArrays) vector(name string, size int, what string, absent float64) []float64 {
	m := p.array(name)
	if m == nil {
		return linalg.Fill(size, absent)
	}
	if rows, cols := m.Dims(); min(rows, cols) != 1 || rows*cols != size {
		p.fail("%s is %d × %d, but must be a vector for %d %s", name, rows, cols, size, what)
		return linalg.Fill(size, absent)
	}
	values := linalg.ToDense(m).Data
	for i, v := range values {
		if !(Source{Infinite: absent != 0}).admits(v) {
			p.fail("entry %d of %s is %v", i+1, name, v)
		}
		if absent != 0 && math.Abs(v) >= arrayInfinity {
			values[i] = math.Copysign(math.Inf(1), v)
		}
	}
	return values
}

// matrix reads a matrix that multiplies x, or nil. A vector as long as x is one row.
func (p *qpArrays) matrix(name string) linalg.Matrix {
	m := p.array(name)
	if m == nil {
		return nil
	}
	rows, cols := m.Dims()
	if cols == 1 && rows == p.n && p.n > 1 {
		m = linalg.Transpose(m)
	} else if cols != p.n {
		p.fail("%s is %d × %d, but q has %d entries", name, rows, cols, p.n)
		return nil
	}
	if _, err := finish(&Data{Matrix: m}, Source{}); err != nil {
		p.fail("%s: %w", name, err)
	}
	return m
}

func (p *qpArrays) readQuadratic() {
	m := p.matrix("P")
	if m != nil && linalg.Rows(m) != p.n {
		p.fail("P has %d rows, but q has %d entries", linalg.Rows(m), p.n)
		return
	}
	var sum, difference []linalg.Entry
	linalg.Each(m, func(i, j int, v float64) {
		entry := linalg.Entry{Row: int32(i), Col: int32(j), Value: v / 2}
		mirrored := linalg.Entry{Row: int32(j), Col: int32(i), Value: v / 2}
		sum = append(sum, entry, mirrored)
		mirrored.Value = -v / 2
		difference = append(difference, entry, mirrored)
	})
	p.Q = linalg.FromEntries(p.n, p.n, sum)
	// Some solvers take one triangle for the whole, and others take P as it is. Nothing says which was meant.
	diagonal := linalg.Diagonal(p.Q)
	linalg.Each(linalg.FromEntries(p.n, p.n, difference), func(i, j int, v float64) {
		if math.Abs(v) > 1e-9*math.Sqrt(math.Abs(diagonal[i]*diagonal[j])) {
			p.fail("P is not symmetric at row %d, column %d: it needs both triangles", i+1, j+1)
		}
	})
}

// readRows appends the rows of a matrix with their bounds. An empty name stands for no lower bounds.
func (p *qpArrays) readRows(name, lower, upper string) {
	m := p.matrix(name)
	hasBounds := p.array(lower) != nil || p.array(upper) != nil
	if (m != nil) != hasBounds {
		p.fail("%s and %s must come together: %s", name, upper, qpLayouts)
	}
	what := "rows of " + name
	p.RowLower = append(p.RowLower, p.vector(lower, linalg.Rows(m), what, math.Inf(-1))...)
	p.RowUpper = append(p.RowUpper, p.vector(upper, linalg.Rows(m), what, math.Inf(1))...)
	for i := range linalg.Rows(m) {
		p.A.AddRow(m, i, 1)
	}
}

// readTwoSidedRows takes the last n rows as the variables' bounds, if they are the identity.
func (p *qpArrays) readTwoSidedRows() {
	if p.array("b") != nil {
		p.fail("the file has b beside l or u: %s", qpLayouts)
	}
	p.readRows("A", "l", "u")
	rows := p.A.Rows - p.n
	if rows < 0 || !linalg.IsIdentity(p.A.Slice(rows, p.A.Rows)) {
		return
	}
	for j := range p.n {
		p.Lower[j] = max(p.Lower[j], p.RowLower[rows+j])
		p.Upper[j] = min(p.Upper[j], p.RowUpper[rows+j])
	}
	p.A, _ = p.A.Slice(0, rows).(*linalg.Sparse)
	p.RowLower, p.RowUpper = p.RowLower[:rows], p.RowUpper[:rows]
}

func (p *qpArrays) checkBounds(what string, lower, upper []float64) {
	for i := range lower {
		if isEmpty(lower[i], upper[i]) {
			p.fail("no value lies within the bounds [%g, %g] of %s %d", lower[i], upper[i], what, i+1)
		}
	}
}

func isEmpty(lower, upper float64) bool {
	return !(lower <= upper) || math.IsInf(lower, 1) || math.IsInf(upper, -1)
}
