package dataset

import (
	"bytes"
	"io"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// QP is the program min or max ½xᵀQx + Cᵀx + Constant with RowLower ≤ Ax ≤ RowUpper and Lower ≤ x ≤ Upper.
type QP struct {
	Maximise           bool
	Q, A               *linalg.Sparse
	C                  []float64
	Constant           float64
	RowLower, RowUpper []float64
	Lower, Upper       []float64
	Warnings           []string
}

// ReadQP reads a QPS, MPS or SIF file, or a .mat or .npz file in one of qpbenchmark's layouts.
func ReadQP(path string) (*QP, error) {
	var qp *QP
	err := withFile(path, func(r io.Reader) (err error) {
		qp, err = parseBinaryQP(r)
		return err
	})
	if qp != nil || err != nil {
		return qp, err
	}
	return readMPS(path)
}

// namedArrays is a .mat or .npz file.
type namedArrays interface {
	// lookUp returns nil for an array that is absent, empty or None.
	lookUp(name string) (linalg.Matrix, error)
}

// parseBinaryQP returns nil for a file that is neither .mat nor .npz.
func parseBinaryQP(r io.Reader) (*QP, error) {
	stream, err := decompress(r)
	if err != nil {
		return nil, err
	}
	head, _ := stream.Peek(8)
	isMAT := bytes.HasPrefix(head, []byte(matMagic))
	if !isMAT && !bytes.HasPrefix(head, []byte(zipMagic)) {
		return nil, nil
	}
	content, err := readAll(stream)
	if err != nil {
		return nil, err
	}
	if isMAT {
		file, err := openMAT(content)
		if err != nil {
			return nil, err
		}
		return assembleQP(file, file.names)
	}
	file, err := openNPZ(content)
	if err != nil {
		return nil, err
	}
	return assembleQP(file, file.names)
}
