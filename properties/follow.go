package properties

import (
	"math"

	"github.com/pdbench/pdbench/internal/plugin/pb"
)

// A run is followed in windows of steps, each as long as all before it. A power law falls by one factor in each.
const (
	firstWindow = 32
	// longestCall, in epochs, keeps each call well within its deadline, in any language.
	longestCall = 2048
	// sampled is how many of a window's iterates have their error taken.
	sampled = 128
)

// window sums up some steps, all relative to the size of x*.
type window struct {
	// end is the number of steps taken by its end.
	end int
	// worst is the largest error, and typical the root mean square.
	worst, typical float64
	// path is the sum of the steps' squared lengths, and swing the root mean square of x about its mean.
	path, swing float64
}

// follower takes the steps of the probe's run.
type follower struct {
	*probe
	measure func(x []float64) float64
	// averaged measures the mean of the iterates so far.
	averaged bool

	windows    []window
	last, mean []float64
	// streak counts the last samples that were all at x* but for rounding, and reached says that it has been long.
	streak  int
	reached bool
}

func (c *probe) follow(measure func(x []float64) float64) *follower {
	solution := c.run.layout.Solution
	return &follower{probe: c, measure: measure, last: append([]float64(nil), c.run.start[:solution]...), mean: make([]float64, solution)}
}

// ago returns the window so many before the last, or the first.
func (f *follower) ago(count int) window { return f.windows[max(len(f.windows)-1-count, 0)] }

// next takes one more window. It fails on an iterate that is not finite.
func (f *follower) next() window {
	done, length := 0, firstWindow
	if len(f.windows) > 0 {
		done = f.ago(0).end
		length = done
	}
	w := window{end: done + length}
	stride := max(length/sampled, 1) | 1 // odd, so that a cycle of two shows both of its points
	origin := append([]float64(nil), f.last...)
	sums, squares, samples := make([]float64, len(origin)), 0.0, 0.0
	for k := 0; k < length; {
		count := max(int(longestCall/max(f.run.pace, 1)), 1)
		batch := f.take(&pb.StepRequest{Count: int64(min(length-k, count))})
		for i := range batch.Count {
			x, _, _ := batch.At(i)
			k++
			if !(largest(x) < 1e100) {
				f.fail("after %d steps the iterate has blown up: x = %.6g", done+k, x)
			}
			for j, v := range x {
				w.path += (v - f.last[j]) * (v - f.last[j])
				sums[j] += v - origin[j]
				squares += (v - origin[j]) * (v - origin[j])
				f.mean[j] += (v - f.mean[j]) / float64(done+k)
			}
			copy(f.last, x)
			if k%stride == 0 {
				off := f.errorNow()
				f.noteRounding(off)
				w.worst = max(w.worst, off)
				w.typical += off * off
				samples++
			}
		}
	}
	for _, sum := range sums {
		squares -= sum * sum / float64(length)
	}
	size := f.run.size()
	w.typical = math.Sqrt(w.typical / samples)
	w.path /= size * size
	w.swing = math.Sqrt(max(squares, 0)/float64(length)) / size
	f.windows = append(f.windows, w)
	return w
}

func (f *follower) errorNow() float64 {
	if f.averaged {
		return f.measure(f.mean)
	}
	return f.measure(f.last)
}

// noteRounding excuses what a method does once it has converged, when no run would go on: extrapolation may then follow noise, and a
// step grow without end. An error of exactly 0 counts only without a Λ, since a kink of r can hold x at x* while that is far off.
func (f *follower) noteRounding(off float64) {
	f.streak++
	if off > 1e-11 || off == 0 && f.run.layout.Dual > 0 {
		f.streak = 0
	}
	f.reached = f.reached || f.streak >= 5
}
