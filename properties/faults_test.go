package properties

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/plugin/guest"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/run/builtin"
)

// faults maps each planted fault to a property of verify that must fail. Its first word is the algorithm.
var faults = map[string]string{
	"balpa without its correction":        "fejer",
	"balpa with a flipped sign":           "fejer",
	"balpa with Q missing αKKᵀ":           "fejer",
	"balpa with its prox misplaced":       "saddle",
	"balpa with α = 3/L":                  "fejer",
	"balpa keeping its factor":            "restart",
	"afba with a flipped sign":            "fejer",
	"afba with a stale gradient":          "fejer",
	"afba with an unsquared norm":         "fejer",
	"afba with a frozen multiplier":       "fixed",
	"afba with noise":                     "determinism",
	"afba with a zero metric":             "fejer",
	"afba with constant variables":        "fejer",
	"afba with a metric that is no form":  "fejer",
	"afba with a rule outside its range":  "steps",
	"pdfp with its prox misplaced":        "saddle",
	"pdfp without its correction":         "fejer",
	"pdfp with a descending dual step":    "convergence",
	"pd3o without extrapolation":          "fejer",
	"pd3o with a flipped sign":            "fejer",
	"pd3o keeping its gradient":           "restart",
	"condatvu without extrapolation":      "fejer",
	"condatvu as the paper prints it":     "fejer",
	"condatvu with an unsquared norm":     "fejer",
	"condatvu that panics":                "saddle",
	"disa with a shared variable":         "locality",
	"afba carrying too little":            "shell",
	"afba reflecting too far":             "halpern",
	"balpa claiming twice its decrease":   "decrease",
	"afba with a false Lyapunov function": "lyapunov",
	"balpa ignoring SGD's schedule":       "sgd",
	batchFault:                            "batching",
}

const batchFault = "afba skipping a step in batches"

type skipsInBatches struct{ *guest.Server }

func (s skipsInBatches) Step(ctx context.Context, r *pb.StepRequest) (*pb.StepReply, error) {
	if r.GetCount() > 1 {
		_, _ = s.Server.Step(ctx, &pb.StepRequest{Count: 1})
	}
	return s.Server.Step(ctx, r)
}

// faulty returns an algorithm's own description and metric around a step that is written out again with one fault.
func faulty(name string) algorithm.Method {
	family, fault, _ := strings.Cut(name, " ")
	m, _ := builtin.Find(family)
	right := m
	switch fault {
	case "with an unsquared norm", "with a rule outside its range", "with α = 3/L":
		m.Region = nil
		if fault != "with a rule outside its range" {
			m.Converges = nil
		}
		m.Steps = func(c algorithm.Constants, p algorithm.Params) {
			if fault == "with an unsquared norm" {
				c.NormK2 = math.Sqrt(c.NormK2)
			} else {
				c.Alpha *= 3
			}
			right.Steps(c, p)
		}
	}
	m.Start = func(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
		inner, err := right.Start(p, params, w)
		s := &planted{Stepper: inner, p: p, w: w, family: family, fault: fault, first: params["alpha"], alpha: params["alpha"], beta: params["beta"]}
		if family == "balpa" && err == nil {
			s.solve, err = p.Factor(1/params["gamma"], s.alpha)
		}
		switch fault {
		case "with Q missing αKKᵀ":
			s.solve = func(v []float64) { floats.Scale(params["gamma"], v) }
		case "keeping its factor":
			if kept.solve[len(w.Lambda)] == nil {
				kept.solve[len(w.Lambda)] = func(v []float64) { floats.Scale(0.5/(s.alpha*p.Constants().NormK2), v) }
			} else {
				s.solve = kept.solve[len(w.Lambda)]
			}
		case "keeping its gradient":
			if len(kept.gradient) == len(w.X) {
				s.g = kept.gradient
			}
		}
		return s, err
	}
	return m
}

// kept is state that outlives a run.
var kept = struct {
	solve    map[int]func([]float64)
	gradient []float64
	shared   float64
}{solve: map[int]func([]float64){}}

type planted struct {
	algorithm.Stepper
	p                  algorithm.Problem
	w                  algorithm.State
	family, fault      string
	first, alpha, beta float64
	solve              func([]float64)
	g                  []float64
}

func (s *planted) gradient(x []float64) []float64 {
	g := make([]float64, len(x))
	s.p.Gradient(g, x)
	return g
}

func (s *planted) pull(lambda []float64) []float64 {
	v := make([]float64, len(s.w.X))
	s.p.KT(v, lambda)
	return v
}

// when returns wrong under the named fault, and else right.
func (s *planted) when(fault string, wrong, right float64) float64 {
	if s.fault == fault {
		return wrong
	}
	return right
}

func (s *planted) descend(g []float64) []float64 {
	v := sum(1.0, s.w.X, -s.alpha, s.pull(s.w.Lambda), -s.alpha, g)
	s.p.Prox(v, v, s.when("with its prox misplaced", 1, s.alpha))
	return v
}

func (s *planted) ascend(z []float64) {
	image := make([]float64, len(s.w.Lambda))
	switch s.p.K(image, z); {
	case s.fault == "with a frozen multiplier":
	case s.solve != nil:
		floats.Sub(image, s.p.RHS())
		s.solve(image)
		floats.Add(s.w.Lambda, image)
	default:
		beta := s.when("with a descending dual step", -s.beta, s.beta)
		s.p.DualProx(s.w.Lambda, sum(1.0, s.w.Lambda, beta, image), beta)
	}
}

func (s *planted) Step() {
	x, before := s.w.X, slices.Clone(s.w.Lambda)
	s.alpha = s.when("ignoring SGD's schedule", s.first, s.p.StepSize(s.first))
	switch {
	case s.fault == "that panics":
		panic("planted")
	case s.family == "disa": // with one thread the agents take turns, and each sees the one before
		s.Stepper.Step()
		x[0], kept.shared = x[0]+1e-3*kept.shared, x[0]
		return
	case s.g == nil || s.family != "pd3o" && s.fault != "with a stale gradient":
		s.g = s.gradient(x)
	}
	bar := s.descend(s.g)
	lead, sign := s.when("without extrapolation", 0, 1), s.when("with a flipped sign", -1, 1)
	switch s.family {
	case "balpa", "afba":
		s.ascend(bar)
		if s.fault == "with a stale gradient" {
			s.g = s.gradient(x)
		}
		floats.AddScaled(bar, s.when("without its correction", 0, sign*s.alpha), s.pull(minus(before, s.w.Lambda)))
	case "pdfp":
		s.ascend(bar)
		if s.fault != "without its correction" {
			bar = s.descend(s.g)
		}
	case "pd3o":
		next := s.gradient(bar)
		s.ascend(sum(1+lead, bar, -lead, x, sign*s.alpha, minus(s.g, next)))
		s.g, kept.gradient = next, next
	default:
		far := sum(1+lead, bar, -lead, x)
		s.ascend(far)
		if s.fault == "as the paper prints it" {
			bar = far
		}
	}
	copy(x, bar)
	x[0] += s.when("with noise", 1e-12*rand.Float64(), 0)
}

func (s *planted) Distance(d algorithm.Difference) float64 {
	right := s.Stepper.(algorithm.Fejer).Distance(d)
	return s.when("with a zero metric", 0, s.when("with a metric that is no form", math.Sqrt(right), right))
}

func (s *planted) Variables(w algorithm.State) {
	if t, ok := s.Stepper.(algorithm.Transformer); ok {
		t.Variables(w)
	}
	if s.fault == "with constant variables" {
		clear(w.X)
		clear(w.Lambda)
	}
}
