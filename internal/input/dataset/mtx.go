package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

var errComplex = errors.New("complex values are not supported")

// market is the header of a Matrix Market file.
type market struct {
	array, pattern    bool
	mirror            float64 // the sign of an entry's image across the diagonal, or 0
	rows, cols, count int
}

func parseMTX(text *lines, src Source) (*Data, error) {
	banner, _ := text.next()
	var h market
	if err := h.parseBanner(banner); err != nil {
		return nil, text.errorf("%w", err)
	}
	next := func() []string {
		for line, ok := text.next(); ok; line, ok = text.next() {
			if fields := strings.Fields(line); fields[0][0] != '%' {
				return fields
			}
		}
		return nil
	}
	if err := h.parseSize(next()); err != nil {
		return nil, text.errorf("%w", err)
	}
	var entries pile[linalg.Entry]
	var room gauge
	var mirrors mirrorPairs
	at, sizeLine := linalg.Entry{Row: h.firstRow(0)}, text.number
	for read := 0; ; read++ {
		fields := next()
		switch {
		case fields == nil && read == h.count:
			return h.build(entries.all(), mirrors)
		case fields == nil:
			return nil, errorAt(sizeLine, "the header claims %d entries, but the file holds %d", h.count, read)
		case read == h.count:
			return nil, text.errorf("the file holds more than the %d entries that its header claims", h.count)
		}
		e, err := h.parseEntry(fields, at, src)
		if err == nil {
			err = room.add(bytesPerSparseEntry * (1 + int(h.mirror*h.mirror)))
		}
		if err != nil {
			return nil, text.errorf("%w", err)
		}
		entries.add(e)
		if h.mirror != 0 {
			mirrors.add(e, text.number)
		}
		at.Row++
		if int(at.Row) == h.rows {
			at = linalg.Entry{Row: h.firstRow(at.Col + 1), Col: at.Col + 1}
		}
	}
}

func (h *market) parseBanner(banner string) error {
	words := strings.Fields(strings.ToLower(strings.TrimLeft(banner, "% \t")))
	if len(words) != 5 || words[0] != "matrixmarket" || words[1] != "matrix" {
		return errors.New("the first line must be like %%MatrixMarket matrix coordinate real general")
	}
	if words[3] == "complex" {
		return errComplex
	}
	mirror, known := map[string]float64{"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}[words[4]]
	h.array, h.pattern, h.mirror = words[2] == "array", words[3] == "pattern", mirror
	if !known || !h.array && words[2] != "coordinate" || h.array && h.pattern ||
		!slices.Contains([]string{"real", "double", "integer", "unsigned-integer", "pattern"}, words[3]) {
		return fmt.Errorf("%.60q is no kind of Matrix Market file", strings.Join(words[2:], " "))
	}
	return nil
}

func (h *market) parseSize(fields []string) error {
	sizes := []*int{&h.rows, &h.cols, &h.count}
	if h.array {
		sizes = sizes[:2]
	}
	if len(fields) != len(sizes) {
		return fmt.Errorf("the size line must have %d numbers", len(sizes))
	}
	for i, size := range sizes {
		var err error
		*size, err = strconv.Atoi(fields[i])
		if err != nil {
			return fmt.Errorf("the size %.40q is not a whole number within the limit of %d", fields[i], MaxEntries)
		}
	}
	if h.mirror != 0 && h.rows != h.cols {
		return fmt.Errorf("a %d × %d matrix cannot be symmetric", h.rows, h.cols)
	}
	if h.array {
		h.count = h.rows * h.cols
		if h.mirror != 0 {
			h.count = h.rows * (h.rows + int(h.mirror)) / 2
		}
	}
	return checkShape(h.rows, h.cols, h.count)
}

// firstRow is where an array's column begins: only the lower triangle of a symmetric one is stored.
func (h *market) firstRow(col int32) int32 {
	switch h.mirror {
	case 1:
		return col
	case -1:
		return col + 1
	}
	return 0
}

func (h *market) parseEntry(fields []string, e linalg.Entry, src Source) (linalg.Entry, error) {
	want := 3
	if h.array {
		want = 1
	} else if h.pattern {
		want = 2
	}
	if len(fields) != want {
		return e, fmt.Errorf("an entry must have %d fields, not %d", want, len(fields))
	}
	if !h.array {
		i, _ := strconv.Atoi(fields[0])
		j, _ := strconv.Atoi(fields[1])
		if i < 1 || i > h.rows || j < 1 || j > h.cols {
			return e, fmt.Errorf("(%.20s, %.20s) is no place in a %d × %d matrix", fields[0], fields[1], h.rows, h.cols)
		}
		e.Row, e.Col = int32(i-1), int32(j-1)
	}
	var err error
	e.Value = 1
	if !h.pattern {
		e.Value, err = src.number(fields[want-1])
	}
	if err == nil && h.mirror < 0 && e.Row == e.Col && e.Value != 0 {
		err = errors.New("a skew-symmetric matrix cannot have a non-zero diagonal entry")
	}
	return e, err
}

func (h *market) build(entries []linalg.Entry, mirrors mirrorPairs) (*Data, error) {
	if err := checkSparseRoom(h.rows, h.cols, len(entries)); err != nil {
		return nil, err
	}
	data := &Data{}
	if h.mirror != 0 {
		var err error
		entries, err = mirrors.complete(entries, h.mirror, &data.Reading)
		if err != nil {
			return nil, err
		}
	}
	if !h.array {
		m := linalg.FromEntries(h.rows, h.cols, entries)
		if m.Stored() < len(entries) && hasRepeats(entries) {
			data.note("some places have several entries, which are added")
		}
		data.Matrix = m
		return data, nil
	}
	m := linalg.NewDense(h.rows, h.cols, nil)
	for _, e := range entries {
		m.Values(int(e.Row))[e.Col] = e.Value
	}
	data.Matrix = m
	return data, nil
}

func hasRepeats(entries []linalg.Entry) bool {
	byPlace := func(a, b linalg.Entry) int { return cmp.Or(cmp.Compare(a.Row, b.Row), cmp.Compare(a.Col, b.Col)) }
	slices.SortFunc(entries, byPlace)
	return len(slices.CompactFunc(entries, func(a, b linalg.Entry) bool { return byPlace(a, b) == 0 })) < len(entries)
}

func isMTX(sample []string, path string) bool {
	hasBanner := len(sample) > 0 && strings.HasPrefix(strings.ToLower(strings.TrimLeft(sample[0], "% \t")), "matrixmarket")
	return hasBanner || strings.Contains(strings.ToLower(filepath.Base(path))+".", ".mtx.")
}
