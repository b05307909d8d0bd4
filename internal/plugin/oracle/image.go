package oracle

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
	"github.com/pdbench/pdbench/internal/plugin/wire"
)

// These solve a system through one on the image, which needs no factorisation.

// solvesOnImage leaves a matrix that can be stored to a solver that the user has named.
func (o *Oracle) solvesOnImage() bool {
	return o.form.SolvesOnImage() && (o.Solver == "auto" || o.Solver == "cg" && !o.form.CanFactor())
}

// onImage solves with diag(diagonal) + curvature·∇²f + the terms, which are rows of K. It keeps the diagonal.
func (o *Oracle) onImage(diagonal []float64, curvature float64, terms ...linalg.Term) func([]float64) {
	l, products := o.form.Losses[0], 2*float64(len(terms))
	readsLoss := curvature > 0 && l.A != nil
	for j := 0; curvature > 0 && j < len(diagonal); j++ {
		diagonal[j] += curvature * l.RidgeAt(j)
	}
	if readsLoss {
		terms = append(terms, linalg.Term{A: l.A, Scale: curvature * l.Scale})
	}
	normal := operator.NewNormal(o.form.Image, diagonal, terms, o.SolverTol)
	o.Tally[wire.Scans] += products
	if curvature == 0 {
		o.SolverUsed = normal.Way
	}
	return func(v []float64) {
		normal.Passes, normal.Transforms = 0, 0
		if !normal.Solve(v) {
			o.Warning = missedTolerance
		}
		o.Tally[wire.Transforms] += float64(normal.Transforms)
		o.Tally[wire.Products] += products * float64(normal.Passes)
		if readsLoss {
			o.Estimator.Blocks += int64(normal.Passes * o.BlockCount())
		}
	}
}

// dualOnImage solves with E + BWBᵀ, for the diagonals E and W, which it keeps. By Woodbury's identity the inverse is
//
//	E⁻¹ − E⁻¹B(W⁻¹ + BᵀE⁻¹B)⁻¹BᵀE⁻¹
func (o *Oracle) dualOnImage(e, w []float64) func([]float64) {
	f := o.form
	for _, diagonal := range [][]float64{e, w} {
		for i, entry := range diagonal {
			diagonal[i] = 1 / entry
		}
	}
	solve := o.onImage(w, 0, linalg.Term{A: f.B, Scale: 1, Weight: e})
	overE := func(v []float64) { kernel.Multiply(v, v, e) }
	if first := e[0]; linalg.Uniform(e, 0) { // which spares a vector, and the passes over it
		overE = func(v []float64) { kernel.Scale(v, first, v) }
	}
	image, product := make([]float64, f.N), make([]float64, f.Dual)
	return func(v []float64) {
		o.Tally[wire.Products] += 2
		overE(v)
		kernel.Clear(image)
		f.B.AddMulVecT(image, v)
		solve(image)
		f.B.MulVec(product, image)
		overE(product)
		kernel.Combine(v, 1, v, -1, product)
	}
}

// primalOnImage solves with ∇²F + diag(shift) + Kᵀ·diag(weights)·K. A lifted y is eliminated: with S and W the two diagonals on its rows,
//
//	y = (v_y + WBx)/(S + W),  which leaves those rows of B the weights WS/(S + W)
func (o *Oracle) primalOnImage(shift, weights []float64) func([]float64) {
	f := o.form
	var terms []linalg.Term
	left := slices.Clone(weights)
	if k := operator.Stack(f.Parts()...); k != nil {
		terms = append(terms, linalg.Term{A: k, Scale: 1, Weight: left})
	}
	if f.Primal == f.N {
		return o.onImage(slices.Clone(shift), 1, terms...)
	}
	onY := weights[f.Equalities:]
	sum := floats.AddTo(make([]float64, len(onY)), shift[f.N:], onY)
	share := floats.DivTo(make([]float64, len(onY)), onY, sum)
	floats.MulTo(left[f.Equalities:], share, shift[f.N:])
	solve, product := o.onImage(slices.Clone(shift[:f.N]), 1, terms...), make([]float64, len(onY))
	return func(v []float64) {
		o.Tally[wire.Products] += 2
		x, y := v[:f.N], v[f.N:]
		f.B.AddMulVecT(x, floats.MulTo(product, share, y))
		solve(x)
		f.B.MulVec(product, x)
		floats.Mul(product, share)
		floats.Div(y, sum)
		floats.Add(y, product)
	}
}
