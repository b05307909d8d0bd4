package table

import (
	"slices"
	"strconv"
	"strings"
)

// findFirst finds where the data begin. A line that may be a row of data with a fault counts as data, and so is refused later.
func (s *settling) findFirst() error {
	for ; s.First < len(s.rows); s.First++ {
		row := s.rows[s.First]
		if row.Comment || row.Width() == 0 && s.body.width > 1 {
			continue
		}
		if isOff(s.Hints.Header) {
			return nil
		}
		heading, err := s.isHeading(row)
		if err != nil {
			return err
		}
		if !heading && !s.isOrderedHeader(row) {
			return nil
		}
	}
	return nil
}

// headersAbove returns the lines above the row at hand that could name the columns, without comments and titles.
func (s *settling) headersAbove() []Row {
	return slices.DeleteFunc(slices.Clone(s.rows[:s.First]), func(r Row) bool { return !s.mayNameColumns(r) })
}

func (s *settling) mayNameColumns(row Row) bool {
	return !row.Comment && s.body.spans(row) && !s.isLoneCell(row) && !slices.Contains(s.titles, row.Line)
}

// isLoneCell knows a title that a spreadsheet has padded to the table's width.
func (s *settling) isLoneCell(row Row) bool {
	filled := len(row.Cells) - count(row, everyColumn)[empty]
	if filled != 1 {
		return filled == 0
	}
	// Under a lone cell in the first column in use stand two or more.
	margin := row.Width() - 1
	last := s.rows[len(s.rows)-1]
	return s.body.width-margin > 1 && !slices.ContainsFunc(last.Cells[:min(margin, len(last.Cells))], func(c string) bool { return c != "" })
}

func (s *settling) isHeading(row Row) (bool, error) {
	above := s.headersAbove()
	if s.isAskedFor(row, above) || slices.ContainsFunc(row.Cells, placeholder.MatchString) {
		return true, nil
	}
	if row.HasNumber() {
		if s.isTitleWithNumbers(row, above) {
			s.titles = append(s.titles, row.Line)
			return true, nil
		}
		return s.hasNumbersForNames(row, above), nil
	}
	if !s.body.spans(row) {
		all := count(row, everyColumn)
		return all[word]+all[spoiled] > 0, nil
	}
	values := count(row, s.body.isNumeric)
	switch {
	case values[word]+values[spoiled]+values[missing] == 0: // a name with no values
		if len(above) > 1 && s.body.numerics > 1 && row.Width() > 0 {
			s.doubt("line %d has no values, and is taken as the name that pandas gives the rows under a header of several lines", row.Line)
			return true, nil
		}
		return row.Width() > 0 && len(above) == 0 && s.headerFollows(), nil
	case s.body.numerics == 1:
		return s.isAboveOneColumn(row, above)
	case values[word] > 0:
		return values[word]+values[spoiled] > s.countLost(row), nil
	}
	return values[spoiled] > 1 && s.countLost(row) == 0 && !slices.ContainsFunc(row.Cells, fraction.MatchString), nil
}

// countLost counts the marks for a missing value, without dashes, which stand for "no unit" too.
func (s *settling) countLost(row Row) int {
	return count(row, func(j int) bool { return s.body.isNumeric(j) && strings.Trim(row.Cells[j], "-–—") != "" })[missing]
}

// isAskedFor reports whether the row is the first to hold a name that the user has given.
func (s *settling) isAskedFor(row Row, above []Row) bool {
	holds := func(r Row) bool {
		return slices.ContainsFunc(s.Names, func(name string) bool {
			return !isWhole(name) && slices.ContainsFunc(r.Cells, func(cell string) bool { return strings.EqualFold(cell, name) })
		})
	}
	return holds(row) && !slices.ContainsFunc(above, holds)
}

