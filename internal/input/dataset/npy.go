package dataset

import (
	"encoding/binary"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

const npyMagic = "\x93NUMPY"

var (
	npyType  = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)([a-zA-Z])(\d{0,4})['"]`)
	npyOrder = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	npyShape = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\s,L]*)\)`)
)

func parseNPY(content []byte, src Source) (*Data, error) {
	a, err := decodeNumbers(content, src.Complex)
	if err != nil {
		return nil, err
	}
	m, err := a.matrix()
	return &Data{Matrix: m, Complex: a.complex}, err
}

func splitNPY(content []byte) (header string, body []byte, err error) {
	if len(content) < 12 || string(content[:6]) != npyMagic || content[6] < 1 || content[6] > 3 {
		return "", nil, errors.New("this is no .npy file of version 1 to 3")
	}
	start, size := 10, int(binary.LittleEndian.Uint16(content[8:]))
	if content[6] > 1 {
		start, size = 12, int(binary.LittleEndian.Uint32(content[8:]))
	}
	if size > len(content)-start {
		return "", nil, errors.New("the header claims more bytes than the file holds")
	}
	return string(content[start : start+size]), content[start+size:], nil
}

func decodeNPY(content []byte) (array, error) { return decodeNumbers(content, false) }

func decodeNumbers(content []byte, admitsComplex bool) (array, error) {
	header, body, err := splitNPY(content)
	if err != nil {
		return array{}, err
	}
	kind := npyType.FindStringSubmatch(header)
	order := npyOrder.FindStringSubmatch(header)
	shape := npyShape.FindStringSubmatch(header)
	if kind == nil || order == nil || shape == nil {
		return array{}, fmt.Errorf("the header %.100q describes no plain array of numbers", strings.TrimSpace(header))
	}
	a, count := array{columnMajor: order[1] == "True"}, 1.0
	for field := range strings.FieldsFuncSeq(shape[1], func(r rune) bool { return r < '0' || r > '9' }) {
		size, _ := strconv.Atoi(field) // too large a size becomes the largest int, and is refused below
		a.shape = append(a.shape, size)
		count *= float64(size)
	}
	size, _ := strconv.Atoi(kind[3])
	e := element{kind[2][0], size}
	if e.kind == 'c' && admitsComplex {
		e, a.complex = element{'f', size / 2}, true
	}
	switch {
	case e.kind == 'c':
		return a, errComplex
	case e.kind == 'S' || e.kind == 'U':
		a.text = strings.ReplaceAll(string(body), "\x00", "")
		return a, nil
	case e.kind == 'O':
		return a, errors.New("it is a pickled Python object, which is never opened: save a plain array, as .toarray() gives")
	case !e.valid():
		return a, fmt.Errorf("the type %s%s is not supported: save real or integer values of at most 64 bits", kind[2], kind[3])
	case count*float64(size) != float64(len(body)):
		return a, fmt.Errorf("the header claims %.0f bytes for the shape %v, but the file holds %d", count*float64(size), a.shape, len(body))
	}
	var byteOrder binary.ByteOrder = binary.LittleEndian
	if kind[1] == ">" {
		byteOrder = binary.BigEndian
	}
	a.values, err = e.decode(body, byteOrder)
	return a, err
}

// pickledNone is how the pickle of an array that holds only None ends: a list with None appended, which completes
// the array's state. The bytes that may stand between are the pickle's own notes of what it has seen.
var pickledNone = regexp.MustCompile(`(?s)\](q.|\x{fffd})?Nat(q.|\x{fffd})?b\.$`)

// holdsNone recognises what numpy saves for None by its bytes alone. Nothing is ever unpickled.
func holdsNone(content []byte) bool {
	const longest = 256 // such a pickle has about 150 bytes; a matrix's is longer
	header, body, err := splitNPY(content)
	kind := npyType.FindStringSubmatch(header)
	return err == nil && kind != nil && kind[2] == "O" && len(body) <= longest && pickledNone.Match(body)
}
