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
	matCellClass   = 1
	matStructClass = 2
	matTextClass   = 4
	matSparseClass = 5
	matDoubleClass = 6
	matLastNumeric = 15
	matOpaqueClass = 17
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
	values, err := e.decode(body, c.order)
	c.err = cmp.Or(c.err, err)
	return values
}

// matVariable is a variable whose header has been read; the cursor stands before its values.
type matVariable struct {
	matCursor
	flags int
	shape []int
	name  string
}

func (v *matVariable) class() int { return v.flags & 0xff }

// openVariable reads the header of an element. Of a compressed one it unpacks at most so many bytes.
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
	if kind == matMatrix && len(body) == 0 { // a field that was never set
		v.flags, v.shape = matDoubleClass, []int{0, 0}
		return v, nil
	}
	flags := v.numbers()
	if kind != matMatrix || len(flags) == 0 {
		return nil, errors.New("the file holds a damaged variable")
	}
	v.flags = int(flags[0])
	if v.class() != matOpaqueClass { // which has no shape
		for _, size := range v.numbers() {
			v.shape = append(v.shape, int(size))
		}
	}
	_, name := v.next()
	v.name = string(name)
	return v, v.err
}

// listMAT lists a file's variables, and unpacks only their headers.
func listMAT(content []byte) ([]variable, error) {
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
	var variables []variable
	for len(cursor.rest) > 0 && len(variables) <= maxVariables {
		kind, body := cursor.next()
		header, err := openVariable(kind, body, cursor.order, 4096)
		if err := cmp.Or(cursor.err, err); err != nil {
			return nil, err
		}
		if header.name != "" {
			whole := func() (*matVariable, error) { return openVariable(kind, body, cursor.order, maxDecompressed+1) }
			variables = append(variables, header.asVariable(header.name, whole))
		}
	}
	return variables, nil
}

// asVariable describes a variable by its header. whole opens it with all its values.
func (v *matVariable) asVariable(name string, whole func() (*matVariable, error)) variable {
	described := variable{name: name, empty: slices.Contains(v.shape, 0)}
	switch class := v.class(); {
	case class == matCellClass || class == matStructClass:
		described.what = "a struct or a cell array"
		described.parts = func(visit func(variable) error) error {
			opened, err := whole()
			if err != nil {
				return err
			}
			return opened.visitParts(visit)
		}
	case class == matTextClass:
		described.what = "text"
	case class < matSparseClass || class > matLastNumeric:
		described.what = "an object (table2array makes a matrix of a table)"
	case v.flags&matComplexFlag != 0:
		described.what = "complex"
	}
	described.read = func() (linalg.Matrix, error) {
		opened, err := whole()
		if err != nil {
			return nil, err
		}
		m, err := opened.matrix()
		return m, cmp.Or(opened.err, err)
	}
	return described
}

// visitParts visits each cell, or each field of each element of a struct.
func (v *matVariable) visitParts(visit func(variable) error) error {
	fields := []string{""}
	if v.class() == matStructClass {
		fields = v.fieldNames()
	}
	elements := 1
	for _, size := range v.shape {
		elements = min(elements*min(max(size, 0), MaxEntries), MaxEntries)
	}
	for k := 0; k < elements && len(fields) > 0; k++ {
		for _, field := range fields {
			kind, body := v.next()
			if v.err != nil || kind != matMatrix {
				return cmp.Or(v.err, errors.New("the file holds a damaged struct or cell array"))
			}
			whole := func() (*matVariable, error) { return openVariable(kind, body, v.order, 0) }
			part, err := whole()
			if err == nil {
				err = visit(part.asVariable(partName(field, k, elements), whole))
			}
			if err != nil {
				return err
			}
		}
	}
	return v.err
}

// fieldNames reads a length, and then names that are padded to it.
func (v *matVariable) fieldNames() (names []string) {
	length := v.numbers()
	_, padded := v.next()
	if len(length) != 1 || !(length[0] >= 1 && length[0] <= 1<<16) {
		return nil
	}
	for name := range slices.Chunk(padded, int(length[0])) {
		if len(names) > maxVariables {
			break
		}
		names = append(names, cmp.Or(string(bytes.TrimRight(name, "\x00")), "_"))
	}
	return names
}

func parseMAT(content []byte, src Source) (*Data, error) {
	variables, err := listMAT(content)
	if err != nil {
		return nil, err
	}
	return readVariable(variables, src)
}

func (v *matVariable) matrix() (linalg.Matrix, error) {
	switch {
	case slices.Contains(v.shape, 0):
		return nil, errors.New("the matrix is empty")
	case v.class() != matSparseClass || len(v.shape) != 2:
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
