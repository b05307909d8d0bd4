package stability

import (
	"cmp"
	"context"
	"errors"
	"math"
)

// Map is what the search has found over a grid.
type Map struct {
	Columns []Column
	// Rows are the values of the second coordinate, rising.
	Rows []float64
	// Inside is a witness within the method's own condition, or nil.
	Inside *Witness
}

// Column is one value of the first coordinate.
type Column struct {
	At    float64
	Cells []Cell
	// Limit is the least second coordinate at which growth was found, to 1%. It is +Inf for none, and 0 for growth at every one.
	Limit float64
	// Declared is where the method's condition ends, likewise.
	Declared float64
}

// Cell is one point.
type Cell struct{ Grows, Inside, Declined bool }

// Map searches every point of a grid. progress is told of each column.
func (p *Prober) Map(ctx context.Context, progress func(done, total int)) (*Map, error) {
	columns, rows := p.grid()
	m := &Map{Rows: rows}
	for i, at := range columns {
		progress(i, len(columns))
		column, err := p.column(ctx, m, at)
		if err != nil {
			return nil, err
		}
		m.Columns = append(m.Columns, column)
	}
	return m, nil
}

func (p *Prober) column(ctx context.Context, m *Map, at float64) (column Column, err error) {
	column = Column{At: at, Cells: make([]Cell, len(m.Rows)), Limit: math.Inf(1)}
	var lowest *Witness
	for i := len(m.Rows) - 1; i >= 0; i-- { // from the top, where witnesses are easy to find and then help below
		cell, point := &column.Cells[i], Point{at, m.Rows[i]}
		w, err := p.Search(ctx, point)
		cell.Declined = errors.Is(err, errDeclined)
		if err != nil && !cell.Declined {
			return column, err
		}
		cell.Grows, cell.Inside = w != nil, p.inside(ctx, point)
		lowest = cmp.Or(w, lowest)
	}
	column.Declared = edge(m.Rows[0]/1e3, m.Rows[len(m.Rows)-1], func(second float64) bool { return !p.inside(ctx, Point{at, second}) })
	for lowest != nil && column.Limit > 0 {
		if lowest.Inside {
			m.Inside = cmp.Or(m.Inside, lowest)
		}
		// This witness grows down to its own limit. Another may grow below that.
		column.Limit = edge(m.Rows[0]/1e3, lowest.At[1], func(second float64) bool {
			score, err := p.score(ctx, lowest.candidate, Point{at, second})
			return err == nil && score > 0
		})
		column.Limit = min(column.Limit, lowest.At[1])
		if column.Limit == 0 {
			break
		}
		lowest, err = p.Search(ctx, Point{at, 0.99 * column.Limit})
		if err != nil && !errors.Is(err, errDeclined) {
			return column, err
		}
	}
	return column, ctx.Err()
}

func (p *Prober) inside(ctx context.Context, at Point) bool {
	r, err := p.beginAt(ctx, typical, at)
	if err != nil {
		return false
	}
	defer r.store.Close()
	return p.Method.GetCondition() != "" && !r.reply.GetOutsideCondition()
}

// edge finds, by bisection in logarithms, the least value that is beyond. It returns 0 if low is, and +Inf if high is not.
func edge(low, high float64, beyond func(float64) bool) float64 {
	switch {
	case !beyond(high):
		return math.Inf(1)
	case beyond(low):
		return 0
	}
	for high > 1.001*low {
		if middle := math.Sqrt(low * high); beyond(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}
