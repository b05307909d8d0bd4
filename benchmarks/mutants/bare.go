package main

import "github.com/pdbench/pdbench/framework/algorithm"

// undeclared returns a method that shows its steps and its default rule, and nothing that it knows of them.
func undeclared(m algorithm.Method) algorithm.Method {
	start := m.Start
	m.Condition, m.Converges, m.Region, m.Ranges = "", nil, nil, nil
	m.Rate, m.SameAs = algorithm.Rate{}, algorithm.Twin{}
	m.Start = func(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
		s, err := start(p, params, w)
		if reporter, ok := s.(algorithm.Reporter); ok {
			return struct {
				algorithm.Stepper
				algorithm.Reporter
			}{s, reporter}, err
		}
		return struct{ algorithm.Stepper }{s}, err
	}
	return m
}
