// Package dataset reads matrices, vectors and quadratic programs from files.
package dataset

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// Revision changes whenever some file is read as another matrix than before, so that runs on files are made again.
const Revision = 2

// Limits on what a file may hold.
const (
	MaxDimension    = 100_000_000
	MaxEntries      = 2_000_000_000
	maxLine         = 256 << 20
	maxDecompressed = 16 << 30
)

// Source names a file and settles what its content leaves open. Zero values mean "find out".
type Source struct {
	Path   string
	Format string // one of Formats

	Variable string // of a .mat or .npz file

	Sheet string // of a workbook: a name, or a number from 1

	Column           string // a name, or a number from 1
	Columns, Exclude []string
	Where            string // NAME=VALUE keeps the matching rows
	Header, RowNames *bool
	Skip             int // lines to pass over
	Delimiter        string
	Decimal          string

	Base  *int // of LIBSVM's indices
	Width int

	// Infinite admits ±Inf, as bounds need.
	Infinite bool
	// Complex admits a .npy file of complex numbers.
	Complex bool
	// NumbersOnly leaves out a table's columns of text, for a caller that shows which they are.
	NumbersOnly bool
}

// Data is a file's content.
type Data struct {
	Matrix linalg.Matrix
	// Target holds a LIBSVM file's labels, and is nil for other formats.
	Target []float64
	// Image says that it is a picture, which as a vector is read row by row.
	Image bool
	// Complex says that each two columns are the real and the imaginary part of one.
	Complex bool
	Reading
	// commaHint is set where two columns might be one with decimal commas.
	commaHint bool
}

// Error is a fault in a file.
type Error struct {
	Path  string
	Line  int // 0 where no line applies
	Cause error
}

func (e *Error) Unwrap() error { return e.Cause }

func (e *Error) Error() string {
	if e.Line > 0 {
		return fmt.Sprintf("%s:%d: %v", e.Path, e.Line, e.Cause)
	}
	return fmt.Sprintf("%s: %v", e.Path, e.Cause)
}

func errorAt(line int, format string, args ...any) error {
	return &Error{Line: line, Cause: fmt.Errorf(format, args...)}
}

func inFile(path string, err error) error {
	if e, ok := errors.AsType[*Error](err); ok {
		return &Error{path, e.Line, e.Cause}
	} else if err != nil {
		return &Error{Path: path, Cause: err}
	}
	return nil
}

// Read reads a matrix. Every error is an *Error.
func Read(src Source) (*Data, error) {
	var data *Data
	err := withFile(src.Path, func(r io.Reader) (err error) {
		data, err = parse(r, src)
		return err
	})
	return data, err
}

func finish(data *Data, src Source) (*Data, error) {
	rows, cols := data.Matrix.Dims()
	if rows == 0 || cols == 0 {
		return nil, fmt.Errorf("the matrix is empty (%d × %d)", rows, cols)
	}
	err := keepColumns(data, src)
	linalg.Each(data.Matrix, func(i, j int, v float64) {
		if err == nil && !src.admits(v) {
			err = fmt.Errorf("row %d, column %d is %v; values must be finite", i+1, j+1, v)
		}
	})
	return data, err
}

func (s Source) admits(v float64) bool { return !math.IsNaN(v) && (s.Infinite || !math.IsInf(v, 0)) }

// checkShape applies the limits to a shape that a header claims.
func checkShape(rows, cols, entries int) error {
	if rows < 0 || cols < 0 || rows > MaxDimension || cols > MaxDimension {
		return fmt.Errorf("the shape %d × %d is outside the limit of %d rows or columns", rows, cols, MaxDimension)
	}
	if entries < 0 || entries > MaxEntries {
		return fmt.Errorf("%d entries are outside the limit of %d", entries, MaxEntries)
	}
	return nil
}

// Vector returns a single row or column as a vector.
func (d *Data) Vector() ([]float64, error) {
	rows, cols := d.Matrix.Dims()
	switch {
	case rows == 1 || cols == 1 || d.Image:
		return linalg.ToDense(d.Matrix).Data, nil
	case d.commaHint:
		return nil, fmt.Errorf("a vector is needed, but this is %d × 2: pick one with `column`, or %s", rows, commaAdvice)
	}
	return nil, fmt.Errorf("a vector is needed, but this is %d × %d (`column` picks one column)", rows, cols)
}

// pick returns the one name that matches want, or the only one if want is empty. Exact case wins.
func pick(names []string, want, key string) (int, error) {
	if want == "" && len(names) == 1 {
		return 0, nil
	}
	for _, equal := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		found := -1
		for i, name := range names {
			if want == "" || !equal(name, want) {
				continue
			}
			if found >= 0 {
				return 0, fmt.Errorf("`%s` is ambiguous: %q occurs twice", key, want)
			}
			found = i
		}
		if found >= 0 {
			return found, nil
		}
	}
	listed := fmt.Sprintf("%.30q", names[:min(len(names), 20)])
	if want == "" {
		return 0, fmt.Errorf("the file holds %s: pick one with `%s`", listed, key)
	}
	return 0, fmt.Errorf("`%s` names %q, but the file has %s", key, want, listed)
}
