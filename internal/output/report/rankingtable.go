package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/pdbench/pdbench/internal/output/results"
)

func (v *View) rankingTable() Table {
	t := Table{Title: "Ranking by " + v.cost().Name + ": shifted geometric means with failures charged in full, and calls in one iteration",
		Head: [][]string{{"algorithm"}, {"solved"}, {"mean", "epochs"}, {"mean", "work"}, {"mean", "seconds"}}}
	if note := v.leftOut(); note != "" {
		t.Title += "; " + note
	}
	calls := []Measure{gradients, proxes, products}
	t.Head = append(t.Head, []string{"gradient", "calls"}, []string{"proxes"}, []string{"products", "with K"})
	if slices.ContainsFunc(v.Runs, func(r *results.Run) bool { return r.Counts.Rounds > 0 }) {
		calls = append(calls, rounds, sent)
		t.Head = append(t.Head, []string{"rounds"}, []string{"numbers", "sent"})
	}
	intervals := [][][2]float64{v.Costs(Epochs).Intervals(epochShift), v.Costs(Work).Intervals(workShift), v.Costs(Seconds).Intervals(secondShift)}
	if intervals[0] != nil {
		t.Title += "; the ranges are 95% bootstrap intervals"
	}
	ranking := v.Ranking()
	t.Remark = v.firmness(ranking)
	for _, standing := range ranking {
		cells := []Cell{{Text: v.Rows[standing.Row]}, {Text: fmt.Sprintf("%d/%d", standing.Solved, standing.Of), Value: -float64(standing.Solved)}}
		for k, m := range []Measure{Epochs, Work, Seconds} {
			cell, mean := Cell{Text: "–", Failed: true}, standing.mean(m)
			if !math.IsNaN(mean) {
				cell = Cell{Text: m.Format(mean), Value: mean}
			}
			if !math.IsNaN(mean) && intervals[k] != nil {
				cell.Detail = "(" + span(m.roughly(intervals[k][standing.Row][0]), m.roughly(intervals[k][standing.Row][1])) + ")"
			}
			cells = append(cells, cell)
		}
		if count := v.suspects(standing.Row); count > 0 {
			cells[1].Detail = fmt.Sprintf("(%d suspect)", count)
		}
		for _, m := range calls {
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
