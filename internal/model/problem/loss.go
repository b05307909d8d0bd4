package problem

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
)

// The kinds of loss on a row.
const (
	Squares  = "squares"
	Logistic = "logistic"
	Huber    = "huber"
)

// Loss is f(x) = Scale·Σ_rows weight·loss(row·x, target) + Ridge/2·‖x‖² + Linear·x.
type Loss struct {
	Kind string
	// A is nil where only the Quadratic is kept.
	A      linalg.Matrix
	Target []float64
	// Weights has a positive factor for each row, or is nil. Squares has none, since its rows can carry them.
	Weights []float64
	// Quadratic, if not nil, equals the sum over the rows and is used in its place.
	Quadratic *Quadratic
	Scale     float64
	Ridge     float64
	// RidgeWeights has a factor on the ridge for each variable. It is nil but with an intercept, or in a scaled problem.
	RidgeWeights []float64
	Delta        float64 // of the Huber loss
	Linear       []float64
	// Blocks is m: f is the mean of m terms, each with a contiguous run of the rows.
	Blocks int
}

// Quadratic is ½xᵀQx + Cᵀx + Constant, with both triangles of Q stored.
type Quadratic struct {
	Q        linalg.Matrix
	C        []float64
	Constant float64
	// SumOfSquares says that it is ½‖Ax − a‖², so that Constant is ½‖a‖².
	SumOfSquares bool
}

// Gram returns ½‖Ax − a‖² as a Quadratic if its gradient is cheaper that way, and else nil.
func Gram(a linalg.Matrix, target []float64) *Quadratic {
	_, n := a.Dims()
	if linalg.IsImplicit(a) || n > linalg.MaxDenseOrder || n*n/2 >= a.Stored() {
		return nil
	}
	g, c := linalg.NewDense(n, n, nil), make([]float64, n)
	linalg.Term{A: a, Scale: 1}.AddUpper(g)
	g.Mirror()
	a.AddMulVecT(c, target)
	floats.Scale(-1, c)
	return &Quadratic{Q: g, C: c, Constant: floats.Dot(target, target) / 2, SumOfSquares: true}
}

// Block returns the rows of block i.
func (l *Loss) Block(i int) (from, to int) {
	rows := len(l.Target)
	return rows * i / l.Blocks, rows * (i + 1) / l.Blocks
}

// Apply turns rows' products with x into the loss's derivatives there.
func (l *Loss) Apply(first int, z []float64) {
	l.slopes(z, l.Target[first:][:len(z)])
	rowWeights(l.Weights).Apply(first, z)
}

// rowWeights multiplies rows' values by their weights, if there are any.
type rowWeights []float64

func (w rowWeights) Apply(first int, z []float64) {
	if w != nil {
		floats.Mul(z, w[first:][:len(z)])
	}
}

func (l *Loss) weightOf(row int) float64 {
	if l.Weights == nil {
		return 1
	}
	return l.Weights[row]
}

// weightedRows returns W^½A, whose Gram matrix bounds the Hessian.
func (l *Loss) weightedRows() linalg.Matrix {
	if l.Weights == nil {
		return l.A
	}
	roots := make([]float64, len(l.Weights))
	for i, weight := range l.Weights {
		roots[i] = math.Sqrt(weight)
	}
	return operator.Scale(l.A, 1, roots)
}

func (l *Loss) slopes(z, target []float64) {
	if l.Kind == Logistic {
		kernel.LogisticSlope(z, target)
		return
	}
	floats.Sub(z, target)
	if l.Kind == Huber {
		for i, v := range z {
			z[i] = max(-l.Delta, min(l.Delta, v))
		}
	}
}

// isDistance reports whether the sum over the rows is plainly ½‖x − Target‖².
func (l *Loss) isDistance() bool {
	return l.Kind == Squares && linalg.IsImplicit(l.A) && linalg.IsIdentity(l.A)
}

// Gradient sets dst = ∇f(x).
func (l *Loss) Gradient(dst, x []float64) {
	switch q := l.Quadratic; {
	case l.isDistance():
		kernel.Combine(dst, 1, x, -1, l.Target)
	case q == nil:
		kernel.Clear(dst)
		l.A.Fused(dst, x, 0, len(l.Target), l)
	case q.Q.Stored() == 0:
		kernel.Copy(dst, q.C)
	default:
		linalg.SymMulVec(dst, q.Q, x)
		floats.Add(dst, q.C)
	}
	l.Complete(dst, x)
}

// Complete turns dst, the gradient of the sum over the rows or an estimate of it, into that of f.
func (l *Loss) Complete(dst, x []float64) {
	if l.Scale != 1 {
		kernel.Scale(dst, l.Scale, dst)
	}
	l.AddRidge(dst, x)
	if l.Linear != nil {
		floats.Add(dst, l.Linear)
	}
}

