package shell

import (
	"math"
	"slices"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"gonum.org/v1/gonum/floats"
)

const (
	// At a restart an entry's weight goes this share of the way to its balance, in logarithms.
	entryGain = 0.7
	// It changes by at most the factor entryJump at once, and stays within entrySpan of ω.
	entryJump = 10
	entrySpan = 1e6
	// leastShare is the part of the mean entry's move that every entry is taken to have made, so that one at rest keeps its weight.
	leastShare = 0.01
)

// entries gives each entry of X that R acts on a weight of its own, ωⱼ = ω·restraintⱼ.
// One that rests on a kink of R moves little beside its slope (KᵀΛ)ⱼ, and gets a shorter step; one that is free to move gets a longer one.
type entries struct {
	form      problem.Form
	r         *prox.Func
	weighed   []int // the entries that R acts on
	restraint []float64
	addWork   func(float64)

	// The two lengths of each entry's move.
	primal, dual []float64
}

func newEntries(p Problem, addWork func(float64)) *entries {
	f := p.Form
	e := &entries{form: f, r: prox.Must(f.R()), restraint: slices.Clone(p.Restraint), addWork: addWork,
		primal: make([]float64, f.Primal), dual: make([]float64, f.Primal)}
	for j, free := range f.Free() {
		if !free {
			e.weighed = append(e.weighed, j)
		}
	}
	return e
}

// lengths returns Σωⱼ·δXⱼ² and Σ(KᵀδΛ)ⱼ²/ωⱼ for a move that has ended at a state, and keeps the roots of their terms.
func (e *entries) lengths(move, state []float64, alpha float64) (primal, dual float64) {
	f := e.form
	f.KT(e.dual, move[f.Primal:])
	sizes, slopes := e.magnitudes(state)
	e.addWork(float64(3*f.Entries() + 12*f.Primal))
	for _, j := range e.weighed {
		root := math.Sqrt(e.restraint[j] / alpha)
		e.primal[j] = (math.Abs(move[j]) + noise*sizes[j]) * root
		e.dual[j] = (math.Abs(e.dual[j]) + noise*slopes[j]) / root
		primal += e.primal[j] * e.primal[j]
		dual += e.dual[j] * e.dual[j]
	}
	return primal, dual
}

// rebalance takes each weight towards where its entry has equal shares of the last two lengths. A group of the penalty counts as one.
func (e *entries) rebalance(primal, dual float64) {
	penalised := e.form.Primal - e.r.Size
	e.pool(e.primal[penalised:])
	e.pool(e.dual[penalised:])
	least := leastShare / float64(len(e.weighed))
	for _, j := range e.weighed {
		primalShare := e.primal[j]*e.primal[j]/primal + least
		dualShare := e.dual[j]*e.dual[j]/dual + least
		factor := math.Pow(dualShare/primalShare, entryGain/2)
		e.restraint[j] = within(e.restraint[j]*within(factor, entryJump), entrySpan)
	}
}

// pool takes a whole term as one on operators, since a transform solves only with equal weights.
func (e *entries) pool(lengths []float64) {
	if !e.form.OnOperators() {
		e.r.Pool(lengths)
		return
	}
	for first, term := range e.r.Each() {
		own := lengths[first:][:term.Size]
		mean := prox.RootMeanSquare(own)
		clear(own)
		floats.AddConst(mean, own)
	}
}

// magnitudes returns, for each entry of X and of KᵀΛ, the size of the terms whose rounding it carries.
func (e *entries) magnitudes(state []float64) (sizes, slopes []float64) {
	f := e.form
	x, lambda := state[:f.N], state[f.Primal:]
	sizes, slopes = make([]float64, f.Primal), make([]float64, f.Primal)
	linalg.AddTermSizesT(slopes, f.D, lambda)
	for j, v := range x {
		sizes[j] = math.Abs(v)
	}
	if f.Dual > f.Equalities {
		nu := lambda[f.Equalities:]
		linalg.AddTermSizesT(slopes, f.B, nu)
		copy(sizes[f.N:], linalg.TermSizes(f.B, x))
		for i := range f.Primal - f.N {
			slopes[f.N+i] = math.Abs(nu[i])
		}
	}
	return sizes, slopes
}
