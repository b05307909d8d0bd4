package properties

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/plugin/gradient"
	"github.com/pdbench/pdbench/internal/plugin/guest"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/testkit/golden"
	"github.com/pdbench/pdbench/internal/testkit/seeded"
)

var estimators = []string{gradient.SGD, gradient.SAGA, gradient.LSVRG}

// always is a script whose coin always moves SVRG's anchor.
type always struct{ script }

func (*always) Chance(int) bool { return true }

// everyDraw returns the estimate at x for each possible batch, after the same history of points and draws.
func everyDraw(t *rapid.T, l *problem.Loss, kind string, batch int, history [][]float64, drawn []int, x []float64) (estimates [][]float64) {
	for code := range int(math.Pow(float64(l.Blocks), float64(batch))) {
		blocks := slices.Clone(drawn)
		for range batch {
			blocks, code = append(blocks, code%l.Blocks), code/l.Blocks
		}
		e, err := gradient.New(l, len(x), kind, batch, &always{script{blocks}})
		if err != nil {
			t.Fatal(err)
		}
		g := make([]float64, len(x))
		for _, at := range append(slices.Clone(history), x) {
			e.Estimate(g, at)
		}
		estimates = append(estimates, g)
	}
	return estimates
}

func TestEstimatorsAreUnbiased(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 4).Draw(t, "n")
		l, x := drawLoss(t, n, family{}), quarters(t, "x", n, 8)
		l.Linear = quarters(t, "linear term", n, 8)
		batch, history := rapid.IntRange(1, l.Blocks).Draw(t, "batch"), [][]float64{quarters(t, "x⁰", n, 8), quarters(t, "x¹", n, 8)}
		drawn := rapid.SliceOfN(rapid.IntRange(0, l.Blocks-1), 2*batch, 2*batch).Draw(t, "earlier draws")
		for _, kind := range estimators {
			all, mean := everyDraw(t, l, kind, batch, history, drawn, x), make([]float64, n)
			for _, g := range all {
				floats.AddScaled(mean, 1/float64(len(all)), g)
			}
			if want := lossGradient(l, x); !floats.EqualApprox(mean, want, 1e-12) {
				t.Fatalf("%s has the mean %v, not %v", kind, mean, want)
			}
		}
	})
}

// Once every block has been drawn at x*, each further draw is exact, wherever the run began. SGD's is not.
func TestVarianceVanishesAtTheOptimum(t *testing.T) {
	noisy := false
	seeded.Check(t, func(t *rapid.T) {
		s := drawSample(t, family{form: problem.Lifted, shape: balanced})
		l, x := s.Losses[0], s.star[:s.N]
		history := append([][]float64{quarters(t, "x⁰", s.N, 8)}, slices.Repeat([][]float64{x}, l.Blocks)...)
		for _, kind := range estimators {
			for _, g := range everyDraw(t, l, kind, 1, history, []int{0, 0, 1, 2}[:1+l.Blocks], x) {
				if exact := floats.EqualApprox(g, lossGradient(l, x), 1e-12); kind == gradient.SGD {
					noisy = noisy || !exact
				} else if !exact {
					t.Fatalf("%s gives %v at x*, not %v", kind, g, lossGradient(l, x))
				}
			}
		}
	})
	if !noisy {
		t.Error("SGD was exact too, so the test shows nothing")
	}
}

// With the table at z, the limit on the step rests on E‖g − ∇f(z)‖² ≤ 2A·D(x, z), where 1/limit = 2A + 4L_max/batch.
func TestTheStepLimitCoversABatchsSecondMoment(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 4).Draw(t, "n")
		l, x, z := drawLoss(t, n, family{}), quarters(t, "x", n, 8), quarters(t, "z", n, 8)
		batch := rapid.IntRange(1, l.Blocks).Draw(t, "batch")
		blockL, _ := l.BlockLipschitz(l.BlockNorms())
		atZ := lossGradient(l, z)
		bregman := l.Value(x) - l.Value(z) - floats.Dot(atZ, minus(x, z))
		for _, kind := range []string{gradient.SAGA, gradient.LSVRG} {
			twiceA := 1/gradient.MaxStep(kind, int64(batch), l.Lipschitz(), blockL) - 4*blockL/float64(batch)
			all, moment := everyDraw(t, l, kind, batch, [][]float64{z}, make([]int, batch), x), 0.0
			for _, g := range all {
				moment += math.Pow(floats.Distance(g, atZ, 2), 2) / float64(len(all))
			}
			if moment > twiceA*bregman+1e-9 {
				t.Fatalf("%s: %g > %g", kind, moment, twiceA*bregman)
			}
		}
	})
}

