package dataset

import (
	"errors"
	"fmt"
	"io"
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
	"ROWS": (*program).row, "COLUMNS": (*program).column, "RHS": (*program).rhs, "RANGES": (*program).ranges,
	"BOUNDS": (*program).bound, "QUADOBJ": (*program).triangle, "QSECTION": (*program).triangle, "QMATRIX": (*program).square,
}

var mpsRefused = map[string]string{
	"QCMATRIX": "quadratic constraints", "CSECTION": "cones", "SOS": "special ordered sets", "INDICATORS": "indicator constraints",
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
	p, section := newProgram(), "NAME"
	var fields []string
	for line, ok := text.next(); ok; line, ok = text.next() {
		fields = slices.AppendSeq(fields[:0], strings.FieldsSeq(line))
		if line[0] == '*' || fields[0] == "*" {
			continue
		}
		// In free form a line of data may begin in the first column too, and with any name.
		word, flush := strings.ToUpper(fields[0]), line[0] != ' ' && line[0] != '\t'
		opens := flush && (len(fields) <= 2 || word == "NAME" && section == "NAME")
		switch {
		case word == "ENDATA" && len(fields) == 1:
			qp, err := p.finish()
			if err != nil {
				return nil, text.errorf("%w", err)
			}
			return qp, nil
		case opens && mpsRefused[word] != "":
			err = fmt.Errorf("%s (%s) are not supported", mpsRefused[word], word)
		case opens && mpsSections[word] != nil:
			section, err = word, p.open(word, fields[1:])
		case flush && len(fields) == 1 && !strings.HasPrefix(section, "OBJ"):
			err = fmt.Errorf("%.40q is no section of an MPS file", fields[0])
		case fixed:
			fields, err = fixedFields(line)
			if err == nil {
				err = mpsSections[section](p, fields)
			}
		default:
			err = mpsSections[section](p, fields)
		}
		if err != nil {
			return nil, text.errorf("%w", err)
		}
	}
	if text.err != nil {
		return nil, text.err
	}
	return nil, text.errorf("the file ends without ENDATA; it may be cut short")
}

// fixedFields cuts a line at the format's columns, within which names may hold spaces.
func fixedFields(line string) ([]string, error) {
	var fields []string
	end := 0
	for i, span := range [][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}} {
		from, to := min(span[0], len(line)), min(span[1], len(line))
		field := strings.TrimSpace(line[from:to])
		if (i == 2 || i == 4) && strings.HasPrefix(field, "$") { // a comment
			break
		}
		if strings.TrimSpace(line[end:from]) != "" || i == 5 && to < len(line) && line[to] != ' ' {
			return nil, errors.New("the line does not keep to the columns of the fixed form")
		}
		fields = append(fields, field)
		end = to
	}
	fields = slices.DeleteFunc(fields, func(f string) bool { return f == "" })
	if len(fields) == 0 {
		return nil, errors.New("the line has no fields")
	}
	return fields, nil
}
