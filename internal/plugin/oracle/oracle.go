// Package oracle implements algorithm.Problem: the counted operations, in the plugin's process.
package oracle

import (
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/plugin/gradient"
	"github.com/pdbench/pdbench/internal/plugin/wire"
)

// Run is the settings and counters that an oracle shares with its equilibrated twin.
type Run struct {
	Known     algorithm.Constants
	Estimator *gradient.Estimator
	Schedule  gradient.Schedule
	Solver    string
	SolverTol float64
	// Mix is nil except on a network.
	Mix func(dst, v []float64)
	// Draw is the plugin's own random stream.
	Draw func() float64
	// EachBlockL is nil unless the method needs blocks.
	EachBlockL []float64

	Iteration int64
	Tally     wire.Tally
	// SingleBlocks counts the calls of BlockGradient.
	SingleBlocks int64
	// Untimed is what was spent on constants, which are outside a run's time.
	Untimed time.Duration
	// SolverUsed and Warning are reported to the host.
	SolverUsed, Warning string
}

// Oracle is a problem in one form.
type Oracle struct {
	*Run
	form problem.Form
	r    *prox.Func
	rhs  []float64
	// yScale is S where the problem was equilibrated, so that the penalty is r(Sy). yStep is its square.
	yScale, yStep []float64
	// Scratch space, made when it is first needed.
	scratch, steps, rowValues, unusedGradient []float64
	linear                                    []float64
}

var _ interface {
	algorithm.Problem
	algorithm.Values
	algorithm.Quadratic
	algorithm.Blocks
	algorithm.Random
	algorithm.Diagonal
	algorithm.Meter
} = (*Oracle)(nil)

// sized returns the buffer, which it makes if that has not been done.
func sized(buffer *[]float64, length int) []float64 {
	if len(*buffer) != length {
		*buffer = make([]float64, length)
	}
	return *buffer
}

// New returns the oracles of a form.
func New(form problem.Form, run *Run) (*Oracle, error) {
	o := &Oracle{Run: run, form: form, rhs: form.RHS}
	if form.Name == problem.Lifted {
		o.rhs = slices.Concat(form.RHS, make([]float64, form.Dual-form.Equalities))
	}
	var err error
	if form.Penalty != nil {
		o.r, err = prox.New(form.Penalty)
	}
	return o, err
}

// BlockCount is how many block gradients make an epoch. It is the same for every agent.
func (o *Oracle) BlockCount() int { return o.form.Losses[0].Blocks }

// need turns a plugin's mix-up of lengths into a message that names it.
func need(call string, want int, vectors ...[]float64) {
	for _, v := range vectors {
		if len(v) != want {
			panic(fmt.Sprintf("Problem.%s got a vector of length %d, not %d", call, len(v), want))
		}
	}
}

func (o *Oracle) Constants() algorithm.Constants { return o.Known }
func (o *Oracle) RHS() []float64                 { return o.rhs }
func (o *Oracle) StepSize(alpha float64) float64 { return o.Schedule.Step(alpha, o.Iteration) }

func (o *Oracle) Uniform() float64 { return o.Draw() }

func (o *Oracle) AddWork(multiplications float64) {
	if !(multiplications >= 0) {
		panic(fmt.Sprintf("Problem.AddWork got %g multiplications", multiplications))
	}
	o.Tally[wire.Declared] += multiplications
}

func (o *Oracle) Prox(dst, v []float64, t float64) {
	need("Prox", o.form.Primal, dst, v)
	if o.r == nil || o.form.Name == problem.Stacked {
		copy(dst, v)
		return
	}
	o.Tally[wire.Proxes]++
	from := len(v) - o.r.Size
	copy(dst[:from], v)
	y := dst[from:]
	if o.yScale == nil {
		o.r.Prox(y, v[from:], t, nil)
		return
	}
	o.r.Prox(y, floats.MulTo(y, v[from:], o.yScale), t, o.yStep)
	floats.Div(y, o.yScale)
}

func (o *Oracle) DualProx(dst, v []float64, t float64) {
	need("DualProx", o.form.Dual, dst, v)
	split := len(o.rhs)
	floats.AddScaledTo(dst[:split], v[:split], -t, o.rhs)
	if split == len(v) {
		return
	}
	o.Tally[wire.Proxes]++
	conjugateProx(o.r, dst[split:], v[split:], t, sized(&o.scratch, o.r.Size))
}

// conjugateProx is Moreau's identity: prox_{tr*}(v) = v − t·prox_{r/t}(v/t).
func conjugateProx(r *prox.Func, dst, v []float64, t float64, scratch []float64) {
	floats.ScaleTo(scratch, 1/t, v)
	r.Prox(scratch, scratch, 1/t, nil)
	floats.AddScaledTo(dst, v, -t, scratch)
}

func (o *Oracle) K(dst, x []float64) {
	need("K", o.form.Dual, dst)
	need("K", o.form.Primal, x)
	o.Tally[wire.Products]++
	o.form.K(dst, x)
}

func (o *Oracle) KT(dst, lambda []float64) {
	need("KT", o.form.Primal, dst)
	need("KT", o.form.Dual, lambda)
	o.Tally[wire.Products]++
	o.form.KT(dst, lambda)
}

func (o *Oracle) Exchange(dst, v []float64) {
	if o.Mix == nil {
		panic("Problem.Exchange is for algorithms whose Method has Network set")
	}
	need("Exchange", len(v), dst)
	o.Mix(dst, v)
}

func (o *Oracle) Equilibrate() (algorithm.Problem, algorithm.State) {
	f, p := o.form, *o.form.Problem
	scales := algorithm.State{X: linalg.Fill(f.Primal, 1), Lambda: linalg.Fill(f.Dual, 1)}
	if o.yScale != nil {
		return o, scales
	}
	o.Tally[wire.Scans] += 2
	normalise := func(a linalg.Matrix, into []float64, pool func([]float64)) (linalg.Matrix, []float64) {
		norms := linalg.RowNorms(a)
		pool(norms)
		for i, norm := range norms {
			if norm == 0 {
				norms[i] = 1
			}
			into[i] = 1 / norms[i]
		}
		return linalg.ScaleRows(a, into), norms
	}
	scaled := &Oracle{Run: o.Run, form: f, r: o.r, rhs: slices.Clone(o.rhs)}
	if p.D != nil {
		p.D, _ = normalise(p.D, scales.Lambda, func([]float64) {})
		p.RHS = floats.MulTo(scaled.rhs[:f.Equalities], p.RHS, scales.Lambda[:f.Equalities])
	}
	if f.Primal > f.N {
		p.B, scaled.yScale = normalise(p.B, scales.Lambda[f.Equalities:], o.r.Pool)
		scaled.yStep = floats.MulTo(make([]float64, o.r.Size), scaled.yScale, scaled.yScale)
		copy(scales.X[f.N:], scaled.yScale)
	}
	scaled.form.Problem = &p
	return scaled, scales
}
