package algorithm

// What follows states a method's theorems, so that verify can test them. All of it is optional.

// Lyapunov is a Stepper with a function of its state, its history and a saddle point that never grows.
type Lyapunov interface {
	// Lyapunov is called after each step, and must not disturb the next. An agent returns its share of the sum.
	// NaN says that the theorem does not cover the last step, as when that changed a penalty parameter.
	Lyapunov(star Saddle) float64
}

// Saddle is a saddle point (X*, Λ*) of the Lagrangian 𝓛(X, Λ) = F(X) + R(X) + ⟨Λ, KX⟩ − H*(Λ). Only verify knows one.
type Saddle struct {
	State
	// Offset is the state minus the saddle point.
	Offset Difference
	// PrimalGap returns 𝓛(X, Λ*) − 𝓛(X*, Λ*), and DualGap 𝓛(X*, Λ*) − 𝓛(X*, Λ). Each needs a point that a prox has returned.
	PrimalGap, DualGap func(point []float64) float64
}

// Descent is a Lyapunov, or else a Fejer, whose function falls by at least some amount in each step.
type Descent interface {
	// Decrease returns that amount for the step just taken, which has made this move.
	Decrease(move Difference) float64
}

// Rate claims that an error is O(1/k^Power). The zero value claims nothing.
type Rate struct {
	Power float64
	// Averaged makes it a claim about the mean of the first k iterates, and not about the last.
	Averaged bool
	// OfDistance makes the error ‖x − x*‖², for a strongly convex f. Otherwise it is the larger of the objective's error and the infeasibility.
	OfDistance bool
}

// Twin claims that a method takes the same steps as a built-in one. The zero value claims nothing.
type Twin struct {
	// Name is the built-in's, such as "afba".
	Name string
	// Form, if set, is the only form in which the claim holds.
	Form Form
	// Params returns the built-in's parameters. Without it, they are the method's own.
	Params func(c Constants, p Params) Params
}

// Translator is the Stepper of a method with a Twin, which needs it.
type Translator interface {
	// Translate returns the built-in's state that matches the step just taken. It must not disturb the next.
	Translate() State
}

// Range says which values of a parameter verify may try, beyond those of Method.Region.
type Range struct {
	Name string
	// Low and High are the ends, both allowed. Under a Rule they are not read.
	Low, High float64
	// Whole allows only whole numbers.
	Whole bool
	Rule  Rule
}

// Rule ties a parameter to the problem. verify draws only problems on which its value is true.
type Rule string

// The rules.
const (
	// BelowConvexity makes it a lower bound on f's modulus of strong convexity.
	BelowConvexity Rule = "convexity"
	// AboveSmoothness makes it an upper bound on the Lipschitz constant of ∇f.
	AboveSmoothness Rule = "smoothness"
)
