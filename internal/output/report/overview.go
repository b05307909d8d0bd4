package report

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/output/figure"
	"github.com/pdbench/pdbench/internal/output/results"
)

// sweeps returns the cost against one parameter, for each set of settings that differ only in it.
func (v *View) sweeps(key string) []*figure.Figure {
	var order []string
	families := map[string][]*Setting{}
	for _, s := range v.Settings {
		if _, ok := s.Params[key].(float64); ok {
			others := maps.Clone(s.Params)
			delete(others, key)
			id := results.Hash(s.Kind, others, s.Stop)
			if families[id] == nil {
				order = append(order, id)
			}
			families[id] = append(families[id], s)
		}
	}
	var figures []*figure.Figure
	for _, id := range order {
		if members := families[id]; len(members) > 1 {
			figures = append(figures, v.sweep(key, members))
		}
	}
	return slices.DeleteFunc(figures, func(f *figure.Figure) bool { return f.Series == nil })
}

func (v *View) sweep(key string, members []*Setting) *figure.Figure {
	value := func(s *Setting) float64 { x, _ := s.Params[key].(float64); return x }
	slices.SortFunc(members, func(a, b *Setting) int { return cmp.Compare(value(a), value(b)) })
	name, cost := members[0].keyTitle(key), v.cost()
	rest := slices.DeleteFunc(slices.Clone(members[0].Heading), func(part string) bool { return strings.HasPrefix(part, name+"=") })
	f := &figure.Figure{Name: "cost-" + key, Title: strings.Join(append([]string{"Cost against " + name}, rest...), ", "),
		X: name, Y: cost.unit(), LogX: true, LogY: true, Marked: true}
	for row := range v.Rows {
		series := v.series(row)
		for _, s := range members {
			runs := s.Cells[row]
			if len(runs) == 0 || slices.ContainsFunc(runs, func(r *results.Run) bool { return cost.lacking(r) != "" || math.IsNaN(cost.Of(r)) }) {
				continue
			}
			charged := collect(runs, func(r *results.Run) float64 { return min(cost.cost(r), max(cost.limit(r.Stop), cost.Of(r))) })
			series.X = append(series.X, value(s))
			series.Y = append(series.Y, Median(charged))
			series.Low = append(series.Low, slices.Min(charged))
			series.High = append(series.High, slices.Max(charged))
			series.Failed = append(series.Failed, !results.Finite(Median(collect(runs, cost.cost))))
		}
		f.Series = append(f.Series, series)
	}
	return f.Drawable().FindSame()
}

// profiles returns the performance profiles of epochs, work and time, and the data profile.
func (v *View) profiles() []*figure.Figure {
	counted := Epochs
	if v.cost().Name == Work.Name {
		counted = Work
	}
	figures := []*figure.Figure{
		v.profile(v.Costs(Epochs).Ratios(), "profile-epochs", "Performance profile of epochs", "factor over the fewest epochs"),
		v.profile(v.Costs(Work).Ratios(), "profile-work", "Performance profile of work", "factor over the least work"),
		v.profile(v.Costs(Seconds).Ratios(), "profile-time", "Performance profile of time", "factor over the least time"),
		v.profile(v.Costs(counted), "profile-data", "Data profile", counted.unit()),
	}
	return slices.DeleteFunc(figures, func(f *figure.Figure) bool { return f.Series == nil })
}

func (v *View) profile(c Costs, name, title, x string) *figure.Figure {
	const mostSteps = 400
	f := &figure.Figure{Name: name, Title: title, X: x, Y: "share solved", LogX: true, Steps: true}
	start, end := math.Inf(1), 0.0
	for _, row := range c.Values {
		for _, value := range row {
			start = min(start, max(value/1.5, 1))
		}
	}
	for row := range v.Rows {
		if c.Unmeasured[row] {
			continue
		}
		xs, shares := c.Profile(row)
		if len(xs) > 0 {
			end = max(end, 1.5*xs[len(xs)-1], 2)
		}
		// Each curve starts with what was solved by then, and goes on level to the common end.
		s := v.series(row)
		s.X, s.Y = []float64{start}, []float64{0}
		for ; len(xs) > 0 && xs[0] <= start; xs, shares = xs[1:], shares[1:] {
			s.Y[0] = shares[0]
		}
		s.X = append(s.X, thin(xs, mostSteps)...)
		s.Y = append(s.Y, thin(shares, mostSteps)...)
		f.Series = append(f.Series, s)
	}
	for i := range f.Series {
		s := &f.Series[i]
		s.X = append(s.X, end)
		s.Y = append(s.Y, s.Y[len(s.Y)-1])
	}
	if end == 0 {
		f.Series = nil
	}
	return f.FindSame()
}
