package properties

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/plugins/afba"
)

// These published methods are not built in. They are written as a newcomer would, and each takes a fault by its name.

// closure is a Stepper that declares nothing.
type closure func()

func (c closure) Step() { c() }

// oracles returns new vectors.
type oracles struct {
	algorithm.Problem
	w     algorithm.State
	fault string
}

func (o oracles) when(fault string, wrong, right float64) float64 {
	if o.fault == fault {
		return wrong
	}
	return right
}

func (o oracles) gradient(x []float64) []float64 {
	g := make([]float64, len(x))
	o.Gradient(g, x)
	return g
}

func (o oracles) pull() []float64 {
	v := make([]float64, len(o.w.X))
	o.KT(v, o.w.Lambda)
	return v
}

func (o oracles) prox(v []float64, t float64) []float64 { o.Prox(v, v, t); return v }

// ascend takes the dual step at z.
func (o oracles) ascend(z []float64, sigma float64) {
	image := make([]float64, len(o.w.Lambda))
	o.K(image, z)
	o.DualProx(o.w.Lambda, sum(1.0, o.w.Lambda, sigma, image), sigma)
}

var stackedOrDirect = []algorithm.Form{algorithm.Stacked, algorithm.Direct}

var outsiders = map[string]func(fault string) algorithm.Method{
	"nids": textbookNIDS, "accelerated": acceleratedPDHG, "golden": goldenRatio, "anchored": anchored, "pddy": textbookPDDY,
}

// textbookNIDS keeps a history in place of μ.
func textbookNIDS(fault string) algorithm.Method {
	start := func(p algorithm.Problem, _ algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
		o, alpha := oracles{p, w, fault}, p.Constants().Alpha
		var z, xLast, gLast []float64
		return closure(func() {
			x, g := slices.Clone(w.X), o.gradient(w.X)
			if z == nil {
				z = sum(1.0, x, -o.when("without its first gradient", 0, alpha), g)
			} else {
				correction := o.when("without its correction", 0, alpha)
				sent, mixed := sum(2.0, x, -1.0, xLast, -correction, g, correction, gLast), make([]float64, len(x))
				p.Exchange(mixed, sent)
				own := o.when("mixing by U itself", 0, 0.5)
				z = sum(1.0, z, -1.0, x, own, sent, 1-own, mixed)
			}
			xLast, gLast = x, g
			copy(w.X, o.prox(slices.Clone(z), alpha))
		}), nil
	}
	return algorithm.Method{Name: "nids", Network: true, Forms: []algorithm.Form{algorithm.Direct}, FullGradientOnly: true, Start: start}
}

// acceleratedPDHG is Chambolle and Pock's second algorithm, whose steps change, and whose error falls only as 1/k.
func acceleratedPDHG(fault string) algorithm.Method {
	start := func(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
		o, tau := oracles{p, w, fault}, 1/math.Sqrt(p.Constants().NormK2)
		sigma, ahead := 0.99*tau, slices.Clone(w.X)
		return closure(func() {
			o.ascend(ahead, sigma)
			last := slices.Clone(w.X)
			lossProx, _ := p.LossProx(tau)
			lossProx(w.X, sum(1.0, last, -tau, o.pull()))
			theta := 1 / math.Sqrt(1+2*params["mu"]*o.when("with a θ that ignores τ", 1, tau))
			tau *= theta
			sigma /= o.when("with a σ that falls", 1/theta, o.when("with a σ that grows too fast", theta*theta, theta))
			ahead = sum(1+theta, w.X, -theta, last)
		}), nil
	}
	return algorithm.Method{
		Name: "accelerated", Forms: stackedOrDirect[:1], FullGradientOnly: true, Needs: []algorithm.Need{algorithm.NeedQuadratic}, Start: start,
		Params: []algorithm.Param{{Name: "mu"}, {Name: "unused"}},
		Steps:  func(_ algorithm.Constants, p algorithm.Params) { p.Default("mu", 0) },
		Ranges: []algorithm.Range{{Name: "mu", Rule: algorithm.BelowConvexity}},
	}
}

// goldenRatio is Chang and Yang's GRPDA with a gradient, which steps from a running mean of its iterates.
func goldenRatio(fault string) algorithm.Method {
	start := func(p algorithm.Problem, _ algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
		o, c := oracles{p, w, fault}, p.Constants()
		psi, normK := o.when("with too large a ratio", 4, 1.6), o.when("with an unsquared norm", 1, math.Sqrt(c.NormK2))
		tau := 1 / (o.when("without L", 0, 2*c.L) + normK)
		z := slices.Clone(w.X)
		return closure(func() {
			z = sum((psi-1)/psi, w.X, 1/psi, z)
			copy(w.X, o.prox(sum(1.0, z, -tau, o.pull(), -tau, o.gradient(w.X)), tau))
			o.ascend(w.X, o.when("with too large a ratio", 3.9, 1)/normK)
		}), nil
	}
	return algorithm.Method{Name: "golden", Forms: stackedOrDirect, FullGradientOnly: true, Start: start}
}

