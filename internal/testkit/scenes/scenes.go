// Package scenes draws small problems on images, with every operator and kind of term, for tests.
package scenes

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
)

// The choices of a Scene.
var (
	Operators = []string{operator.Identity, "mask", "blur", "fourier", "radon", "wavelet"}
	// The first two are losses, and the last is Dx = d.
	Fits = []string{"loss", "huber loss", prox.Squares, prox.L1, prox.KL, prox.L2Ball, "equal"}
	Sets = []string{"box", "nonneg", "free"}
)

// Scene is a fit to data through an operator, plus total variation, within a set.
type Scene struct {
	Operator, Fit, Set string
	Shape              operator.Shape
	// Unit is the size of x, and Worth that of the objective.
	Unit, Worth float64
	Seed        uint64
}

func (s Scene) String() string {
	return fmt.Sprintf("%s through %s, %s, %v, in the units %g and %g, seed %d", s.Fit, s.Operator, s.Set, s.Shape, s.Unit, s.Worth, s.Seed)
}

// All returns each combination once, in the units 1. Counts need an operator without negative entries.
func All(shape operator.Shape) (all []Scene) {
	for _, name := range Operators {
		for _, fit := range Fits {
			for _, set := range Sets {
				if fit != prox.KL || name != "fourier" && name != "wavelet" {
					all = append(all, Scene{name, fit, set, shape, 1, 1, uint64(len(all))})
				}
			}
		}
	}
	return all
}

func (s Scene) operator(r *rand.Rand) *operator.Operator {
	spec := operator.NewSpec(s.Operator, s.Shape)
	switch s.Operator {
	case "mask", "fourier":
		mask := linalg.NewDense(s.Shape.Height, s.Shape.Width, nil)
		for k := range mask.Data {
			mask.Data[k] = float64(r.IntN(2))
		}
		mask.Data[0] = 1
		spec.Arrays["mask"] = mask
	case "blur":
		spec.Arrays["kernel"] = linalg.NewDense(2, 3, []float64{0.05, 0.1, 0.05, 0.1, 0.6, 0.1})
		spec.Words["boundary"] = []string{"periodic", "zero", "reflect"}[s.Seed%3]
	case "radon":
		spec.Numbers["angles"] = 4
	case "wavelet":
		spec.Words["family"] = "db2"
	}
	a, err := operator.New(spec)
	if err != nil {
		panic(err)
	}
	return a
}

// Problem has the optimum Worth times that in the units 1.
func (s Scene) Problem() *problem.Problem {
	r, n := rand.New(rand.NewPCG(s.Seed, 0)), s.Shape.Pixels()
	truth := make([]float64, n)
	for k := range truth {
		truth[k] = s.Unit * (0.05 + 0.8*float64((k/s.Shape.Width/3+k%s.Shape.Width/4)%2) + 0.1*r.Float64())
	}
	a := s.operator(r)
	data := problem.Times(a, truth)
	noise := make([]float64, len(data))
	for i := range noise {
		noise[i] = 0.2 * s.Unit * r.NormFloat64()
	}
	p := &problem.Problem{N: n, Image: s.Shape, Losses: []*problem.Loss{problem.NoLoss(n)}}
	terms := []problem.Term{{B: operator.Plain(operator.Gradient, s.Shape), Penalty: &prox.Penalty{Kind: prox.L2, Size: 2 * n, Weight: 0.1 * s.Worth / s.Unit}}}
	for start := 0; start <= 2*n; start += 2 {
		terms[0].Starts = append(terms[0].Starts, int32(start))
	}
	noisy := floats.AddTo(make([]float64, len(data)), data, noise)
	fit := &prox.Penalty{Kind: s.Fit, Size: len(data), Weight: s.Worth / s.Unit, Shift: noisy}
	switch s.Fit {
	case "loss", "huber loss":
		kind := map[string]string{"loss": problem.Squares, "huber loss": problem.Huber}[s.Fit]
		p.Losses[0], fit = &problem.Loss{Kind: kind, A: a, Target: noisy, Scale: s.Worth / s.Unit / s.Unit, Delta: 0.1 * s.Unit, Blocks: 3}, nil
	case "equal":
		p.D, p.RHS, fit = a, data, nil
	case prox.Squares:
		fit.Weight /= s.Unit
	case prox.L2Ball:
		fit.Shape = 1.1 * linalg.Norm(noise)
	case prox.KL:
		fit.Shift = linalg.Fill(len(data), -0.1*s.Unit)
		for _, v := range noisy {
			fit.Counts = append(fit.Counts, max(v, 0))
		}
	}
	if fit != nil {
		terms = append(terms, problem.Term{B: a, Penalty: fit})
	}
	if upper, bounded := map[string]float64{"box": s.Unit, "nonneg": math.Inf(1)}[s.Set]; bounded {
		box := &prox.Penalty{Kind: prox.Box, Size: n, Weight: 1, Lower: make([]float64, n), Upper: linalg.Fill(n, upper)}
		terms = append([]problem.Term{{B: operator.Plain(operator.Identity, s.Shape), Penalty: box}}, terms...)
	}
	p.SetTerms(terms)
	return p
}
