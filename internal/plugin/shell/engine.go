package shell

import (
	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/numeric/kernel"
)

// Engine is the method under the shell, in this process or in another.
// One that fails keeps its error for its owner, and does nothing from then on.
type Engine interface {
	// Vectors returns X, Λ and the carried vectors, for the shell to read and write until the next Step or Begin.
	Vectors() [][]float64
	// Step applies the method's map T to them.
	Step()
	// Begin starts the method again from X and Λ. An error says why the method declined, and then only Begin may follow.
	Begin(steps Steps) error
	// StepAfresh is Begin with the last steps, and then Step.
	StepAfresh() error
	// Traits returns what the method has declared since the last Begin.
	Traits() Traits
	// Variables overwrites a state (X, Λ) with the method's own variables.
	Variables(w []float64)
	// Distance returns the method's squared norm of a difference (δX, δΛ).
	Distance(d []float64) float64
	// AddWork counts the shell's own multiplications.
	AddWork(multiplications float64)
}

// Steps says which steps a method is to begin with. What is nil stays as it was.
type Steps struct {
	// Point is (s, t) in the method's region.
	Point []float64
	// Restraint is that of algorithm.Curvature.
	Restraint []float64
}

// Traits are what a method offers the shell.
type Traits struct {
	Carries bool
	// Reflection is 0 where none is stated.
	Reflection                float64
	HasDistance, HasVariables bool
	// Gauge may be nil.
	Gauge algorithm.Gauge
}

// Rho is the reflection to take: the method's own within [1, 2], and else 1.
func (t Traits) Rho() float64 {
	if !(t.Reflection > 1) {
		return 1
	}
	return min(t.Reflection, 2)
}

// load copies vectors into one flat slice.
func load(flat []float64, vectors [][]float64) {
	for _, v := range vectors {
		kernel.Copy(flat[:len(v)], v)
		flat = flat[len(v):]
	}
}

// store copies a flat slice into vectors.
func store(vectors [][]float64, flat []float64) {
	for _, v := range vectors {
		kernel.Copy(v, flat)
		flat = flat[len(v):]
	}
}

// Length is the sum of the vectors' lengths.
func Length(vectors [][]float64) (length int) {
	for _, v := range vectors {
		length += len(v)
	}
	return length
}

// afresh is an Engine for a method that is started again before each step, so that only X and Λ matter.
type afresh struct {
	Engine
	declined error
}

func (a *afresh) Vectors() [][]float64 { return a.Engine.Vectors()[:2] }

func (a *afresh) Step() { a.declined = a.StepAfresh() }

func (a *afresh) Traits() Traits {
	traits := a.Engine.Traits()
	traits.Carries, traits.Gauge = false, nil
	return traits
}
