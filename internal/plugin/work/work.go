// Package work prices a run's oracle calls in multiplications, from the problem's sizes and patterns alone.
// The host does that for every plugin, so work depends on no machine and no language. docs/work.md states the model.
package work

import (
	"math"
	"sync"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/transform"
	"github.com/pdbench/pdbench/internal/plugin/wire"
)

// What the logistic loss takes on one row: an exponential for its slope, and with a logarithm for its value.
const (
	logisticSlope = 10
	logisticValue = 30
)

// Prices holds the multiplications of each call on one problem in one form. On a network they are means over the agents.
type Prices struct {
	iteration float64 // the updates of the state
	vector    float64 // writing a gradient
	// A pass is an epoch: by the Gram matrix or Q where there is one, or by the rows of data.
	fullPass, rowPass, valuePass   float64
	value                          float64
	prox, product, scan, transform float64
	round, number                  float64

	// onImage is about the price of a solve with KKᵀ where that takes no factorisation, and else 0.
	onImage float64

	// Finding these takes an ordering, so it waits until they are needed.
	dual, primal, lossProx func() system
}

// system is the price of a factorisation, and of one solve with it.
type system struct{ factor, solve float64 }

// New returns the prices in a form that suits the problem.
func New(p *problem.Problem, form string) *Prices {
	prices := &Prices{}
	var forms []problem.Form
	for _, part := range p.Parts() {
		f, _ := part.In(form)
		forms = append(forms, f)
		prices.add(f, 1/float64(len(p.Parts())))
	}
	if p.Mixing != nil {
		prices.iteration += float64(p.N)
		prices.round = float64(p.N)
		prices.number = 1 / float64(len(forms))
	}
	prices.dual = meanSystem(forms, func(f problem.Form) linalg.System {
		return f.DualSystem()(linalg.Fill(f.Dual, 1), linalg.Fill(f.Primal, 1))
	})
	prices.primal = meanSystem(forms, func(f problem.Form) linalg.System {
		return f.PrimalSystem()(linalg.Fill(f.Primal, 1), linalg.Fill(f.Dual, 1))
	})
	prices.lossProx = meanSystem(forms, func(f problem.Form) linalg.System { return f.Losses[0].ProxSystem(f.N, 1) })
	if p.HasLossOnOperator() { // a division; its transforms and products are counted
		prices.lossProx = func() system { return system{float64(p.N), float64(p.N)} }
	}
	if f := forms[0]; !f.CanFactor() || f.SolvesOnImage() {
		prices.onImage = 2*prices.product + 2*prices.transform
	}
	return prices
}

func (p *Prices) add(f problem.Form, share float64) {
	l := f.Losses[0]
	state := float64(f.Primal + f.Dual)
	var full, rows, forward, value float64
	if l.A != nil {
		slopes, values := float64(len(l.Target)), float64(len(l.Target))
		if l.Kind == problem.Logistic {
			slopes, values = logisticSlope*slopes, logisticValue*values
		}
		forward = float64(linalg.Work(l.A))
		rows = 2*forward + slopes
		full, value = rows, values
	}
	if q := l.Quadratic; q != nil {
		full = float64(q.Q.Stored())
		forward = full
		value = 2 * float64(f.N)
	}
	p.iteration += share * state
	p.vector += share * float64(f.Primal)
	p.fullPass += share * full
	p.rowPass += share * rows
	p.valuePass += share * forward
	p.value += share * value
	for _, r := range []*prox.Penalty{f.Penalty, f.Own} {
		for _, term := range r.Each() {
			p.prox += share * proxPrice(term)
		}
	}
	p.transform += share * float64(transform.Work(f.N))
	p.scan += share * float64(f.Entries())
	p.product += share * (float64(f.Entries()) + state)
}

func proxPrice(r *prox.Penalty) float64 {
	size := float64(r.Size)
	switch r.Kind {
	case prox.LInf, prox.Simplex, prox.L1Ball: // a sort
		return size * (2 + math.Ceil(math.Log2(size)))
	case prox.KL: // a root
		return 10 * size
	case prox.Nuclear: // a singular value decomposition
		return size * 10 * min(r.Shape, size/r.Shape)
	}
	return 2 * size
}

func meanSystem(forms []problem.Form, build func(problem.Form) linalg.System) func() system {
	return sync.OnceValue(func() (mean system) {
		for _, f := range forms {
			s := build(f)
			order := float64(len(s.Diagonal))
			factor, solve := s.Multiplications()
			mean.factor += factor / float64(len(forms))
			mean.solve += (solve + order) / float64(len(forms))
		}
		return mean
	})
}

// PrepareDual finds the price of solving with KKᵀ now, so that no run waits for it.
func (p *Prices) PrepareDual() { p.Dual() }

// PlainStep is the price of a step with a gradient, a prox and two products.
func (p *Prices) PlainStep() float64 {
	return p.iteration + p.fullPass + p.vector + p.prox + 2*p.product
}

// Dual returns the price of factorising KKᵀ, and of one solve, as the option solver=auto would.
func (p *Prices) Dual() (factor, solve float64) {
	if p.onImage > 0 {
		return p.onImage, p.onImage
	}
	return p.dual().factor, p.dual().solve
}

// Of returns the work of a run so far. byRows says that its gradients are stochastic, and so read the rows of data.
func (p *Prices) Of(iterations int64, t *wire.Tally, byRows bool) float64 {
	pass := p.fullPass
	if byRows {
		pass = p.rowPass
	}
	passes := t[wire.Epochs] - t[wire.BlockEpochs] - t[wire.ValuesAlone] - t[wire.ProxSolves] - t[wire.PrimalSolves]
	dualSolves := t[wire.Solves] - t[wire.ProxSolves] - t[wire.PrimalSolves]

	work := float64(iterations) * p.iteration
	work += max(passes, 0)*pass + t[wire.BlockEpochs]*p.rowPass + t[wire.Gradients]*p.vector
	work += t[wire.ValuesAlone]*p.valuePass + t[wire.Values]*p.value
	work += t[wire.Proxes]*p.prox + t[wire.Products]*p.product + t[wire.Scans]*p.scan + t[wire.Transforms]*p.transform
	work += t[wire.Rounds]*p.round + t[wire.Sent]*p.number
	work += systemWork(p.dual, t[wire.DualFactors], max(dualSolves, 0))
	work += systemWork(p.primal, t[wire.PrimalFactors], t[wire.PrimalSolves])
	work += systemWork(p.lossProx, t[wire.ProxFactors], t[wire.ProxSolves])
	work += t[wire.ProxFactors] * p.fullPass // such a prox also needs ∇f(0)
	return math.Round(work + t[wire.Declared])
}

// systemWork is 0 without a factorisation: conjugate gradients pay by their products.
func systemWork(price func() system, factors, solves float64) float64 {
	if factors == 0 {
		return 0
	}
	s := price()
	return factors*s.factor + solves*s.solve
}
