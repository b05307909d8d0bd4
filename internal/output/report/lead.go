package report

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pdbench/pdbench/internal/output/results"
)

const (
	// Two costs tie within these factors. Times do not repeat as counts do.
	countTie = 1.05
	timeTie  = 1.25
	// significant is the level of the sign test, and so 1 less the intervals' coverage.
	significant = 0.05
	resamples   = 1000
	// mostDraws bounds the work of the intervals on a huge suite, whose means then need fewer resamples.
	mostDraws = 2e7
)

// Record counts the problems and seeds on which one row beats another, ties, or loses.
type Record struct {
	Wins, Ties, Losses int
	// P is the two-sided sign test's. Seeds of one setting are alike, so each setting has one vote, unless there is only one.
	P float64
}

func (r Record) String() string { return fmt.Sprintf("%d–%d–%d", r.Wins, r.Ties, r.Losses) }

// isReal reports whether the row is ahead by more than chance.
func (r Record) isReal() bool { return r.P < significant && r.Wins > r.Losses }

// Against compares two rows. To solve a problem beats failing it, and two failures tie.
func (c Costs) Against(row, other int, tie float64) Record {
	var r Record
	ahead, behind := 0, 0
	for _, columns := range c.samples() {
		balance := 0
		for _, j := range columns {
			switch own, theirs := c.Values[row][j], c.Values[other][j]; {
			case own*tie < theirs:
				r.Wins++
				balance++
			case theirs*tie < own:
				r.Losses++
				balance--
			default:
				r.Ties++
			}
		}
		if balance > 0 {
			ahead++
		} else if balance < 0 {
			behind++
		}
	}
	r.P = min(2*distuv.Binomial{N: float64(ahead + behind), P: 0.5}.CDF(float64(min(ahead, behind))), 1)
	return r
}

// samples returns the columns in groups that are independent of each other: the settings, or the seeds of the only one.
func (c Costs) samples() [][]int {
	if len(c.Settings) == 1 {
		return slices.Collect(slices.Chunk(c.Settings[0], 1))
	}
	return c.Settings
}

// Intervals returns each row's 95% bootstrap interval for its shifted mean, or nil if there is nothing to resample.
// It draws samples with all their columns, the same for each row and on each call.
func (c Costs) Intervals(shift float64) [][2]float64 {
	samples := c.samples()
	if len(samples) < 2 {
		return nil
	}
	sums := make([][]float64, len(samples)) // of each row's logarithms, and last the number of columns
	for k, columns := range samples {
		sums[k] = make([]float64, len(c.Values)+1)
		for _, j := range columns {
			for row := range c.Values {
				sums[k][row] += math.Log1p(min(c.Values[row][j], c.Charge[j]) / shift)
			}
			sums[k][len(c.Values)]++
		}
	}
	count := int(max(min(resamples, mostDraws/float64(len(samples)*len(c.Values))), resamples/5))
	means, total, random := make([][]float64, len(c.Values)), make([]float64, len(c.Values)+1), rand.New(rand.NewPCG(1, 1))
	for range count {
		clear(total)
		for range samples {
			floats.Add(total, sums[random.IntN(len(samples))])
		}
		for row := range means {
			means[row] = append(means[row], shift*math.Expm1(total[row]/total[len(c.Values)]))
		}
	}
	intervals, tail := make([][2]float64, len(means)), int(significant/2*float64(count))
	for row := range means {
		slices.Sort(means[row])
		intervals[row] = [2]float64{max(means[row][tail], 0), max(means[row][count-1-tail], 0)}
	}
	return intervals
}

func tieOf(m Measure) float64 {
	if m.isTime() {
		return timeTie
	}
	return countTie
}

// pairsName is the table of pairs among the names of measures.
const pairsName = "pairs"

func (v *View) hasPairs() bool { return len(v.Rows) > 1 && len(v.Costs(Seconds).Charge) > 1 }

// pairsTable has each row's record against each other, in the order of the ranking.
func (v *View) pairsTable() Table {
	cost := v.cost()
	costs := v.Costs(cost)
	ranking := slices.DeleteFunc(v.Ranking(), func(s Standing) bool { return costs.Unmeasured[s.Row] })
	t := Table{Head: [][]string{{"algorithm"}}, Title: fmt.Sprintf("Wins–ties–losses in %s against each numbered row; within %.0f%% is a tie, and a marked lead is real by a sign test",
		cost.Name, 100*(tieOf(cost)-1))}
	for place, own := range ranking {
		t.Head = append(t.Head, []string{fmt.Sprint(place + 1)})
		cells := []Cell{{Text: v.Rows[own.Row], Detail: fmt.Sprintf("(%d)", place+1)}}
		for _, other := range ranking {
			cell := Cell{}
			if other.Row != own.Row {
				record := costs.Against(own.Row, other.Row, tieOf(cost))
				cell = Cell{Text: record.String(), Best: record.isReal(), Value: float64(record.Losses - record.Wins)}
			}
			cells = append(cells, cell)
		}
		t.Rows = append(t.Rows, cells)
	}
	return t
}

// firmness says whether the first row's lead over the second is real, or is "".
func (v *View) firmness(ranking []Standing) string {
	cost := v.cost()
	costs := v.Costs(cost)
	if len(ranking) < 2 || costs.Unmeasured[ranking[1].Row] || len(costs.Charge) < 2 || !slices.ContainsFunc(costs.Values[ranking[0].Row], results.Finite) {
		return ""
	}
	r := costs.Against(ranking[0].Row, ranking[1].Row, tieOf(cost))
	verdict := "which could be chance"
	if r.isReal() {
		verdict = "which is more than chance"
	} else if r.P < significant {
		verdict = "so it is more often behind"
	}
	return fmt.Sprintf("Against %s, the second, %s wins %d, ties %d and loses %d, %s (sign test, p = %.2g).",
		v.Rows[ranking[1].Row], v.Rows[ranking[0].Row], r.Wins, r.Ties, r.Losses, verdict, r.P)
}
