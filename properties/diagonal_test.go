package properties

import (
	"cmp"
	"context"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/system/shm"
	"github.com/pdbench/pdbench/internal/testkit/seeded"
)

// diagonalTheory is BALPA with the primal step A = diag(alphas) and Q = diag(shift) + KAKᵀ, from explicit matrices.
type diagonalTheory struct {
	*model
	majorant, alphas, shift []float64
}

func (h *diagonalTheory) inH(d point) float64 {
	pull := h.transposed(d.lambda)
	return floats.Dot(d.x, floats.DivTo(make([]float64, len(d.x)), d.x, h.alphas)) + floats.Dot(d.lambda, product(h.shift, d.lambda)) + floats.Dot(pull, product(h.alphas, pull))
}

// decrease is ‖V⁺ − W‖²_M, with M = diag(A⁻¹ − diag(m)/2, Q − KAKᵀ).
func (h *diagonalTheory) decrease(w, next point) float64 {
	bar := sum(1.0, w.x, -1.0, product(h.alphas, sum(1.0, h.transposed(w.lambda), 1.0, h.gradient(w.x))))
	for j := h.N; j < len(bar); j++ { // the ℓ1 norm's prox
		bar[j] = math.Copysign(max(math.Abs(bar[j])-h.alphas[j]*h.Penalty.Weight, 0), bar[j])
	}
	move := minus(next.lambda, w.lambda)
	total := floats.Dot(move, product(h.shift, move))
	for j, lead := range minus(bar, w.x) {
		total += (1/h.alphas[j] - h.majorant[j]/2) * lead * lead
	}
	return total
}

// α goes far past 2/L, where plain BALPA diverges.
func TestFejerAndLemma1WithADiagonalStep(t *testing.T) {
	bothWays(t, "balpa", func(t *testing.T, client host.Client) {
		seeded.Check(t, func(t *rapid.T) {
			h := &diagonalTheory{model: newModel(drawSample(t, family{form: problem.Lifted, shape: oneOf(t, "shape", nil, nil, balanced, fDominates, degenerate), maxScale: 2}))}
			alpha, share := power(t, "α", -2, 4), power(t, "1/(γα‖K‖²)", -6, 2)
			var store shm.Store
			defer store.Close()
			u := setup{sample: h.sample, start: h.drawStart(t), help: host.Help{Diagonal: true}}
			probe, _ := prepare(context.Background(), client, &store, u)
			c := probe.request.GetConstants()
			u.params = map[string]float64{"alpha": alpha, "gamma": 1 / (share * alpha * c.GetNormK2())}
			h.majorant = c.GetMajorant()
			for j, m := range h.majorant {
				h.alphas = append(h.alphas, 1/(m+c.GetRestraint()[j]/alpha))
			}
			for _, row := range h.k {
				h.shift = append(h.shift, share*cmp.Or(floats.Dot(row, product(h.alphas, row)), alpha))
			}

			run, err := begin(context.Background(), client, &store, u)
			if err != nil || run.reply.GetDeclined() != "" || run.reply.GetOutsideCondition() {
				t.Fatal(err, run.reply)
			}
			states, _ := run.steps(5)
			w, saddle := h.point(u.start), h.point(h.star)
			rounding := 1e-14 * (h.inH(saddle) + h.inH(w) + floats.Max(h.alphas)*square(h.Losses[0].Linear))
			for _, state := range states {
				next := h.point(state)
				before, after, decrease := h.inH(w.minus(saddle)), h.inH(next.minus(saddle)), h.decrease(w, next)
				if decrease < 0 || !(after <= before-decrease+1e-7*before+rounding) {
					t.Logf("%.12g > %.12g − %.12g on\n%v", after, before, decrease, h.sample)
					t.Fatal("the distance fell by less than Lemma 1 says")
				}
				w = next
			}
		})
	})
}
