package properties

import "github.com/pdbench/pdbench/framework/algorithm"

// These wrap a built-in's own stepper, to change what it declares.

type carrierWithMetric interface {
	algorithm.Stepper
	algorithm.Fejer
	algorithm.Carrier
}

type metered interface {
	algorithm.Stepper
	algorithm.Fejer
	algorithm.Reflector
}

// uncarried keeps a stepper's norm and reflection, and nothing else.
type uncarried struct{ metered }

func (u uncarried) Variables(w algorithm.State) {
	if t, ok := u.metered.(algorithm.Transformer); ok {
		t.Variables(w)
	}
}

type overreflected struct{ carrierWithMetric }

func (overreflected) Reflection() float64 { return 2 }

type overclaimed struct{ carrierWithMetric }

func (o overclaimed) Decrease(move algorithm.Difference) float64 {
	return 2 * o.carrierWithMetric.(algorithm.Descent).Decrease(move)
}

// euclidean declares the plain distance as a Lyapunov function.
type euclidean struct{ algorithm.Stepper }

func (euclidean) Lyapunov(star algorithm.Saddle) float64 {
	return square(star.Offset.X) + square(star.Offset.Lambda)
}

// lateHistory carries what its method does, and takes two steps at once from the hundredth on.
type lateHistory struct {
	carrierWithMetric
	steps int
}

func (l *lateHistory) Step() {
	l.steps++
	l.carrierWithMetric.Step()
	if l.steps >= 100 {
		l.carrierWithMetric.Step()
	}
}

type forgetful struct{ carrierWithMetric }

func (forgetful) Carried() [][]float64 { return nil }

var changes = map[string]func(algorithm.Stepper) algorithm.Stepper{
	"carrying nothing":               func(s algorithm.Stepper) algorithm.Stepper { return uncarried{s.(metered)} },
	"carrying too little":            func(s algorithm.Stepper) algorithm.Stepper { return forgetful{s.(carrierWithMetric)} },
	"reflecting too far":             func(s algorithm.Stepper) algorithm.Stepper { return overreflected{s.(carrierWithMetric)} },
	"claiming twice its decrease":    func(s algorithm.Stepper) algorithm.Stepper { return overclaimed{s.(carrierWithMetric)} },
	"with a false Lyapunov function": func(s algorithm.Stepper) algorithm.Stepper { return euclidean{s} },
	"changing its steps late": func(s algorithm.Stepper) algorithm.Stepper {
		return &lateHistory{carrierWithMetric: s.(carrierWithMetric)}
	},
}

func changed(m algorithm.Method, change func(algorithm.Stepper) algorithm.Stepper) algorithm.Method {
	start := m.Start
	m.Start = func(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
		s, err := start(p, params, w)
		if err != nil {
			return nil, err
		}
		return change(s), nil
	}
	return m
}
