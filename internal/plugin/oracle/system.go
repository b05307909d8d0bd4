package oracle

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"gonum.org/v1/gonum/floats"
)

// system implements algorithm.System.
type system struct {
	o *Oracle
	// build waits until a factorisation is wanted, since it stores K.
	build  func() problem.Weighted
	primal bool
	// order is the length of the shift, and inner that of the weights.
	order, inner int
	factor       linalg.Renewable
	// solve is nil until a factorisation has succeeded.
	solve func(v []float64)
	// shift and weights are those of solve.
	shift, weights []float64
	iterative      bool
}

func (o *Oracle) DualSystem() algorithm.System {
	return recall(&o.SetUp, request{o, "DualSystem", 0}, func() *system {
		return &system{o: o, build: sync.OnceValue(o.form.DualSystem), order: o.form.Dual, inner: o.form.Primal,
			iterative: o.Known.Diagonal && o.Solver == "cg" || !o.form.CanFactor()}
	})
}

func (o *Oracle) PrimalSystem() algorithm.System {
	o.quadratic("PrimalSystem")
	return recall(&o.SetUp, request{o, "PrimalSystem", 0}, func() *system {
		return &system{o: o, build: sync.OnceValue(o.form.PrimalSystem), primal: true, order: o.form.Primal, inner: o.form.Dual}
	})
}

func (s *system) Factor(shift, weights []float64) error {
	need("System.Factor", s.order, shift)
	need("System.Factor", s.inner, weights)
	if s.o.SetUp.again && s.solve != nil && slices.Equal(shift, s.shift) && slices.Equal(weights, s.weights) {
		return nil
	}
	s.shift = append(s.shift[:0], shift...)
	s.weights = append(s.weights[:0], weights...)
	s.solve = nil
	if s.order == 0 {
		s.solve = func([]float64) {}
		return nil
	}
	switch f := s.o.form; {
	case s.primal && (f.HasLossOnOperator() && f.D == nil || !linalg.Narrow(f.Losses[0].A, f.B, f.D)):
		s.solve = s.o.primalOnImage(s.shift, s.weights)
		return nil
	case !s.primal && s.o.solvesOnImage():
		s.solve = s.o.dualOnImage(floats.AddTo(make([]float64, s.order), shift, weights[f.N:]), slices.Clone(weights[:f.N]))
		return nil
	case s.o.Solver == "cholesky" && !f.CanFactor():
		return errNotStored
	}
	if !s.iterative {
		err := s.cholesky()
		s.iterative = errors.Is(err, linalg.ErrTooLarge) && !s.primal && s.o.Known.Diagonal && s.o.Solver == "auto"
		if !s.iterative {
			return err
		}
	}
	s.solve = s.o.weightedCG(s.shift, s.weights)
	return nil
}

func (s *system) cholesky() error {
	err := s.factor.Renew(s.build()(s.shift, s.weights))
	switch {
	case errors.Is(err, linalg.ErrTooLarge): // nothing was done
	case s.primal:
		s.o.Tally[wire.PrimalFactors]++
	default:
		s.o.Tally[wire.DualFactors]++
	}
	if err != nil {
		return fmt.Errorf("its system of order %d cannot be factorised: %w", s.order, err)
	}
	if s.o.Known.Diagonal && !s.primal {
		s.o.SolverUsed = "cholesky"
	}
	s.solve = s.factor.Solve
	return nil
}

func (s *system) Solve(v []float64) {
	need("System.Solve", s.order, v)
	if s.solve == nil {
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
	s.solve(v)
}
