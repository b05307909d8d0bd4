package prox

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/testkit/seeded"
)

// definition is r written out again, +Inf outside a set.
func definition(p *Penalty, y []float64) float64 {
	const slack = 1e-12
	within := func(ok bool) float64 {
		if ok {
			return 0
		}
		return math.Inf(1)
	}
	sum := 0.0
	switch p.Kind {
	case L2:
		for g := range len(p.Starts) - 1 {
			square := 0.0
			for _, i := range p.Members[p.Starts[g]:p.Starts[g+1]] {
				square += y[i] * y[i]
			}
			sum += p.Weights[g] * math.Sqrt(square)
		}
	case LInf:
		sum = max(floats.Max(y), -floats.Min(y))
	case Simplex:
		return within(floats.Min(y) >= 0 && math.Abs(floats.Sum(y)-p.Shape) < slack)
	case L1Ball:
		return within(floats.Norm(y, 1) < p.Shape+slack)
	case L2Ball:
		return within(floats.Norm(y, 2) < p.Shape+slack)
	case Nuclear: // the eigenvalues of [0 Y; Yᵀ 0] are ± the singular values
		rows := int(p.Shape)
		cols := len(y) / rows
		dilation := mat.NewSymDense(rows+cols, nil)
		for k, v := range y {
			dilation.SetSym(k/cols, rows+k%cols, v)
		}
		var eig mat.EigenSym
		eig.Factorize(dilation, false)
		sum = floats.Norm(eig.Values(nil), 1) / 2
	default:
		for i, v := range y {
			a := math.Abs(v)
			huber := map[bool]float64{true: v * v / 2, false: p.Shape*a - p.Shape*p.Shape/2}[a <= p.Shape]
			sum += p.Weights[i] * map[string]float64{L1: a, ElasticNet: a + p.Shape*v*v/2, Huber: huber,
				Hinge: math.Max(1-v, 0), Box: within(p.Lower[i] <= v && v <= p.Upper[i])}[p.Kind]
		}
	}
	return p.Weight * sum
}

type sample struct {
	f    *Func
	v    []float64
	step float64
	r    *rand.Rand
}

func (s sample) vector(scale float64) []float64 {
	v := make([]float64, s.f.Size)
	for i := range v {
		v[i] = scale * s.r.NormFloat64()
	}
	return v
}

func (s sample) prox(v []float64) []float64 {
	y := make([]float64, len(v))
	s.f.Prox(y, v, s.step, nil)
	return y
}

func forEachKind(t *testing.T, property func(*rapid.T, sample)) {
	for _, k := range Kinds {
		kind := k.Name
		t.Run(kind, func(t *testing.T) {
			seeded.Check(t, func(t *rapid.T) {
				r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
				rows := rapid.IntRange(1, 3).Draw(t, "rows")
				n := rows * rapid.IntRange(1, 3).Draw(t, "cols")
				p := &Penalty{Kind: kind, Size: n, Weight: 0.1 + r.Float64(), Shape: 0.2 + 2*r.Float64()}
				for range n {
					p.Lower, p.Upper = append(p.Lower, -r.Float64()), append(p.Upper, r.Float64())
					p.Weights = append(p.Weights, 0.1+r.Float64())
				}
				switch kind {
				case L2:
					order := r.Perm(n)
					for i := range n {
						p.Members = append(p.Members, int32(order[i]))
					}
					for start := 0; start <= n; start += rows {
						p.Starts = append(p.Starts, int32(start))
					}
				case Nuclear:
					p.Shape, p.Weights = float64(rows), nil
				case LInf:
					p.Weights = nil
				}
				s := sample{f: Must(p), r: r, step: math.Pow(10, 2*r.Float64()-1.5)}
				s.v = s.vector(math.Pow(10, 1.5*r.Float64()-1))
				property(t, s)
			})
		})
	}
}

