package dataset

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

const matMagic = "MATLAB "

// Codes of the MAT-file format, level 5.
const (
	matMatrix      = 14
	matCompressed  = 15
	matSparseClass = 5
	matLastNumeric = 15
	matComplexFlag = 0x800
	matLogicalFlag = 0x200
)

var matElements = map[uint32]element{
	1: {'i', 1}, 2: {'u', 1}, 3: {'i', 2}, 4: {'u', 2}, 5: {'i', 4}, 6: {'u', 4}, 7: {'f', 4}, 9: {'f', 8}, 12: {'i', 8}, 13: {'u', 8},
}

// matCursor walks tagged data elements, and keeps the first error.
type matCursor struct {
	rest  []byte
	order binary.ByteOrder
	err   error
}

func (c *matCursor) next() (kind uint32, body []byte) {
	if len(c.rest) >= 8 && c.err == nil {
		kind, size := c.order.Uint32(c.rest), int(c.order.Uint32(c.rest[4:]))
		start, end := 8, 8+(size+7)/8*8
		if kind>>16 != 0 { // a small element shares eight bytes with its tag
			kind, size, start, end = kind&0xffff, int(kind>>16), 4, 8
		} else if kind == matCompressed {
			end = 8 + size
		}
		if start+size <= min(end, len(c.rest)) {
			body, c.rest = c.rest[start:start+size], c.rest[min(end, len(c.rest)):]
			return kind, body
		}
	}
	c.err = cmp.Or(c.err, errors.New("an element claims more bytes than the file holds"))
	return 0, nil
}

func (c *matCursor) numbers() []float64 {
	kind, body := c.next()
	e, ok := matElements[kind]
	if !ok {
		c.err = cmp.Or(c.err, fmt.Errorf("the element type %d is not numeric", kind))
		return nil
	}
	return e.decode(body, c.order)
}

// matVariable is a variable whose header has been read; the cursor stands before its values.
type matVariable struct {
	matCursor
	flags int
	shape []int
	name  string
}

// openVariable reads a top-level element; of a compressed one, at most limit bytes.
func openVariable(kind uint32, body []byte, order binary.ByteOrder, most int64) (*matVariable, error) {
	if kind == matCompressed {
		z, err := zlib.NewReader(bytes.NewReader(body))
		if err == nil {
			body, err = readAll(io.LimitReader(z, most))
		}
		if err != nil || len(body) < 8 {
			return nil, fmt.Errorf("a compressed variable cannot be read: %w", cmp.Or(err, io.ErrUnexpectedEOF))
		}
		kind, body = order.Uint32(body), body[8:]
	}
	v := &matVariable{matCursor: matCursor{rest: body, order: order}}
	flags := v.numbers()
	if kind != matMatrix || len(flags) == 0 {
		return nil, errors.New("the file holds a damaged variable")
	}
	v.flags = int(flags[0])
	if v.flags&0xff != 17 { // an opaque object has no shape
		for _, size := range v.numbers() {
			v.shape = append(v.shape, int(size))
		}
	}
	_, name := v.next()
	v.name = string(name)
	return v, v.err
}

// matFile is a Matlab file whose variables have been listed.
type matFile struct {
	names  []string
	places []matCursor
}

func openMAT(content []byte) (*matFile, error) {
	if len(content) < 128 || string(content[126:128]) != "IM" && string(content[126:128]) != "MI" {
		return nil, errors.New("this is no Matlab file of version 5 to 7")
	}
	cursor := matCursor{rest: content[128:], order: binary.LittleEndian}
	if content[126] == 'M' {
		cursor.order = binary.BigEndian
	}
	if cursor.order.Uint16(content[124:]) != 0x100 {
		return nil, errors.New("version 7.3 (HDF5) of Matlab's format is not supported: save with -v7")
	}
	file := &matFile{}
	for len(cursor.rest) > 0 {
		place := cursor
		kind, body := cursor.next()
		v, err := openVariable(kind, body, cursor.order, 4096)
		if err := cmp.Or(cursor.err, err); err != nil {
			return nil, err
		}
		if v.name != "" {
			file.names = append(file.names, v.name)
			file.places = append(file.places, place)
		}
	}
	return file, nil
}

func (f *matFile) open(i int) (*matVariable, error) {
	place := f.places[i]
	kind, body := place.next()
	return openVariable(kind, body, place.order, maxDecompressed+1)
}

func (v *matVariable) read() (linalg.Matrix, error) {
	m, err := v.matrix()
	if err := cmp.Or(v.err, err); err != nil {
		return nil, fmt.Errorf("variable %q: %w", v.name, err)
	}
	return m, nil
}

// lookUp implements namedArrays.
func (f *matFile) lookUp(name string) (linalg.Matrix, error) {
	i := slices.Index(f.names, name)
	if i < 0 {
		return nil, nil
	}
	v, err := f.open(i)
	if err != nil || slices.Contains(v.shape, 0) {
		return nil, err
	}
	return v.read()
}

func parseMAT(content []byte, src Source) (linalg.Matrix, error) {
	file, err := openMAT(content)
	if err != nil {
		return nil, err
	}
	i, err := pick(file.names, src.Variable, "variable")
	if err != nil {
		return nil, err
	}
	v, err := file.open(i)
	if err != nil {
		return nil, err
	}
	return v.read()
}

func (v *matVariable) matrix() (linalg.Matrix, error) {
	switch class := v.flags & 0xff; {
	case class < matSparseClass || class > matLastNumeric:
		what := cmp.Or(map[int]string{1: "a cell array", 2: "a struct", 4: "text"}[class], "an object")
		return nil, fmt.Errorf("it is %s, not a numeric matrix", what)
	case v.flags&matComplexFlag != 0:
		return nil, errComplex
	case class != matSparseClass || len(v.shape) != 2:
		return array{shape: v.shape, columnMajor: true, values: v.numbers()}.matrix()
	}
	rows, cols := v.shape[0], v.shape[1]
	if err := checkShape(rows, cols, 0); err != nil {
		return nil, err
	}
	is := v.numbers()
	js, err := expand(v.numbers(), cols, len(is))
	if err != nil {
		return nil, err
	}
	values := linalg.Fill(len(js), 1) // Matlab mislabels the type of a logical matrix's values
	if v.flags&matLogicalFlag == 0 {
		values = v.numbers()
	}
	return fromTriplets(rows, cols, len(js), is, js, values)
}
