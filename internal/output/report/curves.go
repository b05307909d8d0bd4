package report

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/pdbench/pdbench/internal/output/figure"
	"github.com/pdbench/pdbench/internal/output/results"
)

// axis is what a convergence curve can be drawn against.
type axis struct {
	name, title string
	of          func(*results.Trace) []float64
}

var axes = []axis{
	{"epochs", "epochs", func(t *results.Trace) []float64 { return t.Epochs }},
	{"work", "work (multiplications)", func(t *results.Trace) []float64 { return t.Work }},
	{"iterations", "iterations", func(t *results.Trace) []float64 { return t.Iterations }},
	{"time", "set-up + solve time (s)", func(t *results.Trace) []float64 { return t.Seconds }},
	{"rounds", "communication rounds", func(t *results.Trace) []float64 { return t.Rounds }},
}

// errorFloor stands for an error of exactly zero on a log scale.
const errorFloor = 1e-17

// curves returns a setting's convergence figures, one for each axis that applies, with at most so many points in a curve.
func (v *View) curves(s *Setting, points int) []*figure.Figure {
	var figures []*figure.Figure
	for _, a := range axes {
		f := &figure.Figure{Name: a.name, Title: s.Label(), X: a.title, Y: "error", LogY: true}
		if metrics := s.metrics(); len(metrics) == 1 {
			f.Y = metricWords[metrics[0]].axis
		}
		shortest, longest := math.Inf(1), 0.0
		for row, runs := range s.Cells {
			if series := band(v.series(row), runs, a, points); len(series.X) > 1 && series.X[len(series.X)-1] > 0 {
				end := series.X[len(series.X)-1]
				f.Series = append(f.Series, series)
				shortest = min(shortest, end)
				longest = max(longest, end)
			}
		}
		// On a linear axis a run that is ten times shorter than another is a smudge.
		f.LogX = v.XScale == "log" || v.XScale != "linear" && longest > 10*shortest
		if longest > 0 {
			figures = append(figures, f.FindSame())
		}
	}
	// The view's cost comes first, and so is what the page opens with.
	if i := slices.IndexFunc(figures, func(f *figure.Figure) bool { return f.Name == v.cost().Name }); i > 0 {
		figures[0], figures[i] = figures[i], figures[0]
	}
	return append(figures, v.watchedCurves(s, points)...)
}

// watchedCurves returns a figure for each name that a plugin watches. A step size has no useful median, so each row shows its first seed.
func (v *View) watchedCurves(s *Setting, points int) []*figure.Figure {
	byName := map[string]*figure.Figure{}
	for row, runs := range s.Cells {
		if len(runs) == 0 {
			continue
		}
		trace := &runs[0].Trace
		for name, values := range trace.Watched {
			series := v.series(row)
			for i, value := range values {
				if math.Abs(float64(value)) < 1e100 {
					series.X = append(series.X, trace.Iterations[i])
					series.Y = append(series.Y, float64(value))
				}
			}
			if series.X == nil {
				continue
			}
			if byName[name] == nil {
				byName[name] = &figure.Figure{Name: watchedPrefix + name, Title: s.Label(), X: "iterations", Y: name, LogX: true, LogY: true}
			}
			series.X, series.Y = thin(series.X, points), thin(series.Y, points)
			byName[name].Series = append(byName[name].Series, series)
			byName[name].LogY = byName[name].LogY && slices.Min(series.Y) > 0
		}
	}
	var figures []*figure.Figure
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		figures = append(figures, byName[name].Drawable())
	}
	return figures
}

// watchedPrefix keeps a plugin's names apart from pdbench's own, in figures and in CSV.
const watchedPrefix = "watched."

// band adds to a series the median and range of the runs' errors. It ends where the median run does, which is the
// table's figure. Past that the median would be a finished run's last error, and lie flat.
func band(s figure.Series, runs []*results.Run, a axis, points int) figure.Series {
	runs = slices.DeleteFunc(slices.Clone(runs), func(r *results.Run) bool { return len(a.of(&r.Trace)) == 0 })
	if len(runs) == 0 {
		return s
	}
	endOf := func(r *results.Run) float64 { xs := a.of(&r.Trace); return xs[len(xs)-1] }
	end := Median(collect(runs, endOf))
	grid := a.of(&slices.MaxFunc(runs, func(p, q *results.Run) int { return cmp.Compare(endOf(p), endOf(q)) }).Trace)
	if before, _ := slices.BinarySearch(grid, end); end < grid[len(grid)-1] {
		grid = append(grid[:before:before], end)
	}
	errs := make([]float64, len(runs))
	for _, x := range thin(grid, points) {
		for i, r := range runs {
			errs[i] = max(errorAt(a.of(&r.Trace), r.Trace.Error, x), errorFloor)
		}
		if high := slices.Max(errs); high < 1e100 { // false for NaN too: a curve ends where a run blew up
			s.X = append(s.X, x)
			s.Y = append(s.Y, Median(errs))
			if len(runs) > 1 {
				s.Low = append(s.Low, slices.Min(errs))
				s.High = append(s.High, high)
			}
		}
	}
	return s
}

// thin keeps the first and last of some values, and evenly spaced ones between.
func thin(values []float64, most int) []float64 {
	if len(values) <= most {
		return values
	}
	kept := make([]float64, most)
	for i := range kept {
		kept[i] = values[i*(len(values)-1)/(most-1)]
	}
	return kept
}

// errorAt interpolates a trace on the log scale.
func errorAt(xs []float64, errs []results.Float, x float64) float64 {
	i, exact := slices.BinarySearch(xs, x)
	if exact || i == 0 || i == len(xs) {
		return float64(errs[min(i, len(xs)-1)])
	}
	share := (x - xs[i-1]) / (xs[i] - xs[i-1])
	return math.Pow(float64(errs[i-1]), 1-share) * math.Pow(float64(errs[i]), share)
}
