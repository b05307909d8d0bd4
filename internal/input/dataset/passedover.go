package dataset

import (
	"fmt"

	"github.com/pdbench/pdbench/internal/input/table"
)

// occurrences counts lines of one kind.
type occurrences struct{ count, first int }

func (o *occurrences) add(line, count int) {
	if o.count == 0 {
		o.first = line
	}
	o.count += count
}

func (o occurrences) String() string {
	if o.count == 1 {
		return fmt.Sprintf("line %d", o.first)
	}
	return fmt.Sprintf("%d lines from line %d on", o.count, o.first)
}

// passedOver keeps account of the lines among a table's data that give no row, so that none is dropped in silence.
type passedOver struct {
	blank, noValues, comments, commentedData occurrences
	// pending has rows without values, which matter only once data follow them.
	pending  occurrences
	filtered int
	// adjacent says that some row of data has no blank line above it, so that the file is not just double-spaced.
	adjacent bool
}

// note reports whether a row is data.
func (p *passedOver) note(row table.Row, t *tableReader) (isData bool, err error) {
	width := len(t.Roles)
	switch {
	case row.Comment && row.Width() == width && table.IsNumber(row.Cells[width-1]):
		p.commentedData.add(row.Line, 1)
		return false, nil
	case row.Comment:
		p.comments.add(row.Line, 1)
		return false, nil
	case row.Width() == 0 && (width > 1 || len(row.Cells) > 1):
		p.pending.add(row.Line, 1)
		return false, nil
	}
	if p.pending.count > 0 {
		p.noValues.add(p.pending.first, p.pending.count)
		p.pending = occurrences{}
	}
	switch isFirst := row.Line == t.firstLine; {
	case row.Gap == 0:
		p.adjacent = p.adjacent || !isFirst
	case isFirst && (t.Header == nil || width > 1):
	case t.delimiter == "" && width == 1:
		return false, errorAt(row.Line-row.Gap, "the cell is empty; missing values are not supported")
	case t.delimiter == "":
		p.noValues.add(row.Line-row.Gap, row.Gap)
	default:
		p.blank.add(row.Line-row.Gap, row.Gap)
	}
	return true, nil
}

func (p *passedOver) describe(r *Reading, t *tableReader) {
	if p.blank.count > 0 && len(t.Roles) == 1 && p.adjacent {
		r.note("passed over as blank, though in one column that may be a missing value: %v", p.blank)
	} else if p.blank.count > 0 {
		r.decide("passed over as blank: %v", p.blank)
	}
	if p.noValues.count > 0 {
		r.note("passed over, with no value in any column: %v", p.noValues)
	}
	if p.commentedData.count > 0 {
		r.note("passed over as a comment, though it is like a row of data: %v", p.commentedData)
	}
	if p.comments.count > 0 {
		r.decide("passed over as a comment: %v", p.comments)
	}
	if p.filtered > 0 {
		r.decide("`where` leaves out %d rows", p.filtered)
	}
}
