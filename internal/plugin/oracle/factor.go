package oracle

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/plugin/wire"
)

func (o *Oracle) Factor(shift, scale float64) (func([]float64), error) {
	f := o.form
	if f.Dual == 0 {
		return func([]float64) {}, nil
	}
	if o.Solver != "cg" {
		factor, err := f.OuterSystem(shift, scale).Factor()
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
	for i, norm := range linalg.RowNorms(linalg.Stack(f.Parts()...)) {
		diagonal[i] += scale * norm * norm
	}
	inner := make([]float64, f.Primal)
	cg := linalg.NewCG(func(dst, v []float64) {
		o.KT(inner, v)
		o.K(dst, inner)
		floats.Scale(scale, dst)
		floats.AddScaled(dst, shift, v)
	}, diagonal, o.SolverTol)
	o.SolverUsed = "cg"
	return o.counted(func(v []float64) {
		if !cg.Solve(v) {
			o.Warning = "conjugate gradients did not reach solver_tol in some iterations"
		}
	}), nil
}

func (o *Oracle) counted(solve func([]float64)) func([]float64) {
	return func(v []float64) {
		need("Factor", o.form.Dual, v)
		o.Tally[wire.Solves]++
		solve(v)
	}
}

func (o *Oracle) LossProx(t float64) (func(dst, v []float64), error) {
	l, n := o.form.Losses[0], o.form.N
	solve := o.iterativeProx(t)
	if l.Kind == problem.Squares {
		// Where I + t∇²f is too large to factorise, the iteration stands.
		if factor, err := l.ProxSystem(n, t).Factor(); err == nil {
			o.Tally[wire.ProxFactors]++
			atZero := make([]float64, n)
			l.Gradient(atZero, make([]float64, n))
			solve = func(x []float64) {
				o.countEpoch()
				o.Tally[wire.Solves]++
				o.Tally[wire.ProxSolves]++
				floats.AddScaled(x, -t, atZero)
				factor.Solve(x)
			}
		}
	}
	return func(dst, v []float64) {
		need("LossProx", o.form.Primal, dst, v)
		copy(dst, v)
		solve(dst[:n])
	}, nil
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
