package figure

import (
	"fmt"
	"math"
	"strconv"

	"github.com/pdbench/pdbench/internal/output/results"
	"gonum.org/v1/plot"
)

func setScale(a *plot.Axis, log bool) {
	if !log {
		a.Tick.Marker = plot.TickerFunc(roundTicks)
		return
	}
	if a.Min > a.Max { // no data
		a.Min, a.Max = 1, 10
	}
	a.Scale, a.Min, a.Max = plot.LogScale{}, a.Min/1.1, a.Max*1.1
	a.Tick.Marker = plot.TickerFunc(func(low, high float64) (ticks []plot.Tick) {
		decades := math.Log10(high / low)
		step, multiples := math.Ceil(decades/7), []float64{1}
		if decades < 0.7 {
			multiples = []float64{1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8}
		} else if decades < 2.5 {
			multiples = []float64{1, 2, 5}
		}
		for e := math.Floor(math.Log10(low)/step) * step; e <= math.Log10(high); e += step {
			for _, m := range multiples {
				if v, _ := strconv.ParseFloat(fmt.Sprintf("%ge%.0f", m, e), 64); v >= low && v <= high {
					label := results.FormatValue(v)
					if len(multiples) > 1 && low >= 1e-3 && high < 1e5 { // not 500, 1e3, 2000
						label = strconv.FormatFloat(v, 'f', -1, 64)
					}
					ticks = append(ticks, plot.Tick{Value: v, Label: label})
				}
			}
		}
		return ticks
	})
}

// roundTicks returns at most six multiples of 1, 2 or 5 times a power of ten.
func roundTicks(low, high float64) (ticks []plot.Tick) {
	step := math.Pow(10, math.Floor(math.Log10((high-low)/6)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step >= 6 {
			step *= factor
		}
	}
	for k := math.Ceil(low / step); k*step <= high && len(ticks) < 7; k++ {
		v, _ := strconv.ParseFloat(fmt.Sprintf("%.12g", k*step), 64)
		label := results.FormatValue(v)
		if step >= 1e-3 && high < 1e5 {
			label = strconv.FormatFloat(v, 'f', -1, 64)
		}
		ticks = append(ticks, plot.Tick{Value: v, Label: label})
	}
	return ticks
}
