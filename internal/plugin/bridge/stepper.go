package bridge

import (
	"errors"
	"slices"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/plugin/guest"
	"github.com/pdbench/pdbench/internal/plugin/oracle"
)

// stepper holds the state and the carried vectors, since the shell writes into them. They cross with each step.
type stepper struct {
	*Bridge
	w algorithm.State
	// vectors are X, Λ and the carried ones, and names what the author calls them.
	vectors [][]float64
	names   []string
	watched []float64
}

func (b *Bridge) start(d *description, p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
	own, _ := p.(*oracle.Oracle)
	stepsFall := fromBool(own.Schedule.Name != "")
	b.objects.begin(own)
	answer, err := b.try("start", slices.Concat(constants(p.Constants()), record(params), [][]float64{w.X, w.Lambda, p.RHS(), {stepsFall}})...)
	b.objects.started()
	if reason, ok := errors.AsType[declined](err); ok {
		return nil, reason
	} else if err != nil {
		panic(guest.Fault(err.Error()))
	}
	s := &stepper{Bridge: b, w: w, names: slices.Concat([]string{"x", "dual"}, d.carried), watched: make([]float64, len(d.watched))}
	b.checkParts("start", answer, len(s.names)+1)
	s.vectors = slices.Concat([][]float64{w.X, w.Lambda}, answer[2:len(s.names)])
	s.keep("start", answer)
	return s.assemble(d), nil
}

// keep takes the vectors of an answer, and the watched numbers that follow them.
func (s *stepper) keep(word string, answer [][]float64) {
	for i, v := range s.vectors {
		s.take(word, s.names[i], v, answer[i])
	}
	s.take(word, "its watched numbers", s.watched, answer[len(s.vectors)])
}

func (s *stepper) Step() { s.keep("step", s.call("step", len(s.vectors)+1, s.vectors...)) }

// assemble gives the stepper those optional interfaces that the description offers.
func (s *stepper) assemble(d *description) *guest.Assembled {
	whole := &guest.Assembled{Stepper: s}
	for call, part := range map[string]any{"distance": fejer{s}, "variables": transformer{s}, "reflection": reflector{s},
		"report": reporter{s}, "lyapunov": lyapunov{s}, "decrease": descent{s}, "translate": translator{s}} {
		if d.offers(call) {
			whole.Parts = append(whole.Parts, part)
		}
	}
	if d.carries {
		whole.Parts = append(whole.Parts, carrier{s})
	}
	numbers := watcher{}
	for i, name := range d.watched {
		numbers[name] = &s.watched[i]
	}
	whole.Parts = append(whole.Parts, numbers)
	return whole
}

// other makes a call whose answer is a point other than the state.
func (s *stepper) other(word string) algorithm.State {
	point := algorithm.State{X: make([]float64, len(s.w.X)), Lambda: make([]float64, len(s.w.Lambda))}
	s.point(word, point)
	return point
}

type (
	carrier     struct{ *stepper }
	watcher     map[string]*float64
	reporter    struct{ *stepper }
	fejer       struct{ *stepper }
	transformer struct{ *stepper }
	reflector   struct{ *stepper }
	lyapunov    struct{ *stepper }
	descent     struct{ *stepper }
	translator  struct{ *stepper }
)

func (s carrier) Carried() [][]float64          { return s.vectors[2:] }
func (w watcher) Watch() map[string]*float64    { return w }
func (s reporter) Report() algorithm.State      { return s.other("report") }
func (s translator) Translate() algorithm.State { return s.other("translate") }
func (s reflector) Reflection() float64         { return s.number("reflection") }

func (s fejer) Distance(d algorithm.Difference) float64 { return s.number("distance", d.X, d.Lambda) }

func (s transformer) Variables(w algorithm.State) { s.point("variables", w, w.X, w.Lambda) }

func (s descent) Decrease(move algorithm.Difference) float64 {
	return s.number("decrease", move.X, move.Lambda)
}

func (s lyapunov) Lyapunov(star algorithm.Saddle) float64 {
	s.objects.saddle = &star
	defer func() { s.objects.saddle = nil }()
	return s.number("lyapunov", star.X, star.Lambda)
}
