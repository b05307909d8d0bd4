package shell

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
)

const (
	// dualShare is how much the dual step takes of what the method's region leaves it.
	dualShare = 0.99
	// The weight changes by at most the factor longestJump at once, and widestSpan in all.
	longestJump = 100
	widestSpan  = 1e12
	// noise is the share of a state that counts as moved in any case. Without it a run that has
	// converged would follow its own rounding, which grows with the weight.
	noise = 1e-12
	// factorShare bounds the work of new factorisations, in that of the steps between them. The dense kernels make them take no longer.
	factorShare = 4
)

// stepOf returns the primal step α = 1/(L + ω) of the weight ω. L is left out where the method has no limit on α.
func stepOf(c algorithm.Constants, weight float64) float64 { return 1 / (2/c.MaxAlpha + weight) }

// pointOf returns the point of the method's region that has that step. It inverts Constants.AlphaAt.
func pointOf(c algorithm.Constants, weight float64) []float64 {
	alpha := stepOf(c, weight)
	if math.IsInf(c.MaxAlpha, 1) {
		return []float64{min(alpha/(c.Alpha+alpha), 1-1e-15), dualShare}
	}
	return []float64{alpha / c.MaxAlpha, dualShare}
}

// FirstPoint returns the point of the method's region at which a re-weighted run begins.
func FirstPoint(c algorithm.Constants, options Options) []float64 { return pointOf(c, options.Weight) }

// weight keeps the primal weight ω where X and Λ move equally far, in the method's norm.
type weight struct {
	shell        *Shell
	constants    algorithm.Constants
	value, first float64
	// entries is nil unless the primal step is diagonal.
	entries *entries

	// from is the state when the weights last changed, at the step since. They stay for at least patience steps.
	from            []float64
	since, patience int
	changes         int
}

func newWeight(s *Shell, p Problem, options Options) *weight {
	w := &weight{shell: s, constants: p.Constants, value: options.Weight, first: options.Weight, from: make([]float64, s.norm.state)}
	w.patience = int(options.FactorWork / options.StepWork / factorShare)
	load(w.from, s.engine.Vectors()[:2])
	if p.Restraint != nil {
		w.entries = newEntries(p, s.engine.AddWork)
	}
	return w
}

func (w *weight) steps() Steps {
	steps := Steps{Point: pointOf(w.constants, w.value)}
	if w.entries != nil {
		steps.Restraint = slices.Clone(w.entries.restraint)
	}
	return steps
}

// renew changes the method's steps by the move since they last changed. It uses the shell's z and image as scratch space.
func (w *weight) renew() error {
	s := w.shell
	if s.total-w.since < w.patience {
		return nil
	}
	state := s.image[:len(w.from)]
	load(state, s.engine.Vectors()[:2])
	move := floats.SubTo(s.z[:len(state)], state, w.from)
	copy(w.from, state)
	w.since = s.total

	last, before := w.value, w.steps()
	primal, dual := w.lengths(move, state)
	if !(primal > 0 && dual > 0 && primal+dual <= math.MaxFloat64) {
		return nil
	}
	// ω ← √(ω·ω*), where the two lengths would be equal at ω* = √(dual/primal)/α
	balanced := math.Sqrt(dual/primal) / stepOf(w.constants, w.value)
	w.value *= within(math.Sqrt(balanced/w.value), longestJump)
	w.value = w.first * within(w.value/w.first, widestSpan)
	if w.entries != nil {
		w.entries.rebalance(primal, dual)
	}

	if s.engine.Begin(w.steps()) != nil { // as when rounding defeats a factorisation
		w.value = last
		if w.entries != nil {
			copy(w.entries.restraint, before.Restraint)
		}
		store(s.engine.Vectors()[:2], state)
		if err := s.engine.Begin(before); err != nil {
			return fmt.Errorf("the method declined steps that it had taken before: %w", err)
		}
	}
	w.changes++
	s.norm.renew(stepOf(w.constants, w.value))
	return nil
}

// lengths returns the squared norms of the two parts of a move that has ended at a state.
func (w *weight) lengths(move, state []float64) (primal, dual float64) {
	if w.entries != nil {
		return w.entries.lengths(move, state, stepOf(w.constants, w.value))
	}
	primal, dual = w.shell.norm.parts(move)
	primalSize, dualSize := w.shell.norm.parts(state)
	return primal + noise*noise*primalSize, dual + noise*noise*dualSize
}

// within keeps a factor between 1/limit and limit.
func within(factor, limit float64) float64 { return min(max(factor, 1/limit), limit) }
