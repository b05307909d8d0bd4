package prox

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/testkit/seeded"
)

const termSize = 6

// drawSum returns a sum of terms with shifts, and its definition.
func drawSum(t *rapid.T, r *rand.Rand) (*Penalty, func(y []float64) float64) {
	var terms []*Penalty
	for range 1 + r.IntN(3) {
		p := &Penalty{Kind: rapid.SampledFrom([]string{KL, Squares, L1, L2, Box}).Draw(t, "kind"), Size: termSize, Weight: 0.1 + r.Float64()}
		switch p.Kind {
		case KL:
			p.Counts = []float64{0, 1, 2, 0, 30, 0.5}
		case L2:
			p.Starts = []int32{0, 2, 4, 6}
		case Box:
			p.Lower, p.Upper = linalg.Fill(termSize, -0.5), linalg.Fill(termSize, 1)
		}
		for i := 0; p.Kind != Box && i < termSize && len(terms) != 1; i++ {
			p.Shift = append(p.Shift, r.NormFloat64())
		}
		terms = append(terms, p)
	}
	return Add(terms...), func(y []float64) (sum float64) {
		for k, p := range terms {
			z := slices.Clone(y[k*termSize:][:termSize])
			floats.Sub(z[:len(p.Shift)], p.Shift)
			for i, v := range z {
				switch {
				case p.Kind == KL && v < -1e-12, p.Kind == Box && (v < -0.5 || v > 1):
					return math.Inf(1)
				case p.Kind == KL && p.Counts[i] > 0:
					sum += p.Weight * (v - p.Counts[i] + p.Counts[i]*math.Log(p.Counts[i]/max(v, 0)))
				default:
					sum += p.Weight * map[string]float64{KL: v, Squares: v * v / 2, L1: math.Abs(v), L2: math.Hypot(v, z[i^1]) / 2}[p.Kind]
				}
			}
		}
		return sum
	}
}

func TestSumsOfTermsByTheirDefinition(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		p, defined := drawSum(t, r)
		s := sample{f: Must(p), step: math.Exp(2 * r.NormFloat64()), r: r}
		v := s.vector(3)
		y := s.prox(v)
		cost := func(u []float64) float64 { return s.step*defined(u) + math.Pow(floats.Distance(u, v, 2), 2)/2 }
		for i := range 2 * len(y) {
			other := slices.Clone(y)
			other[i/2] += float64(1-i%2*2) * 1e-3 * r.Float64()
			if !(cost(y) <= cost(other)+1e-9) {
				t.Fatalf("the prox costs %v, and a point beside it %v", cost(y), cost(other))
			}
		}
		if got := s.f.Value(y); !(math.Abs(got-defined(y)) < 1e-9*(1+got)) {
			t.Fatalf("the value is %v, not %v", got, defined(y))
		}

		// ν = (v − y)/t is a subgradient at y: Moreau's identity gives it, and Fenchel's inequality is tight there.
		nu := floats.ScaleTo(make([]float64, len(v)), 1/s.step, v)
		s.f.DualProx(nu, nu, 1/s.step)
		if sum := floats.AddScaledTo(make([]float64, len(v)), y, s.step, nu); !floats.EqualApprox(sum, v, 1e-10) {
			t.Fatalf("the two proxes add up to %v, not %v", sum, v)
		}
		if gap := defined(y) + s.f.Conjugate(nu) - floats.Dot(nu, y); !(math.Abs(gap) < 1e-8*(1+defined(y))) {
			t.Fatalf("Fenchel's inequality is off by %v", gap)
		}

		for first, term := range p.Each() {
			own := y[first:][:termSize]
			if got, want := Must(term.Stretched(4)).Value(floats.ScaleTo(make([]float64, termSize), 0.25, own)), Must(term).Value(own); math.Abs(got-want) > 1e-9*(1+want) {
				t.Fatalf("%s stretched is %v, not %v", term.Kind, got, want)
			}
		}
	})
}

func TestOnlyLikeTermsMerge(t *testing.T) {
	l1, pairs := &Penalty{Kind: L1, Size: 2, Weight: 3}, &Penalty{Kind: L2, Size: 4, Weight: 2, Starts: []int32{0, 2, 4}}
	y := []float64{1, -2, 3, 4, 0, -1}
	if got := Must(Add(l1, pairs).Merged()).Value(y); got != 3*3+2*6 {
		t.Errorf("ℓ1 and ℓ2 norms merge to %v", got)
	}
	if got := Must(Add(l1, &Penalty{Kind: L1, Size: 4, Weight: 2}).Merged()).Value(y); got != 3*3+2*8 {
		t.Errorf("two ℓ1 norms merge to %v", got)
	}
	for _, other := range []*Penalty{{Kind: Hinge, Size: 2, Weight: 1}, {Kind: L1, Size: 2, Weight: 1, Shift: y[:2]}} {
		if Add(l1, other).Merged() != nil {
			t.Errorf("an ℓ1 norm merges with %+v", other)
		}
	}
}
