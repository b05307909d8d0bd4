package properties

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/system/shm"
	"github.com/pdbench/pdbench/internal/testkit/golden"
	"github.com/pdbench/pdbench/internal/testkit/seeded"
)

// A textbook form returns a function that takes one of its own steps, and gives the plugin's state that it corresponds to.
type textbook func(m *model, start point) (next func() point)

func (m *model) ascend(lambda, z []float64) []float64 { return sum(1.0, lambda, m.beta, m.residual(z)) }

// pddy is as in Salim, Condat, Mishchenko and Richtárik, with the dual step first.
func pddy(m *model, w point) func() point {
	p, lambda := w.x, w.lambda
	return func() point {
		lambda = m.ascend(lambda, sum(1.0, p, -m.alpha, m.transposed(lambda)))
		x := sum(1.0, p, -m.alpha, m.transposed(lambda))
		s := m.prox(sum(2.0, x, -1.0, p, -m.alpha, m.gradient(x)), m.alpha)
		p = sum(1.0, p, 1.0, s, -1.0, x)
		return point{x, lambda}
	}
}

// tripd is as in Latafat, Freris and Patrinos: a dual step, a primal step, and a correction of the dual.
func tripd(m *model, w point) func() point {
	x, u := w.x, w.lambda
	return func() point {
		state := point{x, m.ascend(u, x)}
		next := m.predictor(state)
		x, u = next, sum(1.0, state.lambda, m.beta, m.times(minus(next, x)))
		return state
	}
}

func lalm(m *model, w point) func() point {
	return func() point {
		state := point{w.x, m.ascend(w.lambda, w.x)}
		w.x = m.prox(sum(1.0, w.x, -m.alpha, m.gradient(w.x), -m.alpha, m.transposed(sum(1.0, w.lambda, m.beta, m.residual(w.x)))), m.alpha)
		w.lambda = m.ascend(w.lambda, w.x)
		return state
	}
}

func ladmm(m *model, w point) func() point {
	return func() point {
		state, x := w, slices.Clone(w.x)
		copy(x[:m.N], sum(1.0, w.x, -m.alpha, m.gradient(w.x), -m.alpha, m.transposed(m.ascend(w.lambda, w.x))))
		// y minimises r(y) − ⟨ν, y⟩ + β/2·‖Bx − y‖².
		copy(x[m.N:], sum(1.0, problem.Times(m.B, x[:m.N]), 1/m.beta, w.lambda[len(m.RHS):]))
		x = m.prox(x, 1/m.beta)
		w = point{x, m.ascend(w.lambda, x)}
		return state
	}
}

// pdhg takes the prox of F by gradient descent, which is slow but shares nothing with the plugin.
func pdhg(m *model, w point) func() point {
	return func() point {
		state, v := w, m.prox(sum(1.0, w.x, -m.alpha, m.transposed(w.lambda)), m.alpha)
		x := v
		for range 150 {
			x = sum(1.0, x, -1/(1+m.alpha*m.l), sum(m.alpha, m.gradient(x), 1.0, x, -1.0, v))
		}
		w = point{x, m.ascend(w.lambda, sum(2.0, x, -1.0, w.x))}
		return state
	}
}

func agree(t *rapid.T, k int, got, want []float64) {
	if d := largest(minus(got, want)); !(d <= 1e-9*(1+largest(want))) {
		t.Fatalf("iterate %d is %v, want %v", k, got, want)
	}
}

func TestRelativesFollowTheirTextbookForms(t *testing.T) {
	for name, c := range map[string]struct {
		plugin string
		form   textbook
	}{"pddy": {"afba", pddy}, "tripd": {"condatvu", tripd}, "lalm": {"condatvu", lalm}, "ladmm": {"ladmm", ladmm}, "pdhg": {"pdhg", pdhg}} {
		t.Run(name, func(t *testing.T) {
			client := inProcess(t, c.plugin)
			seeded.Check(t, func(t *rapid.T) {
				m := newModel(drawSample(t, family{form: problem.Lifted, shape: balanced}))
				params := m.drawSteps(t, "condatvu", 2)
				next := c.form(m, m.point(m.drawStart(t)))
				first := next()
				for k, got := range m.run(t, client, params, slices.Concat(first.x, first.lambda), 10)[1:] {
					want := next()
					agree(t, k+1, slices.Concat(got.x, got.lambda), slices.Concat(want.x, want.lambda))
				}
			})
		})
	}
}

