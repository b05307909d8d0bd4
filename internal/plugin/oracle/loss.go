package oracle

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/plugin/wire"
)

// beginGradient checks and counts a call that writes a gradient, and returns the parts of its vectors that f has.
func (o *Oracle) beginGradient(call string, dst, x []float64) (gradient, point []float64) {
	need(call, o.form.Primal, dst, x)
	if &dst[0] == &x[0] {
		panic("Problem." + call + " cannot write over its input")
	}
	o.Tally[wire.Gradients]++
	kernel.Clear(dst[o.form.N:])
	return dst[:o.form.N], x[:o.form.N]
}

func (o *Oracle) countEpoch() { o.Estimator.Blocks += int64(o.BlockCount()) }

func (o *Oracle) Gradient(dst, x []float64) {
	o.Estimator.Estimate(o.beginGradient("Gradient", dst, x))
}

func (o *Oracle) Value(x []float64) float64 {
	need("Value", o.form.Primal, x)
	o.Tally[wire.Values]++
	o.Tally[wire.ValuesAlone]++
	o.countEpoch()
	l, n := o.form.Losses[0], o.form.N
	if l.Quadratic != nil { // the same one product, and so the same rounding as with a gradient
		return l.ValueAndGradient(sized(&o.unusedGradient, n), x[:n], nil)
	}
	return l.Value(x[:n])
}

func (o *Oracle) ValueAndGradient(dst, x []float64) float64 {
	dst, x = o.beginGradient("ValueAndGradient", dst, x)
	o.Tally[wire.Values]++
	o.countEpoch()
	l := o.form.Losses[0]
	return l.ValueAndGradient(dst, x, sized(&o.rowValues, len(l.Target)))
}

func (o *Oracle) quadratic(call string) *problem.Loss {
	if !o.Known.Quadratic {
		panic("Problem." + call + " is for a quadratic F; test Constants.Quadratic, or list NeedQuadratic in Method.Needs")
	}
	return o.form.Losses[0]
}

func (o *Oracle) Hessian(dst, v []float64) {
	o.countEpoch()
	o.quadratic("Hessian").HessianTimes(o.beginGradient("Hessian", dst, v))
}

func (o *Oracle) Linear() []float64 {
	if o.linear == nil {
		o.linear = make([]float64, o.form.Primal)
		o.countEpoch()
		o.quadratic("Linear").Gradient(o.beginGradient("Linear", o.linear, make([]float64, o.form.Primal)))
	}
	return o.linear
}

func (o *Oracle) checkBlock(call string, i int) {
	if o.EachBlockL == nil {
		panic("Problem." + call + " needs NeedBlocks in Method.Needs")
	}
	if i < 0 || i >= o.BlockCount() {
		panic(fmt.Sprintf("Problem.%s got block %d, but they count from 0 to %d", call, i, o.BlockCount()-1))
	}
}

func (o *Oracle) BlockL(i int) float64 {
	o.checkBlock("BlockL", i)
	return o.EachBlockL[i]
}

func (o *Oracle) BlockGradient(dst, x []float64, i int) {
	o.checkBlock("BlockGradient", i)
	dst, x = o.beginGradient("BlockGradient", dst, x)
	o.Estimator.Blocks++
	o.SingleBlocks++
	l := o.form.Losses[0]
	from, to := l.Block(i)
	clear(dst)
	l.A.Fused(dst, x, from, to, l)
	floats.Scale(float64(l.Blocks), dst)
	l.Complete(dst, x)
}
