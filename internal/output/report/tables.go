package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pdbench/pdbench/internal/output/results"
)

// Table is text that any format can lay out. The first column names the rows.
type Table struct {
	// Remark is a sentence to go under it, or "".
	Title, Remark string
	// OfSettings says that its rows are algorithms and its columns settings, so that it may be turned.
	OfSettings bool
	// Head has the lines of each column's heading.
	Head [][]string
	Rows [][]Cell
}

// Cell is a figure, or a failure, and what qualifies it.
type Cell struct {
	Text, Detail string
	Best, Failed bool
	// Value orders the cells of a column, the best first. It is 0 where the text does.
	Value float64
}

// Tables returns a table for each named measure, the published figures and the ranking. No names mean the usual ones.
func (v *View) Tables(names []string) []Table {
	if len(v.Runs) == 0 {
		return nil
	}
	racing := slices.ContainsFunc(v.Runs, func(r *results.Run) bool { return r.Stop.Tol > 0 })
	usual := names == nil
	if usual {
		names = []string{v.cost().Name, Seconds.Name}
		if !racing {
			names[0] = finalError.Name
		}
		if slices.ContainsFunc(v.Runs, func(r *results.Run) bool { return r.PSNR != nil }) {
			names = append(names, psnr.Name)
		}
	}
	var tables []Table
	for _, name := range slices.Compact(slices.Clone(names)) {
		if name == pairsName {
			continue
		}
		m := measureNamed(name)
		tables = append(tables, v.table(m))
		if m.Name == Epochs.Name && v.Published != nil {
			tables = append(tables, v.publishedTable())
		}
	}
	if usual {
		if sgd := v.sgdTable(); sgd.Rows != nil {
			tables = append(tables, sgd)
		}
	}
	if racing {
		tables = append(tables, v.rankingTable())
	}
	if racing && (slices.Contains(names, pairsName) || usual && len(v.Rows) <= mostPaired) && v.hasPairs() {
		tables = append(tables, v.pairsTable())
	}
	if gains := v.gainsTable(); racing && gains.Rows != nil {
		tables = append(tables, gains)
	}
	return tables
}

// mostPaired is the most rows whose table of pairs is printed unasked. The page always has it.
const mostPaired = 8

// Shows lists the tables that may be asked for.
func Shows() (names []string) {
	for _, m := range Measures {
		names = append(names, m.Name)
	}
	return append(names, pairsName)
}

func (v *View) newTable(title string) Table {
	t := Table{Title: title, OfSettings: true, Head: [][]string{{"algorithm"}}}
	for _, name := range v.Rows {
		t.Rows = append(t.Rows, []Cell{{Text: name}})
	}
	return t
}

func (v *View) table(m Measure) Table {
	t, unit := v.newTable(m.Title), 1.0
	if m.isTime() {
		name := "seconds"
		if !slices.ContainsFunc(v.Runs, func(r *results.Run) bool { return results.Finite(m.cost(r)) && m.Of(r) >= 10 }) {
			name, unit = "milliseconds", 1e3
		}
		t.Title += ", in " + name
		if m.Name == Seconds.Name && slices.ContainsFunc(v.Settings, func(s *Setting) bool { return len(s.Cells[0]) > 1 }) {
			t.Title += "; ranges are of the sum"
		}
		if slices.ContainsFunc(v.Runs, func(r *results.Run) bool { return r.Jobs > 1 }) {
			t.Title += " (taken with runs side by side, and so not comparable)"
		}
	}
	for _, s := range v.Settings {
		t.Head = append(t.Head, s.Heading)
		medians := make([]float64, len(v.Rows))
		for row := range v.Rows {
			var c Cell
			c, medians[row] = s.cell(row, m, unit)
			if m.isQuality() && results.Finite(medians[row]) { // the best comes first, by the digits that are shown
				shown, _ := strconv.ParseFloat(c.Text, 64)
				medians[row] = -shown
			}
			if results.Finite(medians[row]) {
				c.Value = medians[row]
			}
			if m.Name == Epochs.Name {
				c.Detail = strings.TrimSpace(c.Detail + " " + v.publishedFigure(s, row))
			}
			t.Rows[row] = append(t.Rows[row], c)
		}
		best := slices.Min(medians)
		for row, median := range medians {
			t.Rows[row][len(t.Head)-1].Best = median == best && results.Finite(best) && len(v.Rows) > 1
		}
	}
	return t
}

// gravity orders failures, so that a cell shows its worst.
var gravity = []string{results.Converged, results.Budget, results.Timeout, results.Stopped, results.Unsupported, results.Diverged, results.Crashed}

// cell takes the median with failures as infinite, so that they are never dropped.
func (s *Setting) cell(row int, m Measure, unit float64) (Cell, float64) {
	runs, missing := s.Cells[row], s.Missing[row]
	if len(runs) == 0 {
		c := Cell{Text: "–", Failed: true}
		if missing > 0 {
			c.Text = "missing"
		} else if s.Problems[0].Error != "" {
			c.Text = "bad input"
		}
		return c, math.Inf(1)
	}
	if status := s.unsolvable(); status != "" && !slices.ContainsFunc(runs, func(r *results.Run) bool { return r.Status == results.Crashed }) {
		return Cell{Text: status, Failed: true}, math.Inf(1)
	}
	// A whole solver that has failed says how, like any other.
	if why := m.lacking(runs[0]); why != "" && (runs[0].WholeSolver == nil || runs[0].Status == results.Converged) {
		return Cell{Text: why}, math.Inf(1)
	}
	costs := collect(runs, m.cost)
	median := Median(costs)
	low := slices.Min(costs)
	high := slices.Max(costs)
	worst := slices.MaxFunc(runs, func(a, b *results.Run) int { return slices.Index(gravity, a.Status) - slices.Index(gravity, b.Status) }).Status
	failed := len(slices.DeleteFunc(costs, results.Finite))
	format := m.Format
	if m.isTime() {
		format = func(v float64) string { return rough(unit * v) }
	}
	c := Cell{Text: format(median)}
	var details []string
	switch {
	case !results.Finite(median):
		c = Cell{Text: worst, Failed: true}
		if e := Median(collect(runs, finalError.cost)); failed < len(runs) {
			details = append(details, fmt.Sprintf("%d of %d", failed, len(runs)))
		} else if results.Finite(e) && (m.Name == Epochs.Name || m.Name == Work.Name) {
			details = append(details, fmt.Sprintf("at %.0e", e))
		}
	case failed > 0:
		details = append(details, fmt.Sprintf("%d %s", failed, worst))
	case format(low) != format(high):
		details = append(details, span(format(low), format(high)))
	}
	if m.Name == Seconds.Name && !c.Failed {
		c.Text = fmt.Sprintf("%.1f+%s", unit*Median(collect(runs, setup.Of)), format(Median(collect(runs, solve.cost))))
	}
	if doubt, count := s.worstDoubt(runs); count > 0 {
		details = append(details, doubt.mark())
	}
	if flag := s.flag(row, m); flag != "" {
		details = append(details, flag)
	}
	if missing > 0 {
		details = append(details, fmt.Sprintf("%d missing", missing))
	}
	if details != nil {
		c.Detail = "(" + strings.Join(details, ", ") + ")"
	}
	return c, median
}

// span writes a range, in words where a dash would run into a minus sign.
func span(low, high string) string {
	if strings.HasPrefix(high, "-") {
		return low + " to " + high
	}
	return low + "–" + high
}

// Row returns plain cells.
func Row(texts ...string) []Cell {
	cells := make([]Cell, len(texts))
	for i, text := range texts {
		cells[i].Text = text
	}
	return cells
}
