package bracket

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/measure"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
)

// A cycle ends once its residual has fallen to one of these shares of the first, or once it has a share of all steps.
const (
	sufficient = 0.2
	necessary  = 0.8 // if the residual is rising as well
	longest    = 0.2
	shortest   = 16
)

// stepShare is how much the steps take of their limit τ·Σσₖ‖Bₖ‖² < 1.
const stepShare = 0.998

// state is x and the multipliers ν of all terms, which together are all.
type state struct{ all, x, nu []float64 }

func newState(n, rows int) state {
	all := make([]float64, n+rows)
	return state{all, all[:n], all[n:]}
}

// term has a dual step of its own.
type term struct {
	problem.Term
	r    *prox.Func
	norm float64
	// weight is ‖νₖ*‖/‖x*‖, as far as the moves have shown it, and sigma is the step that goes with it.
	weight, sigma float64
}

// iteration is the primal–dual hybrid gradient step T inside Halpern's, with reflection and restarts.
type iteration struct {
	*problem.Separated
	terms []term
	box   *prox.Func // may be nil
	// slope is ∇g(0).
	slope    []float64
	tau      float64
	stepWork float64

	// z is where T was last applied, and image is T(z).
	anchor, z, image state
	spare            []float64

	// steps counts those of the cycle. first and last are its residuals, and due is the step at which the next is taken.
	steps, total, due int
	first, last       float64
	ended             bool
}

func newIteration(sizes *measure.Sizes, p *problem.Separated) *iteration {
	n := sizes.N
	it := &iteration{Separated: p, box: prox.Must(p.Box), slope: make([]float64, n), spare: make([]float64, n),
		anchor: newState(n, p.Rows), z: newState(n, p.Rows), image: newState(n, p.Rows), ended: true}
	p.G.Gradient(it.slope, it.z.x)
	it.stepWork = 4 * float64(len(it.z.all))
	// The objective's size over that of x squared has the units of ‖Bₖᵀνₖ‖/‖x‖.
	objective := cmp.Or(sizes.Losses[0].Misfit(1)+sizes.PenaltySize(sizes.Variable), 1)
	pull := objective / floats.Dot(sizes.Variable, sizes.Variable)
	it.tau = 1 / pull
	for _, t := range p.Terms {
		norm := cmp.Or(math.Sqrt(normSquared(t.B)), 1)
		it.terms = append(it.terms, term{Term: t, r: prox.Must(t.Penalty), norm: norm, weight: pull / norm})
		it.stepWork += 2 * productWork(t.B)
	}
	it.setSteps()
	return it
}

// normSquared takes an operator's own bound, which is close for all but a scan.
func normSquared(a linalg.Matrix) float64 {
	if inner := operator.Unwrap(a).A; inner != nil && inner.Basis != operator.NoBasis {
		return a.(linalg.Implicit).NormBound()
	}
	return linalg.NormSquared(a, 1e-2).Bound
}

// productWork allows for the products that run on whole vectors from the nearest cache, which a scan's do not.
func productWork(a linalg.Matrix) float64 {
	_, dense := a.(*linalg.Dense)
	if dense || linalg.IsImplicit(a) && operator.Views(a) == 0 {
		return float64(linalg.Work(a)) / 4
	}
	return float64(linalg.Work(a))
}

// setSteps minimises ‖x*‖²/τ + Σ‖νₖ*‖²/σₖ within the limit, by σₖ = weightₖ/‖Bₖ‖ and τ = 1/Σ weightₖ‖Bₖ‖.
func (it *iteration) setSteps() {
	sum := 0.0
	for k := range it.terms {
		t := &it.terms[k]
		t.sigma = t.weight / t.norm
		sum += t.weight * t.norm
	}
	if sum > 0 {
		it.tau = stepShare / sum
	}
}

