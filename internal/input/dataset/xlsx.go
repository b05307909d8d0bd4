package dataset

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/pdbench/pdbench/internal/input/table"
)

const (
	// workbookGrowth is how many times more memory a workbook's XML takes than a binary file of its size.
	workbookGrowth = 8
	// datedRows is how many rows are searched for dates, which a sheet stores as numbers.
	datedRows = 200
)

var shownAsDate = regexp.MustCompile(`(?i)\d[-/]\d+[-/]\d|^\d\d?\.\d\d?\.\d\d|\d:\d\d|^\d+-\d+$|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)`)

func isWorkbook(content []byte) bool {
	z, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	return err == nil && slices.ContainsFunc(z.File, func(f *zip.File) bool { return strings.EqualFold(f.Name, "xl/workbook.xml") })
}

func parseXLSX(content []byte, src Source) (data *Data, err error) {
	defer func() { // the library trusts parts of the file
		if fault := recover(); fault != nil {
			data, err = nil, fmt.Errorf("the workbook is damaged: %v", fault)
		}
	}()
	most := unpackLimit() / workbookGrowth
	if err := checkWorkbook(content, most); err != nil {
		return nil, err
	}
	book, err := excelize.OpenReader(bytes.NewReader(content), excelize.Options{UnzipSizeLimit: most, UnzipXMLSizeLimit: most})
	if err != nil {
		return nil, fmt.Errorf("the workbook is damaged: %w", err)
	}
	defer book.Close()
	name, err := chooseSheet(book, src.Sheet)
	if err != nil {
		return nil, err
	}
	s := &sheet{skip: src.Skip}
	s.stored, err = book.Rows(name)
	if err == nil {
		s.shown, err = book.Rows(name)
	}
	if err != nil {
		return nil, err
	}
	data, err = readTable(s.next, "", src)
	if err != nil {
		return nil, err
	}
	data.decide("the sheet is %q", name)
	if book.SheetCount > 1 {
		data.Part = strings.TrimSuffix("sheet "+name+", "+data.Part, ", ")
	}
	return data, nil
}

// checkWorkbook refuses one that expands too far, or whose XML breaks off. The library would take that for the end of the sheet.
func checkWorkbook(content []byte, most int64) error {
	z, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return fmt.Errorf("the workbook is damaged: %w", err)
	}
	var total uint64
	for _, f := range z.File { // archive/zip holds each part to the size that it claims
		total += min(f.UncompressedSize64, uint64(most)+1)
	}
	if err := checkUnpacked(total, most); err != nil {
		return err
	}
	for _, f := range z.File {
		if name := strings.ToLower(f.Name); strings.HasPrefix(name, "xl/") && strings.HasSuffix(name, ".xml") {
			if err := checkXML(f); err != nil {
				return fmt.Errorf("the workbook is damaged, in %s: %w", f.Name, err)
			}
		}
	}
	return nil
}

func checkXML(f *zip.File) error {
	const bytesPerElement = 256 // in the parts that the library holds whole
	r, err := f.Open()
	if err != nil {
		return err
	}
	defer r.Close()
	decoder := xml.NewDecoder(r)
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // only the tags matter here
	streamed := strings.Contains(f.Name, "worksheets/")
	var room gauge
	for depth := 0; err == nil; {
		var token xml.Token
		token, err = decoder.Token()
		switch token.(type) {
		case xml.StartElement:
			depth++
			if depth > maxDepth {
				err = fmt.Errorf("its XML is nested beyond the limit of %d levels", maxDepth)
			} else if !streamed {
				err = room.add(bytesPerElement)
			}
		case xml.EndElement:
			depth--
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// chooseSheet takes a name, a number from 1, or else the only sheet with anything on it.
func chooseSheet(book *excelize.File, want string) (string, error) {
	names := book.GetSheetList()
	if want == "" && len(names) > 1 {
		names = slices.DeleteFunc(names, func(name string) bool {
			rows, err := book.Rows(name)
			if err != nil {
				return true
			}
			_, found, err := (&sheet{stored: rows}).next()
			return !found && err == nil
		})
	}
	if len(names) == 0 {
		return "", errors.New("the workbook's sheets are all empty")
	}
	i, err := pick(names, want, "sheet")
	if number, notNumber := strconv.Atoi(want); err != nil && notNumber == nil && number >= 1 && number <= len(names) {
		return names[number-1], nil
	} else if err != nil {
		return "", &ChoiceError{err, "sheet", names}
	}
	return names[i], nil
}

// sheet yields a worksheet's rows with their values as stored, which no format has rounded.
type sheet struct {
	stored *excelize.Rows
	// shown has the same rows as Excel displays them. It may be nil.
	shown            *excelize.Rows
	line, last, skip int
	taken            int
	room             gauge
}

func (s *sheet) next() (table.Row, bool, error) {
	for s.stored.Next() {
		s.line++
		cells, err := s.stored.Columns(excelize.Options{RawCellValue: true})
		err = cmp.Or(err, s.room.add(len(cells)), s.markDates(cells))
		if err != nil {
			return table.Row{}, false, errorAt(s.line, "%w", err)
		}
		for j, cell := range cells {
			cells[j] = strings.TrimSpace(cell)
		}
		row := table.Row{Line: s.line, Cells: cells, Gap: s.line - max(s.last, s.skip) - 1}
		if s.line > s.skip && len(cells) > 0 { // a formula that has no saved value is an empty cell
			s.last = s.line
			s.taken++
			return row, true, nil
		}
	}
	return table.Row{}, false, s.stored.Error()
}

// markDates puts dates back as they are shown, so that they count as text.
func (s *sheet) markDates(cells []string) error {
	if s.shown == nil || s.taken > datedRows || !s.shown.Next() {
		return nil
	}
	shown, err := s.shown.Columns()
	for j := range min(len(cells), len(shown)) {
		if shown[j] != cells[j] && shownAsDate.MatchString(shown[j]) {
			cells[j] = shown[j]
		}
	}
	return err
}