var images kernel.Scratch

// Value returns f(x). It goes by the rows where it has them, since the terms of a Gram matrix cancel.
func (l *Loss) Value(x []float64) float64 {
	sum := 0.0
	buffer := images.Get(max(len(x), len(l.Target)))
	defer images.Put(buffer)
	switch q := l.Quadratic; {
	case l.HasNoRows():
		sum = floats.Dot(q.C, x) + q.Constant
	case l.A == nil:
		image := (*buffer)[:len(x)]
		q.Q.MulVec(image, x)
		sum = floats.Dot(x, image)/2 + floats.Dot(q.C, x) + q.Constant
	case l.isDistance():
		sum = kernel.SquaredDistance(x, l.Target) / 2
	case l.Kind == Squares && linalg.IsImplicit(l.A):
		l.A.MulVec((*buffer)[:len(l.Target)], x)
		sum = kernel.SquaredDistance((*buffer)[:len(l.Target)], l.Target) / 2
	default:
		image := (*buffer)[:len(l.Target)]
		l.A.MulVec(image, x)
		for i, z := range image {
			sum += l.weightOf(i) * l.rowValue(z, l.Target[i])
		}
	}
	return l.completeValue(sum, x)
}

// ValueAndGradient returns f(x) and sets dst = ∇f(x), in one pass. rows is scratch space, with a number for each row of A.
func (l *Loss) ValueAndGradient(dst, x, rows []float64) float64 {
	sum := 0.0
	if q := l.Quadratic; q != nil {
		linalg.SymMulVec(dst, q.Q, x)
		sum = floats.Dot(x, dst)/2 + floats.Dot(q.C, x) + q.Constant
		floats.Add(dst, q.C)
	} else {
		clear(dst)
		l.A.Fused(dst, x, 0, len(l.Target), valueLink{l, rows})
		sum = floats.Sum(rows)
	}
	l.Complete(dst, x)
	return l.completeValue(sum, x)
}

// valueLink keeps the loss on each row as it takes the derivative.
type valueLink struct {
	loss   *Loss
	values []float64
}

func (v valueLink) Apply(first int, z []float64) {
	for i, product := range z {
		v.values[first+i] = v.loss.weightOf(first+i) * v.loss.rowValue(product, v.loss.Target[first+i])
	}
	v.loss.Apply(first, z)
}

// completeValue turns the sum over the rows into f(x).
func (l *Loss) completeValue(sum float64, x []float64) float64 {
	sum = l.Scale*sum + l.ridgeValue(x)
	if l.Linear != nil {
		sum += floats.Dot(l.Linear, x)
	}
	return sum
}

func (l *Loss) rowValue(z, target float64) float64 {
	switch l.Kind {
	case Logistic:
		return max(0, -target*z) + math.Log1p(math.Exp(-math.Abs(z)))
	case Huber:
		return prox.HuberValue(z-target, l.Delta)
	}
	return (z - target) * (z - target) / 2
}

// HessianTimes sets dst = ∇²f·v, for a quadratic f.
func (l *Loss) HessianTimes(dst, v []float64) {
	if q := l.Quadratic; q != nil {
		linalg.SymMulVec(dst, q.Q, v)
	} else {
		clear(dst)
		l.A.Fused(dst, v, 0, len(l.Target), linalg.Unlinked{})
	}
	floats.Scale(l.Scale, dst)
	l.AddRidge(dst, v)
}

// Hessian returns ∇²f(x) without the ridge.
func (l *Loss) Hessian(x []float64) linalg.Term {
	switch {
	case l.Quadratic != nil:
		return linalg.Term{A: l.Quadratic.Q, Scale: l.Scale, Symmetric: true}
	case l.Kind == Squares:
		return linalg.Term{A: l.A, Scale: l.Scale}
	}
	weight := Times(l.A, x)
	for i, z := range weight {
		switch {
		case l.Kind == Logistic:
			e := math.Exp(-math.Abs(z))
			weight[i] = e / ((1 + e) * (1 + e))
		case math.Abs(z-l.Target[i]) < l.Delta:
			weight[i] = 1
		default:
			weight[i] = 0
		}
	}
	rowWeights(l.Weights).Apply(0, weight)
	return linalg.Term{A: l.A, Scale: l.Scale, Weight: weight}
}

// curvature bounds the second derivative of the loss on a row, times Scale.
func (l *Loss) curvature() float64 {
	if l.Kind == Logistic {
		return l.Scale / 4
	}
	return l.Scale
}
