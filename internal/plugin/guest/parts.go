package guest

import "github.com/pdbench/pdbench/framework/algorithm"

// Assembled is a stepper whose optional interfaces are known only at run time. Each of its parts implements some of them.
type Assembled struct {
	algorithm.Stepper
	Parts []any
}

// as returns what a stepper has of an optional interface.
func as[T any](stepper algorithm.Stepper) (T, bool) {
	if assembled, ok := stepper.(*Assembled); ok {
		for _, part := range assembled.Parts {
			if found, ok := part.(T); ok {
				return found, true
			}
		}
	}
	found, ok := stepper.(T)
	return found, ok
}

// must is as, for an interface that the stepper is known to have.
func must[T any](stepper algorithm.Stepper) T {
	found, _ := as[T](stepper)
	return found
}
