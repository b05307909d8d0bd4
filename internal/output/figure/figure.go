// Package figure holds a chart's data, for the web page to draw and for gonum/plot.
package figure

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"

	"github.com/pdbench/pdbench/internal/output/escape"
)

// Figure is a chart.
type Figure struct {
	Name  string `json:"name"`
	Title string `json:"title"`
	X     string `json:"x"`
	Y     string `json:"y"`
	LogX  bool   `json:"log_x"`
	LogY  bool   `json:"log_y"`
	// Steps draws a staircase of shares from 0 to 1; Marked draws a mark at each point.
	Steps  bool     `json:"steps"`
	Marked bool     `json:"marked"`
	Series []Series `json:"series"`
	// Same says which curves coincide.
	Same []string `json:"same,omitempty"`
}

// Series is one algorithm's curve. Low and High, the range over seeds, and Failed may be nil.
type Series struct {
	Row    int     `json:"row"`
	Name   string  `json:"-"`
	Style  Style   `json:"-"`
	X      Numbers `json:"x"`
	Y      Numbers `json:"y"`
	Low    Numbers `json:"low,omitempty"`
	High   Numbers `json:"high,omitempty"`
	Failed []bool  `json:"failed,omitempty"`
}

// Numbers are finite, and go to the page with four digits.
type Numbers []float64

// MarshalJSON implements json.Marshaler.
func (n Numbers) MarshalJSON() ([]byte, error) {
	out := []byte{'['}
	for i, v := range n {
		if i > 0 {
			out = append(out, ',')
		}
		out = strconv.AppendFloat(out, v, 'g', 4, 64)
	}
	return append(out, ']'), nil
}

func keep[T any](values []T, kept []int) (out []T) {
	for _, i := range kept[:min(len(kept), len(values))] {
		out = append(out, values[i])
	}
	return out
}

// Drawable drops the points that a log scale cannot show, and the series that are then empty.
func (f *Figure) Drawable() *Figure {
	for k, s := range f.Series {
		var kept []int
		for i, x := range s.X {
			if (!f.LogX || x > 0) && (!f.LogY || s.Y[i] > 0 && (s.Low == nil || s.Low[i] > 0)) {
				kept = append(kept, i)
			}
		}
		f.Series[k] = Series{s.Row, s.Name, s.Style, keep(s.X, kept), keep(s.Y, kept), keep(s.Low, kept), keep(s.High, kept), keep(s.Failed, kept)}
	}
	f.Series = slices.DeleteFunc(f.Series, func(s Series) bool { return s.X == nil })
	if len(f.Series) == 0 {
		f.Series = nil
	}
	return f
}

// Formats are those that Write takes.
var Formats = []string{"svg", "pdf", "csv"}

// Write draws the figure, or lists its data.
func (f *Figure) Write(w io.Writer, format string) error {
	if format != "csv" {
		return f.draw(w, format)
	}
	lines := [][]string{{"algorithm", "x", "y", "low", "high", "failed"}}
	for _, s := range f.Series {
		for i := range s.X {
			line := []string{escape.CSV(s.Name), "", "", "", "", strconv.FormatBool(s.Failed != nil && s.Failed[i])}
			for k, values := range []Numbers{s.X, s.Y, s.Low, s.High} {
				if values != nil {
					line[1+k] = strconv.FormatFloat(values[i], 'g', -1, 64)
				}
			}
			lines = append(lines, line)
		}
	}
	return csv.NewWriter(w).WriteAll(lines)
}
