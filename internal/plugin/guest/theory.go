package guest

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
)

// theory takes the numbers that a method's theorems are about, step by step.
type theory struct {
	server  *Server
	saddles []algorithm.Saddle
	before  []algorithm.State
	// numbers has two for each step: the Lyapunov function and the least decrease.
	numbers []float64
}

func (s *Server) clonedStates() []algorithm.State {
	states := s.states()
	for i, w := range states {
		states[i] = algorithm.State{X: slices.Clone(w.X), Lambda: slices.Clone(w.Lambda), Mu: slices.Clone(w.Mu)}
	}
	return states
}

func (s *Server) newTheory(saddle []float64) *theory {
	t := &theory{server: s, before: s.clonedStates()}
	stars := s.clonedStates()
	s.scatter(stars, saddle)
	for i, a := range s.agents {
		t.saddles = append(t.saddles, a.oracle.Saddle(stars[i]))
	}
	return t
}

// offsets returns each agent's state minus another.
func (s *Server) offsets(from func(agent int) algorithm.State) []algorithm.Difference {
	states := s.clonedStates()
	for i, w := range states {
		floats.Sub(w.X, from(i).X)
		floats.Sub(w.Lambda, from(i).Lambda)
		floats.Sub(w.Mu, from(i).Mu)
	}
	differences := make([]algorithm.Difference, len(states))
	for i, share := range s.network.muShares(states) {
		differences[i] = algorithm.Difference{State: states[i], MuNorm2: share}
	}
	return differences
}

// note is called after each step.
func (t *theory) note() {
	s := t.server
	offsets := s.offsets(func(i int) algorithm.State { return t.saddles[i].State })
	moves := s.offsets(func(i int) algorithm.State { return t.before[i] })
	value, decrease := 0.0, 0.0
	for i, a := range s.agents {
		ownValue, ownDecrease := math.NaN(), math.NaN()
		if l, ok := as[algorithm.Lyapunov](a.stepper); ok {
			t.saddles[i].Offset = offsets[i]
			ownValue = l.Lyapunov(t.saddles[i])
		}
		if d, ok := as[algorithm.Descent](a.stepper); ok {
			ownDecrease = d.Decrease(moves[i])
		}
		value += ownValue
		decrease += ownDecrease
	}
	t.numbers = append(t.numbers, value, decrease)
	t.before = s.clonedStates()
}

// twinParams returns the parameters of the method's twin, or nil if it has none.
func twinParams(twin algorithm.Twin, c algorithm.Constants, own algorithm.Params) algorithm.Params {
	switch {
	case twin.Name == "":
		return nil
	case twin.Params == nil:
		return own
	}
	return twin.Params(c, maps.Clone(own))
}
