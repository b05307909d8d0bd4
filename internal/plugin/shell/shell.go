// Package shell accelerates, restarts and re-weights any method whose step is a map T of its state.
// A Go plugin runs it in its own process; for any other the host runs it, over the protocol.
//
// The run is cut into cycles. In each, a scheme chooses the points z at which T is applied, and
// T(z) is what is reported. A cycle ends by the residual R = ‖T(z) − z‖, in the method's norm.
package shell

import (
	"fmt"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/kernel"
)

// Version changes whenever the shell's iterates do. The host drives a plugin that was built with another, so all get the same help.
const Version = 1

// The values of the option accelerate.
const (
	None     = "none"
	Average  = "average"
	Halpern  = "halpern"
	Anderson = "anderson"
	Hybrid   = "hybrid"
)

// Options say what the shell does.
type Options struct {
	Accelerate string
	Reweight   bool
	// Weight is the first primal weight, under Reweight.
	Weight float64
	// StepWork is the work of a plain step, and FactorWork that of beginning with new steps. They say what mixing and re-weighting are worth.
	StepWork, FactorWork float64
	// Afresh starts the method again before each step, even if it says what it carries.
	Afresh bool
}

// Active reports whether there is anything for a shell to do.
func (o Options) Active() bool { return o.Reweight || o.Accelerate != None && o.Accelerate != "" }

// Problem is what the shell knows of the run.
type Problem struct {
	Form      problem.Form
	Constants algorithm.Constants
	// Restraint is nil unless the primal step is diagonal.
	Restraint []float64
}

// scheme chooses the points of a cycle.
type scheme interface {
	// begin starts a cycle at the shell's z.
	begin()
	// next is called once the engine holds T(z). It moves z and the engine to the next point, or reports
	// that the cycle has ended, with the engine at the image from which the next one starts.
	next() (ended bool)
}

// Shell runs an Engine.
type Shell struct {
	cycle
	engine Engine
	norm   *norm
	scheme scheme
	weight *weight // nil without Reweight, or without a Λ to weigh X against

	// z is where T was last applied, and image is room for T(z).
	z, image []float64
	restarts float64
}

// New puts a shell around an engine that has begun. Under Reweight it must have begun at [FirstPoint].
func New(engine Engine, p Problem, options Options) *Shell {
	if options.Afresh || !engine.Traits().Carries {
		engine = &afresh{Engine: engine}
	}
	length := Length(engine.Vectors())
	s := &Shell{engine: engine, norm: newNorm(engine, p.Constants.NormK2), z: make([]float64, length), image: make([]float64, length)}
	alpha := p.Constants.Alpha
	if options.Reweight {
		alpha = stepOf(p.Constants, options.Weight)
	}
	s.norm.renew(alpha)
	if options.Reweight && p.Form.Dual > 0 {
		s.weight = newWeight(s, p, options)
	}
	switch options.Accelerate {
	case Average:
		s.scheme = newAverage(s)
	case Halpern:
		s.scheme = newHalpern(s)
	case Anderson:
		s.scheme = newMixing(s)
	case Hybrid:
		s.scheme = newHybridOrHalpern(s, options.StepWork, p.Form.OnOperators())
	default:
		s.scheme = plain{s}
	}
	s.beginCycle()
	return s
}

// Watch returns the shell's own numbers, as an algorithm.Watcher does.
func (s *Shell) Watch() map[string]*float64 {
	numbers := map[string]*float64{"restarts": &s.restarts}
	if s.weight != nil {
		numbers["weight"] = &s.weight.value
	}
	return numbers
}

// Step applies T once, and leaves the image in the engine.
func (s *Shell) Step() error {
	if s.steps > 0 && s.scheme.next() {
		if err := s.restart(); err != nil {
			return err
		}
	}
	s.engine.Step()
	s.steps++
	s.total++
	if a, ok := s.engine.(*afresh); ok && a.declined != nil {
		return fmt.Errorf("the method declined to start again from one of its states: %w", a.declined)
	}
	return nil
}

func (s *Shell) restart() error {
	s.restarts++
	if s.weight != nil {
		if err := s.weight.renew(); err != nil {
			return err
		}
	}
	s.beginCycle()
	return nil
}

func (s *Shell) beginCycle() {
	load(s.z, s.engine.Vectors())
	s.cycle = cycle{total: s.total}
	s.scheme.begin()
}

// residual returns R, and leaves T(z) in image.
func (s *Shell) residual() float64 {
	load(s.image, s.engine.Vectors())
	return s.norm.between(s.image, s.z)
}

// moveTo makes a point the next at which T is applied.
func (s *Shell) moveTo(point []float64) {
	kernel.Copy(s.z, point)
	store(s.engine.Vectors(), point)
}

// plain takes the method's own steps. Its cycles only say when to re-weight.
type plain struct{ *Shell }

func (plain) begin() {}

func (p plain) next() bool {
	if p.isDue() && p.endsAt(p.residual()) {
		return true
	}
	load(p.z, p.engine.Vectors())
	return false
}
