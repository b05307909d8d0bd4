package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// headerLine is a line of the header, with a cell for each column.
type headerLine struct {
	Row
	// weak marks one that may be a title or a remark of just that many words.
	weak bool
}

func (s *settling) data() []Row { return s.rows[s.First:] }

func (s *settling) isCommentedHeader(row Row) bool {
	return row.Comment && s.body.spans(row) && count(row, everyColumn)[word] > 0 && count(row, everyColumn)[number] == 0
}

// isSureHeader knows a commented header that no remark would look like by chance.
func (s *settling) isSureHeader(row Row) bool {
	return s.isCommentedHeader(row) && (s.Delimiter != " " && !row.Spaced || slices.ContainsFunc(row.Cells, placeholder.MatchString))
}

// chooseHeader returns those lines above the data that name its columns, with the line of names first.
func (s *settling) chooseHeader() ([]headerLine, error) {
	var header []headerLine
	for i, row := range s.rows[:s.First] {
		if s.isCommentedHeader(row) && !isOff(s.Hints.Header) || s.mayNameColumns(row) {
			apart := i+1 < s.First && s.rows[i+1].Gap > 0 && s.rows[len(s.rows)-1].Gap == 0
			header = append(header, headerLine{row, row.Comment || apart || row.Spaced && !s.body.spaced})
		}
	}
	header, err := s.addShortLine(header)
	if err != nil {
		return nil, err
	}
	if len(header) == 0 {
		return nil, s.checkWideLine()
	}
	worth := func(line headerLine) int {
		distinct := slices.Compact(slices.Sorted(slices.Values(line.Cells)))
		worth := 2 * len(slices.DeleteFunc(distinct, func(cell string) bool { return cell == "" }))
		if line.weak {
			worth--
		}
		return worth
	}
	slices.SortStableFunc(header, func(a, b headerLine) int { return cmp.Compare(worth(b), worth(a)) })
	return header, nil
}

// shortLine finds the last line above the data that is one field short.
func (s *settling) shortLine() (Row, bool) {
	for _, row := range slices.Backward(s.rows[:s.First]) {
		if !row.Comment && row.Width() == s.body.width-1 && !s.body.spans(row) && !slices.Contains(s.titles, row.Line) {
			return row, true
		}
	}
	return Row{}, false
}

// addShortLine makes a line that is one field short the header, where the first column holds row names.
func (s *settling) addShortLine(header []headerLine) ([]headerLine, error) {
	short, found := s.shortLine()
	if !found {
		return header, nil
	}
	labels := s.body.labelling(s.data(), 0)
	for _, full := range header {
		switch {
		case s.RowNames != nil:
		case full.Line > short.Line && (!full.weak || labels < names):
			return header, nil
		case full.weak:
		case labels <= distinctWholes || s.Delimiter != " " && labels < names: // units, of which one is empty
			return header, nil
		case labels == counting:
			return nil, refuse(short, "this may be a header above row names, or units under the header on line %d: set `row_names` to true or false", full.Line)
		}
	}
	isHeader, err := s.lacksNameOfRows(short)
	if !isHeader {
		return header, err
	}
	short.Cells = slices.Insert(slices.Clone(short.Cells), 0, "")
	for i := range header {
		header[i].weak = true
	}
	return append(header, headerLine{Row: short}), nil
}

// lacksNameOfRows decides whether a line that is one field short is R's header, or a title.
func (s *settling) lacksNameOfRows(short Row) (bool, error) {
	if s.RowNames != nil {
		return *s.RowNames, nil
	}
	labels := s.body.labelling(s.data(), 0)
	standsApart := s.data()[0].Gap > 0 && s.rows[len(s.rows)-1].Gap == 0
	isSentence := short.Spaced && !s.body.spaced
	isPhrase := short.Width() == 1 && strings.Contains(short.Cells[0], " ")
	mayBeTitle := s.Delimiter == " " || short.Width() == 1
	isTitle := isSentence || mayBeTitle && (labels == measurements || standsApart) || isPhrase && labels == distinctWholes && !short.isQuoted(0)
	const commas = "if the commas are decimal commas, set `decimal: \",\"`"
	switch {
	case labels == names:
		return true, nil
	case isTitle && s.mayBeDecimalCommas():
		s.doubt("line %d is taken as a title above two columns; %s", short.Line, commas)
		return false, nil
	case isTitle:
		return false, nil
	case s.mayBeDecimalCommas():
		return false, refuse(short, "one name stands above two columns: %s; else set `row_names` to true or false", commas)
	case labels == counting, labels == distinctWholes && (!mayBeTitle || short.isQuoted(0)):
		return true, nil
	}
	return false, refuse(short, "the line is one field short, so it is a title, or a header above row names: set `row_names` to true or false")
}

