// Package interior solves linear and convex quadratic programs by a proximal primal–dual interior-point
// method on a sparse quasi-definite LDLᵀ. It proposes points; whether one is good enough is its caller's to say.
package interior

import (
	"errors"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// Program is min ½xᵀQx + Cᵀx subject to Lower ≤ Ax ≤ Upper. A bound on a variable is a row like any other.
type Program struct {
	// Q has both triangles. It is nil in a linear program.
	Q            *linalg.Sparse
	C            []float64
	A            *linalg.Sparse
	Lower, Upper []float64
	// Size has each variable's order of magnitude. The scaling starts from it, and so does not depend on the units.
	Size []float64
}

// Point is x with the rows' multipliers. At a solution Qx + C + Aᵀy = 0, and y is positive only at upper bounds.
type Point struct{ X, Y []float64 }

// Search is what a caller gives to a solve.
type Search struct {
	// Offer is given each promising point, to keep. It returns true to end the search.
	Offer func(Point) (enough bool)
	// Spend is told the work of each factorisation with its solves. An error ends the search.
	Spend func(work float64) error
	// Polish asks for the point of the active set as well, which has exact zeros.
	Polish bool
}

// Why a search ended before its caller had enough.
var (
	errStalled  = errors.New("the interior-point method stalled")
	errDiverged = errors.New("the interior-point method diverged")
)

// Attempts is how many settings Solve has. A program on which one stalls often yields to another.
const Attempts = len(settings)

// setting is what differs between attempts.
type setting struct {
	// regularisation is the weight of the proximal terms, relative to the sizes of the primal and the dual point. It adapts from here.
	regularisation float64
	// sumShare of the sum that a row's pivot is taken from is added to its proximal weight.
	sumShare float64
	// geometricPasses of the scaling come before Ruiz's.
	geometricPasses int
	// spread is how far inside its bounds the start lies, relative to the usual.
	spread float64
}

var settings = [...]setting{
	{regularisation: 1e-11, sumShare: 1e-16, spread: 1},
	{regularisation: 1e-11, spread: 100},
	{regularisation: 1e-9, sumShare: 1e-15, spread: 10, geometricPasses: 8},
	{regularisation: 1e-9, spread: 1e4, geometricPasses: 2},
}

// Solve searches with one of the settings, from 0 to Attempts − 1.
func Solve(p *Program, attempt int, search Search) error {
	r := presolve(p)
	if r.contradiction {
		return errDiverged
	}
	units := r.equilibrate(settings[attempt].geometricPasses)
	m, err := newMethod(r.reduced, settings[attempt])
	if err != nil {
		return err
	}
	return m.run(search, func(x, y []float64) bool { return search.Offer(r.restore(units.undo(x, y))) })
}

// MayRetry reports whether another attempt could end otherwise than with err.
func MayRetry(err error) bool {
	return err == nil || errors.Is(err, errStalled) || errors.Is(err, errDiverged)
}
