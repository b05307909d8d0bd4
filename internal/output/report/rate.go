package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/pdbench/pdbench/internal/output/results"
)

// leastPoints is how many points of a trace a fit needs.
const leastPoints = 5

// fittedRate is the least-squares slope of log error against log epochs, over the last nine tenths of the run's epochs, or NaN.
func fittedRate(r *results.Run) float64 {
	var logEpochs, logErrors []float64
	for i, epochs := range r.Trace.Epochs {
		if e := float64(r.Trace.Error[i]); epochs > 0 && epochs >= r.Epochs/10 && e > 0 {
			logEpochs = append(logEpochs, math.Log(epochs))
			logErrors = append(logErrors, math.Log(e))
		}
	}
	if len(logEpochs) < leastPoints {
		return math.NaN()
	}
	_, slope := stat.LinearRegression(logEpochs, logErrors, nil, false)
	return slope
}

// sgdTable compares the runs of SGD, which seldom reach a tolerance, at the epochs that all of them have taken. It may have no rows.
func (v *View) sgdTable() Table {
	t := Table{Title: "SGD: the error at equal epochs, and the power of the epochs that it follows", Head: [][]string{{"algorithm"}}}
	isSGD := func(r *results.Run) bool {
		return r.Params["gradient"] == "sgd" && r.Epochs > 0 && r.Status != results.Diverged && r.Status != results.Crashed
	}
	var rows []int
	for row, name := range v.Rows {
		if slices.ContainsFunc(v.Settings, func(s *Setting) bool { return slices.ContainsFunc(s.Cells[row], isSGD) }) {
			rows = append(rows, row)
			t.Rows = append(t.Rows, Row(name))
		}
	}
	for _, s := range v.Settings {
		epochs := math.Inf(1)
		for _, r := range slices.Concat(s.Cells...) {
			if isSGD(r) {
				epochs = min(epochs, r.Epochs)
			}
		}
		if math.IsInf(epochs, 1) {
			continue
		}
		t.Head = append(t.Head, append(slices.Clone(s.Heading), "at "+Short(epochs)+" epochs"))
		for i, row := range rows {
			runs := slices.DeleteFunc(slices.Clone(s.Cells[row]), func(r *results.Run) bool { return !isSGD(r) })
			t.Rows[i] = append(t.Rows[i], errorCell(runs, len(s.Cells[row]), epochs))
		}
	}
	return t
}

// errorCell gives the median error at some epochs and the median rate, of those of a cell's runs that have them.
func errorCell(runs []*results.Run, of int, epochs float64) Cell {
	if len(runs) == 0 {
		return Cell{Text: "–", Failed: true}
	}
	errs := collect(runs, func(r *results.Run) float64 { return errorAt(r.Trace.Epochs, r.Trace.Error, epochs) })
	c := Cell{Text: fmt.Sprintf("%.1e", Median(errs))}
	var details []string
	if rates := slices.DeleteFunc(collect(runs, fittedRate), math.IsNaN); len(rates) > 0 {
		details = append(details, fmt.Sprintf("rate %.2f", Median(rates)))
	}
	if len(runs) < of {
		details = append(details, fmt.Sprintf("%d failed", of-len(runs)))
	}
	if details != nil {
		c.Detail = "(" + strings.Join(details, ", ") + ")"
	}
	return c
}
