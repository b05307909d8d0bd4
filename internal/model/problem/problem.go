// Package problem defines min f(x) + r(Bx) subject to Dx = d, its forms, and
// the constants that step rules need.
package problem

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
)

// Problem is not changed once built, and may be shared between goroutines.
type Problem struct {
	N int
	// Losses sum to f. There is one, or one for each agent.
	Losses []*Loss
	// B and Penalty are both nil if there is no penalty. The boxes of a sum are its first terms.
	B       linalg.Matrix
	Penalty *prox.Penalty
	// Own is a further penalty on x itself. Only the problems that Mixed returns have one.
	Own *prox.Penalty
	// Image is the shape of x, if that is an image or a signal under an operator.
	Image operator.Shape
	// VariableBounds is how many of B's last rows are bounds on single variables. The field's rules tell them from other rows.
	VariableBounds int
	// D is nil if there is no constraint.
	D   linalg.Matrix
	RHS []float64
	// Mixing is nil except on a network. There, the fields above are the pooled
	// problem, and Agents hold the shares that sum to it.
	Mixing *linalg.Sparse
	Agents []*Problem
}

// Pool joins agents into a network. Their penalties have one weight, and are all ‖Bᵢx‖₂ or all ‖x‖₁.
func Pool(agents []*Problem, mixing *linalg.Sparse) *Problem {
	p := &Problem{N: agents[0].N, Mixing: mixing, Agents: agents}
	var parts []linalg.Matrix
	starts := []int32{0}
	for _, a := range agents {
		p.Losses = append(p.Losses, a.Losses...)
		parts = append(parts, a.B)
		starts = append(starts, starts[len(starts)-1]+int32(linalg.Rows(a.B)))
	}
	if r := agents[0].Penalty; r != nil && r.Kind == prox.L1 {
		p.B = agents[0].B
		p.Penalty = &prox.Penalty{Kind: prox.L1, Size: p.N, Weight: r.Weight * float64(len(agents))}
		return p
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

// Value returns f(x).
func (p *Problem) Value(x []float64) float64 {
	sum := 0.0
	for _, l := range p.Losses {
		sum += l.Value(x)
	}
	return sum
}

// Objective returns f(x) + r(Bx), with an indicator r counted as zero.
func (p *Problem) Objective(x []float64) float64 {
	return p.Value(x) + p.PenaltyValue()(x)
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

// Constrained reports whether some x is not allowed.
func (p *Problem) Constrained() bool { return p.D != nil || p.Penalty.Constrains() }

// Row returns row i of K = [D; B].
func (p *Problem) Row(i int) (index []int32, value []float64) {
	if i < len(p.RHS) {
		return p.D.Row(i)
	}
	return p.B.Row(i - len(p.RHS))
}

// Intervals returns the bounds on the leading rows of K = [D; B]: on those of D, and on those of B under a box. They are to be read only.
func (p *Problem) Intervals() (lower, upper []float64) {
	lower, upper = p.RHS, p.RHS
	for _, r := range p.Penalty.Each() {
		switch {
		case r.Kind != prox.Box:
		case len(lower) == 0:
			lower, upper = r.Lower, r.Upper
		default:
			lower, upper = slices.Concat(lower, r.Lower), slices.Concat(upper, r.Upper)
		}
	}
	return lower, upper
}

// Pooled returns the problem in the stacked form, K = [D; B], with a network's agents taken as one.
func (p *Problem) Pooled() Form {
	form, _ := p.In(Stacked) // every problem has this form
	return form
}

// ProgramObjective returns f if it is a quadratic that was given as such, as in a linear or quadratic program, and else nil.
func (p *Problem) ProgramObjective() *Quadratic {
	l := p.Losses[0]
	if len(p.Losses) > 1 || l.Quadratic == nil || l.Quadratic.SumOfSquares || l.Scale != 1 || l.Ridge != 0 || l.Linear != nil {
		return nil
	}
	return l.Quadratic
}

// IsProgram reports whether the problem is a linear or quadratic program.
func (p *Problem) IsProgram() bool {
	return p.ProgramObjective() != nil && (p.Penalty == nil || p.Penalty.Kind == prox.Box)
}