// step applies T once more, and reports whether a cycle ends with that.
func (it *iteration) step() bool {
	if it.ended {
		it.restart()
	} else { // z ← t/(t + 1)·(2T(z) − z) + z⁰/(t + 1)
		pull := 1 / float64(it.steps+1)
		kernel.Blend(it.z.all, it.image.all, it.anchor.all, 2*(1-pull), -(1 - pull), pull)
	}
	it.apply()
	it.steps++
	it.total++
	it.ended = it.steps >= it.due && it.endsAt(it.residual())
	return it.ended
}

var descentLoop = kernel.Loop[*iteration]{Body: func(it *iteration, from, to int) {
	x, pull, slope, curvature := it.z.x[from:to], it.spare[from:to], it.slope[from:to], it.Curvature[from:to]
	next, tau := it.image.x[from:to], it.tau
	for j := range next {
		next[j] = (x[j] - tau*(pull[j]+slope[j])) / (1 + tau*curvature[j])
	}
}}

func (it *iteration) apply() {
	// x⁺ = prox_{τg}(x − τΣBₖᵀνₖ), in the box
	it.adjoint(it.spare, it.z.nu)
	descentLoop.Run(it, len(it.spare), 4)
	if it.box != nil {
		it.box.Prox(it.image.x, it.image.x, 1, nil)
	}

	// νₖ⁺ = prox_{σₖrₖ*}(νₖ + σₖBₖ(2x⁺ − x))
	kernel.Combine(it.spare, 2, it.image.x, -1, it.z.x)
	for _, t := range it.terms {
		next := t.Of(it.image.nu)
		t.B.MulVec(next, it.spare)
		kernel.Combine(next, 1, t.Of(it.z.nu), t.sigma, next)
		t.r.DualProx(next, next, t.sigma)
	}
}

// adjoint sets dst = ΣBₖᵀνₖ.
func (it *iteration) adjoint(dst, nu []float64) {
	kernel.Clear(dst)
	for _, t := range it.terms {
		t.B.AddMulVecT(dst, t.Of(nu))
	}
}

// residual is the root of ‖δx‖²/τ − 2⟨ΣBₖᵀδνₖ, δx⟩ + Σ‖δνₖ‖²/σₖ, for δ = T(z) − z. It turns z into δ and back.
func (it *iteration) residual() float64 {
	move := it.z
	kernel.Combine(move.all, 1, it.image.all, -1, it.z.all)
	it.adjoint(it.spare, move.nu)
	sum := kernel.Dot(move.x, move.x)/it.tau - 2*kernel.Dot(it.spare, move.x)
	for _, t := range it.terms {
		sum += kernel.Dot(t.Of(move.nu), t.Of(move.nu)) / t.sigma
	}
	kernel.Combine(it.z.all, 1, it.image.all, -1, move.all)
	return math.Sqrt(max(sum, 0))
}

func (it *iteration) endsAt(residual float64) bool {
	if it.steps == 1 {
		it.first, it.last = residual, residual
	}
	rising := residual > it.last
	it.last = residual
	it.due = max(it.steps+1+it.steps/8, shortest)
	fallen := residual <= sufficient*it.first || residual <= necessary*it.first && rising
	return it.steps >= shortest && (fallen || float64(it.steps) >= longest*float64(it.total))
}

// longestJump is the most that a weight changes at once.
const longestJump = 10

// restart takes each weight half way, in logarithms, to the ratio of the cycle's moves.
func (it *iteration) restart() {
	moved := floats.Distance(it.image.x, it.anchor.x, 2)
	for k := range it.terms {
		t := &it.terms[k]
		ratio := floats.Distance(t.Of(it.image.nu), t.Of(it.anchor.nu), 2) / moved / t.weight
		if ratio > 0 && !math.IsInf(ratio, 1) {
			t.weight *= min(max(math.Sqrt(ratio), 1.0/longestJump), longestJump)
		}
	}
	it.setSteps()
	kernel.Copy(it.anchor.all, it.image.all)
	kernel.Copy(it.z.all, it.image.all)
	it.steps, it.due = 0, 0
}
