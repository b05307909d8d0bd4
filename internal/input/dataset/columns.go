package dataset

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pdbench/pdbench/internal/input/table"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// selection is the part of a table that the keys column, columns, exclude and where ask for.
type selection struct {
	header [][]string
	width  int
	// columns are those that are read, and unread the other columns of data.
	columns, unread []int
	text            []int // those of unread that NumbersOnly has left out
	filter          int   // the column that Where tests, or −1
	keep            string
}

// names lists the names by which the keys ask for columns.
func (s Source) names() []string {
	filter, _, _ := strings.Cut(s.Where, "=")
	names := slices.Concat([]string{s.Column, strings.TrimSpace(filter)}, s.Columns, s.Exclude)
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

func selectColumns(src Source, header [][]string, roles []table.Role) (s selection, err error) {
	s = selection{header: header, width: len(roles), filter: -1}
	left := make([]bool, s.width)
	if name, value, ok := strings.Cut(src.Where, "="); ok {
		s.filter, err = s.find(name, "where")
		if err != nil {
			return s, err
		}
		s.keep = strings.TrimSpace(value)
		left[s.filter] = true
	} else if src.Where != "" {
		return s, errors.New("`where` must have the form NAME=VALUE")
	}
	switch {
	case src.Column != "" && src.Columns != nil:
		return s, errors.New("give `column` or `columns`, not both")
	case src.Column != "":
		s.columns, err = s.findAll([]string{src.Column}, "column")
	default:
		s.columns, err = s.listed(src, roles, left)
	}
	if err == nil && len(s.columns) == 0 {
		err = errors.New("no column is left to read")
	}
	read := make([]bool, s.width)
	for _, j := range s.columns {
		read[j] = true
	}
	for j, role := range roles {
		if role == table.Data && !read[j] {
			s.unread = append(s.unread, j)
		}
	}
	return s, err
}

// listed returns the columns of `columns`, or else all of data, less those of `exclude` and those that are left already.
func (s *selection) listed(src Source, roles []table.Role, left []bool) ([]int, error) {
	columns, err := s.findAll(src.Columns, "columns")
	if err != nil {
		return nil, err
	}
	for j, role := range roles {
		if src.Columns == nil && role == table.Data && !left[j] {
			columns = append(columns, j)
		}
	}
	excluded, err := s.findAll(src.Exclude, "exclude")
	return slices.DeleteFunc(columns, func(j int) bool { return slices.Contains(excluded, j) }), err
}

func (s *selection) findAll(names []string, key string) ([]int, error) {
	var columns []int
	for _, name := range names {
		j, err := s.find(name, key)
		if err != nil {
			return nil, err
		}
		if key == "columns" && slices.Contains(columns, j) {
			return nil, fmt.Errorf("`columns` names %q twice", name)
		}
		columns = append(columns, j)
	}
	return columns, nil
}

// find looks a name up in each line of the header, and then as a number from 1.
func (s *selection) find(name, key string) (int, error) {
	name = strings.TrimSpace(name)
	var first error
	for _, line := range s.header {
		j, err := pick(line, name, key)
		if err == nil {
			return j, nil
		} else if first == nil {
			first = err
		}
	}
	if number, err := strconv.Atoi(name); err == nil && number >= 1 && number <= s.width {
		return number - 1, nil
	}
	if first == nil {
		return 0, fmt.Errorf("`%s` names %q, but no header names the %d columns", key, name, s.width)
	}
	return 0, first
}

func (s *selection) leaveOutText(isText []bool) {
	if slices.ContainsFunc(s.columns, func(j int) bool { return !isText[j] }) {
		s.text = slices.DeleteFunc(slices.Clone(s.columns), func(j int) bool { return !isText[j] })
		s.columns = slices.DeleteFunc(s.columns, func(j int) bool { return isText[j] })
	}
}

// key is how a suite names column j: by its name if that is the only one so named, and else by its number.
func (s *selection) key(j int) string {
	if s.header != nil && s.header[0][j] != "" && (s.width > 1000 || slices.Index(s.header[0], s.header[0][j]) == j && !slices.Contains(s.header[0][j+1:], s.header[0][j])) {
		return s.header[0][j]
	}
	return strconv.Itoa(j + 1)
}

func (s *selection) keys(columns []int) (keys []string) {
	for _, j := range columns {
		keys = append(keys, s.key(j))
	}
	return keys
}

// title names column j in a message.
func (s *selection) title(j int) string {
	if s.header == nil || s.header[0][j] == "" {
		return fmt.Sprintf("column %d", j+1)
	}
	return fmt.Sprintf("column %d (%.30s)", j+1, s.header[0][j])
}

func (s *selection) describe(r *Reading) {
	r.Positions, r.TextColumns = s.columns, s.keys(s.text)
	if s.header != nil {
		r.Names = s.keys(s.columns)
	}
	switch {
	case len(s.unread) == 0:
		return
	case len(s.columns) == 1:
		r.Part = "column " + s.key(s.columns[0])
	case len(s.unread) <= 3:
		r.Part = "without " + strings.Join(s.keys(s.unread), ", ")
	default:
		r.Part = fmt.Sprintf("without %d columns", len(s.unread))
	}
	r.decide("the suite leaves out the columns %.30q", s.keys(s.unread[:min(len(s.unread), 20)]))
}

// keepColumns applies the keys to a matrix that is not a table, whose columns have only numbers.
func keepColumns(data *Data, src Source) error {
	if data.Table || len(src.names()) == 0 {
		return nil
	}
	rows, cols := data.Matrix.Dims()
	if err := checkRoom(bytesPerSparseEntry * float64(cols+data.Matrix.Stored())); err != nil {
		return err
	}
	s, err := selectColumns(src, nil, make([]table.Role, cols))
	if err != nil {
		return err
	}
	byColumn, kept := linalg.Transpose(data.Matrix), linalg.NewSparse(rows)
	for _, j := range s.columns {
		kept.AddRow(byColumn, j, 1)
	}
	if _, dense := data.Matrix.(*linalg.Dense); dense {
		data.Matrix = linalg.ToDense(linalg.Transpose(kept))
	} else {
		data.Matrix = linalg.Transpose(kept)
	}
	s.describe(&data.Reading)
	return nil
}
