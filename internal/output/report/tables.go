package report

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/output/results"
)

// Table is text that any format can lay out. The first column names the rows.
type Table struct {
	Title string
	// Head has the lines of each column's heading.
	Head [][]string
	Rows [][]Cell
}

// Cell is a figure, or a failure, and what qualifies it.
type Cell struct {
	Text, Detail string
	Best, Failed bool
}

// Tables returns a table for each named measure, the published figures and the ranking. No names mean the usual ones.
func (v *View) Tables(names []string) []Table {
	if len(v.Runs) == 0 {
		return nil
	}
	racing := slices.ContainsFunc(v.Runs, func(r *results.Run) bool { return r.Stop.Tol > 0 })
	if names == nil {
		names = []string{Epochs.Name, Seconds.Name}
		if !racing {
			names[0] = finalError.Name
		}
	}
	var tables []Table
	for _, name := range names {
		m := Measures[slices.IndexFunc(Measures, func(m Measure) bool { return m.Name == name })]
		tables = append(tables, v.table(m))
		if m.Name == Epochs.Name && v.Published != nil {
			tables = append(tables, v.publishedTable())
		}
	}
	if racing {
		tables = append(tables, v.rankingTable())
	}
	return tables
}

func (v *View) newTable(title string) Table {
	t := Table{Title: title, Head: [][]string{{"algorithm"}}}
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
var gravity = []string{results.Converged, results.Budget, results.Timeout, results.Unsupported, results.Diverged, results.Crashed}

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
	costs := collect(runs, m.cost)
	median := Median(costs)
	low := slices.Min(costs)
	high := slices.Max(costs)
	worst := slices.MaxFunc(runs, func(a, b *results.Run) int { return slices.Index(gravity, a.Status) - slices.Index(gravity, b.Status) }).Status
	failed := len(slices.DeleteFunc(costs, results.Finite))
	format := Short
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
		} else if results.Finite(e) && m.Name == Epochs.Name {
			details = append(details, fmt.Sprintf("at %.0e", e))
		}
	case failed > 0:
		details = append(details, fmt.Sprintf("%d %s", failed, worst))
	case format(low) != format(high):
		details = append(details, format(low)+"–"+format(high))
	}
	if m.Name == Seconds.Name && !c.Failed {
		c.Text = fmt.Sprintf("%.1f+%s", unit*Median(collect(runs, setup.Of)), format(Median(collect(runs, solve.cost))))
	}
	if doubt, count := s.worstDoubt(runs); count > 0 {
		details = append(details, doubt.mark())
	}
	if missing > 0 {
		details = append(details, fmt.Sprintf("%d missing", missing))
	}
	if details != nil {
		c.Detail = "(" + strings.Join(details, ", ") + ")"
	}
	return c, median
}

func (v *View) rankingTable() Table {
	t := Table{Title: "Ranking: shifted geometric means with failures charged in full, and work in one iteration",
		Head: [][]string{{"algorithm"}, {"solved"}, {"mean", "epochs"}, {"mean", "seconds"}}}
	if note := v.leftOut(); note != "" {
		t.Title += "; " + note
	}
	work := []Measure{gradients, proxes, products}
	t.Head = append(t.Head, []string{"gradient", "calls"}, []string{"proxes"}, []string{"products", "with K"})
	if slices.ContainsFunc(v.Runs, func(r *results.Run) bool { return r.Counts.Rounds > 0 }) {
		work = append(work, rounds, sent)
		t.Head = append(t.Head, []string{"rounds"}, []string{"numbers", "sent"})
	}
	for _, standing := range v.Ranking() {
		cells := []Cell{{Text: v.Rows[standing.Row]}, {Text: fmt.Sprintf("%d/%d", standing.Solved, standing.Of)},
			{Text: Short(standing.Epochs)}, {Text: Short(standing.Seconds)}}
		if count := v.suspects(standing.Row); count > 0 {
			cells[1].Detail = fmt.Sprintf("(%d suspect)", count)
		}
		if standing.Of == 0 {
			cells[2].Text, cells[3].Text = "–", "–"
		}
		for _, m := range work {
			cells = append(cells, Cell{Text: v.perIteration(standing.Row, m)})
		}
		t.Rows = append(t.Rows, cells)
	}
	return t
}

// perIteration is a median over runs. A ratio of totals would weigh each algorithm by the problems that it is slow on.
func (v *View) perIteration(row int, m Measure) string {
	var ratios []float64
	for _, s := range v.Settings {
		for _, r := range s.Cells[row] {
			if r.Iterations > 0 {
				ratios = append(ratios, m.Of(r)/float64(r.Iterations))
			}
		}
	}
	if ratios == nil {
		return "–"
	}
	return Short(math.Round(10*Median(ratios)) / 10)
}

// publishedRow returns the published figures of a row, if it is the plain algorithm or its S- form.
func (v *View) publishedRow(row int) []float64 {
	for key, i := range v.rowOf {
		for _, p := range v.Published.Rows {
			name := key.algorithm
			if strings.HasPrefix(key.label, "S-") {
				name = "s-" + name
			}
			if i == row && p.Algorithm == name && key.qualifier != "plugin" && key.policy == "paper" && !strings.Contains(key.label, "[") {
				return p.Epochs
			}
		}
	}
	return nil
}

func (v *View) publishedFigure(s *Setting, row int) string {
	if v.Published == nil {
		return ""
	}
	for i, figure := range v.publishedRow(row) {
		matches := true
		for key, value := range v.Published.Settings[i] {
			matches = matches && fmt.Sprint(value) == fmt.Sprint(s.Params[key])
		}
		if matches {
			return "[" + results.FormatValue(figure) + "]"
		}
	}
	return ""
}

func (v *View) publishedTable() Table {
	t := Table{Title: "Epochs as published in " + v.Published.Source + "; in [brackets] above where the setting is the same", Head: [][]string{{"algorithm"}}}
	for _, setting := range v.Published.Settings {
		var heading []string
		for _, key := range sortedKeys(slices.Collect(maps.Keys(setting))) {
			heading = append(heading, v.Settings[0].describe(key, setting[key]))
		}
		t.Head = append(t.Head, heading)
	}
	for _, row := range v.Published.Rows {
		cells := []Cell{{Text: row.Algorithm}}
		for _, figure := range row.Epochs {
			cells = append(cells, Cell{Text: Short(figure)})
		}
		t.Rows = append(t.Rows, cells)
	}
	return t
}

// Row returns plain cells.
func Row(texts ...string) []Cell {
	cells := make([]Cell, len(texts))
	for i, text := range texts {
		cells[i].Text = text
	}
	return cells
}
