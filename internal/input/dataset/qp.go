package dataset

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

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
	Reading
	// SenseNote says why Maximise may not be what was meant.
	SenseNote string
}

// Summary is like "a linear program, 27 × 32".
func (qp *QP) Summary() string {
	kind := "linear"
	if qp.Q.Stored() > 0 {
		kind = "quadratic"
	}
	return fmt.Sprintf("a %s program, %d × %d", kind, qp.A.Rows, len(qp.C))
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

var mpsOpening = regexp.MustCompile(`(?im)^ROWS\s*\n(\s*\*.*\n)*\s*[NELG]\s+\S`)

// IsProgram tells from its content whether a file is meant for [ReadQP] and not for [Read].
func IsProgram(path string) bool {
	isProgram := false
	_ = withFile(path, func(r io.Reader) error { // whoever reads the file will meet the same fault
		stream, err := decompress(r)
		if err != nil {
			return err
		}
		arrays, names, err := openArrays(stream)
		if arrays != nil || err != nil {
			isProgram = slices.Contains(names, "q") && (slices.Contains(names, "P") || slices.Contains(names, "A") || slices.Contains(names, "G"))
			return err
		}
		text, err := newLines(stream)
		isProgram = err == nil && mpsOpening.MatchString(strings.Join(text.sample(), "\n"))
		return err
	})
	return isProgram
}

// namedArrays is a .mat or .npz file.
type namedArrays interface {
	// lookUp returns nil for an array that is absent, empty or None.
	lookUp(name string) (linalg.Matrix, error)
}

// parseBinaryQP returns nil for a file without named arrays.
func parseBinaryQP(r io.Reader) (*QP, error) {
	stream, err := decompress(r)
	if err != nil {
		return nil, err
	}
	arrays, names, err := openArrays(stream)
	if arrays == nil || err != nil {
		return nil, err
	}
	return assembleQP(arrays, names)
}

// openArrays returns nil, and leaves the stream as it is, for a file without named arrays.
func openArrays(stream *bufio.Reader) (namedArrays, []string, error) {
	head, _ := stream.Peek(len(octaveSignature))
	isMAT, isZip := bytes.HasPrefix(head, []byte(matMagic)), bytes.HasPrefix(head, []byte(zipMagic))
	if string(head) == octaveSignature {
		text, err := newLines(stream)
		if err != nil {
			return nil, nil, err
		}
		variables, err := listOctave(text)
		return workspace(variables), namesOf(variables), cmp.Or(text.err, err)
	}
	if !isMAT && !isZip {
		return nil, nil, nil
	}
	content, err := readAll(stream)
	if err != nil {
		return nil, nil, err
	}
	if isMAT {
		variables, err := listMAT(content)
		return workspace(variables), namesOf(variables), err
	}
	file, err := openNPZ(content)
	if err != nil {
		return nil, nil, err
	}
	return file, file.names, nil
}