// anchored is Halpern's iteration on Condat–Vũ without restarts. Its error falls as 1/k and no faster.
func anchored(fault string) algorithm.Method {
	start := func(p algorithm.Problem, _ algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
		o, c := oracles{p, w, fault}, p.Constants()
		tau := 1 / (c.L + math.Sqrt(c.NormK2))
		x0, lambda0, k := slices.Clone(w.X), slices.Clone(w.Lambda), 1.0
		return closure(func() {
			bar := o.prox(sum(1.0, w.X, -tau, o.pull(), -tau, o.gradient(w.X)), tau)
			o.ascend(sum(2.0, bar, -1.0, w.X), 0.99/math.Sqrt(c.NormK2))
			k = min(k+1, o.when("whose pull stops falling", 2000, math.Inf(1)))
			pull := 1 / o.when("with a pull of 1/√k", math.Sqrt(k), k)
			copy(w.X, sum(1-pull, bar, pull, x0))
			copy(w.Lambda, sum(1-pull, w.Lambda, pull, lambda0))
		}), nil
	}
	return algorithm.Method{Name: "anchored", Forms: stackedOrDirect, FullGradientOnly: true, Rate: algorithm.Rate{Power: 1}, Start: start}
}

// dualFirst is PDDY, which takes the dual step first, and keeps p = X + αKᵀΛ.
type dualFirst struct {
	oracles
	alpha, beta float64
	p, x        []float64
}

func (s *dualFirst) Step() {
	if s.p == nil {
		s.x = slices.Clone(s.w.X)
	} else {
		s.ascend(sum(1.0, s.p, -s.alpha, s.pull()), s.beta)
		s.x = sum(1.0, s.p, -s.alpha, s.pull())
	}
	p := sum(1.0, s.x, s.alpha, s.pull())
	bar := s.prox(sum(2.0, s.x, -1.0, p, -s.alpha, s.gradient(s.x)), s.alpha)
	s.p = floats.AddScaledTo(p, p, s.when("relaxed by mistake", 0.9, 1), minus(bar, s.x))
	copy(s.w.X, s.x)
}

func (s *dualFirst) Translate() algorithm.State { return algorithm.State{X: s.x, Lambda: s.w.Lambda} }

func textbookPDDY(fault string) algorithm.Method {
	m := afba.Method()
	m.Name, m.Aliases, m.Proved, m.FullGradientOnly, m.SameAs = "pddy", nil, nil, true, algorithm.Twin{Name: "afba"}
	m.Start = func(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
		return &dualFirst{oracles: oracles{p, w, fault}, alpha: params["alpha"], beta: params["beta"]}, nil
	}
	return m
}

func TestVerifyRaisesNoAlarmOnMethodsFromOutside(t *testing.T) {
	for name, says := range map[string]string{
		"nids": "Passed in part", "accelerated": "Never left their defaults: unused;", "golden": "No theorem of its own was tested",
		"anchored": "Of its own theorems: rate.", "pddy": "Of its own theorems: twin, rate.",
	} {
		t.Run(name, func(t *testing.T) {
			for seed := uint64(1); seed <= *seeds; seed++ {
				report := mustPass(t, Options{Command: commandOf("outside " + name), Checks: testChecks(), Seed: seed})
				if !strings.Contains(report.Summary, says) {
					t.Errorf("%q is not in %q", says, report.Summary)
				}
				if saddle := report.Verdicts[1]; name == "nids" && !strings.Contains(saddle.Detail, "never reads μ") {
					t.Errorf("%+v", saddle)
				}
			}
		})
	}
}

func TestVerifyCatchesFaultsInMethodsFromOutside(t *testing.T) {
	for fault, property := range map[string]string{
		"nids without its first gradient":          "convergence",
		"nids without its correction":              "convergence",
		"nids mixing by U itself":                  "convergence",
		"accelerated with a θ that ignores τ":      "convergence",
		"accelerated with a σ that falls":          "convergence",
		"accelerated with a σ that grows too fast": "convergence",
		"golden with too large a ratio":            "convergence",
		"golden with an unsquared norm":            "convergence",
		"golden without L":                         "convergence",
		"anchored whose pull stops falling":        "convergence",
		"anchored with a pull of 1/√k":             "rate",
		"pddy relaxed by mistake":                  "twin",
	} {
		t.Run(fault, func(t *testing.T) { mustFail(t, "outside "+fault, property) })
	}
}

// With mu set, every problem must be as strongly convex as that says, or the method would be slow through no fault of its own.
func TestASetModulusHoldsOnEveryProblem(t *testing.T) {
	report := mustPass(t, Options{Command: commandOf("outside accelerated"), Checks: 20, Seed: 1, Only: "convergence", Set: []string{"mu=3"}})
	if v := report.Verdicts[0]; v.Checked == 0 || v.Drawn <= v.Checked || !slices.Equal(report.Untried, []string{"unused"}) {
		t.Errorf("%+v", report)
	}
}
