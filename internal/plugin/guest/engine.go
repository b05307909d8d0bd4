package guest

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/plugin/shell"
)

// start starts the agent's stepper from its state. An error says why the method declined.
func (a *agent) start(method algorithm.Method, params algorithm.Params) (err error) {
	a.oracle.SetUp.Around(func() { a.stepper, err = method.Start(a.oracle, maps.Clone(params), a.w) })
	if err != nil {
		a.stepper = nil
		return errors.New(cmp.Or(err.Error(), "no reason given"))
	}
	a.reporter, _ = as[algorithm.Reporter](a.stepper)
	return nil
}

// engine is a method on a single machine, as the shell sees it.
type engine struct {
	*agent
	method algorithm.Method
	params algorithm.Params
	// stepsAt returns the parameters at a point of the region.
	stepsAt func(point []float64) algorithm.Params
	vectors [][]float64
}

func (e *engine) Vectors() [][]float64 {
	e.vectors = append(e.vectors[:0], e.w.X, e.w.Lambda)
	if carrier, ok := as[algorithm.Carrier](e.stepper); ok {
		e.vectors = append(e.vectors, carrier.Carried()...)
	}
	return e.vectors
}

func (e *engine) Step() { e.stepper.Step() }

func (e *engine) Begin(steps shell.Steps) error {
	if len(steps.Point) > 0 {
		e.params = e.stepsAt(steps.Point)
	}
	if len(steps.Restraint) > 0 {
		e.oracle.Restraints = slices.Clone(steps.Restraint)
	}
	return e.start(e.method, e.params)
}

func (e *engine) StepAfresh() error {
	err := e.Begin(shell.Steps{})
	if err == nil {
		e.Step()
	}
	return err
}

func (e *engine) Traits() (traits shell.Traits) {
	_, traits.Carries = as[algorithm.Carrier](e.stepper)
	_, traits.HasDistance = as[algorithm.Fejer](e.stepper)
	_, traits.HasVariables = as[algorithm.Transformer](e.stepper)
	traits.Gauge, _ = as[algorithm.Gauge](e.stepper)
	if reflector, ok := as[algorithm.Reflector](e.stepper); ok {
		traits.Reflection = reflector.Reflection()
	}
	return traits
}

func (e *engine) cut(flat []float64) algorithm.State {
	return algorithm.State{X: flat[:len(e.w.X)], Lambda: flat[len(e.w.X):]}
}

func (e *engine) Variables(w []float64) { must[algorithm.Transformer](e.stepper).Variables(e.cut(w)) }

func (e *engine) Distance(d []float64) float64 {
	return must[algorithm.Fejer](e.stepper).Distance(algorithm.Difference{State: e.cut(d)})
}

func (e *engine) AddWork(multiplications float64) { e.oracle.AddWork(multiplications) }
