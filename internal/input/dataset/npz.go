package dataset

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

const zipMagic = "PK\x03\x04"

// archive is an .npz file. It keeps the first error, so that several arrays can be read before one check.
type archive struct {
	files []*zip.File
	names []string
	err   error
}

func (z *archive) array(name string) array {
	a, err := z.read(name)
	z.err = cmp.Or(z.err, err)
	return a
}

func (z *archive) read(name string) (array, error) {
	i, err := pick(z.names, name, "variable")
	if err != nil {
		return array{}, err
	}
	content, err := z.content(i)
	if err != nil {
		return array{}, err
	}
	return decodeNPY(content)
}

func (z *archive) content(i int) ([]byte, error) {
	if err := checkUnpacked(z.files[i].UncompressedSize64, unpackLimit()); err != nil {
		return nil, err
	}
	r, err := z.files[i].Open()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return readAll(r)
}

// lookUp implements namedArrays.
func (z *archive) lookUp(name string) (linalg.Matrix, error) {
	i := slices.Index(z.names, name)
	if i < 0 {
		return nil, nil
	}
	content, err := z.content(i)
	if err != nil || holdsNone(content) {
		return nil, err
	}
	a, err := decodeNPY(content)
	if err == nil && slices.Contains(a.shape, 0) {
		return nil, nil
	}
	var m linalg.Matrix
	if err == nil {
		m, err = a.matrix()
	}
	if err != nil {
		return nil, fmt.Errorf("array %q: %w", name, err)
	}
	return m, nil
}

func openNPZ(content []byte) (*archive, error) {
	reader, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, fmt.Errorf("damaged .npz archive: %w", err)
	}
	z := &archive{}
	for _, f := range reader.File {
		if name, ok := strings.CutSuffix(f.Name, ".npy"); ok {
			z.files = append(z.files, f)
			z.names = append(z.names, name)
		}
	}
	if z.names == nil {
		return nil, errors.New("the zip archive holds neither NumPy arrays nor an Excel workbook (save any other spreadsheet as .xlsx or CSV)")
	}
	return z, nil
}

func parseNPZ(content []byte, src Source) (*Data, error) {
	z, err := openNPZ(content)
	if err != nil {
		return nil, err
	}
	data := &Data{}
	if src.Variable == "" && slices.Contains(z.names, "format") && slices.Contains(z.names, "shape") {
		data.decide("the arrays make one sparse matrix of scipy's")
		data.Matrix, err = z.sparse()
		return data, err
	}
	i, err := pick(z.names, src.Variable, "variable")
	if err != nil {
		return nil, &ChoiceError{err, "variable", z.names}
	}
	if len(z.names) > 1 {
		data.Part = "variable " + z.names[i]
	}
	a, err := z.read(z.names[i])
	if err == nil {
		data.Matrix, err = a.matrix()
	}
	return data, err
}

// sparse reads what scipy.sparse.save_npz writes.
func (z *archive) sparse() (linalg.Matrix, error) {
	format := z.array("format").text
	shape := z.array("shape").values
	data := z.array("data")
	if z.err != nil || len(shape) != 2 {
		return nil, cmp.Or(z.err, errors.New("the sparse array does not have two dimensions"))
	}
	rows := int(shape[0])
	cols := int(shape[1])
	values := data.values
	if err := checkShape(rows, cols, len(values)); err != nil {
		return nil, err
	}
	var is, js []float64
	var err error
	switch format {
	case "csr":
		js = z.array("indices").values
		is, err = expand(z.array("indptr").values, rows, len(values))
	case "csc":
		is = z.array("indices").values
		js, err = expand(z.array("indptr").values, cols, len(values))
	case "coo":
		is, js = z.coordinates()
	case "bsr":
		is, js, err = blocks(data, z.array("indices").values, z.array("indptr").values, rows)
	case "dia":
		is, js, values, err = diagonals(data, z.array("offsets").values, rows, cols)
	default:
		err = fmt.Errorf("the sparse format %.10q is not supported: save the matrix after .tocsr()", format)
	}
	err = cmp.Or(z.err, err)
	if err != nil {
		return nil, err
	}
	return fromTriplets(rows, cols, len(values), is, js, values)
}

// coordinates reads a coo matrix's rows and columns, which newer versions of scipy may save as one array.
func (z *archive) coordinates() (is, js []float64) {
	if slices.Contains(z.names, "coords") {
		both := z.array("coords").values
		return both[:len(both)/2], both[len(both)/2:]
	}
	return z.array("row").values, z.array("col").values
}

// blocks returns the row and column of each value of a bsr matrix, whose data are dense blocks.
func blocks(data array, blockColumns, pointers []float64, rows int) (is, js []float64, err error) {
	if len(data.shape) != 3 || data.shape[1] < 1 || data.shape[2] < 1 || len(blockColumns) != data.shape[0] {
		return nil, nil, errors.New("the blocks do not fit their indices")
	}
	count, height, width := data.shape[0], data.shape[1], data.shape[2]
	blockRows, err := expand(pointers, rows/height, count)
	if err != nil || len(blockRows) != count {
		return nil, nil, cmp.Or(err, errors.New("the blocks do not fit their pointers"))
	}
	if err := checkSparseRoom(0, 0, len(data.values)); err != nil {
		return nil, nil, err
	}
	for k := range data.values {
		block, i, j := k/(height*width), k/width%height, k%width
		if data.columnMajor {
			block, i, j = k%count, k/count%height, k/(count*height)
		}
		is = append(is, blockRows[block]*float64(height)+float64(i))
		js = append(js, blockColumns[block]*float64(width)+float64(j))
	}
	return is, js, nil
}

func diagonals(data array, offsets []float64, rows, cols int) (is, js, values []float64, err error) {
	m, err := data.matrix()
	if err != nil || linalg.Rows(m) != len(offsets) {
		return nil, nil, nil, cmp.Or(err, errors.New("the diagonals do not fit their offsets"))
	}
	if err := checkSparseRoom(0, 0, m.Stored()); err != nil {
		return nil, nil, nil, err
	}
	linalg.Each(m, func(k, j int, v float64) {
		if i := float64(j) - offsets[k]; i >= 0 && i < float64(rows) && j < cols {
			is = append(is, i)
			js = append(js, float64(j))
			values = append(values, v)
		}
	})
	return is, js, values, nil
}
