package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// Rows that are no constraints.
const (
	objectiveRow = -1
	freeRow      = -2
)

// mpsInfinity is the size from which a bound means "none".
const mpsInfinity = 1e20

var errInteger = errors.New("integer variables are not supported")

type place [2]int32

// program collects the sections of an MPS file.
type program struct {
	QP
	objective     string
	rows, columns map[string]int32
	kinds         []byte // E, L or G
	quadratic     map[place]float64
	linear        []linalg.Entry // with those of the objective
	// lastColumn is, for the objective and then each row, the last column that had an entry in it, plus one.
	lastColumn []int32
	// seen holds the places of linear once a column has come back after another, which makes lastColumn useless.
	seen               map[place]bool
	rightSides, widths map[int32]float64
	lowerGiven         map[int32]bool
	sets               map[string]string // the first set that each section named
}

func newProgram() *program {
	return &program{
		rows: map[string]int32{}, columns: map[string]int32{}, lastColumn: []int32{0}, quadratic: map[place]float64{},
		rightSides: map[int32]float64{}, widths: map[int32]float64{}, lowerGiven: map[int32]bool{}, sets: map[string]string{},
	}
}

func (p *program) warn(message string) {
	if !slices.Contains(p.Warnings, message) {
		p.Warnings = append(p.Warnings, message)
	}
}

// open handles what follows a section's name on its own line.
func (p *program) open(section string, rest []string) error {
	switch {
	case len(rest) > 0 && strings.HasPrefix(section, "OBJ"):
		return mpsSections[section](p, rest)
	case len(rest) > 0 && section == "QSECTION" && rest[0] != p.objective:
		return errors.New("quadratic constraints (QSECTION of a row) are not supported")
	}
	return nil
}

func (p *program) sense(fields []string) error {
	word := strings.ToUpper(fields[0])
	p.Maximise = strings.HasPrefix(word, "MAX")
	if !p.Maximise && !strings.HasPrefix(word, "MIN") {
		return fmt.Errorf("OBJSENSE must be MIN or MAX, not %.40q", fields[0])
	}
	return nil
}

func (p *program) objectiveName(fields []string) error {
	if len(p.rows) > 0 {
		return errors.New("OBJNAME must come before ROWS")
	}
	p.objective = fields[0]
	return nil
}

func (p *program) row(fields []string) error {
	kind := strings.ToUpper(fields[0])
	if len(fields) != 2 || len(kind) != 1 || !strings.ContainsAny(kind, "NELG") {
		return errors.New("a row needs a kind (N, E, L or G) and a name")
	}
	name := fields[1]
	if _, ok := p.rows[name]; ok {
		return fmt.Errorf("the row %.40q is declared twice", name)
	}
	switch {
	case kind != "N":
		p.lastColumn = append(p.lastColumn, 0)
		p.rows[name] = int32(len(p.kinds))
		p.kinds = append(p.kinds, kind[0])
	case p.objective == "" || p.objective == name:
		p.rows[name], p.objective = objectiveRow, name
	default:
		p.rows[name] = freeRow
	}
	return nil
}

// pairs visits the one or two NAME VALUE pairs of a line.
func pairs(fields []string, names map[string]int32, what string, src Source, visit func(int32, float64) (fresh bool)) error {
	if len(fields) != 2 && len(fields) != 4 {
		return fmt.Errorf("the line needs one or two pairs of a %s and a value", what)
	}
	for ; len(fields) > 0; fields = fields[2:] {
		i, ok := names[fields[0]]
		if !ok {
			return fmt.Errorf("the %s %.40q is not declared", what, fields[0])
		}
		v, err := src.number(fields[1])
		if err != nil {
			return err
		}
		if i != freeRow && !visit(i, v) {
			return fmt.Errorf("the entry for %s %.40q is given twice", what, fields[0])
		}
	}
	return nil
}

// set stores a value and reports whether its key was new.
func set[K comparable](m map[K]float64, key K, v float64) bool {
	_, had := m[key]
	m[key] = v
	return !had
}

func (p *program) column(fields []string) error {
	if len(fields) > 1 && strings.EqualFold(fields[1], "'MARKER'") {
		return errInteger
	}
	j, ok := p.columns[fields[0]]
	if !ok {
		j = int32(len(p.columns))
		p.columns[fields[0]] = j
		p.Lower = append(p.Lower, 0)
		p.Upper = append(p.Upper, math.Inf(1))
	}
	return pairs(fields[1:], p.rows, "row", Source{}, func(i int32, v float64) bool { return p.addEntry(i, j, v) })
}

// addEntry reports whether the entry's place was new.
func (p *program) addEntry(i, j int32, v float64) (fresh bool) {
	if p.seen == nil && int(j) != len(p.columns)-1 {
		p.seen = map[place]bool{}
		for _, e := range p.linear {
			p.seen[place{e.Row, e.Col}] = true
		}
	}
	p.linear = append(p.linear, linalg.Entry{Row: i, Col: j, Value: v})
	if p.seen != nil {
		fresh = !p.seen[place{i, j}]
		p.seen[place{i, j}] = true
		return fresh
	}
	fresh = p.lastColumn[i+1] != j+1
	p.lastColumn[i+1] = j + 1
	return fresh
}

// inFirstSet reports whether a line belongs to its section's first set, the one that counts.
func (p *program) inFirstSet(section, name string) bool {
	if _, ok := p.sets[section]; !ok {
		p.sets[section] = name
	}
	if name != "" && p.sets[section] != name {
		p.warn(fmt.Sprintf("%s has several sets; only the first, %.40q, is used", section, p.sets[section]))
		return false
	}
	return true
}

