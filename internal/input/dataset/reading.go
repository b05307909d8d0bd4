package dataset

import (
	"fmt"
	"strings"
)

// Reading says how a file was read.
type Reading struct {
	Format string
	// Table says that it is a text table or a sheet.
	Table bool
	// Names has a name for each column that was read, if there is a header. Positions has their places in the file, from 0, if it has columns to choose from.
	Names     []string
	Positions []int
	// TextColumns are those that Source.NumbersOnly has left out.
	TextColumns []string
	// Part says which variable, sheet or columns were taken, if the file has others.
	Part string
	// Traits finish the sentence "a file with …".
	Traits []string
	// Decisions are all that were taken. Notes are those that a user should check, and are shown with every run.
	Decisions, Notes []string
}

func (r *Reading) decide(format string, args ...any) {
	r.Decisions = append(r.Decisions, fmt.Sprintf(format, args...))
}

func (r *Reading) note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// Shape is like "442 × 10", with the part of the file if it has others.
func (d *Data) Shape() string {
	rows, cols := d.Matrix.Dims()
	if d.Complex {
		return fmt.Sprintf("%d × %d, complex", rows, cols/2)
	}
	if d.Part != "" {
		return fmt.Sprintf("%d × %d (%s)", rows, cols, d.Part)
	}
	return fmt.Sprintf("%d × %d", rows, cols)
}

// With is like ", with a header and row names", or "".
func (r *Reading) With() string {
	switch last := len(r.Traits) - 1; last {
	case -1:
		return ""
	case 0:
		return ", with " + r.Traits[0]
	default:
		return ", with " + strings.Join(r.Traits[:last], ", ") + " and " + r.Traits[last]
	}
}

// ColumnKey is how a suite names column j of the matrix.
func (r *Reading) ColumnKey(j int) string {
	switch {
	case r.Names != nil:
		return r.Names[j]
	case r.Positions != nil:
		j = r.Positions[j]
	}
	return fmt.Sprint(j + 1)
}