// hasNumbersForNames knows a header such as ",0,1,2" above row names, and one whose numbers alone are quoted.
func (s *settling) hasNumbersForNames(row Row, above []Row) bool {
	below := s.rows[s.First+1:]
	if !slices.ContainsFunc(below, Row.HasNumber) {
		return false
	}
	rest := findBody(below)
	if rest.bareNumbers && count(row, func(j int) bool { return !row.isQuotedText(j) })[number] == 0 {
		isRowName := count(row, everyColumn)[number] == 1 && IsNumber(row.Cells[0]) && rest.quotesOnly(below, 0)
		return !isRowName
	}
	if row.Cells[0] != "" || !rest.spans(row) || slices.ContainsFunc(row.Cells[1:row.Width()], func(c string) bool { return !isWhole(c) }) {
		return false
	}
	labels := rest.labelling(below, 0)
	if labels == counting && below[0].cell(0) == "0" { // no row can come before row 0
		return true
	}
	countsColumns := true
	for j, name := range row.Cells[1:row.Width()] {
		countsColumns = countsColumns && name == strconv.Itoa(j)
	}
	hasNames := labels == names && slices.ContainsFunc(below, func(r Row) bool { return r.cell(0) != "" })
	isFirst := len(above) == 0 && !slices.ContainsFunc(s.rows[:s.First], s.isCommentedHeader)
	return isFirst && (hasNames || countsColumns && (labels > measurements || row.Width() > 2))
}

// isTitleWithNumbers knows a line such as "Results of run 7". It takes two faults for a row of data to look like one.
func (s *settling) isTitleWithNumbers(row Row, above []Row) bool {
	if len(above) > 0 || count(row, everyColumn)[word] == 0 {
		return false
	}
	values := count(row, s.body.isNumeric)
	wordForNumber := values[word] > 0
	isSentence := s.Delimiter == " " && values[word] > values[number] && !slices.ContainsFunc(row.Cells, fraction.MatchString)
	if wordForNumber && !s.body.spans(row) || isSentence {
		return true
	}
	return (wordForNumber || row.Width() != s.body.width) && s.headerFollows()
}

// headerFollows reports whether a line of words, one for each column of numbers, comes before any plain row of data.
func (s *settling) headerFollows() bool {
	for _, row := range s.rows[s.First+1:] {
		values := count(row, s.body.isNumeric)
		fits := s.body.spans(row) || len(row.Cells) == s.body.width-1
		switch {
		case row.Comment && !s.isSureHeader(row):
		case fits && values[number] == 0 && values[word] >= max(s.body.numerics-1, 1):
			return true
		case s.body.spans(row) && values[number] > 0 && values[word] == 0:
			return false
		}
	}
	return false
}

// isAboveOneColumn judges a line where no second column of numbers shows whether it is a unit or a spoiled value.
func (s *settling) isAboveOneColumn(row Row, above []Row) (bool, error) {
	cell := row.cell(slices.Index(s.body.numeric, true))
	if classOf(cell) != word && (len(above) == 0 || classOf(cell) != spoiled) {
		return false, nil
	}
	hasName := count(row, everyColumn)[empty] < len(row.Cells)-1
	isFirst := len(above) == 0 && (!hasName || !slices.ContainsFunc(s.rows[:s.First], s.isSureHeader))
	// After an empty line the header begins anew, and what came before was a title.
	if isFirst || row.Gap > 0 && classOf(cell) == word && s.rows[len(s.rows)-1].Gap == 0 {
		return true, nil
	}
	if hasDigit(cell) || hasName {
		return false, refuse(row, "%.40q may be a unit, a header or a spoiled value: correct it, or set `skip: %d` to pass over the lines up to here", cell, row.Line)
	}
	s.doubt("line %d (%.40q) is taken as a name or a unit, and not as a value", row.Line, cell)
	return true, nil
}

// isOrderedHeader reports whether `header: true` makes this row the header, since no line above can be.
func (s *settling) isOrderedHeader(row Row) bool {
	if !isOn(s.Hints.Header) || len(s.headersAbove()) > 0 {
		return false
	}
	if short, found := s.shortLine(); found {
		if isHeader, _ := s.lacksNameOfRows(short); isHeader {
			return false
		}
	}
	commented := slices.ContainsFunc(s.rows[:s.First], s.isCommentedHeader)
	if commented && slices.ContainsFunc(row.Cells, fraction.MatchString) {
		return false
	}
	if commented {
		s.doubt("under `header: true` line %d is the header, and not the comment above it", row.Line)
	}
	return true
}