func (p *program) rowValues(section string, into map[int32]float64, fields []string) error {
	name := ""
	if len(fields)%2 == 1 {
		name, fields = fields[0], fields[1:]
	}
	counts := p.inFirstSet(section, name)
	return pairs(fields, p.rows, "row", Source{Infinite: true}, func(i int32, v float64) bool { return !counts || set(into, i, v) })
}

func (p *program) rhs(fields []string) error    { return p.rowValues("RHS", p.rightSides, fields) }
func (p *program) ranges(fields []string) error { return p.rowValues("RANGES", p.widths, fields) }

func (p *program) bound(fields []string) error {
	kind, fields := strings.ToUpper(fields[0]), fields[1:]
	switch kind {
	case "BV", "LI", "UI", "SC", "SI":
		return fmt.Errorf("%w (bound type %s)", errInteger, kind)
	case "FR", "MI", "PL":
		if len(fields) < 3 { // some writers add a value that means nothing
			fields = append(fields, "0")
		}
	case "LO", "UP", "FX":
	default:
		return fmt.Errorf("%.10q is no type of bound", kind)
	}
	name := ""
	if len(fields) == 3 {
		name, fields = fields[0], fields[1:]
	}
	if len(fields) != 2 {
		return errors.New("a bound needs a type, a set's name, a column and a value")
	}
	return pairs(fields, p.columns, "column", Source{Infinite: true}, func(j int32, v float64) bool {
		if p.inFirstSet("BOUNDS", name) {
			p.setBound(kind, j, unbounded(v))
		}
		return true
	})
}

func (p *program) setBound(kind string, j int32, v float64) {
	lower, upper := &p.Lower[j], &p.Upper[j]
	switch kind {
	case "LO":
		*lower = v
	case "UP":
		*upper = v
	case "FX":
		*lower, *upper = v, v
	case "FR":
		*lower, *upper = math.Inf(-1), math.Inf(1)
	case "MI":
		*lower = math.Inf(-1)
	case "PL":
		*upper = math.Inf(1)
	}
	p.lowerGiven[j] = p.lowerGiven[j] || kind != "UP" && kind != "PL"
}

func unbounded(v float64) float64 {
	if math.Abs(v) >= mpsInfinity {
		return math.Copysign(math.Inf(1), v)
	}
	return v
}

func (p *program) triangle(fields []string) error { return p.quadraticEntry(fields, true) }
func (p *program) square(fields []string) error   { return p.quadraticEntry(fields, false) }

func (p *program) quadraticEntry(fields []string, mirror bool) error {
	i, ok := p.columns[fields[0]]
	if !ok {
		return fmt.Errorf("the column %.40q is not declared", fields[0])
	}
	return pairs(fields[1:], p.columns, "column", Source{}, func(j int32, v float64) bool {
		return set(p.quadratic, place{i, j}, v) && (!mirror || i == j || set(p.quadratic, place{j, i}, v))
	})
}

func (p *program) finish() (*QP, error) {
	n := len(p.columns)
	if n == 0 {
		return nil, errors.New("the program has no columns")
	}
	if i, ok := p.rows[p.objective]; p.objective != "" && (!ok || i != objectiveRow) {
		return nil, fmt.Errorf("OBJNAME names %.40q, which is no row of kind N", p.objective)
	}
	p.C, p.Constant = make([]float64, n), 0-p.rightSides[objectiveRow]
	var q []linalg.Entry
	a := p.linear[:0]
	for _, e := range p.linear {
		if e.Row == objectiveRow {
			p.C[e.Col] = e.Value
		} else {
			a = append(a, e)
		}
	}
	for at, v := range p.quadratic {
		if image := p.quadratic[place{at[1], at[0]}]; math.Abs(image-v) > 1e-9*math.Abs(v) {
			return nil, errors.New("QMATRIX is not symmetric: it needs both triangles (QUADOBJ takes one)")
		}
		q = append(q, linalg.Entry{Row: at[0], Col: at[1], Value: v / 2}, linalg.Entry{Row: at[1], Col: at[0], Value: v / 2})
	}
	p.A, p.Q = linalg.FromEntries(len(p.kinds), n, a), linalg.FromEntries(n, n, q)
	for i := range int32(len(p.kinds)) {
		lower, upper := p.rowBounds(i)
		p.RowLower = append(p.RowLower, lower)
		p.RowUpper = append(p.RowUpper, upper)
	}
	for j := range int32(n) {
		if p.Upper[j] < 0 && !p.lowerGiven[j] {
			p.Lower[j] = math.Inf(-1)
			p.warn("a column has a negative upper bound and no lower one; its lower bound is taken as −∞, not 0")
		}
	}
	return &p.QP, cmp.Or(checkBounds("column", p.columns, p.Lower, p.Upper), checkBounds("row", p.rows, p.RowLower, p.RowUpper))
}

func (p *program) rowBounds(i int32) (lower, upper float64) {
	b := unbounded(p.rightSides[i])
	width, ranged := p.widths[i]
	kind, reach := p.kinds[i], math.Abs(unbounded(width))
	switch {
	case !ranged && kind == 'L':
		return math.Inf(-1), b
	case !ranged && kind == 'G':
		return b, math.Inf(1)
	case kind == 'L' || kind == 'E' && width < 0:
		return b - reach, b
	}
	return b, b + reach
}

// checkBounds names the first row or column whose bounds leave no value.
func checkBounds(what string, names map[string]int32, lower, upper []float64) error {
	for i := range lower {
		if !isEmpty(lower[i], upper[i]) {
			continue
		}
		for name, index := range names {
			if int(index) == i {
				return fmt.Errorf("no value lies within the bounds [%g, %g] of %s %.40q", lower[i], upper[i], what, name)
			}
		}
	}
	return nil
}
