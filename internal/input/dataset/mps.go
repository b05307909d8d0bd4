package dataset

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

// readMPS reads a QPS, MPS or SIF file. Nothing in a file says whether it is in
// free or fixed form, so both are tried, and the error is that of the one that got further.
func readMPS(path string) (*QP, error) {
	var qp *QP
	var furthest *Error
	for _, fixed := range []bool{false, true} {
		err := withFile(path, func(r io.Reader) (err error) {
			qp, err = parseMPS(r, fixed)
			return err
		})
		e, failed := errors.AsType[*Error](err)
		if !failed {
			return qp, nil
		}
		if furthest == nil || e.Line > furthest.Line {
			furthest = e
		}
	}
	return nil, furthest
}

// mpsSections maps each section to the reader of its lines.
var mpsSections = map[string]func(*program, []string) error{
	"NAME":     func(*program, []string) error { return errors.New("data stands before the ROWS section") },
	"OBJSENSE": (*program).sense, "OBJSENS": (*program).sense, "OBJNAME": (*program).objectiveName,
	"ROWS": (*program).row, "LAZYCONS": (*program).lazyRow, "DELAYEDROWS": (*program).lazyRow, "USERCUTS": (*program).cut, "MODELCUTS": (*program).cut,
	"COLUMNS": (*program).column, "RHS": (*program).rhs, "RANGES": (*program).ranges, "BOUNDS": (*program).bound,
	"QUADOBJ": (*program).triangle, "QSECTION": (*program).triangle, "QMATRIX": (*program).square,
}

var mpsRefused = map[string]string{
	"QCMATRIX": "quadratic constraints", "CSECTION": "cones", "SOS": "special ordered sets", "SETS": "special ordered sets",
	"INDICATORS": "indicator constraints", "GENCONS": "general constraints", "SCENARIOS": "several scenarios",
	"PWLOBJ": "piecewise linear terms", "PWLNAM": "piecewise linear terms", "PWLCON": "piecewise linear terms",
	"ELEMENTS": "nonlinear terms", "GROUPS": "nonlinear terms",
}

// mpsReader walks the lines and sections of a file.
type mpsReader struct {
	*program
	fixed bool
	// section is "" between an ENDATA and the next section.
	section string
	ended   bool // an ENDATA has been met
	fields  []string
}

func parseMPS(r io.Reader, fixed bool) (*QP, error) {
	stream, err := decompress(r)
	if err != nil {
		return nil, err
	}
	text, err := newLines(stream)
	if err != nil {
		return nil, err
	}
	m := &mpsReader{program: newProgram(), fixed: fixed, section: "NAME"}
	var room gauge
	for line, ok := text.next(); ok; line, ok = text.next() {
		m.line = text.number
		err := m.readLine(line)
		if err == nil && line[0] != '*' {
			err = room.add(len(line) + bytesPerSparseEntry*len(m.fields))
		}
		if err != nil {
			return nil, text.errorf("%w", err)
		}
	}
	if text.err != nil {
		return nil, text.err
	}
	if m.section != "" {
		return nil, text.errorf("the file ends without ENDATA; it may be cut short")
	}
	m.Format = map[bool]string{false: "MPS, free form", true: "MPS, fixed form"}[fixed]
	qp, err := m.finish()
	if _, placed := errors.AsType[*Error](err); err != nil && !placed {
		err = text.errorf("%w", err)
	}
	return qp, err
}

func (m *mpsReader) readLine(line string) error {
	m.fields = slices.AppendSeq(m.fields[:0], strings.FieldsSeq(line))
	fields := m.fields
	if line[0] == '*' || fields[0] == "*" || m.section == "NAME" && fields[0][0] == '*' {
		m.comment(line)
		return nil
	}
	// In free form a line of data may begin in the first column too, and with any name.
	word, flush := strings.ToUpper(fields[0]), line[0] != ' ' && line[0] != '\t'
	opens := flush && (len(fields) <= 2 || word == "NAME" && (m.section == "NAME" || m.section == ""))
	switch {
	case word == "ENDATA" && len(fields) == 1:
		m.section, m.ended = "", true
	case opens && mpsRefused[word] != "":
		return fmt.Errorf("%s (%s) are not supported", mpsRefused[word], word)
	case opens && mpsSections[word] != nil:
		return m.open(word, fields[1:])
	case m.section == "":
		m.passOverText()
	case flush && len(fields) == 1 && !strings.HasPrefix(m.section, "OBJ"):
		return fmt.Errorf("%.40q is no section of an MPS file", fields[0])
	case m.fixed && m.section != "OBJSENSE":
		fields, err := m.fixedFields(line)
		if err != nil {
			return err
		}
		return mpsSections[m.section](m.program, fields)
	default:
		return mpsSections[m.section](m.program, m.withoutRemark(fields))
	}
	return nil
}

