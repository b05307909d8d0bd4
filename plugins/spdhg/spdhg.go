// Package spdhg is the stochastic primal–dual hybrid gradient method, which updates one block of Λ at a time.
package spdhg

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
)

// Method returns SPDHG, with uniform sampling of the blocks of K's rows.
func Method() algorithm.Method {
	return algorithm.Method{
		Name:             "spdhg",
		Title:            "SPDHG",
		Citation:         "Chambolle, Ehrhardt, Richtárik and Schönlieb 2018, arXiv:1706.04957",
		Summary:          "PDHG on one drawn block of K's rows; the loss enters through its prox, which is an epoch each time",
		Forms:            []algorithm.Form{algorithm.Stacked},
		FullGradientOnly: true,
		Needs:            []algorithm.Need{algorithm.NeedLossProx},
		Params: []algorithm.Param{
			{Name: "blocks", Doc: "how many blocks the rows of K are dealt into, if there are as many", Default: "10"},
			{Name: "gamma", Doc: "γ, which trades the dual steps against the primal", Default: "1"},
			{Name: "rho", Doc: "ρ, the share of the steps' limit", Default: "0.99"},
		},
		StepRule:  "σᵢ = γρ/‖Kᵢ‖, τ = ρ·min pᵢ/(σᵢ‖Kᵢ‖²)",
		Condition: "γ > 0, ρ < 1",
		Steps: func(_ algorithm.Constants, p algorithm.Params) {
			p.Default("blocks", 10)
			p.Default("gamma", 1)
			p.Default("rho", 0.99)
		},
		Converges: func(_ algorithm.Constants, p algorithm.Params) bool {
			return p["gamma"] > 0 && 0 < p["rho"] && p["rho"] < 1
		},
		Region: func(_ algorithm.Constants, s, t float64) algorithm.Params {
			return algorithm.Params{"gamma": (1 - s) / s, "rho": t}
		},
		Rate:   algorithm.Rate{Power: 1, Averaged: true},
		Ranges: []algorithm.Range{{Name: "blocks", Low: 1, High: 10, Whole: true}},
		Start:  start,
	}
}

// block is Kᵢ with its dual step, and room for its part of Λ.
type block struct {
	algorithm.RowBlock
	sigma        float64
	next, change []float64
}

type stepper struct {
	p        algorithm.Problem
	w        algorithm.State
	blocks   []block
	tau      float64
	lossProx func(dst, v []float64)

	z []float64 // KᵀΛ
	d []float64 // its last change
}

func start(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
	count := params["blocks"]
	if count < 1 || count != math.Trunc(count) {
		return nil, errors.New("blocks must be a whole number, at least 1")
	}
	s := &stepper{
		p:   p,
		w:   w,
		tau: math.Inf(1),
		z:   make([]float64, len(w.X)),
		d:   make([]float64, len(w.X)),
	}
	rowBlocks := p.(algorithm.Blocks).RowBlocks(int(min(count, math.MaxInt32)))
	chance := 1 / float64(len(rowBlocks))
	for _, rows := range rowBlocks {
		sigma := params["gamma"] * params["rho"] / math.Sqrt(rows.NormK2())
		s.tau = min(s.tau, params["rho"]*chance/(sigma*rows.NormK2()))
		s.blocks = append(s.blocks, block{rows, sigma, make([]float64, len(rows.Rows())), make([]float64, len(rows.Rows()))})
	}
	if s.blocks == nil { // the proximal point method, for which any step will do
		s.tau = p.Constants().Alpha / params["gamma"]
	}
	p.KT(s.z, w.Lambda)
	var err error
	s.lossProx, err = p.LossProx(s.tau)
	return s, err
}

func (s *stepper) Step() {
	x, lambda := s.w.X, s.w.Lambda
	count := float64(len(s.blocks))

	// X⁺ = prox_{τF}(X − τz̄), with z̄ = z + d/p
	for i := range x {
		x[i] -= s.tau * (s.z[i] + count*s.d[i])
	}
	s.lossProx(x, x)
	if s.blocks == nil {
		return
	}

	// Λᵢ⁺ = prox_{σᵢHᵢ*}(Λᵢ + σᵢKᵢX⁺), for one block i
	b := &s.blocks[int(count*s.p.(algorithm.Random).Uniform())]
	b.K(b.next, x)
	for k, row := range b.Rows() {
		b.next[k] = lambda[row] + b.sigma*b.next[k]
	}
	b.DualProx(b.next, b.next, b.sigma)

	// d = Kᵢᵀ(Λᵢ⁺ − Λᵢ), z⁺ = z + d
	for k, row := range b.Rows() {
		b.change[k] = b.next[k] - lambda[row]
		lambda[row] = b.next[k]
	}
	clear(s.d)
	b.AddKT(s.d, b.change)
	floats.Add(s.z, s.d)
}
