package oracle

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/plugin/wire"
)

func (o *Oracle) AbsSums() (rows, columns []float64) {
	o.Tally[wire.Scans] += 2
	k := o.form.Matrix()
	columns = make([]float64, o.form.Primal)
	linalg.AddTermSizesT(columns, k, linalg.Fill(o.form.Dual, 1))
	return linalg.TermSizes(k, linalg.Fill(o.form.Primal, 1)), columns
}

// penalised returns the entries of a vector that r takes, which are its last.
func (o *Oracle) penalised(v []float64) []float64 { return v[len(v)-o.r.Size:] }

func (o *Oracle) PoolSteps(primal, dual []float64) {
	if o.r != nil && primal != nil && o.form.Name != problem.Stacked {
		need("PoolSteps", o.form.Primal, primal)
		o.r.PoolLeast(o.penalised(primal))
	}
	if o.r != nil && dual != nil && o.form.Name == problem.Stacked {
		need("PoolSteps", o.form.Dual, dual)
		o.r.PoolLeast(o.penalised(dual))
	}
}

// pooledSteps returns r's part of t, and counts a prox.
func (o *Oracle) pooledSteps(call string, t []float64) []float64 {
	if !o.r.IsPooled(o.penalised(t)) {
		panic("Problem." + call + " got steps that differ within a group of the penalty; PoolSteps makes them equal")
	}
	o.Tally[wire.Proxes]++
	return o.penalised(t)
}

func (o *Oracle) DiagonalProx(dst, v, t []float64) {
	need("DiagonalProx", o.form.Primal, dst, v, t)
	copy(dst, v)
	if o.r == nil || o.form.Name == problem.Stacked {
		return
	}
	y, steps := o.penalised(dst), o.pooledSteps("DiagonalProx", t)
	if o.yScale == nil {
		o.r.Prox(y, y, 1, steps)
		return
	}
	steps = floats.MulTo(sized(&o.steps, o.r.Size), steps, o.yStep)
	floats.Mul(y, o.yScale)
	o.r.Prox(y, y, 1, steps)
	floats.Div(y, o.yScale)
}

func (o *Oracle) DiagonalDualProx(dst, v, t []float64) {
	need("DiagonalDualProx", o.form.Dual, dst, v, t)
	for i, bound := range o.rhs {
		dst[i] = v[i] - t[i]*bound
	}
	if len(o.rhs) == len(v) {
		return
	}
	// Moreau: prox_{Tr*}(v) = v − T·prox_{T⁻¹r}(T⁻¹v).
	dst, v, t = o.penalised(dst), o.penalised(v), o.pooledSteps("DiagonalDualProx", t)
	inverse, nearest := sized(&o.steps, len(t)), sized(&o.scratch, len(t))
	for i, step := range t {
		inverse[i] = 1 / step
		nearest[i] = v[i] * inverse[i]
	}
	o.r.Prox(nearest, nearest, 1, inverse)
	for i, step := range t {
		dst[i] = v[i] - step*nearest[i]
	}
}

// system implements algorithm.System.
type system struct {
	o      *Oracle
	build  problem.Weighted
	primal bool
	// order is the length of the shift, and inner that of the weights.
	order, inner int
	factor       linalg.Renewable
	ready        bool
}

func (o *Oracle) DualSystem() algorithm.System {
	return &system{o: o, build: o.form.DualSystem(), order: o.form.Dual, inner: o.form.Primal}
}

func (o *Oracle) PrimalSystem() algorithm.System {
	o.quadratic("PrimalSystem")
	return &system{o: o, build: o.form.PrimalSystem(), primal: true, order: o.form.Primal, inner: o.form.Dual}
}

func (s *system) Factor(shift, weights []float64) error {
	need("System.Factor", s.order, shift)
	need("System.Factor", s.inner, weights)
	s.ready = s.order == 0
	if s.ready {
		return nil
	}
	if s.primal {
		s.o.Tally[wire.PrimalFactors]++
	} else {
		s.o.Tally[wire.DualFactors]++
	}
	if err := s.factor.Renew(s.build(shift, weights)); err != nil {
		return fmt.Errorf("its system of order %d cannot be factorised: %w", s.order, err)
	}
	s.ready = true
	return nil
}

func (s *system) Solve(v []float64) {
	need("System.Solve", s.order, v)
	if !s.ready {
		panic("System.Solve needs a call of Factor that has succeeded")
	}
	if s.order == 0 {
		return
	}
	s.o.Tally[wire.Solves]++
	if s.primal {
		s.o.Tally[wire.PrimalSolves]++
		s.o.countEpoch()
	}
	s.factor.Solve(v)
}
