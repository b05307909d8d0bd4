// Package gradient has the estimators of ∇f: full, SGD, SAGA and loopless SVRG.
//
// They estimate the sum over the rows; the ridge and the linear term are added exactly.
package gradient

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/problem"
)

// The estimators.
const (
	Full  = "full"
	SGD   = "sgd"
	SAGA  = "saga"
	LSVRG = "lsvrg"
)

// Estimator draws estimates of a loss's gradient.
type Estimator struct {
	// Blocks counts the block gradients taken, those that fill a table too.
	Blocks int64

	loss    *problem.Loss
	kind    string
	sampler Sampler
	drawn   []int
	part    []float64
	// sum is the gradient of the rows' sum according to SAGA's table, or at SVRG's anchor. It is nil before the first draw.
	sum    []float64
	anchor []float64
	table  table
}

// New returns an estimator that draws batch blocks at a time.
func New(loss *problem.Loss, n int, kind string, batch int, sampler Sampler) (*Estimator, error) {
	switch {
	case kind == Full:
		return &Estimator{loss: loss, kind: kind}, nil
	case kind != SGD && kind != SAGA && kind != LSVRG:
		return nil, fmt.Errorf("unknown estimator %q", kind)
	case loss.A == nil:
		return nil, errors.New("the objective is not a sum over rows of data, so it has no stochastic gradient")
	case batch < 1 || batch > loss.Blocks:
		return nil, fmt.Errorf("a batch of %d does not fit %d blocks", batch, loss.Blocks)
	}
	return &Estimator{loss: loss, kind: kind, sampler: sampler, drawn: make([]int, batch), part: make([]float64, n)}, nil
}

// Estimate sets dst to a new estimate at x.
func (e *Estimator) Estimate(dst, x []float64) {
	if e.kind == Full {
		e.Blocks += int64(e.loss.Blocks)
		e.loss.Gradient(dst, x)
		return
	}
	for i := range e.drawn {
		e.drawn[i] = e.sampler.Block()
	}
	clear(dst)
	switch e.kind {
	case SGD:
		e.addDrawn(dst, x)
		floats.Scale(e.weight(), dst)
	case SAGA:
		e.saga(dst, x)
	default:
		e.svrg(dst, x)
	}
	e.loss.Complete(dst, x)
}

// weight makes the sum over a batch an unbiased estimate of the sum over all blocks.
func (e *Estimator) weight() float64 { return float64(e.loss.Blocks) / float64(len(e.drawn)) }

func (e *Estimator) addDrawn(dst, x []float64) {
	for _, block := range e.drawn {
		from, to := e.loss.Block(block)
		e.loss.A.Fused(dst, x, from, to, e.loss)
		e.Blocks++
	}
}

// table holds the loss's derivative on each row, from when the row was last drawn.
type table struct {
	loss   *problem.Loss
	slopes []float64
}

// Apply records the new derivatives and leaves their changes.
func (t *table) Apply(first int, z []float64) {
	t.loss.Apply(first, z)
	slopes := t.slopes[first:][:len(z)]
	for i, v := range z {
		z[i], slopes[i] = v-slopes[i], v
	}
}

func (e *Estimator) saga(dst, x []float64) {
	if e.sum == nil {
		e.sum = make([]float64, len(x))
		e.table = table{e.loss, make([]float64, len(e.loss.Target))}
		e.loss.A.Fused(e.sum, x, 0, len(e.loss.Target), &e.table)
		e.Blocks += int64(e.loss.Blocks)
	}
	copy(dst, e.sum)
	slices.Sort(e.drawn)
	for i, block := range e.drawn {
		// A block drawn twice is compared with the old table both times, or the estimate would be biased.
		if i == 0 || block != e.drawn[i-1] {
			from, to := e.loss.Block(block)
			clear(e.part)
			e.loss.A.Fused(e.part, x, from, to, &e.table)
			floats.Add(e.sum, e.part)
		}
		floats.AddScaled(dst, e.weight(), e.part)
		e.Blocks++
	}
}

func (e *Estimator) svrg(dst, x []float64) {
	if e.sum == nil {
		e.sum, e.anchor = make([]float64, len(x)), make([]float64, len(x))
		e.moveAnchor(x)
	}
	clear(e.part)
	e.addDrawn(dst, x)
	e.addDrawn(e.part, e.anchor)
	floats.Sub(dst, e.part)
	floats.AddScaledTo(dst, e.sum, e.weight(), dst)
	if e.sampler.Chance(len(e.drawn)) {
		e.moveAnchor(x)
	}
}

func (e *Estimator) moveAnchor(x []float64) {
	copy(e.anchor, x)
	clear(e.sum)
	e.loss.A.Fused(e.sum, x, 0, len(e.loss.Target), e.loss)
	e.Blocks += int64(e.loss.Blocks)
}

// Schedule is how SGD's step falls. Its zero value keeps the step constant.
type Schedule struct {
	Name    string // sqrt, horizon or strong
	Horizon int64
	Mu      float64
	Batch   int64
}

// Step returns α_k, for k from 0 and c = 1/alpha. A root in it balances the noise, whose variance the batch divides.
func (s Schedule) Step(alpha float64, k int64) float64 {
	batch := float64(max(s.Batch, 1))
	switch s.Name {
	case "sqrt":
		return 1 / (1/alpha + math.Sqrt(float64(k)/batch))
	case "horizon":
		return 1 / (1/alpha + math.Sqrt(float64(s.Horizon-1)/batch))
	case "strong":
		return 1 / (1/alpha + s.Mu*float64(k+1))
	}
	return alpha
}

// MaxStep is the limit on the primal step under an estimator, from f's Lipschitz constant and the largest of its blocks'.
//
// With D the Bregman distance to x*, a batch's estimate g has E‖g − ∇f(x*)‖² ≤ 2A·D + 2σ²/batch, where
// A = 2·blockL/batch + (1 − 1/batch)·L is the expected smoothness and σ² the table's error. Keeping σ²
// in check adds 2·blockL/batch to A, and the theorems ask for α < 1/2A.
func MaxStep(kind string, batch int64, lipschitz, blockL float64) float64 {
	switch kind {
	case Full:
		return 2 / lipschitz
	case SGD:
		return 1 / (1 + lipschitz)
	}
	share := 1 / float64(max(batch, 1))
	return 1 / (8*share*blockL + 2*(1-share)*lipschitz)
}
