package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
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
	objective      string
	rows, columns  map[string]int32
	kinds          []byte // E, L or G
	quadratic      map[place]quadraticEntry
	quadraticOrder []place
	linear         []linalg.Entry // with those of the objective
	// lastColumn is, for the objective and then each row, the last column that had an entry in it, plus one.
	lastColumn []int32
	// seen holds the places of linear once a column has come back after another, which makes lastColumn useless.
	seen               map[place]bool
	rightSides, widths map[int32]float64
	lowerGiven         map[int32]bool
	sets               map[string]string // the first set that each section named

	line       int    // the one being read
	lastName   string // of a column
	inIntegers bool   // between the markers INTORG and INTEND
	cameBack   bool   // some column has, after another
	freeRows   int
	// What the file says beside its sections. A line of 0 means that it does not.
	statedSense, commentedSense senseAt
	mentionOfMax, trailingText  int
	byGLPK                      bool
}

// senseAt is a line that says whether to maximise.
type senseAt struct {
	line     int
	maximise bool
}

func newProgram() *program {
	return &program{
		rows: map[string]int32{}, columns: map[string]int32{}, lastColumn: []int32{0}, quadratic: map[place]quadraticEntry{},
		rightSides: map[int32]float64{}, widths: map[int32]float64{}, lowerGiven: map[int32]bool{}, sets: map[string]string{},
	}
}

// warn notes a message once.
func (p *program) warn(message string) {
	if !slices.Contains(p.Notes, message) {
		p.Notes = append(p.Notes, message)
	}
}

func (p *program) sense(fields []string) error {
	word := strings.ToUpper(fields[0])
	p.statedSense = senseAt{p.line, strings.HasPrefix(word, "MAX")}
	if !p.statedSense.maximise && !strings.HasPrefix(word, "MIN") {
		return fmt.Errorf("OBJSENSE must be MIN or MAX, not %.40q", fields[0])
	}
	return nil
}

// settleSense lets OBJSENSE win over a comment, in which PuLP states the sense.
func (p *program) settleSense() {
	stated, commented := p.statedSense, p.commentedSense
	switch {
	case stated.line > 0:
		p.Maximise = stated.maximise
		if commented.line > 0 && commented.maximise != stated.maximise {
			p.SenseNote = fmt.Sprintf("OBJSENSE on line %d and the comment on line %d give opposite senses; OBJSENSE counts", stated.line, commented.line)
		}
	case commented.maximise:
		p.Maximise = true
		p.SenseNote = fmt.Sprintf("the objective is maximised, as the comment on line %d says; many solvers would minimise it", commented.line)
	case commented.line == 0 && p.mentionOfMax > 0:
		p.SenseNote = fmt.Sprintf("the comment on line %d speaks of a maximum, but without OBJSENSE the objective is minimised; `sense: max` changes that", p.mentionOfMax)
	case commented.line == 0 && p.byGLPK:
		p.SenseNote = "GLPK does not write the objective's sense, so it is minimised; `sense: max` changes that"
	}
}

// constant is the objective's. Its right-hand side is minus that for every writer but GLPK.
func (p *program) constant() float64 {
	side := p.rightSides[objectiveRow]
	if side != 0 && p.byGLPK {
		p.note("the objective's right-hand side %g is added to it, as GLPK, which wrote the file, means it; other solvers subtract it", side)
		return side
	} else if side != 0 {
		p.decide("the objective's right-hand side %g is subtracted from it", side)
	}
	return 0 - side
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
	if kind == "N" && len(fields) == 6 {
		return errors.New("several objectives with priorities are not supported")
	}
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
		p.freeRows++
	}
	return nil
}

// lazyRow reads a constraint that a solver may add late. It is part of the program all the same. A third field says how late.
func (p *program) lazyRow(fields []string) error {
	if _, err := strconv.Atoi(fields[len(fields)-1]); err == nil && len(fields) == 3 {
		fields = fields[:2]
	}
	return p.row(fields)
}

// cut reads a row that only helps a search for integer points.
func (p *program) cut(fields []string) error {
	if _, twice := p.rows[fields[len(fields)-1]]; twice || len(fields) != 2 {
		return errors.New("a cut needs a kind and a name of its own")
	}
	p.rows[fields[1]] = freeRow
	p.warn("the user's cuts are not part of the program, and are left out")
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
		return p.marker(strings.ToUpper(strings.Trim(fields[len(fields)-1], "'")))
	} else if p.inIntegers {
		return fmt.Errorf("%w (the column %.40q)", errInteger, fields[0])
	}
	j, ok := p.columns[fields[0]]
	if ok && fields[0] != p.lastName && !p.cameBack {
		p.cameBack = true
		p.note("the column %.40q comes back on line %d after others; all its entries are read as one column", fields[0], p.line)
	}
	p.lastName = fields[0]
	if !ok {
		j = int32(len(p.columns))
		p.columns[fields[0]] = j
		p.Lower = append(p.Lower, 0)
		p.Upper = append(p.Upper, math.Inf(1))
	}
	return pairs(fields[1:], p.rows, "row", Source{}, func(i int32, v float64) bool { return p.addEntry(i, j, v) })
}

func (p *program) marker(kind string) error {
	p.inIntegers = kind == "INTORG"
	if !p.inIntegers && kind != "INTEND" {
		return fmt.Errorf("the marker %.20q is not supported", kind)
	}
	return nil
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

func (p *program) finish() (*QP, error) {
	n := len(p.columns)
	if n == 0 {
		return nil, errors.New("the program has no columns")
	}
	if i, ok := p.rows[p.objective]; p.objective != "" && (!ok || i != objectiveRow) {
		return nil, fmt.Errorf("OBJNAME names %.40q, which is no row of kind N", p.objective)
	}
	p.settleSense()
	p.C, p.Constant = make([]float64, n), p.constant()
	if math.IsInf(p.Constant, 0) {
		return nil, errors.New("the objective's right-hand side is not finite")
	}
	p.describeRows()
	a := p.linear[:0]
	for _, e := range p.linear {
		if e.Row == objectiveRow {
			p.C[e.Col] = e.Value
		} else {
			a = append(a, e)
		}
	}
	p.A = linalg.FromEntries(len(p.kinds), n, a)
	var err error
	p.Q, err = p.hessian()
	if err != nil {
		return nil, err
	}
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

func (p *program) describeRows() {
	if p.objective == "" {
		p.note("no row is of kind N, so the linear objective is 0")
	} else {
		p.decide("the objective is the row %.40q", p.objective)
	}
	if p.freeRows > 0 {
		p.note("%d further rows of kind N bound nothing, and are left out; the objective is %.40q", p.freeRows, p.objective)
	}
	if _, ranged := p.widths[objectiveRow]; ranged {
		p.note("the objective has a range, which means nothing and is left out")
	}
}
