package shell

import "gonum.org/v1/gonum/floats"

// fewestAveraged is how many plain steps come before each trial of the average, which itself costs one.
const fewestAveraged = 8

// average takes plain steps, and restarts from their mean or from the last of them, whichever has the smaller R.
type average struct {
	*Shell
	mean  []float64
	count int
	// While T is tried on the mean, aside holds the last plain image, and asideResidual the R of its step.
	trying        bool
	aside         []float64
	asideResidual float64
	sinceTrial    int
}

func newAverage(s *Shell) *average {
	return &average{Shell: s, mean: make([]float64, len(s.z)), aside: make([]float64, len(s.z))}
}

func (a *average) begin() { a.count, a.sinceTrial, a.trying = 0, 0, false }

func (a *average) next() bool {
	if a.trying {
		return a.judgeMean()
	}
	if a.steps == 1 {
		a.endsAt(a.residual()) // only to note the first R
	}
	a.sinceTrial++
	a.trying = a.isDue() && a.sinceTrial >= fewestAveraged
	if a.trying {
		a.asideResidual = a.residual()
	}
	load(a.z, a.engine.Vectors())

	// z̄ ← z̄ + (z − z̄)/count
	a.count++
	share := 1 / float64(a.count)
	floats.Scale(1-share, a.mean)
	floats.AddScaled(a.mean, share, a.z)
	a.engine.AddWork(2 * float64(len(a.z)))

	if a.trying {
		copy(a.aside, a.z)
		a.moveTo(a.mean)
	}
	return false
}

func (a *average) judgeMean() (ended bool) {
	a.trying, a.sinceTrial = false, 0
	residual := a.residual()
	ended = a.endsAt(min(residual, a.asideResidual))
	if !ended || a.asideResidual < residual {
		a.moveTo(a.aside)
	}
	return ended
}
