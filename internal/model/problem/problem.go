// Package problem defines min f(x) + r(Bx) subject to Dx = d, its forms, and
// the constants that step rules need.
package problem

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// Problem is not changed once built, and may be shared between goroutines.
type Problem struct {
	N int
	// Losses sum to f. There is one, or one for each agent.
	Losses []*Loss
	// B and Penalty are both nil if there is no penalty.
	B       linalg.Matrix
	Penalty *prox.Penalty
	// D is nil if there is no constraint.
	D   linalg.Matrix
	RHS []float64
	// Mixing is nil except on a network. There, the fields above are the pooled
	// problem, and Agents hold the shares that sum to it.
	Mixing *linalg.Sparse
	Agents []*Problem
}

// Pool joins agents with ℓ2-norm penalties of one weight into a network.
func Pool(agents []*Problem, mixing *linalg.Sparse) *Problem {
	p := &Problem{N: agents[0].N, Mixing: mixing, Agents: agents}
	var parts []linalg.Matrix
	starts := []int32{0}
	for _, a := range agents {
		p.Losses = append(p.Losses, a.Losses...)
		parts = append(parts, a.B)
		starts = append(starts, starts[len(starts)-1]+int32(linalg.Rows(a.B)))
	}
	p.B = linalg.Stack(parts...)
	if p.B != nil {
		p.Penalty = &prox.Penalty{Kind: prox.L2, Size: linalg.Rows(p.B), Weight: agents[0].Penalty.Weight, Starts: starts}
	}
	return p
}

// Parts returns the agents of a network, or the problem itself.
func (p *Problem) Parts() []*Problem {
	if p.Mixing != nil {
		return p.Agents
	}
	return []*Problem{p}
}

// Gradient sets dst = ∇f(x).
func (p *Problem) Gradient(dst, x []float64) {
	p.Losses[0].Gradient(dst, x)
	if len(p.Losses) > 1 {
		part := make([]float64, p.N)
		for _, l := range p.Losses[1:] {
			l.Gradient(part, x)
			floats.Add(dst, part)
		}
	}
}

// Objective returns f(x) + r(Bx), with an indicator r counted as zero.
func (p *Problem) Objective(x []float64) float64 {
	sum := 0.0
	for _, l := range p.Losses {
		sum += l.Value(x)
	}
	if p.B != nil {
		sum += prox.Must(p.Penalty).Value(Times(p.B, x))
	}
	return sum
}

// Infeasibility returns ‖Dx − d‖.
func (p *Problem) Infeasibility(x []float64) float64 {
	if p.D == nil {
		return 0
	}
	return floats.Distance(Times(p.D, x), p.RHS, 2)
}

// Times returns Ax, which is empty for a nil A.
func Times(a linalg.Matrix, x []float64) []float64 {
	y := make([]float64, linalg.Rows(a))
	if a != nil {
		a.MulVec(y, x)
	}
	return y
}
