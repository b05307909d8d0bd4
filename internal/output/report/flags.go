package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/output/results"
)

const (
	// trailingFactor is how many times the least work the leader in epochs must take to be flagged.
	trailingFactor = 3

	// A run is slow for its work if it takes slowFactor times what the others' pace would give it, and at least leastSeconds.
	slowFactor   = 10
	leastSeconds = 0.05
	// slowestPace, in seconds for a multiplication, stands in where there are no others, and is the most that they can allow.
	slowestPace = 2e-9
	// pythonCall is allowed for each oracle call and iteration of a Python plugin, bridgeCall for those through the bridge, and goCall for any other.
	pythonCall = 2e-5
	bridgeCall = 2e-4
	goCall     = 1e-7
)

// flag is what a cell must say of costs that its measure hides, or "".
func (s *Setting) flag(row int, m Measure) string {
	if factor := s.trailing(row); m.Name == Epochs.Name && factor > 0 {
		return fmt.Sprintf("%s× the work", rough(factor))
	}
	if m.Name == Epochs.Name || m.Name == Work.Name {
		if factor := s.slowness(row); factor > 0 {
			return fmt.Sprintf("%s× slow", rough(factor))
		}
	}
	return ""
}

// medians returns each row's median cost, which is +Inf where it has no runs.
func (s *Setting) medians(m Measure) []float64 {
	medians := slices.Repeat([]float64{math.Inf(1)}, len(s.Cells))
	for row, runs := range s.Cells {
		if len(runs) > 0 {
			medians[row] = Median(collect(runs, m.cost))
		}
	}
	return medians
}

// standings are what the flags of a setting's cells compare, for each row.
type standings struct {
	epochs, work []float64
	// pace is the seconds for a multiplication, or NaN.
	pace []float64
}

// compare sets s.compared, once the cells are filled.
func (s *Setting) compare() {
	s.compared = standings{s.medians(Epochs), s.medians(Work), slices.Repeat([]float64{math.NaN()}, len(s.Cells))}
	for row, runs := range s.Cells {
		if timed := timedRuns(runs); len(timed) > 0 {
			s.compared.pace[row] = Median(collect(timed, func(r *results.Run) float64 { return Seconds.Of(r) / Work.Of(r) }))
		}
	}
}

func timedRuns(runs []*results.Run) []*results.Run {
	return slices.DeleteFunc(slices.Clone(runs), func(r *results.Run) bool { return !(Work.Of(r) > 0) })
}

// trailing returns how many times the least work a row takes if it leads in epochs and that is much, and else 0.
func (s *Setting) trailing(row int) float64 {
	all := s.compared
	factor := all.work[row] / slices.Min(all.work)
	if s.Stop.Tol > 0 && all.epochs[row] == slices.Min(all.epochs) && factor >= trailingFactor && results.Finite(factor) {
		return factor
	}
	return 0
}

// slowness returns how many times longer than its work accounts for a row takes if that is much, and else 0.
func (s *Setting) slowness(row int) float64 {
	runs := timedRuns(s.Cells[row])
	if len(runs) == 0 || Median(collect(runs, Seconds.Of)) < leastSeconds {
		return 0
	}
	others := slices.Clone(s.compared.pace)
	others[row] = math.NaN()
	others = slices.DeleteFunc(others, math.IsNaN)
	pace := slowestPace
	if len(others) > 0 {
		pace = min(Median(others), slowestPace)
	}
	factor := Median(collect(runs, func(r *results.Run) float64 { return Seconds.Of(r) / (pace*Work.Of(r) + overhead(r)) }))
	if factor < slowFactor {
		return 0
	}
	return factor
}

// overhead is the time that a run's calls may take whatever their size. A short run's also covers first touching its memory.
func overhead(r *results.Run) float64 {
	each := goCall
	if strings.HasPrefix(r.Kernels, "numpy") {
		each = pythonCall
	} else if strings.HasSuffix(r.Kernels, results.Bridged) {
		each = bridgeCall
	}
	c := r.Counts
	return leastSeconds/slowFactor + each*(float64(r.Iterations)+c.Gradients+c.Values+c.Proxes+c.Products+c.Solves)
}

// flagNotes explains the flags of a row.
func (s *Setting) flagNotes(row int) (notes []string) {
	if s.trailing(row) > 0 {
		notes = append(notes, fmt.Sprintf("it leads in epochs, but takes at least %d times the work of another; see --show work", trailingFactor))
	}
	if s.slowness(row) > 0 {
		notes = append(notes, fmt.Sprintf("it takes at least %d times as long as its work accounts for; arithmetic of its own belongs in AddWork", slowFactor))
	}
	return notes
}