// PAPC, as in Drori, Sabach and Teboulle, is a predictor, a dual prox and a corrector on K = [D; B].
func TestPAPCFollowsItsTextbookForm(t *testing.T) {
	client := inProcess(t, "afba")
	seeded.Check(t, func(t *rapid.T) {
		s := drawSample(t, family{form: problem.Stacked, shape: balanced})
		m := &model{sample: s, k: append(rowsOf(s.D), rowsOf(s.B)...), alpha: 0.2, beta: 0.5}
		m.b = append(slices.Clone(s.RHS), make([]float64, linalg.Rows(s.B))...)
		start := s.drawStart(t)
		w := m.point(start)
		for k, got := range m.run(t, client, map[string]float64{"alpha": m.alpha, "beta": m.beta}, start, 10)[1:] {
			forward := sum(1.0, w.x, -m.alpha, m.gradient(w.x))
			w.lambda = m.ascend(w.lambda, sum(1.0, forward, -m.alpha, m.transposed(w.lambda)))
			for i := len(s.RHS); i < len(w.lambda); i++ { // the conjugate of the ℓ1 norm is a box
				w.lambda[i] = max(-s.Penalty.Weight, min(s.Penalty.Weight, w.lambda[i]))
			}
			w.x = sum(1.0, forward, -m.alpha, m.transposed(w.lambda))
			agree(t, k+1, slices.Concat(got.x, got.lambda), slices.Concat(w.x, w.lambda))
		}
	})
}

func TestAllFormsReachTheSameSolution(t *testing.T) {
	for _, name := range []string{"balpa", "balpa-plus", "afba", "pdfp", "pd3o", "condatvu", "pdhg"} {
		client := inProcess(t, name)
		seeded.Check(t, func(t *rapid.T) {
			s := drawSample(t, family{form: problem.Direct, shape: balanced})
			optimum := s.star[:s.N]
			form := string(rapid.SampledFrom(method(name).Forms).Draw(t, "form"))
			layout, _ := s.Layout(form)
			var store shm.Store
			defer store.Close()
			run, err := begin(context.Background(), client, &store, setup{sample: &sample{Problem: s.Problem, form: form, layout: layout}, start: make([]float64, layout.Primal+layout.Dual)})
			for taken := 0; err == nil && taken < 200_000; taken += 200 {
				var states [][]float64
				states, err = run.steps(200)
				if err == nil && largest(minus(states[199][:s.N], optimum)) < 1e-6 {
					return
				}
			}
			t.Fatalf("%s in the %s form did not reach x* (%v) on\n%v", name, form, err, s)
		})
	}
}

func TestConjugateGradientsGiveCholeskysIterates(t *testing.T) {
	p := golden.Lasso(t).Problem
	last := func(solver string, tol float64) ([]float64, wire.Tally) {
		x, lambda, tally := iterate(t, inProcess(t, "balpa"), p, problem.Lifted, fullGradient, 50, func(r *pb.StartRequest) { r.Solver, r.SolverTol = solver, tol }).At(49)
		return slices.Concat(x, lambda), *tally
	}
	want, direct := last("cholesky", 0)
	for _, tol := range []float64{1e-3, 1e-12} {
		got, inner := last("cg", tol)
		if d := largest(minus(got, want)); !(d < 100*tol) || inner[wire.Products] < direct[wire.Products]+2*50 {
			t.Errorf("at %g: off by %g, with %g products against %g", tol, d, inner[wire.Products], direct[wire.Products])
		}
	}
}

func TestStepsAllocateNothing(t *testing.T) {
	p := golden.Lasso(t).Problem
	for _, name := range []string{"balpa", "afba", "pdfp", "pd3o", "condatvu", "pdhg", "ladmm"} {
		client := inProcess(t, name)
		iterate(t, client, p, problem.Lifted, fullGradient, 1000, nil)
		// A call has a few allocations of its own.
		if n := testing.AllocsPerRun(3, func() { _, _ = client.Step(t.Context(), &pb.StepRequest{Count: 1000}) }); n > 20 {
			t.Errorf("%s allocates %g times in 1000 steps", name, n)
		}
	}
}
