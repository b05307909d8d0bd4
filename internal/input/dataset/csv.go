package dataset

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// table reads the numeric columns of a delimited file.
type table struct {
	src     Source
	rows    *records
	numbers decimals
	header  []string
	width   int
	columns []int // those that are read
	filter  int   // the column that Where tests, or −1
	keep    string
}

func parseCSV(text *lines, src Source) (*Data, error) {
	t := &table{src: src, rows: newRecords(text, src), filter: -1}
	t.numbers = decimals{src: src, semicolons: t.rows.delimiter == ";"}
	row, err := t.findHeader()
	if err != nil {
		return nil, err
	}
	if err := t.chooseColumns(row); err != nil {
		return nil, text.errorf("%w", err)
	}
	var values []float64
	first := text.number
	for ; row != nil; row = t.rows.next() {
		values, err = t.appendRow(values, row)
		if err != nil {
			if text.number == first && t.header == nil && src.Header == nil {
				err = fmt.Errorf("%w (if this line is a header, set `header: true`; `skip` passes over lines)", err)
			} else if text.number == first && src.Column == "" && len(row) == t.width {
				err = fmt.Errorf("%w (`exclude` leaves columns out, and `column` picks one)", err)
			}
			return nil, text.errorf("%w", err)
		}
	}
	if len(values) == 0 {
		return nil, fmt.Errorf("no row has %s", src.Where)
	}
	if t.header == nil && src.Header == nil && countsColumns(values, len(t.columns)) {
		return nil, errorAt(first, "the row 0, 1, 2, … may be data or the header that pandas writes: set `header` to true or false")
	}
	m := linalg.NewDense(len(values)/len(t.columns), len(t.columns), values)
	return &Data{Matrix: m, commaHint: t.mayBeDecimalCommas() && t.width == 2}, errors.Join(t.numbers.verdict(), checkShape(m.Rows, m.Cols, len(values)))
}

// countsColumns reports whether the first row is 0, 1, 2, … above rows that are not all whole numbers.
func countsColumns(values []float64, width int) bool {
	for j, v := range values[:width] {
		if v != float64(j) {
			return false
		}
	}
	return width > 2 && slices.ContainsFunc(values, func(v float64) bool { return v != float64(int64(v)) })
}

func (t *table) mayBeDecimalCommas() bool { return t.rows.delimiter == "," && t.numbers.dot == 0 }

// valueLike matches numbers, also mistyped or missing ones, which must not pass as a header.
var valueLike = regexp.MustCompile(`(?i)^([-+−(]?[.,]?\d\S*|[-+]?(nan|inf|infinity)|n/?a|null|none|\?|#[a-z/0]+[!?]|#n/a)$`)

// findHeader passes over titles and the header, and returns the first row of data.
func (t *table) findHeader() ([]string, error) {
	var above []string
	for row := t.rows.next(); row != nil; row = t.rows.next() {
		isNumbered := func(name string) bool { _, err := strconv.Atoi(name); return err == nil }
		named := t.src.Column != "" && !isNumbered(t.src.Column) &&
			slices.ContainsFunc(row, func(name string) bool { return strings.EqualFold(name, t.src.Column) })
		switch {
		case t.src.Header != nil && !*t.src.Header:
			return row, nil
		case t.header != nil:
			return row, nil
		case named, len(row) > 1 && row[0] == "" && above == nil && t.src.Header == nil && isIndexHeader(row):
			t.header = row
		case !slices.ContainsFunc(row, valueLike.MatchString):
			above = row
		case t.src.Header != nil && len(trimEmpty(above)) < len(trimEmpty(row)):
			t.header = row
		default:
			if len(trimEmpty(above)) >= len(trimEmpty(row)) {
				t.header = above
			}
			return row, nil
		}
	}
	return nil, errors.New("the file has no rows of numbers")
}

// isIndexHeader knows the line ",0,1,2" that pandas writes above its row labels.
func isIndexHeader(row []string) bool {
	for j, name := range row[1:] {
		if name != strconv.Itoa(j) {
			return false
		}
	}
	return true
}

func trimEmpty(row []string) []string {
	for len(row) > 0 && row[len(row)-1] == "" {
		row = row[:len(row)-1]
	}
	return row
}

func (t *table) find(name, key string) (int, error) {
	name = strings.TrimSpace(name)
	j, err := pick(t.header, name, key)
	if number, notNumber := strconv.Atoi(name); err != nil && notNumber == nil && number >= 1 && number <= t.width {
		return number - 1, nil
	}
	if t.header == nil {
		return 0, fmt.Errorf("`%s` names %q, but no header names the %d columns", key, name, t.width)
	}
	return j, err
}

func (t *table) chooseColumns(first []string) (err error) {
	t.width = len(trimEmpty(first))
	if t.header != nil {
		t.header = trimEmpty(t.header)
		t.width = len(t.header)
	}
	left := map[int]bool{0: len(t.header) > 1 && t.header[0] == ""} // an unnamed first column labels the rows
	if name, value, ok := strings.Cut(t.src.Where, "="); ok {
		t.filter, err = t.find(name, "where")
		if err != nil {
			return err
		}
		t.keep, left[t.filter] = strings.TrimSpace(value), true
	} else if t.src.Where != "" {
		return errors.New("`where` must have the form NAME=VALUE")
	}
	if t.src.Column != "" {
		j, err := t.find(t.src.Column, "column")
		t.columns = []int{j}
		return err
	}
	for name := range strings.FieldsFuncSeq(t.src.Exclude, func(r rune) bool { return r == ',' }) {
		j, err := t.find(name, "exclude")
		if err != nil {
			return err
		}
		left[j] = true
	}
	for j := range t.width {
		if !left[j] {
			t.columns = append(t.columns, j)
		}
	}
	if t.columns == nil {
		return errors.New("no column is left to read")
	}
	return nil
}

func (t *table) appendRow(values []float64, row []string) ([]float64, error) {
	if count := len(trimEmpty(row)); len(row) < t.width || count > t.width {
		if t.mayBeDecimalCommas() {
			return nil, fmt.Errorf("the row has %d fields, not %d; %s", count, t.width, commaAdvice)
		}
		return nil, fmt.Errorf("the row has %d fields, not %d", count, t.width)
	}
	if t.filter >= 0 && !strings.EqualFold(row[t.filter], t.keep) {
		return values, nil
	}
	for _, j := range t.columns {
		if row[j] == "" {
			return nil, fmt.Errorf("column %d is empty", j+1)
		}
		v, err := t.numbers.parse(row[j], t.rows.text.number)
		if err != nil {
			return nil, fmt.Errorf("column %d: %w", j+1, err)
		}
		values = append(values, v)
	}
	return values, nil
}
