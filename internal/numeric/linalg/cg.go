package linalg

import "gonum.org/v1/gonum/floats"

// CG solves a positive definite system by preconditioned conjugate gradients. Each solve starts from the best multiple of the last solution.
type CG struct {
	// Limit is the most iterations of a solve.
	Limit             int
	op, inverse       Operator
	tol               float64
	last, r, z, p, mp []float64
}

// NewCG returns a solver with a diagonal preconditioner. It stops at a relative residual of tol, in the preconditioner's norm.
func NewCG(op Operator, diagonal []float64, tol float64) *CG {
	return NewPreconditionedCG(op, func(dst, r []float64) { floats.DivTo(dst, r, diagonal) }, len(diagonal), tol)
}

// NewPreconditionedCG takes any positive definite approximation of the inverse.
func NewPreconditionedCG(op, inverse Operator, n int, tol float64) *CG {
	vector := func() []float64 { return make([]float64, n) }
	return &CG{1000 + 10*n, op, inverse, tol, vector(), vector(), vector(), vector(), vector()}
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
	for range c.Limit {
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

func (c *CG) precondition() float64 {
	c.inverse(c.z, c.r)
	return floats.Dot(c.r, c.z)
}
