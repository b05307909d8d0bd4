package shell

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// Examine tests that a method's step is a map of its vectors alone. It takes some steps in a row, and then each again from
// a method that has just been started. It reports whether the shell must do without what the method says that it carries.
func Examine(engine Engine, steps int) (needsAfresh bool, err error) {
	path := make([][]float64, steps+1)
	for k := range path {
		if k > 0 {
			engine.Step()
		}
		path[k] = make([]float64, Length(engine.Vectors()))
		load(path[k], engine.Vectors())
	}
	if engine.Traits().Carries && replay(engine, path, true) == nil {
		return false, nil
	}
	return true, replay(engine, path, false)
}

// replay returns an error for the first step of the path that a new start does not repeat.
func replay(engine Engine, path [][]float64, withCarried bool) error {
	primal, state := len(engine.Vectors()[0]), Length(engine.Vectors()[:2])
	got := make([]float64, state)
	for k, want := range path[1:] {
		from := path[k]
		if !(linalg.Norm(want) < 1e150) { // past an overflow nothing can be compared
			return nil
		}
		// A method that has carried vectors must not lean on the state that it was started with.
		begunAt := from
		if withCarried {
			begunAt = path[0]
		}
		store(engine.Vectors()[:2], begunAt)
		if err := engine.Begin(Steps{}); err != nil {
			return fmt.Errorf("it declines to start from its own state after step %d: %w", k, err)
		}
		if withCarried {
			store(engine.Vectors(), from)
		}
		engine.Step()
		load(got, engine.Vectors()[:2])
		rounding := 1e-13 * linalg.Norm(want[:state]) // a part that should be 0 has no size of its own
		if !agrees(got[:primal], want[:primal], from[:primal], rounding) || !agrees(got[primal:], want[primal:state], from[primal:state], rounding) {
			return fmt.Errorf("it has a history of its own: started from its state after step %d, it does not repeat its next one", k)
		}
	}
	return nil
}

// agrees allows a share of the step, and the error of an inner iteration that has another warm start.
func agrees(got, want, from []float64, rounding float64) bool {
	return floats.Distance(got, want, 2) <= 1e-4*floats.Distance(want, from, 2)+1e-8*linalg.Norm(want)+rounding
}
