package figure

import (
	"math"
	"slices"
	"strings"
)

// Curves coincide if they are nowhere further apart than this share of the figure's height, and their ends are this close in x.
const (
	sameHeight = 0.012
	sameEnd    = 0.05
)

// FindSame sets Same to a sentence on each group of curves that coincide. It must come after the last change to the series.
func (f *Figure) FindSame() *Figure {
	low, high := math.Inf(1), math.Inf(-1)
	for _, s := range f.Series {
		for _, y := range s.Y {
			low, high = min(low, f.height(y)), max(high, f.height(y))
		}
	}
	grouped := make([]bool, len(f.Series))
	for i, first := range f.Series {
		names := []string{first.Name}
		for k := i + 1; k < len(f.Series) && !grouped[i]; k++ {
			other, gap := f.Series[k], sameHeight*(high-low)
			if !grouped[k] && endTogether(first, other) && f.follows(first, other, gap) && f.follows(other, first, gap) {
				grouped[k] = true
				names = append(names, other.Name)
			}
		}
		if last := len(names) - 1; last > 0 {
			f.Same = append(f.Same, strings.Join(names[:last], ", ")+" and "+names[last]+" coincide.")
		}
	}
	return f
}

func (f *Figure) height(y float64) float64 {
	if f.LogY {
		return math.Log(y)
	}
	return y
}

func endTogether(a, b Series) bool {
	x, other := a.X[len(a.X)-1], b.X[len(b.X)-1]
	return math.Abs(x-other) <= sameEnd*max(x, other)
}

// follows reports whether b passes near each point of a: within the gap in height, somewhere within half of sameEnd in x.
func (f *Figure) follows(a, b Series, gap float64) bool {
	for i, x := range a.X {
		heights := []float64{f.heightAt(b, x*(1-sameEnd/2)), f.heightAt(b, x), f.heightAt(b, x*(1+sameEnd/2))}
		if own := f.height(a.Y[i]); own < slices.Min(heights)-gap || own > slices.Max(heights)+gap {
			return false
		}
	}
	return true
}

func (f *Figure) heightAt(s Series, x float64) float64 {
	i, exact := slices.BinarySearch(s.X, x)
	switch {
	case exact || i == 0:
		return f.height(s.Y[i])
	case i == len(s.X) || f.Steps:
		return f.height(s.Y[i-1])
	}
	share := (x - s.X[i-1]) / (s.X[i] - s.X[i-1])
	return (1-share)*f.height(s.Y[i-1]) + share*f.height(s.Y[i])
}