// open begins a section, and handles what follows its name on the same line.
func (m *mpsReader) open(section string, rest []string) error {
	isQuadratic := section[0] == 'Q'
	switch {
	case m.ended && section == "NAME":
		return nil
	case m.ended && !isQuadratic:
		return fmt.Errorf("the section %s comes after ENDATA, where only a quadratic objective may: the file holds a second program, or its ENDATA is misplaced", section)
	case m.ended:
		m.note("the quadratic objective on line %d comes after ENDATA, as COIN-OR and CPLEX write it, and is read", m.line)
	}
	m.section = section
	switch {
	case len(rest) > 0 && strings.HasPrefix(section, "OBJ"):
		return mpsSections[section](m.program, rest)
	case len(rest) > 0 && section == "QSECTION" && rest[0] != m.objective:
		return errors.New("quadratic constraints (QSECTION of a row) are not supported")
	}
	return nil
}

func (m *mpsReader) passOverText() {
	if m.trailingText == 0 {
		m.trailingText = m.line
		m.note("the text from line %d on comes after ENDATA, is no section of a program, and is not read", m.line)
	}
}

var (
	senseComment  = regexp.MustCompile(`(?i)^\s*\*+\s*(obj(ective)?)?[ _]?sense\s*[:= ]\s*(max|min)(imi[sz](e|ation))?\s*$`)
	speaksOfMax   = regexp.MustCompile(`(?i)\bmaximi[sz]|\bmax problem|sense\W+max`)
	writtenByGLPK = regexp.MustCompile(`^\* Format: +(Fixed|Free) MPS\s*$`)
)

// comment keeps what a writer says only in a comment above the rows.
func (m *mpsReader) comment(line string) {
	if len(m.rows) > 0 || len(line) > 200 || m.line > 1000 {
		return
	}
	if match := senseComment.FindStringSubmatch(line); match != nil {
		m.commentedSense = senseAt{m.line, strings.EqualFold(match[3], "max")}
	} else if speaksOfMax.MatchString(line) {
		m.mentionOfMax = m.line
	}
	m.byGLPK = m.byGLPK || writtenByGLPK.MatchString(line)
}

// withoutRemark cuts a line in free form at a $ that stands where a further name could, and is no name.
func (m *mpsReader) withoutRemark(fields []string) []string {
	for i := 2; i < len(fields); i++ {
		if fields[i][0] != '$' {
			continue
		}
		_, isRow := m.rows[fields[i]]
		if _, isColumn := m.columns[fields[i]]; !isRow && !isColumn {
			return fields[:i]
		}
	}
	return fields
}

// fixedSpans are the columns of the six fields, from 0.
var fixedSpans = [][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}}

// fixedFields cuts a line at the format's columns, within which names may hold spaces.
func (m *mpsReader) fixedFields(line string) ([]string, error) {
	var fields []string
	end := 0
	for i, span := range fixedSpans {
		from, to := max(min(span[0], len(line)), end), max(min(span[1], len(line)), end)
		for isValue := i == 3 || i == 5; isValue && to > from && to < len(line) && line[to-1] != ' ' && line[to] != ' '; { // a long number runs on
			to++
		}
		field := strings.TrimSpace(line[from:to])
		if _, isRow := m.rows[field]; (i == 2 || i == 4) && strings.HasPrefix(field, "$") && !isRow {
			end = len(line)
			break
		}
		if strings.TrimSpace(line[end:from]) != "" || i == 3 && to >= fixedSpans[4][0] && strings.TrimSpace(line[to:]) != "" {
			return nil, errors.New("the line does not keep to the columns of the fixed form")
		}
		if i == 1 && field == "" && m.section == "COLUMNS" { // a blank name repeats the last
			field = m.lastName
		}
		fields = append(fields, field)
		end = to
	}
	if beyond := strings.Fields(line[end:]); len(beyond) > 1 && beyond[0][0] != '$' {
		if _, isNumber := ParseNumber(beyond[len(beyond)-1]); isNumber {
			return nil, errors.New("the line goes on past its second pair of a name and a value")
		}
	}
	fields = slices.DeleteFunc(fields, func(f string) bool { return f == "" })
	if len(fields) == 0 {
		return nil, errors.New("the line has no fields")
	}
	return fields, nil
}