func TestOneBlockIsTheFullGradient(t *testing.T) {
	p := golden.Lasso(t).Problem
	p.Losses[0].Blocks = 1
	last := func(g *pb.Gradient) []float64 {
		x, _, _ := iterate(t, inProcess(t, "pd3o"), p, problem.Lifted, g, 20, func(r *pb.StartRequest) { r.Params = map[string]float64{"alpha": 0.1, "beta": 0.2} }).At(19)
		return x
	}
	for _, kind := range estimators {
		if got, want := last(&pb.Gradient{Kind: kind, Batch: 1}), last(fullGradient); !floats.EqualApprox(got, want, 1e-12) {
			t.Errorf("%s: %v, want %v", kind, got, want)
		}
	}
}

type spy struct {
	gradient.Sampler
	seen *[]int
}

func (s spy) Block() int {
	*s.seen = append(*s.seen, s.Sampler.Block())
	return (*s.seen)[len(*s.seen)-1]
}

func TestEachIterationMakesOneDrawAndAllSeeTheSame(t *testing.T) {
	const steps, batch, blocks = 30, 2, 3
	var first []int
	for _, name := range []string{"pd3o", "balpa", "afba", "pdfp", "condatvu", "ladmm"} {
		for _, kind := range estimators {
			var seen []int
			server := guest.New(method(name))
			server.NewSampler = func(seed uint64, agent, blocks int, reshuffle bool) gradient.Sampler {
				return spy{gradient.NewSampler(seed, agent, blocks, reshuffle), &seen}
			}
			_, _, tally := iterate(t, host.InProcess(server), golden.Lasso(t).Problem, problem.Lifted, &pb.Gradient{Kind: kind, Batch: batch, Seed: 4}, steps, nil).At(steps - 1)
			draws := steps + map[string]int{"pd3o": 1}[name]
			if first == nil {
				first = seen
			}
			if !slices.Equal(seen, first[:batch*draws]) {
				t.Errorf("%s with %s drew %v, want %v", name, kind, seen, first[:batch*draws])
			}
			// SAGA fills its table once; SVRG takes two gradients for each block, and whole passes besides.
			passes := tally[wire.Epochs] - float64(map[string]int{"sgd": 1, "saga": 1, "lsvrg": 2}[kind]*batch*draws)/blocks
			if whole := math.Round(passes); math.Abs(passes-whole) > 1e-12 || min(whole, 2) != float64(slices.Index(estimators, kind)) {
				t.Errorf("%s with %s counts %g epochs", name, kind, tally[wire.Epochs])
			}
		}
	}
}

func TestReshufflingVisitsEachBlockOnceInAPass(t *testing.T) {
	s, orders := gradient.NewSampler(1, 0, 4, true), map[[4]int]bool{}
	for range 500 {
		pass := [4]int{s.Block(), s.Block(), s.Block(), s.Block()}
		orders[pass] = true
		if !slices.Equal(slices.Sorted(slices.Values(pass[:])), []int{0, 1, 2, 3}) {
			t.Fatal(pass)
		}
	}
	if len(orders) != 24 {
		t.Errorf("%d of the 24 orders occurred", len(orders))
	}
}

// The paper bounds the objective's gap and the infeasibility of the averaged iterate. Its constants are too small, so only the orders are tested.
func TestSGDErrorsFallAtTheStatedOrders(t *testing.T) {
	const early, late, seeds = 500, 32000, 8
	c, client := golden.Lasso(t), inProcess(t, "balpa")
	m := newModel(&sample{Problem: c.Problem, layout: problem.Layout{Solution: c.N, Primal: c.N + 3, Dual: 5}})
	c.Losses[0].Linear = make([]float64, c.N)
	meanError := func(schedule string, steps int) (mean float64) {
		for seed := range uint64(seeds) {
			g := &pb.Gradient{Kind: gradient.SGD, Batch: 1, Seed: seed, Schedule: schedule, Horizon: int64(steps), Mu: math.Pow(singularValues(rowsOf(c.Losses[0].A))[c.N-1], 2) / 3}
			batch, average := iterate(t, client, c.Problem, problem.Lifted, g, steps, nil), make([]float64, c.N+3)
			for k := range steps {
				x, _, _ := batch.At(k)
				floats.AddScaled(average, 1/float64(steps), x)
			}
			mean += (math.Abs(m.value(average)-c.Objective) + norm(m.residual(average))) / seeds
		}
		return mean
	}
	// An order leaves its constant free, and here error·√K drifts by up to 1.7 between K = 500 and 8 million.
	const constant = 2
	byRoot := math.Sqrt(float64(early) / late)
	for schedule, order := range map[string]float64{"sqrt": byRoot, "horizon": byRoot, "strong": math.Log(late) / late / (math.Log(early) / early)} {
		if before, after := meanError(schedule, early), meanError(schedule, late); !(after <= constant*order*before) {
			t.Errorf("%s: the error fell from %g to %g, by %g and not %g", schedule, before, after, after/before, order)
		}
	}
	if meanError("", late) <= constant*byRoot*meanError("", early) {
		t.Error("a constant step passes too, so this test cannot tell a schedule from none")
	}
}
