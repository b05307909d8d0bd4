package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// bytesPerLIBSVMEntry is an index and a value, gathered and then joined.
const bytesPerLIBSVMEntry = 28

var libsvmLine = regexp.MustCompile(`(?i)^\s*[-+−]?[\d.][-+\d.,ed]*\s+(qid:\S+\s+)?\d+:`)

func parseLIBSVM(text *lines, src Source) (*Data, error) {
	m, data := linalg.NewSparse(0), &Data{}
	var row []linalg.Entry
	var labels, values pile[float64]
	var indices, ends pile[int32]
	var room gauge
	entries := 0
	zeroLine, widest, widestLine := 0, -1, 0
	for line, ok := text.next(); ok; line, ok = text.next() {
		line, _, _ = strings.Cut(line, "#")
		fields := strings.Fields(line)
		if len(fields) == 0 {
			continue
		}
		if strings.Contains(fields[0], ",") {
			return nil, text.errorf("the row has several labels (%.40s); multilabel data is not supported", fields[0])
		}
		label, err := src.number(fields[0])
		if err != nil {
			return nil, text.errorf("the label %w", err)
		}
		row, err = parseFeatures(row[:0], fields[1:], src)
		if err != nil {
			return nil, text.errorf("%w", err)
		}
		for _, e := range row {
			if e.Value != 0 {
				indices.add(e.Col)
				values.add(e.Value)
				entries++
			}
			if e.Col == 0 && zeroLine == 0 {
				zeroLine = text.number
			}
			if int(e.Col) > widest {
				widest, widestLine = int(e.Col), text.number
			}
		}
		m.Rows++
		ends.add(int32(entries))
		labels.add(label)
		if err := cmp.Or(checkShape(m.Rows, widest+1, entries), room.add(bytesPerLIBSVMEntry*(1+len(row)))); err != nil {
			return nil, text.errorf("%w", err)
		}
	}
	if m.Rows == 0 {
		return nil, errors.New("the file has no rows")
	}
	m.Ptr, m.Index, m.Value = append(m.Ptr, ends.all()...), indices.all(), values.all()
	data.Target = labels.all()
	base := 1
	if src.Base != nil {
		base = *src.Base
	} else if zeroLine > 0 {
		base = 0
	}
	if base == 1 && zeroLine > 0 {
		return nil, errorAt(zeroLine, "index 0 occurs, but `base` is 1")
	}
	m.Cols = max(widest+1-base, src.Width, 0)
	if src.Width > 0 && m.Cols > src.Width {
		return nil, errorAt(widestLine, "index %d lies beyond the `width` of %d", widest, src.Width)
	}
	for k := range m.Index {
		m.Index[k] -= int32(base)
	}
	data.Matrix = m
	data.Traits = []string{"labels"}
	data.decide("indices count from %d", base)
	return data, nil
}

// parseFeatures returns a row's INDEX:VALUE pairs by rising index.
func parseFeatures(row []linalg.Entry, fields []string, src Source) ([]linalg.Entry, error) {
	for _, field := range fields {
		key, value, ok := strings.Cut(field, ":")
		if ok && strings.EqualFold(key, "qid") {
			continue
		}
		index, err := strconv.ParseInt(key, 10, 64)
		if !ok || err != nil || index < 0 {
			return nil, fmt.Errorf("%.40q is not INDEX:VALUE", field)
		}
		if index > MaxDimension {
			return nil, fmt.Errorf("index %d is outside the limit of %d columns", index, MaxDimension)
		}
		v, err := src.number(value)
		if err != nil {
			return nil, fmt.Errorf("index %d: %w", index, err)
		}
		row = append(row, linalg.Entry{Col: int32(index), Value: v})
	}
	slices.SortFunc(row, func(a, b linalg.Entry) int { return cmp.Compare(a.Col, b.Col) })
	for k := 1; k < len(row); k++ {
		if row[k].Col == row[k-1].Col {
			return nil, fmt.Errorf("index %d occurs twice", row[k].Col)
		}
	}
	return row, nil
}

func isLIBSVM(sample []string, _ string) bool {
	return slices.ContainsFunc(sample[:min(len(sample), 100)], libsvmLine.MatchString)
}
