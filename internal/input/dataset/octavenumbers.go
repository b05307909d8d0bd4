package dataset

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// octaveLayout says how many numbers a variable has, and makes its matrix of them.
type octaveLayout struct {
	shape []int
	count int
	build func(values []float64) (linalg.Matrix, error)
}

// numeric reads a real matrix of any type. For any other type it only says what that is.
func (r *octaveReader) numeric(v *variable, kind string) error {
	var layout octaveLayout
	var err error
	switch {
	case octaveScalar.MatchString(kind):
		layout = octaveLayout{count: 1, build: func(values []float64) (linalg.Matrix, error) { return array{values: values}.matrix() }}
	case octaveMatrix.MatchString(kind):
		layout, err = r.dense()
	case octaveSparse.MatchString(kind):
		layout, err = r.sparse()
	case strings.TrimPrefix(kind, "float ") == "diagonal matrix":
		layout, err = r.diagonal()
	case kind == "permutation matrix":
		layout, err = r.permutation()
	case kind == "range" || kind == "double_range":
		r.next() // "# base, limit, increment"
		layout = octaveLayout{count: 3, build: expandRange}
	default:
		v.what = "of the type " + kind
		return nil
	}
	if err != nil {
		return err
	}
	values, fault, err := r.values(layout.count)
	v.empty = slices.Contains(layout.shape, 0)
	v.read = func() (linalg.Matrix, error) {
		if fault != nil {
			return nil, fault
		}
		return layout.build(values)
	}
	return err
}

func (r *octaveReader) dense() (octaveLayout, error) {
	shape, count, byColumns, err := r.shape()
	build := func(values []float64) (linalg.Matrix, error) {
		return array{shape: shape, columnMajor: byColumns, values: values}.matrix()
	}
	return octaveLayout{shape, count, build}, err
}

// sparse has a row, a column and a value for each entry.
func (r *octaveReader) sparse() (octaveLayout, error) {
	sizes, err := r.sizes("nnz", "rows", "columns")
	if err != nil {
		return octaveLayout{}, err
	}
	count, rows, cols := sizes[0], sizes[1], sizes[2]
	build := func(triples []float64) (linalg.Matrix, error) {
		is, js, values := make([]float64, count), make([]float64, count), make([]float64, count)
		for k := range count {
			is[k], js[k], values[k] = triples[3*k]-1, triples[3*k+1]-1, triples[3*k+2]
		}
		return fromTriplets(rows, cols, count, is, js, values)
	}
	return octaveLayout{sizes[1:], 3 * count, build}, checkShape(rows, cols, count)
}

func (r *octaveReader) diagonal() (octaveLayout, error) {
	shape, err := r.sizes("rows", "columns")
	if err != nil {
		return octaveLayout{}, err
	}
	build := func(values []float64) (linalg.Matrix, error) {
		places := counting(len(values))
		return fromTriplets(shape[0], shape[1], len(values), places, places, values)
	}
	return octaveLayout{shape, min(shape[0], shape[1]), build}, checkShape(shape[0], shape[1], 0)
}

// permutation has, for each column or for each row, the place of its 1.
func (r *octaveReader) permutation() (octaveLayout, error) {
	size, err := r.sizes("size")
	if err != nil {
		return octaveLayout{}, err
	}
	n := size[0]
	orient, err := r.key("orient")
	build := func(places []float64) (linalg.Matrix, error) {
		is, js := counting(n), make([]float64, n)
		for k, place := range places {
			js[k] = place - 1
		}
		if orient == "c" {
			is, js = js, is
		}
		return fromTriplets(n, n, n, is, js, linalg.Fill(n, 1))
	}
	return octaveLayout{size, n, build}, cmp.Or(err, checkShape(n, n, n))
}

func counting(n int) []float64 {
	places := make([]float64, n)
	for k := range places {
		places[k] = float64(k)
	}
	return places
}

// expandRange makes the row base:increment:limit. Like Octave it keeps a last entry that misses the limit by rounding alone.
func expandRange(values []float64) (linalg.Matrix, error) {
	base, limit, increment := values[0], values[1], values[2]
	steps := (limit - base) / increment
	count := math.Floor(steps+3e-16*(math.Abs(steps)+max(math.Abs(base), math.Abs(limit))/math.Abs(increment))) + 1
	if !(count >= 1 && count <= MaxDimension) {
		return nil, errors.New("the range is empty, or longer than the limit")
	}
	if err := checkRoom(bytesPerDenseEntry * count); err != nil {
		return nil, err
	}
	row := counting(int(count))
	for k := range row {
		row[k] = base + float64(row[k]*increment) // the conversion keeps the two roundings apart, as in Octave
	}
	if last := &row[len(row)-1]; (*last-limit)*increment > 0 {
		*last = limit
	}
	return linalg.NewDense(1, len(row), row), nil
}
