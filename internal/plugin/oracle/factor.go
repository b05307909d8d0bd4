package oracle

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
	"github.com/pdbench/pdbench/internal/plugin/wire"
)

const missedTolerance = "conjugate gradients did not reach solver_tol in some iterations"

var errNotStored = errors.New("K has an operator that is never stored, so there is nothing to factorise; use solver=auto")

// outerSolver solves with a multiple of ratio·I + KKᵀ.
type outerSolver struct {
	solve func([]float64)
	scale float64
	err   error
}

// Factor keeps its factor when the shell changes a method's steps, if the matrix changes only by a multiple.
func (o *Oracle) Factor(shift, scale float64) (func([]float64), error) {
	kept := recall(&o.SetUp, request{o, "Factor", shift / scale}, func() outerSolver {
		solve, err := o.factor(shift, scale)
		return outerSolver{solve, scale, err}
	})
	if kept.err != nil || kept.scale == scale {
		return kept.solve, kept.err
	}
	return func(v []float64) {
		kept.solve(v)
		kernel.Scale(v, kept.scale/scale, v)
	}, nil
}

func (o *Oracle) factor(shift, scale float64) (func([]float64), error) {
	f := o.form
	if f.Dual == 0 {
		return func([]float64) {}, nil
	}
	if o.solvesOnImage() {
		return o.counted(o.dualOnImage(f.OuterDiagonal(shift, scale), linalg.Fill(f.N, scale))), nil
	}
	if o.Solver == "cholesky" && !f.CanFactor() {
		return nil, errNotStored
	}
	if o.Solver != "cg" && f.CanFactor() {
		var factor linalg.Renewable
		err := factor.Renew(f.OuterSystem(shift, scale))
		switch {
		case err == nil:
			o.SolverUsed = "cholesky"
			o.Tally[wire.DualFactors]++
			return o.counted(factor.Solve), nil
		case errors.Is(err, linalg.ErrNotDefinite):
			return nil, fmt.Errorf("%.3g·I + %.3g·KKᵀ cannot be factorised: K has dependent rows and the first term is lost in rounding "+
				"(for BALPA, lower gamma until γα‖K‖² is well below 1e16)", shift, scale)
		case o.Solver == "cholesky":
			return nil, fmt.Errorf("KKᵀ has %d rows and is too large to factorise; use solver=cg", f.Dual)
		}
	}
	diagonal := f.OuterDiagonal(shift, scale)
	o.Tally[wire.Scans]++
	for i, norm := range linalg.RowNorms(operator.Stack(f.Parts()...)) {
		diagonal[i] += scale * norm * norm
	}
	inner := make([]float64, f.Primal)
	return o.counted(o.conjugateGradients(diagonal, func(dst, v []float64) {
		o.KT(inner, v)
		o.K(dst, inner)
		floats.Scale(scale, dst)
		floats.AddScaled(dst, shift, v)
	})), nil
}

// weightedCG solves with diag(shift) + K·diag(weights)·Kᵀ.
func (o *Oracle) weightedCG(shift, weights []float64) func([]float64) {
	diagonal := o.RowSquares(weights)
	floats.Add(diagonal, shift)
	inner := make([]float64, o.form.Primal)
	return o.conjugateGradients(diagonal, func(dst, v []float64) {
		o.KT(inner, v)
		floats.Mul(inner, weights)
		o.K(dst, inner)
		for i := range dst {
			dst[i] += shift[i] * v[i]
		}
	})
}

func (o *Oracle) conjugateGradients(diagonal []float64, times linalg.Operator) func([]float64) {
	cg := linalg.NewCG(times, diagonal, o.SolverTol)
	o.SolverUsed = "cg"
	return func(v []float64) {
		if !cg.Solve(v) {
			o.Warning = missedTolerance
		}
	}
}

func (o *Oracle) counted(solve func([]float64)) func([]float64) {
	return func(v []float64) {
		need("Factor", o.form.Dual, v)
		o.Tally[wire.Solves]++
		solve(v)
	}
}

func (o *Oracle) LossProx(t float64) (func(dst, v []float64), error) {
	return recall(&o.SetUp, request{o, "LossProx", t}, func() func(dst, v []float64) { return o.lossProx(t) }), nil
}

func (o *Oracle) lossProx(t float64) func(dst, v []float64) {
	l, n := o.form.Losses[0], o.form.N
	solve := o.iterativeProx(t)
	if invert := o.proxSolver(t); invert != nil {
		o.Tally[wire.ProxFactors]++
		atZero := make([]float64, n)
		l.Gradient(atZero, make([]float64, n))
		solve = func(x []float64) {
			o.countEpoch()
			o.Tally[wire.Solves]++
			o.Tally[wire.ProxSolves]++
			kernel.Combine(x, 1, x, -t, atZero)
			invert(x)
		}
	}
	return func(dst, v []float64) {
		need("LossProx", o.form.Primal, dst, v)
		kernel.Copy(dst, v)
		solve(dst[:n])
	}
}

// proxSolver solves with I + t∇²f. It is nil unless f is quadratic, and where that is too large to factorise.
func (o *Oracle) proxSolver(t float64) func([]float64) {
	l := o.form.Losses[0]
	if l.Kind != problem.Squares {
		return nil
	}
	if o.form.HasLossOnOperator() {
		return o.onImage(linalg.Fill(o.form.N, 1), t)
	}
	var factor linalg.Renewable
	if factor.Renew(l.ProxSystem(o.form.N, t)) != nil {
		return nil
	}
	return factor.Solve
}

// iterativeProx minimises t·f(x) + ½‖x − v‖² to rounding by Nesterov's method, from the last answer.
func (o *Oracle) iterativeProx(t float64) func(v []float64) {
	n, smoothness := o.form.N, 1+t*o.Known.L
	momentum := (math.Sqrt(smoothness) - 1) / (math.Sqrt(smoothness) + 1)
	x := make([]float64, n)
	ahead := make([]float64, n)
	g := make([]float64, n)
	return func(v []float64) {
		copy(ahead, x)
		for range int(40 * math.Sqrt(smoothness)) {
			o.Tally[wire.Gradients]++
			o.Estimator.Estimate(g, ahead)
			for i := range g {
				g[i] = t*g[i] + ahead[i] - v[i]
				next := ahead[i] - g[i]/smoothness
				x[i], ahead[i] = next, next+momentum*(next-x[i])
			}
			if !(linalg.Norm(g) > 1e-13*linalg.Norm(v)) {
				break
			}
		}
		copy(v, x)
	}
}