// mayBeDecimalCommas reports whether two columns could be the two halves of one.
func (s *settling) mayBeDecimalCommas() bool {
	isTwo := func(r Row) bool {
		return r.HasNumber() && (r.Quoted != nil || !halves.MatchString(r.cell(0)+","+r.cell(1)))
	}
	return s.Delimiter == "," && s.body.width == 2 && !slices.ContainsFunc(s.data(), isTwo)
}

// checkWideLine refuses names for more columns than the data have, which suggests that some are lost.
func (s *settling) checkWideLine() error {
	if s.First == 0 || s.Delimiter == " " {
		return nil
	}
	last, first := s.rows[s.First-1], s.data()[0]
	if !last.Comment && !last.Spaced && last.Width() > s.body.cells && first.Gap == 0 {
		return refuse(first, "the row has %d fields, not the %d of line %d (if that is a title, `skip` passes over it)", len(first.Cells), last.Width(), last.Line)
	}
	return nil
}

// assignRoles finds the margins and the row names, which come before the first column of data.
func (s *settling) assignRoles(header []headerLine) {
	width := s.body.width
	for _, line := range header {
		width = max(width, line.Width())
	}
	s.Roles, s.Text = make([]Role, width), make([]bool, width)
	leading, orderMet := true, false
	for j := range width {
		s.Text[j] = !s.body.isNumeric(j)
		unnamed := !slices.ContainsFunc(header, func(line headerLine) bool { return line.cell(j) != "" })
		blank := !slices.ContainsFunc(s.data(), func(r Row) bool { return !r.Comment && r.cell(j) != "" })
		switch {
		case unnamed && blank && (leading || header != nil):
			s.Roles[j] = Margin
		case leading && j < width-1 && !isOff(s.RowNames) && (s.namesRows(header, j) || isOn(s.RowNames) && !orderMet):
			s.Roles[j], orderMet = RowNames, true
		default:
			leading = false
		}
	}
}

func (s *settling) namesRows(header []headerLine, j int) bool {
	labels := s.body.labelling(s.data(), j)
	var named, weaklyNamed, unnamed bool
	for _, line := range header {
		switch cell := line.cell(j); {
		case placeholder.MatchString(cell):
			return true
		case cell == "":
			unnamed = true
		case line.weak:
			weaklyNamed = true
		default:
			named = true
		}
	}
	switch {
	case named:
		return false
	case !unnamed:
		return !weaklyNamed && s.body.quotesOnly(s.data(), j)
	case labels == measurements && !weaklyNamed && !s.repeatsWholes(j):
		s.doubt("column %d has no name, so it is left out as row names, though it holds fractions; `row_names: false` keeps it", j+1)
	}
	return labels > measurements || !weaklyNamed
}

func (s *settling) repeatsWholes(j int) bool {
	return !slices.ContainsFunc(s.data(), func(r Row) bool { return !r.Comment && r.Width() > 0 && !isWhole(r.cell(j)) })
}

// describe records the header, and says what became of each line above the data and of each column.
func (s *settling) describe(header []headerLine) {
	for _, line := range header {
		cells := make([]string, len(s.Roles))
		copy(cells, line.Cells)
		s.Layout.Header = append(s.Layout.Header, cells)
	}
	comments := 0
	for _, row := range s.rows[:s.First] {
		text := fmt.Sprintf("%.50q", strings.Join(row.Cells[:min(row.Width(), 20)], cmp.Or(s.Delimiter, " ")))
		switch place := slices.IndexFunc(header, func(line headerLine) bool { return line.Line == row.Line }); {
		case place == 0 && row.Comment:
			s.decide("line %d is a comment, and the header", row.Line)
		case place == 0:
			s.decide("line %d is the header", row.Line)
		case row.Comment:
			comments++
		case place > 0 || header != nil && row.Line > header[0].Line:
			s.decide("line %d holds units or further names: %s", row.Line, text)
			s.addTrait("units or further names")
		case row.Width() > 0:
			s.decide("line %d is a title: %s", row.Line, text)
			s.addTrait("a title")
		}
	}
	if comments > 0 {
		s.decide("lines of comment above the data: %d", comments)
	}
	if header == nil {
		s.decide("there is no header")
	} else {
		s.Traits = slices.Insert(s.Traits, 0, "a header")
	}
	for j, role := range s.Roles {
		switch role {
		case RowNames:
			s.decide("column %d holds row names", j+1)
			s.addTrait("row names")
		case Margin:
			s.decide("column %d is empty and has no name", j+1)
		}
	}
}
