// Package oracle implements algorithm.Problem: the counted operations, in the plugin's process.
package oracle

import (
	"errors"
	"fmt"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/kernel"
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
	// Curvatures and Restraints are nil unless the primal step is diagonal.
	Curvatures, Restraints []float64
	SetUp                  SetUp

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
	// r and h are the form's R and the penalty in its H. Either may be nil.
	r, h         *prox.Func
	rhs          []float64
	sweeps       *sweeps // may be nil
	equilibrated bool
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
	algorithm.Curvature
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
	o := &Oracle{Run: run, form: form, rhs: form.RHS, sweeps: newSweeps(form)}
	if form.Name == problem.Lifted {
		o.rhs = make([]float64, form.Dual)
		copy(o.rhs, form.RHS)
	}
	var ofR, ofH error
	if r := form.R(); r != nil {
		o.r, ofR = prox.New(r)
	}
	if h := form.H(); h != nil {
		o.h, ofH = prox.New(h)
	}
	return o, errors.Join(ofR, ofH)
}

// Form returns the problem itself, for the shell.
func (o *Oracle) Form() problem.Form { return o.form }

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

// countProx counts the share that so many entries have in R and H together.
func (o *Oracle) countProx(entries int) {
	all := 0
	for _, penalty := range [2]*prox.Func{o.r, o.h} {
		if penalty != nil {
			all += penalty.Size
		}
	}
	o.Tally[wire.Proxes] += float64(entries) / float64(all)
}

func (o *Oracle) Prox(dst, v []float64, t float64) {
	need("Prox", o.form.Primal, dst, v)
	if o.r == nil {
		kernel.Copy(dst, v)
		return
	}
	o.countProx(o.r.Size)
	kernel.Copy(dst[:len(v)-o.r.Size], v)
	o.r.Prox(penalised(o.r, dst), penalised(o.r, v), t, nil)
}

// penalised returns the entries of a vector that a penalty takes, which are its last.
func penalised(r *prox.Func, v []float64) []float64 { return v[len(v)-r.Size:] }

func (o *Oracle) DualProx(dst, v []float64, t float64) {
	need("DualProx", o.form.Dual, dst, v)
	split := o.form.Equalities
	floats.AddScaledTo(dst[:split], v[:split], -t, o.rhs[:split])
	if o.h == nil { // any further rows are a lifted y's, where b is 0
		kernel.Copy(dst[split:], v[split:])
		return
	}
	o.countProx(o.h.Size)
	o.h.DualProx(dst[split:], v[split:], t)
}

func (o *Oracle) Exchange(dst, v []float64) {
	if o.Mix == nil {
		panic("Problem.Exchange is for algorithms whose Method has Network set")
	}
	need("Exchange", len(v), dst)
	o.Mix(dst, v)
}
