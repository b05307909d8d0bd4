package linalg

import "gonum.org/v1/gonum/floats"

// CG solves a positive definite system by conjugate gradients with a diagonal
// preconditioner. Each solve starts from the best multiple of the last solution.
type CG struct {
	op                Operator
	diagonal          []float64
	tol               float64
	last, r, z, p, mp []float64
}

// NewCG returns a solver that stops at a relative residual of tol, in the preconditioner's norm.
func NewCG(op Operator, diagonal []float64, tol float64) *CG {
	vector := func() []float64 { return make([]float64, len(diagonal)) }
	return &CG{op, diagonal, tol, vector(), vector(), vector(), vector(), vector()}
}

// Solve overwrites b with M⁻¹b. It reports whether the tolerance was met.
func (c *CG) Solve(b []float64) bool {
	x := c.last
	defer copy(b, x)
	copy(c.r, b)
	goal := c.tol * c.tol * c.precondition()
	if Norm(x) > 0 {
		c.op(c.mp, x)
		scale := floats.Dot(x, b) / floats.Dot(x, c.mp)
		floats.Scale(scale, x)
		floats.AddScaled(c.r, -scale, c.mp)
	}
	rz := c.precondition()
	copy(c.p, c.z)
	for range 1000 + 10*len(b) {
		if !(rz > goal) {
			return true
		}
		c.op(c.mp, c.p)
		step := rz / floats.Dot(c.p, c.mp)
		floats.AddScaled(x, step, c.p)
		floats.AddScaled(c.r, -step, c.mp)
		next := c.precondition()
		floats.AddScaledTo(c.p, c.z, next/rz, c.p)
		rz = next
	}
	return false
}

func (c *CG) precondition() float64 { return floats.Dot(c.r, floats.DivTo(c.z, c.r, c.diagonal)) }
