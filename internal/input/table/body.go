package table

import (
	"slices"
	"strconv"
)

// body is what most rows with numbers have in common. Other lines are judged against it.
type body struct {
	// cells is how many a row has, and width leaves out those at the end that are always empty.
	cells, width int
	// numeric marks the columns that mostly hold numbers, and numerics counts them.
	numeric  []bool
	numerics int
	// bareNumbers says that some number is not quoted.
	bareNumbers, spaced bool
}

func findBody(rows []Row) body {
	rows = slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return !r.HasNumber() })
	b := body{cells: commonLength(rows)}
	rows = slices.DeleteFunc(rows, func(r Row) bool { return len(r.Cells) != b.cells })
	lead := make([]int, b.cells) // of numbers over words
	seen := make([]bool, b.cells)
	for _, row := range rows {
		b.width = max(b.width, row.Width())
		b.spaced = row.Spaced
		for j, cell := range row.Cells {
			switch classOf(cell) {
			case number:
				lead[j]++
				seen[j] = true
				b.bareNumbers = b.bareNumbers || !row.isQuoted(j)
			case word, spoiled:
				lead[j]--
			}
		}
	}
	b.numeric = make([]bool, b.cells)
	for j := range b.numeric {
		if seen[j] && lead[j] >= 0 {
			b.numeric[j] = true
			b.numerics++
		}
	}
	return b
}

// commonLength is the number of cells that most rows have. A row with words may be a title, so it counts less, and less the earlier it stands.
func commonLength(rows []Row) (length int) {
	votes := map[int]float64{}
	for i, row := range rows {
		vote := 2.0
		if count(row, everyColumn)[word] > 0 {
			vote = 1 + float64(i)/float64(2*len(rows))
		}
		votes[len(row.Cells)] += vote
	}
	for _, row := range rows {
		if votes[len(row.Cells)] > votes[length] {
			length = len(row.Cells)
		}
	}
	return length
}

// spans reports whether a row has a cell for each column, and none beyond.
func (b body) spans(row Row) bool { return len(row.Cells) >= b.width && row.Width() <= b.cells }

func (b body) isNumeric(j int) bool { return j >= b.cells || b.numeric[j] }

// labelling is how much a column looks like the names of its rows, from least to most.
type labelling int

const (
	measurements labelling = iota
	distinctWholes
	counting // from 0 or 1
	names    // text, or numbers that alone are quoted
)

// labelling judges column j of the rows of data.
func (b body) labelling(rows []Row, j int) labelling {
	rows = slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return r.Comment || r.Width() == 0 })
	if !b.isNumeric(j) || b.quotesOnly(rows, j) {
		return names
	}
	seen := map[int]bool{}
	first, counts := 0, true
	for i, row := range rows {
		value, err := strconv.Atoi(row.cell(j))
		if err != nil || value < 0 || seen[value] {
			return measurements
		}
		if i == 0 {
			first = value
		}
		seen[value] = true
		counts = counts && value == first+i
	}
	if counts && (first == 0 || first == 1) {
		return counting
	}
	return distinctWholes
}

// quotesOnly reports whether column j is quoted throughout, beside bare numbers. That is how R writes row names.
func (b body) quotesOnly(rows []Row, j int) bool {
	return b.bareNumbers && !slices.ContainsFunc(rows, func(r Row) bool { return !r.Comment && r.Width() > 0 && !r.isQuotedText(j) })
}
