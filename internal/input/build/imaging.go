package build

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/model/picture"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
)

var imagingKind = Kind{
	Seeded: true,
	keys: []suite.Field{
		suite.Choice("task", "denoise", "deblur", "inpaint", "impulse", "poisson", "ct", "mri"),
		suite.Count("n", 16, 64).UpTo(1 << 13),
		suite.Decimal("noise", suite.Positive, nil).UpTo(1),
		suite.Decimal("weight", 0, nil),
		suite.Decimal("sigma", suite.Positive, nil),
		suite.Decimal("kept", suite.Positive, nil).UpTo(1),
		suite.Count("angles", 1, nil).UpTo(10_000),
	},
	build: (*job).imaging,
	memory: func(spec suite.Spec, _ Needs) Memory {
		pixels := spec.Float("n") * spec.Float("n")
		return estimateImage(pixels, 4*pixels)
	},
}

// imagingTask has what its keys are unless they are given, and adds its fit to the data.
type imagingTask struct {
	noise, weight float64
	fit           func(*scene) error
}

var imagingTasks = map[string]imagingTask{
	"denoise": {0.1, 0.1, func(s *scene) error { return s.fitSquares(s.spec(operator.Identity), 1) }},
	"deblur":  {0.01, 0.001, func(s *scene) error { return s.fitSquares(s.blur(), 1) }},
	"inpaint": {0.01, 0.01, (*scene).inpaint},
	"impulse": {0.2, 0.5, (*scene).impulse},
	"poisson": {0.1, 0.02, (*scene).poisson},
	"ct":      {0.01, 0.002, (*scene).scan},
	"mri":     {0.01, 0.005, (*scene).resonance},
}

// scene is a problem on the phantom, as far as it has been made.
type scene struct {
	*job
	problem.Problem
	truth         picture.Truth
	noise, weight float64
	terms         []problem.Term
}

// imaging is a task's fit plus total variation, within the phantom's range.
func (j *job) imaging() (*Instance, error) {
	n, task := j.Int("n"), imagingTasks[j.Text("task")]
	s := &scene{job: j, Problem: problem.Problem{N: n * n, Image: operator.Shape{Height: n, Width: n}}}
	s.truth = picture.Truth{Image: picture.Image{Shape: s.Image, Pixels: phantom(n)}, Peak: 1}
	s.noise, s.weight = s.or("noise", task.noise), s.or("weight", task.weight)
	if err := task.fit(s); err != nil {
		return nil, j.errorf("task", "%w", err)
	}
	if s.Losses == nil {
		s.Losses = []*problem.Loss{problem.NoLoss(s.N)}
	}
	box := &prox.Penalty{Kind: prox.Box, Size: s.N, Weight: 1, Lower: make([]float64, s.N), Upper: linalg.Fill(s.N, s.truth.Peak)}
	tv := &prox.Penalty{Kind: prox.L2, Size: 2 * s.N, Weight: s.weight, Starts: evenGroups(2*s.N, 2)}
	s.SetTerms(append([]problem.Term{
		{B: operator.Plain(operator.Identity, s.Image), Penalty: box},
		{B: operator.Plain(operator.Gradient, s.Image), Penalty: tv},
	}, s.terms...))
	return &Instance{Problem: &s.Problem, Truth: &s.truth}, nil
}

func (s *scene) or(key string, standard float64) float64 {
	if s.Has(key) {
		return s.Float(key)
	}
	return standard
}

func (s *scene) spec(name string) operator.Spec { return operator.NewSpec(name, s.Image) }

func (s *scene) blur() operator.Spec {
	spec := s.spec("blur")
	spec.Numbers["sigma"] = s.or("sigma", 1.25)
	return spec
}

// fitSquares sets f to ½‖Ax − a‖², where the data a have normal noise in some unit.
func (s *scene) fitSquares(spec operator.Spec, unit float64) error {
	a, err := operator.New(spec)
	if err != nil {
		return err
	}
	data := problem.Times(a, s.truth.Pixels)
	floats.AddScaled(data, unit*s.noise, s.normal("noise", 1, len(data)).Data)
	s.Losses = []*problem.Loss{{Kind: problem.Squares, A: a, Target: data, Scale: 1, Blocks: min(DefaultBlocks, len(data))}}
	return nil
}

