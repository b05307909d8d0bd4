package dataset

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// element is a stored number's type: NumPy's letter (f, i, u or b) and its size in bytes.
type element struct {
	kind byte
	size int
}

func (e element) valid() bool {
	sized := e.size == 1 || e.size == 2 || e.size == 4 || e.size == 8
	return sized && (e.kind == 'i' || e.kind == 'u' || e.kind == 'b' || e.kind == 'f' && e.size > 1)
}

// decode converts all whole elements of raw.
func (e element) decode(raw []byte, order binary.ByteOrder) ([]float64, error) {
	if count := len(raw) / e.size; count > 1<<10 {
		if err := checkRoom(float64(2*len(raw) + bytesPerDenseEntry*count)); err != nil {
			return nil, err
		}
	}
	values := make([]float64, len(raw)/e.size)
	for i := range values {
		var bits uint64
		switch b := raw[i*e.size:]; e.size {
		case 1:
			bits = uint64(b[0])
		case 2:
			bits = uint64(order.Uint16(b))
		case 4:
			bits = uint64(order.Uint32(b))
		default:
			bits = order.Uint64(b)
		}
		switch spare := 64 - 8*e.size; {
		case e.kind == 'i':
			values[i] = float64(int64(bits<<spare) >> spare)
		case e.kind != 'f':
			values[i] = float64(bits)
		case e.size == 8:
			values[i] = math.Float64frombits(bits)
		case e.size == 4:
			values[i] = float64(math.Float32frombits(uint32(bits)))
		default:
			values[i] = halfFloat(bits)
		}
	}
	return values, nil
}

func halfFloat(bits uint64) float64 {
	sign := 1 - 2*float64(bits>>15)
	exponent := int(bits >> 10 & 31)
	fraction := float64(bits & 1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}

// array is a decoded n-dimensional array.
type array struct {
	shape       []int
	columnMajor bool
	values      []float64
	complex     bool   // each two values are one number
	text        string // in place of values, for an array of characters
}

// complexMatrix gives each complex column as two real ones.
func (a array) complexMatrix() (linalg.Matrix, error) {
	var parts [2]*linalg.Dense
	for k := range parts {
		part := array{shape: a.shape, columnMajor: a.columnMajor}
		for i := k; i < len(a.values); i += 2 {
			part.values = append(part.values, a.values[i])
		}
		m, err := part.matrix()
		if err != nil {
			return nil, err
		}
		parts[k] = linalg.ToDense(m)
	}
	both := linalg.NewDense(parts[0].Rows, 2*parts[0].Cols, nil)
	for i := range both.Data {
		both.Data[i] = parts[i%2].Data[i/2]
	}
	return both, nil
}

func (a array) matrix() (linalg.Matrix, error) {
	if a.complex {
		return a.complexMatrix()
	}
	if len(a.shape) > 2 {
		return nil, fmt.Errorf("the array has %d dimensions %v; a matrix or a vector is needed", len(a.shape), a.shape)
	}
	shape := append(a.shape[:len(a.shape):len(a.shape)], 1, 1)
	rows, cols := shape[0], shape[1]
	if err := checkShape(rows, cols, rows*cols); err != nil {
		return nil, err
	}
	switch {
	case a.text != "":
		return nil, errors.New("the array holds text, not numbers")
	case rows*cols != len(a.values):
		return nil, fmt.Errorf("the header claims %d × %d values, but the file holds %d", rows, cols, len(a.values))
	case len(a.values) == 0:
		return nil, fmt.Errorf("the matrix is empty (%d × %d)", rows, cols)
	case a.columnMajor:
		return linalg.Transpose(linalg.NewDense(cols, rows, a.values)), nil
	}
	return linalg.NewDense(rows, cols, a.values), nil
}

// expand turns the pointers of a compressed sparse matrix into one major index for each entry.
func expand(pointers []float64, count, entries int) ([]float64, error) {
	bad := errors.New("the sparse matrix's pointers do not fit its shape and entries")
	if len(pointers) != count+1 || pointers[0] != 0 {
		return nil, bad
	}
	if err := checkSparseRoom(0, 0, entries); err != nil {
		return nil, err
	}
	major := make([]float64, 0, entries)
	for i, end := range pointers[1:] {
		if !(end >= pointers[i] && end <= float64(entries)) {
			return nil, bad
		}
		for len(major) < int(end) {
			major = append(major, float64(i))
		}
	}
	return major, nil
}

// fromTriplets builds a sparse matrix from the first count entries of three lists.
func fromTriplets(rows, cols, count int, is, js, values []float64) (linalg.Matrix, error) {
	if min(len(is), len(js), len(values)) < count {
		return nil, errors.New("the sparse matrix has fewer indices or values than it claims")
	}
	if err := checkSparseRoom(rows, cols, count); err != nil {
		return nil, err
	}
	entries := make([]linalg.Entry, count)
	for k := range entries {
		if !(is[k] >= 0 && is[k] < float64(rows) && js[k] >= 0 && js[k] < float64(cols)) {
			return nil, fmt.Errorf("the index (%g, %g) lies outside the %d × %d matrix", is[k], js[k], rows, cols)
		}
		entries[k] = linalg.Entry{Row: int32(is[k]), Col: int32(js[k]), Value: values[k]}
	}
	return linalg.FromEntries(rows, cols, entries), nil
}