// The prox minimises a 1/t-strongly convex function, so every other point must be worse by ‖z − y‖²/2t.
func TestProxMinimisesItsDefinition(t *testing.T) {
	forEachKind(t, func(t *rapid.T, s sample) {
		cost := func(z []float64) float64 {
			return definition(s.f.Penalty, z) + math.Pow(floats.Distance(z, s.v, 2), 2)/(2*s.step)
		}
		y := s.prox(s.v)
		if got, want := s.f.Value(y), definition(s.f.Penalty, y); !(math.Abs(got-want) < 1e-11) {
			t.Fatalf("r(%v) = %g, want %g", y, got, want)
		}
		for trial := range 200 {
			z := s.vector(math.Pow(10, -4*s.r.Float64()))
			if s.f.Kind == Simplex || trial%2 == 0 { // move mass between two entries, which can stay on a face
				move := z[0]
				clear(z)
				z[s.r.IntN(len(z))] += move
				z[s.r.IntN(len(z))] -= move
			}
			gain := floats.Dot(z, z) / (2 * s.step)
			floats.Add(z, y)
			if cost(z) < cost(y)+gain-1e-10*(1+cost(y)) {
				t.Fatalf("%v beats the prox %v", z, y)
			}
		}
	})
}

func TestProxMayOverwriteItsInput(t *testing.T) {
	forEachKind(t, func(t *rapid.T, s sample) {
		want := s.prox(s.v)
		s.f.Prox(s.v, s.v, s.step/2, slices.Repeat([]float64{2}, len(s.v)))
		if !slices.Equal(s.v, want) {
			t.Fatalf("in place %v, apart %v", s.v, want)
		}
	})
}

func TestJacobianMatchesFiniteDifferences(t *testing.T) {
	forEachKind(t, func(t *rapid.T, s sample) {
		const h = 1e-7
		got := s.vector(1)
		want := s.prox(floats.AddScaledTo(make([]float64, len(got)), s.v, h, got))
		floats.Sub(want, s.prox(s.v))
		floats.Scale(1/h, want)
		j := s.f.Jacobian(make([]float64, len(got)), s.v, s.step, nil)
		diagonal, extra := j.Map(func(_ int, e float64) float64 { return e })
		j.Apply(got, diagonal, extra)
		if !floats.EqualApprox(got, want, 1e-4) {
			t.Fatalf("Jd = %v, differences give %v", got, want)
		}
	})
}

// By Moreau, (v − prox(v))/t is a subgradient at prox(v), where the Fenchel–Young inequality is an equality.
func TestConjugateMeetsFenchelYoung(t *testing.T) {
	forEachKind(t, func(t *rapid.T, s sample) {
		y := s.prox(s.v)
		nu := floats.SubTo(make([]float64, len(y)), s.v, y)
		floats.Scale(1/s.step, nu)
		kept := slices.Clone(nu)
		conjugate := s.f.Conjugate(kept)
		want := floats.Dot(nu, y) - definition(s.f.Penalty, y)
		if _, slack := s.f.Slackness(y, kept); !floats.EqualApprox(kept, nu, 1e-10) || math.Abs(conjugate-want) > 1e-9 || slack > 1e-9 {
			t.Fatalf("r*(%v) = %g at %v, want %g; slackness %g", nu, conjugate, kept, want, slack)
		}
		other := s.vector(10)
		conjugate = s.f.Conjugate(other)
		for range 50 {
			z := s.prox(s.vector(math.Pow(10, 2*s.r.Float64())))
			want := definition(s.f.Penalty, z) + conjugate - floats.Dot(other, z)
			if got, _ := s.f.Slackness(z, other); want < -1e-8 || math.Abs(got-want) > 1e-8 {
				t.Fatalf("r(y) + r*(ν) − ⟨ν, y⟩ is %g, and the slackness %g", want, got)
			}
		}
	})
}

func TestExcessIsZeroJustWithinTheSet(t *testing.T) {
	forEachKind(t, func(t *rapid.T, s sample) {
		_, inside := s.f.Excess(s.prox(s.v))
		_, drawn := s.f.Excess(s.v)
		if outside := s.f.Kind != Box && math.IsInf(definition(s.f.Penalty, s.v), 1); inside > 1e-12 || (drawn > 0) != outside {
			t.Fatalf("%g at the projection, and %g at %v", inside, drawn, s.v)
		}
	})
}
