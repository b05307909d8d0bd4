package algorithm

// The options accelerate, reweight and boost run a method inside a shell, which moves its state between steps.
// A method needs none of these interfaces for that: each makes the shell cheaper or bolder.

// Carrier is a Stepper that keeps vectors from step to step, such as KᵀΛ. The shell combines them
// as it does the state. Any other Stepper is started again from its state before each step.
type Carrier interface {
	// Carried returns every vector beside the state that the next step reads, always in the same
	// order. It is called before each step, and the shell writes into them.
	Carried() [][]float64
}

// Reflector is a Fejer whose step T may be lengthened. For any other the shell takes ρ = 1. verify tests the limit.
type Reflector interface {
	// Reflection returns the largest ρ, from 1 to 2, for which W + ρ(T(W) − W) is nonexpansive.
	Reflection() float64
}

// Gauge is a Carrier and a Fejer that can take its norm from the carried vectors, with no oracle.
type Gauge interface {
	// Inner returns the inner product whose square is Distance, in the variables of a Transformer.
	Inner(a, b Move) float64
}

// Move is one state minus another, with the differences of their carried vectors.
type Move struct {
	X, Lambda []float64
	Carried   [][]float64
}