// masked keeps each entry with a chance.
func (s *scene) masked(name string, chance func(i, j int) float64) operator.Spec {
	spec, random := s.spec(name), s.random("mask", 0)
	mask := linalg.NewDense(s.Image.Height, s.Image.Width, nil)
	for k := range mask.Data {
		if random.Float64() < chance(k/mask.Cols, k%mask.Cols) {
			mask.Data[k] = 1
		}
	}
	spec.Arrays["mask"] = mask
	return spec
}

func (s *scene) inpaint() error {
	kept := s.or("kept", 0.5)
	spec := s.masked("mask", func(int, int) float64 { return kept })
	if err := s.fitSquares(spec, 1); err != nil {
		return err
	}
	floats.Mul(s.Losses[0].Target, spec.Arrays["mask"].Data)
	return nil
}

// impulse turns the share noise of the pixels black or white, and fits by the ℓ1 norm.
func (s *scene) impulse() error {
	data, random := make([]float64, s.N), s.random("noise", 0)
	for k, level := range s.truth.Pixels {
		data[k] = level
		if random.Float64() < s.noise {
			data[k] = float64(random.IntN(2))
		}
	}
	s.terms = []problem.Term{{B: operator.Plain(operator.Identity, s.Image), Penalty: &prox.Penalty{Kind: prox.L1, Size: s.N, Weight: 1, Shift: data}}}
	return nil
}

// poisson counts photons: 1/noise² in a white pixel, whose relative noise is then that, and one more of background in each.
func (s *scene) poisson() error {
	const background = 1
	a, err := operator.New(s.blur())
	if err != nil {
		return err
	}
	s.truth.Peak = math.Round(1 / (s.noise * s.noise))
	floats.Scale(s.truth.Peak, s.truth.Pixels)
	counts, random := problem.Times(a, s.truth.Pixels), s.random("noise", 0)
	for k, mean := range counts {
		counts[k] = distuv.Poisson{Lambda: mean + background, Src: random}.Rand()
	}
	s.terms = []problem.Term{{B: a, Penalty: &prox.Penalty{Kind: prox.KL, Size: s.N, Weight: 1, Counts: counts, Shift: linalg.Fill(s.N, -background)}}}
	return nil
}

// scan gives the operator about the norm 1, so that noise and weight mean the same at any size.
func (s *scene) scan() error {
	spec, side := s.spec("radon"), float64(s.Image.Width)
	angles := s.or("angles", 20)
	spec.Numbers["angles"] = angles
	if err := s.fitSquares(spec, side/4); err != nil { // about the thickest ray's sum
		return err
	}
	l, factor := s.Losses[0], 1/math.Sqrt(angles*side)
	l.A = operator.Scale(l.A, factor, nil)
	floats.Scale(factor, l.Target)
	return nil
}

// resonance samples low frequencies fully and higher ones ever more thinly, and adds the ℓ1 norm of the wavelet coefficients.
func (s *scene) resonance() error {
	half := float64(s.Image.Width / 2)
	chance := func(reach float64) func(i, j int) float64 {
		return func(i, j int) float64 { return min(reach*half/math.Hypot(float64(i)-half, float64(j)-half), 1) }
	}
	// The mean chance over the square is 2·asinh(1)·reach − π/4·reach², while the reach is below 1.
	kept, slope := s.or("kept", 0.3), 2*math.Asinh(1)
	reach := (slope - math.Sqrt(max(slope*slope-math.Pi*kept, 0))) / (math.Pi / 2)
	spec := s.masked("fourier", chance(reach))
	spec.Numbers["centred"] = 1
	s.terms = []problem.Term{{B: operator.Plain("wavelet", s.Image), Penalty: &prox.Penalty{Kind: prox.L1, Size: s.N, Weight: s.weight / 2}}}
	return s.fitSquares(spec, 1)
}
