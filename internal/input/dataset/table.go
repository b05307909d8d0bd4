package dataset

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/input/table"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// rowSource returns the next row of a file or a sheet. Its cells need be valid only until the next call.
type rowSource func() (row table.Row, ok bool, err error)

// tableReader reads the numbers of a table whose layout is settled.
type tableReader struct {
	*table.Layout
	selection
	src       Source
	delimiter string // "" in a spreadsheet
	numbers   decimals
	firstLine int

	values     pile[float64]
	room       gauge
	rows       int
	lastName   string // of a row
	passedOver passedOver
}

// readTable reads the chosen columns of a table.
func readTable(next rowSource, delimiter string, src Source) (*Data, error) {
	sample, err := sampleRows(next, delimiter == "")
	if err != nil {
		return nil, err
	}
	layout, err := table.Settle(sample, table.Hints{Header: src.Header, RowNames: src.RowNames, Names: src.names(), Delimiter: delimiter})
	if e, ok := errors.AsType[*table.Error](err); ok {
		return nil, errorAt(e.Line, "%s", e.Cause)
	} else if err != nil {
		return nil, err
	}
	t := &tableReader{Layout: layout, src: src, delimiter: delimiter, firstLine: sample[layout.First].Line}
	t.numbers = decimals{src: src, semicolons: delimiter == ";"}
	t.selection, err = selectColumns(src, layout.Header, layout.Roles)
	if err != nil {
		return nil, errorAt(t.firstLine, "%w", err)
	}
	if src.NumbersOnly {
		t.leaveOutText(layout.Text)
	}
	for _, row := range sample[layout.First:] {
		if err := t.add(row); err != nil {
			return nil, err
		}
	}
	for {
		row, ok, err := next()
		if ok {
			err = t.add(row)
		}
		if err != nil {
			return nil, err
		} else if !ok {
			return t.finish()
		}
	}
}

// sampleRows takes enough rows to settle the layout. A spreadsheet's rows get one length.
func sampleRows(next rowSource, pad bool) ([]table.Row, error) {
	const enoughRows, enoughCells, mostRows = 100, 100_000, 10_000
	var sample []table.Row
	widest := 0
	for withNumbers, cells := 0, 0; withNumbers < enoughRows && len(sample) < mostRows && (cells < enoughCells || withNumbers < 3 && len(sample) < 10); {
		row, ok, err := next()
		if err != nil {
			return nil, err
		} else if !ok {
			break
		}
		if last := len(sample) - 1; last > mostRows/2 && row.Comment && sample[last].Comment { // only the end of a long preamble matters
			cells -= len(sample[last].Cells)
			sample = sample[:last]
		}
		if row.HasNumber() {
			withNumbers++
		}
		row.Cells = slices.Clone(row.Cells)
		sample = append(sample, row)
		cells += len(row.Cells)
		widest = max(widest, len(row.Cells))
	}
	if !pad {
		return sample, nil
	}
	if err := checkRoom(bytesPerSparseEntry * float64(widest*len(sample))); err != nil {
		return nil, err
	}
	for i, row := range sample {
		sample[i].Cells = append(row.Cells, make([]string, widest-len(row.Cells))...)
	}
	return sample, nil
}

func (t *tableReader) add(row table.Row) error {
	isData, err := t.passedOver.note(row, t)
	if isData {
		err = t.addData(row)
	}
	if _, placed := errors.AsType[*Error](err); err == nil || placed {
		return err
	}
	if row.Line == t.firstLine && t.Header == nil && t.src.Header == nil {
		err = fmt.Errorf("%w (if this line is a header, set `header: true`; `skip` passes over lines)", err)
	} else if row.Line == t.firstLine && len(t.columns) > 1 && !errors.Is(err, errText) && !slices.ContainsFunc(row.Cells, hasFraction) {
		err = fmt.Errorf("%w (if this line holds units, `skip` passes over the lines up to it)", err)
	}
	return errorAt(row.Line, "%w", err)
}

func hasFraction(cell string) bool { return table.IsNumber(cell) && strings.ContainsAny(cell, ".,") }

var errText = errors.New("`exclude` leaves columns out, `column` picks one, and `row_names: true` drops the first")

