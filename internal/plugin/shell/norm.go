package shell

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/numeric/kernel"
)

// norm measures differences of flat states: X, Λ and then the carried vectors.
type norm struct {
	engine Engine
	traits Traits
	normK2 float64
	// X ends at primal, and Λ at state.
	primal, state int
	// onX‖δX‖² + onLambda‖δΛ‖² stands in for the method's norm where it has none, and for the inner product where it has no Gauge.
	onX, onLambda float64

	a, b          algorithm.Move
	first, second []float64 // scratch space
}

func newNorm(engine Engine, normK2 float64) *norm {
	vectors := engine.Vectors()
	n := &norm{engine: engine, normK2: normK2, primal: len(vectors[0]), state: Length(vectors[:2])}
	for _, v := range vectors[2:] {
		n.a.Carried = append(n.a.Carried, v)
		n.b.Carried = append(n.b.Carried, v)
	}
	n.first = make([]float64, Length(vectors))
	n.second = make([]float64, n.state)
	return n
}

// renew follows a change of the steps. alpha is about the primal one.
func (n *norm) renew(alpha float64) {
	n.traits = n.engine.Traits()
	n.onX, n.onLambda = 1/alpha, alpha*n.normK2
	if n.traits.Gauge != nil || !n.traits.HasDistance || n.traits.HasVariables {
		return
	}
	// Irregular signs make the two weights the mean eigenvalues of the method's norm.
	signs := n.first[:n.state]
	for i := range signs {
		signs[i] = math.Copysign(1, math.Sin(float64(i*i)))
	}
	onX, onLambda := n.parts(signs)
	n.onX = onX / float64(n.primal)
	n.onLambda = onLambda / float64(max(n.state-n.primal, 1))
}

// view cuts a flat difference into a Move.
func (n *norm) view(m *algorithm.Move, flat []float64) algorithm.Move {
	m.X, m.Lambda = flat[:n.primal], flat[n.primal:n.state]
	flat = flat[n.state:]
	for k, v := range m.Carried {
		m.Carried[k], flat = flat[:len(v)], flat[len(v):]
	}
	return *m
}

func (n *norm) inner(a, b []float64) float64 {
	if n.traits.Gauge != nil {
		n.engine.AddWork(float64(len(a)))
		return n.traits.Gauge.Inner(n.view(&n.a, a), n.view(&n.b, b))
	}
	n.engine.AddWork(float64(n.state))
	return n.onX*kernel.Dot(a[:n.primal], b[:n.primal]) + n.onLambda*kernel.Dot(a[n.primal:n.state], b[n.primal:n.state])
}

// between returns ‖to − from‖ in the method's own norm.
func (n *norm) between(to, from []float64) float64 {
	if n.traits.Gauge != nil || !n.traits.HasDistance {
		kernel.Combine(n.first, 1, to, -1, from)
		return math.Sqrt(max(n.inner(n.first, n.first), 0))
	}
	move := n.first[:n.state]
	copy(move, to)
	copy(n.second, from)
	if n.traits.HasVariables {
		n.engine.Variables(move)
		n.engine.Variables(n.second)
	}
	floats.Sub(move, n.second)
	n.engine.AddWork(float64(n.state))
	return math.Sqrt(max(n.engine.Distance(move), 0))
}

// parts returns the squared norms of (δX, 0) and of (0, δΛ).
func (n *norm) parts(move []float64) (primal, dual float64) {
	x, lambda := move[:n.primal], move[n.primal:n.state]
	n.engine.AddWork(float64(n.state))
	if !n.traits.HasDistance || n.traits.HasVariables { // own variables may mix the two parts
		return n.onX * kernel.Dot(x, x), n.onLambda * kernel.Dot(lambda, lambda)
	}
	clear(n.second)
	copy(n.second, x)
	primal = n.engine.Distance(n.second)
	clear(n.second)
	copy(n.second[n.primal:], lambda)
	return primal, n.engine.Distance(n.second)
}
