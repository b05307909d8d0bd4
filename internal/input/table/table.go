// Package table settles which lines and columns of a table hold data. Text files and spreadsheets,
// matrices and vectors all go through it, and docs/data.md states its rules.
package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Row is a line that is not empty.
type Row struct {
	Line  int
	Cells []string // without surrounding space
	// Quoted is nil, or says of each cell whether it was quoted.
	Quoted []bool
	// Comment rows have the cells of their text after the mark.
	Comment bool
	// Spaced says that a space follows each delimiter, or between spaces some comma, as in a sentence.
	Spaced bool
	// Gap is how many empty lines stand above it.
	Gap int
}

func (r Row) cell(j int) string {
	if j < len(r.Cells) {
		return r.Cells[j]
	}
	return ""
}

func (r Row) isQuoted(j int) bool { return j < len(r.Quoted) && r.Quoted[j] }

// isQuotedText reports whether a cell is marked as text. A decimal comma may be quoted only to tell it from a delimiter.
func (r Row) isQuotedText(j int) bool { return r.isQuoted(j) && !strings.Contains(r.Cells[j], ",") }

// Width counts the cells up to the last that is not empty.
func (r Row) Width() int {
	width := len(r.Cells)
	for width > 0 && r.Cells[width-1] == "" {
		width--
	}
	return width
}

// HasNumber reports whether the row could be data.
func (r Row) HasNumber() bool { return !r.Comment && slices.ContainsFunc(r.Cells, IsNumber) }

// Hints are what is known beside the rows. A nil switch means "find out".
type Hints struct {
	Header, RowNames *bool
	// Names are those by which the user asks for columns.
	Names []string
	// Delimiter is " " for any white space, and "" in a spreadsheet.
	Delimiter string
}

// Role is what a column holds.
type Role int

// The roles.
const (
	Data Role = iota
	RowNames
	// Margin is a column with neither a name nor a value.
	Margin
)

// Layout is a table's structure.
type Layout struct {
	// First is the index of the first row of data.
	First int
	Roles []Role
	// Header has a cell for each column in each of its lines. The line of names comes first.
	Header [][]string
	// Text says of each column whether it mostly holds something other than numbers.
	Text []bool
	// Traits finish the sentence "a table with …". Decisions say what became of each line and column that is not data,
	// and Doubts are those decisions that the user should check.
	Traits, Decisions, Doubts []string
}

// Error is a line that no rule settles.
type Error struct {
	Line  int
	Cause string
}

func (e *Error) Error() string { return e.Cause }

func refuse(row Row, format string, args ...any) error {
	return &Error{row.Line, fmt.Sprintf(format, args...)}
}

// settling is the work on one table.
type settling struct {
	Layout
	Hints
	rows []Row
	body body
	// titles has the lines with numbers that have been taken for titles.
	titles []int
}

// Settle finds the structure of a table from its first rows.
func Settle(rows []Row, hints Hints) (*Layout, error) {
	if !slices.ContainsFunc(rows, Row.HasNumber) {
		return nil, errors.New("the file has no rows of numbers")
	}
	s := &settling{Hints: hints, rows: rows, body: findBody(rows)}
	if err := s.findFirst(); err != nil {
		return nil, err
	}
	if s.First == len(rows) {
		return nil, errors.New("the file has no rows of numbers under its header")
	}
	s.body = findBody(rows[s.First:])
	header, err := s.chooseHeader()
	if err != nil {
		return nil, err
	}
	s.assignRoles(header)
	s.describe(header)
	return &s.Layout, nil
}

func (s *settling) decide(format string, args ...any) {
	s.Decisions = append(s.Decisions, fmt.Sprintf(format, args...))
}

func (s *settling) doubt(format string, args ...any) {
	s.Doubts = append(s.Doubts, fmt.Sprintf(format, args...))
}

func (s *settling) addTrait(trait string) {
	if !slices.Contains(s.Traits, trait) {
		s.Traits = append(s.Traits, trait)
	}
}

func isOn(key *bool) bool  { return key != nil && *key }
func isOff(key *bool) bool { return key != nil && !*key }
