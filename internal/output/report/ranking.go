package report

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/pdbench/pdbench/internal/output/results"
)

// Shifts of the geometric means, which keep trivial problems from deciding them.
const (
	epochShift  = 10
	workShift   = 1e4
	secondShift = 0.01
)

// Costs has a row for each algorithm and a column for each problem and seed. A failure is +Inf.
type Costs struct {
	Values [][]float64
	// Charge is what a failure costs in a mean, for each column.
	Charge []float64
	// Unmeasured marks the rows that do not have the measure, such as a whole solver's epochs. All their values are +Inf.
	Unmeasured []bool
	// Settings has the columns of each setting.
	Settings [][]int
}

// Costs returns a measure over every problem and seed on which anything ran, unless it has no solution. A run that is absent counts as a failure.
func (v *View) Costs(m Measure) Costs {
	c := Costs{Values: make([][]float64, len(v.Rows)), Unmeasured: make([]bool, len(v.Rows))}
	for _, s := range v.Settings {
		limit := m.limit(s.Stop)
		columnOf := map[int64]int{}
		for row, runs := range s.Cells {
			for _, r := range runs {
				if s.problemOf(r).Reference.Unsolvable() {
					continue
				}
				column, ok := columnOf[r.Seed]
				if !ok {
					column = len(c.Charge)
					columnOf[r.Seed] = len(c.Charge)
					c.Charge = append(c.Charge, limit)
					for i := range c.Values {
						c.Values[i] = append(c.Values[i], math.Inf(1))
					}
				}
				c.Unmeasured[row] = c.Unmeasured[row] || m.lacking(r) != "" || m.isCount() && r.WholeSolver != nil
				if r.Status == results.Converged {
					c.Values[row][column] = m.Of(r)
				}
				if spent := m.Of(r); spent > c.Charge[column] {
					c.Charge[column] = spent
				}
			}
		}
		if len(columnOf) > 0 {
			c.Settings = append(c.Settings, slices.Sorted(maps.Values(columnOf)))
		}
	}
	for row, unmeasured := range c.Unmeasured {
		if unmeasured {
			c.Values[row] = slices.Repeat([]float64{math.Inf(1)}, len(c.Charge))
		}
	}
	return c
}

// Solved counts the columns in which a row did not fail.
func (c Costs) Solved(row int) (count int) {
	for _, v := range c.Values[row] {
		if results.Finite(v) {
			count++
		}
	}
	return count
}

// ShiftedMean is exp(mean(log(cost + shift))) − shift, with failures at their charge. It is NaN for a row that is unmeasured.
func (c Costs) ShiftedMean(row int, shift float64) float64 {
	if c.Unmeasured[row] {
		return math.NaN()
	}
	sum := 0.0
	for j, v := range c.Values[row] {
		sum += math.Log1p(min(v, c.Charge[j]) / shift) // in units of the shift, so that costs of 0 have the mean 0
	}
	return shift * math.Expm1(sum/float64(len(c.Charge)))
}

// Ratios divides each cost by the least in its column, as a Dolan–Moré performance profile does.
func (c Costs) Ratios() Costs {
	ratios := Costs{Charge: c.Charge, Unmeasured: c.Unmeasured}
	best := slices.Repeat([]float64{math.Inf(1)}, len(c.Charge))
	for _, row := range c.Values {
		for j, v := range row {
			best[j] = min(best[j], v)
		}
	}
	for _, row := range c.Values {
		row = slices.Clone(row)
		for j, v := range row {
			if v == best[j] && results.Finite(v) {
				row[j] = 1
			} else if results.Finite(v) {
				row[j] = v / best[j]
			}
		}
		ratios.Values = append(ratios.Values, row)
	}
	return ratios
}

// Profile returns the steps of the share of columns in which a row's value is at most x.
func (c Costs) Profile(row int) (x, share []float64) {
	sorted := slices.Sorted(slices.Values(c.Values[row]))
	for i, v := range sorted {
		if results.Finite(v) && (i+1 == len(sorted) || sorted[i+1] > v) {
			x = append(x, v)
			share = append(share, float64(i+1)/float64(len(sorted)))
		}
	}
	return x, share
}

// Standing is an algorithm's place over a whole suite.
type Standing struct {
	Row, Solved, Of int
	// These are shifted geometric means, or NaN where the algorithm does not have the measure.
	Epochs, Work, Seconds float64
}

// mean returns that of one of the three costs.
func (s Standing) mean(m Measure) float64 {
	return map[string]float64{Epochs.Name: s.Epochs, Work.Name: s.Work, Seconds.Name: s.Seconds}[m.Name]
}

// Ranking orders the rows by the number solved, and then by the mean of the view's cost. Rows without that cost come last.
func (v *View) Ranking() []Standing {
	epochs, work, seconds := v.Costs(Epochs), v.Costs(Work), v.Costs(Seconds)
	var ranked, others []Standing
	for row := range v.Rows {
		s := Standing{
			Row:     row,
			Solved:  seconds.Solved(row),
			Of:      len(seconds.Charge),
			Epochs:  epochs.ShiftedMean(row, epochShift),
			Work:    work.ShiftedMean(row, workShift),
			Seconds: seconds.ShiftedMean(row, secondShift),
		}
		if math.IsNaN(s.mean(v.cost())) {
			others = append(others, s)
		} else {
			ranked = append(ranked, s)
		}
	}
	slices.SortStableFunc(ranked, inOrderOf(v.cost()))
	slices.SortStableFunc(others, inOrderOf(Seconds))
	return append(ranked, others...)
}

func inOrderOf(m Measure) func(a, b Standing) int {
	return func(a, b Standing) int { return cmp.Or(b.Solved-a.Solved, cmp.Compare(a.mean(m), b.mean(m))) }
}