func (t *tableReader) addData(row table.Row) error {
	if err := t.checkWidth(row); err != nil {
		return err
	}
	cell := func(j int) string {
		if j < len(row.Cells) {
			return row.Cells[j]
		}
		return ""
	}
	if t.filter >= 0 && !strings.EqualFold(cell(t.filter), t.keep) {
		t.passedOver.filtered++
		return nil
	}
	for j, role := range t.Roles {
		if role == table.Margin && cell(j) != "" {
			return fmt.Errorf("column %d has a value here, but no name and none in the rows above", j+1)
		}
	}
	for _, j := range t.columns {
		if cell(j) == "" {
			return fmt.Errorf("%s is empty; missing values are not supported", t.title(j))
		}
		v, err := t.numbers.parse(cell(j), row.Line)
		if err != nil && t.Text[j] {
			return fmt.Errorf("%s: %w (%w)", t.title(j), err, errText)
		} else if err != nil {
			return fmt.Errorf("%s: %w", t.title(j), err)
		}
		t.values.add(v)
	}
	t.rows++
	t.lastName = cell(0)
	if err := checkShape(t.rows, len(t.columns), t.rows*len(t.columns)); err != nil {
		return err
	}
	return t.room.add(bytesPerDenseEntry * len(t.columns))
}

func (t *tableReader) checkWidth(row table.Row) error {
	width := len(t.Roles)
	switch {
	case row.Width() <= width && (len(row.Cells) >= width || t.delimiter == ""):
		return nil
	case t.mayBeDecimalCommas():
		return fmt.Errorf("the row has %d fields, not %d; %s", row.Width(), width, commaAdvice)
	}
	return fmt.Errorf("the row has %d fields, not %d", row.Width(), width)
}

func (t *tableReader) mayBeDecimalCommas() bool { return t.delimiter == "," && t.numbers.dot == 0 }

func (t *tableReader) finish() (*Data, error) {
	if t.rows == 0 {
		return nil, fmt.Errorf("no row has %s", t.src.Where)
	}
	if err := t.numbers.verdict(); err != nil {
		return nil, err
	}
	m := linalg.NewDense(t.rows, len(t.columns), t.values.all())
	data := &Data{Matrix: m, commaHint: t.mayBeDecimalCommas() && len(t.Roles) == 2}
	data.Reading = Reading{Table: true, Traits: t.Traits, Decisions: t.Decisions, Notes: t.Doubts}
	t.describeDialect(&data.Reading)
	t.describe(&data.Reading)
	t.passedOver.describe(&data.Reading, t)
	if first := t.Roles[0]; isTotal(t.lastName) && (first == table.RowNames || t.Text[0]) {
		data.note("the last row is named %.20q, and is read as data", t.lastName)
	}
	return data, t.checkCountingRow(data, m)
}

func isTotal(name string) bool {
	return slices.Contains([]string{"total", "totals", "sum", "mean", "average", "all"}, strings.ToLower(name))
}

// checkCountingRow looks at a first row of 0, 1, 2, …, which is the header that pandas gives to columns without names.
func (t *tableReader) checkCountingRow(data *Data, m *linalg.Dense) error {
	if t.Header != nil || t.src.Header != nil || t.filter >= 0 || m.Rows < 2 {
		return nil
	}
	for k, j := range t.columns {
		if m.Data[k] != float64(j) {
			return nil
		}
	}
	hasFractions := slices.ContainsFunc(m.Data, func(v float64) bool { return v != float64(int64(v)) })
	switch {
	case m.Cols > 2 && hasFractions:
		return errorAt(t.firstLine, "the row 0, 1, 2, … may be data or the header that pandas writes: set `header` to true or false")
	case m.Cols > 2 || hasFractions:
		data.note("line %d is read as the first of %d rows of data; if it is the header that pandas writes, set `header: true`", t.firstLine, m.Rows)
	}
	return nil
}

func (t *tableReader) describeDialect(r *Reading) {
	var dialect []string
	if name := map[string]string{",": "commas", ";": "semicolons", "\t": "tabs", " ": "white space", "|": "bars", ":": "colons"}[t.delimiter]; name != "" && len(t.Roles) > 1 {
		dialect = append(dialect, "fields are separated by "+name)
	}
	if t.numbers.comma > 0 || t.src.Decimal == "," {
		dialect = append(dialect, "the decimal mark is a comma")
		r.Traits = append(r.Traits, "decimal commas")
	}
	if t.src.Skip > 0 {
		dialect = append(dialect, fmt.Sprintf("the lines up to %d are skipped", t.src.Skip))
	}
	r.Decisions = append(dialect, r.Decisions...)
}
