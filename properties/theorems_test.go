package properties

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/testkit/seeded"
)

// epsilon is the rounding error of a sum of a few dozen terms, relative to the largest.
const epsilon = 100 * 0x1p-52

// theory is what is proved about one algorithm, on one drawn problem with drawn steps.
type theory struct {
	*model
	*rapid.T
	name   string
	client host.Client
	params map[string]float64
	saddle point
}

// parents maps the algorithms for networks to those whose theory they have.
var parents = map[string]string{"tripd-dist": "condatvu", "pdfp-dist": "pdfp", "tpus": "pd3o"}

func isNetwork(name string) bool {
	return strings.HasSuffix(name, "-dist") || name == "disa" || name == "tpus"
}

func (h *theory) is(names ...string) bool {
	return slices.Contains(names, h.name) || slices.Contains(names, parents[h.name])
}

// draw takes α below limit/L.
func draw(t *rapid.T, name string, client host.Client, limit float64) *theory {
	m := newModel(drawSample(t, family{form: problem.Lifted, network: isNetwork(name), maxScale: 6}))
	return &theory{m, t, name, client, m.drawSteps(t, name, limit), m.point(m.star)}
}

func (h *theory) iterates(count int) []point {
	return h.run(h.T, h.client, h.params, h.drawStart(h.T), count)
}

// q returns Qv, with Q = I/β for the algorithms that have a plain dual step.
func (h *theory) q(v []float64) []float64 {
	switch {
	case h.is("balpa"):
		return sum(1/h.gamma, v, h.alpha, h.times(h.transposed(v)))
	case h.is("balpa-dist", "disa"):
		size, nu := h.layout.Solution, slices.Clone(v)
		clear(nu[:size])
		back := h.transposed(nu)
		clear(back[size:])
		out := sum(h.alpha*(1+h.gamma)/h.gamma, nu, h.alpha/(1-h.gamma), h.times(back))
		floats.ScaleTo(out[:size], h.alpha/h.gamma, v[:size])
		return out
	}
	return sum(1/h.beta, v)
}

// eigenvalues returns those of a linear map on Λ, in rising order.
func (h *theory) eigenvalues(apply func([]float64) []float64) []float64 {
	n := len(h.b)
	if n == 0 {
		return []float64{1}
	}
	var data []float64
	for i := range n {
		unit := make([]float64, n)
		unit[i] = 1
		data = append(data, apply(unit)...)
	}
	var eig mat.EigenSym
	eig.Factorize(mat.NewSymDense(n, data), false)
	return eig.Values(nil)
}

// qRange returns bounds on Q's least and largest eigenvalue.
func (h *theory) qRange() (low, high float64) {
	high = slices.Max(h.eigenvalues(h.q))
	switch {
	case h.is("balpa"):
		return min(1/h.gamma, high), high
	case h.is("balpa-dist", "disa"):
		return h.alpha / h.gamma, high
	}
	return high, high
}

// rounding bounds the error that one step from w makes in X and in Λ. The dual step divides the
// error in KX̄ − b by Q, and the correction passes on the root of Q's condition number.
func (h *theory) rounding(w point) (primal, dual float64) {
	terms := h.l*norm(w.x) + h.normK*norm(w.lambda)
	for _, l := range h.Losses {
		terms += norm(l.Linear) + 30
	}
	low, high := h.qRange()
	primal = epsilon * (norm(w.x) + h.alpha*terms)
	return primal * math.Sqrt(high/low), epsilon*norm(w.lambda) + primal*h.normK/low
}

// roundingInH is that error's length in the norm H.
func (h *theory) roundingInH(w point) float64 {
	primal, _ := h.rounding(w)
	_, high := h.qRange()
	return 2 * (primal/math.Sqrt(h.alpha) + epsilon*norm(w.lambda)*math.Sqrt(high))
}

// relative is the accuracy of a solve with Q, and of a norm that Q defines.
func (h *theory) relative() float64 {
	low, high := h.qRange()
	if h.is("balpa-dist", "disa") { // S is diagonal by blocks, and only its own conditioning counts
		low = max(low, high*1e-12)
	}
	return 1e-10 + epsilon*high/low/10
}

// inH is ‖d‖²_H with H = diag(I/α, Q).
func (h *theory) inH(d point) float64 {
	return square(d.x)/h.alpha + floats.Dot(d.lambda, h.q(d.lambda))
}

// inM is ‖d‖²_M with M = diag((1/α − L/2)I, Q − αKKᵀ).
func (h *theory) inM(d point) float64 {
	return h.inH(d) - h.l/2*square(d.x) - h.alpha*square(h.transposed(d.lambda))
}

// distance is the squared distance from w to the saddle point in the algorithm's own metric.
func (h *theory) distance(w point) float64 {
	d := w.minus(h.saddle)
	switch {
	case h.is("condatvu"):
		return h.inH(d) - 2*floats.Dot(d.lambda, h.times(d.x))
	case h.is("pd3o"):
		pull := h.transposed(d.lambda)
		d.x = sum(1.0, d.x, -h.alpha, minus(h.gradient(w.x), h.gradient(h.saddle.x)), -h.alpha, pull)
		return h.inH(d) - h.alpha*square(pull)
	}
	return h.inH(d)
}

// atMost fails unless left ≤ right up to the rounding of squared lengths of the size of scale, with an error of length slack.
func (h *theory) atMost(claim string, left, right, scale, slack float64) {
	if !(left <= right+h.relative()*scale+2*slack*math.Sqrt(scale)+slack*slack) {
		h.Logf("%.12g > %.12g with %v on\n%v", left, right, h.params, h.sample)
		h.Fatal(claim) // constant, so that rapid can shrink
	}
}

func saddleStays(h *theory) {
	move := h.run(h.T, h.client, h.params, h.star, 1)[1].minus(h.saddle)
	primal, dual := h.rounding(h.saddle)
	h.atMost("X* is not fixed", norm(move.x), 3*primal, 0, 0)
	h.atMost("Λ* is not fixed", norm(move.lambda), 3*dual, 0, 0)
}

// stepBoundsResidual is the converse: the step's size bounds the KKT residual at (X̄, Λ⁺), so a fixed point is a saddle point.
func stepBoundsResidual(h *theory) {
	w := h.iterates(1)
	bar, move := h.predictor(w[0]), w[1].minus(w[0])
	pull, lead := h.transposed(move.lambda), minus(bar, w[0].x)
	primal, dual := h.rounding(point{append(slices.Clone(w[0].x), bar...), append(slices.Clone(w[0].lambda), w[1].lambda...)})

	// Every correction moves X̄ by at most α‖Kᵀ(Λ⁺ − Λ)‖, so X⁺ = X and Λ⁺ = Λ force X̄ = X.
	h.atMost("the step does not bound X̄ − X", norm(lead), (norm(move.x)+h.alpha*norm(pull))*(1+1e-9)+3*primal, 0, 0)

	r := sum(1.0, h.gradient(bar), 1.0, h.transposed(w[1].lambda))
	at := h.layout.Solution
	h.groups(bar, func(y []float64, weight float64) { // takes off the nearest subgradient
		part := r[at:][:len(y)]
		at += len(y)
		if norm(y) > 0 {
			floats.AddScaled(part, weight/norm(y), y)
		} else {
			floats.Scale(max(0, 1-weight/norm(part)), part)
		}
	})
	h.atMost("the step does not bound the stationarity residual", norm(r), ((1/h.alpha+h.l)*norm(lead)+norm(pull))*(1+1e-9)+3*primal/h.alpha, 0, 0)

	fed := bar
	if h.is("condatvu", "pd3o") {
		fed = sum(2.0, bar, -1.0, w[0].x)
	}
	if h.is("pd3o") {
		floats.AddScaled(fed, h.alpha, minus(h.gradient(w[0].x), h.gradient(bar)))
	}
	low, high := h.qRange()
	h.atMost("Q(Λ⁺ − Λ) is not the constraint's residual", norm(minus(h.q(move.lambda), h.residual(fed))),
		epsilon*high*(norm(w[0].lambda)+norm(w[1].lambda))*10+10*dual*low, 0, 0)
}

func fejer(h *theory) {
	w, atSaddle := h.iterates(5), h.roundingInH(h.saddle)
	for k := range 5 {
		h.atMost("the distance grew", h.distance(w[k+1]), h.distance(w[k]), h.inH(w[k].minus(h.saddle)), h.roundingInH(w[k])+atSaddle)
	}
}

// decrease is ‖V⁺ − W‖²_M.
func (h *theory) decrease(w, next point) float64 {
	return h.inM(point{h.predictor(w), next.lambda}.minus(w))
}

func fejerWithDecrease(h *theory) {
	w, atSaddle := h.iterates(5), h.roundingInH(h.saddle)
	for k := range 5 {
		before := h.distance(w[k])
		h.atMost("the distance fell by less than Lemma 1 says", h.distance(w[k+1]), before-h.decrease(w[k], w[k+1]), before, h.roundingInH(w[k])+atSaddle)
	}
}

func bestStepRate(h *theory) {
	w, best := h.iterates(30), math.Inf(1)
	first, slack := h.distance(w[0]), h.roundingInH(w[0])+h.roundingInH(h.saddle)
	for k := range 30 {
		best = min(best, h.decrease(w[k], w[k+1]))
		h.atMost("the smallest step is above Theorem 2's bound", best, first/float64(k+1), first, slack)
	}
}

// ergodicRates needs α < 1/L and Λ⁰ = 0.
func ergodicRates(h *theory) {
	start := h.drawStart(h.T)
	clear(start[h.layout.Primal:])
	w, other := h.run(h.T, h.client, h.params, start, 30), h.point(h.drawStart(h.T))
	_, normQ := h.qRange()
	rho := max(1+norm(h.saddle.lambda), 2*norm(h.saddle.lambda))
	bound := square(minus(w[0].x, h.saddle.x))/h.alpha + rho*rho*normQ
	far, slack := h.inH(w[0].minus(other)), h.roundingInH(w[0])
	total := point{make([]float64, len(w[0].x)), make([]float64, len(w[0].lambda))}
	for k := 1.0; k <= 30; k++ {
		floats.Add(total.x, h.predictor(w[int(k)-1]))
		floats.Add(total.lambda, w[int(k)].lambda)
		x, lambda := sum(1/k, total.x), sum(1/k, total.lambda)
		terms := []float64{h.value(x), floats.Dot(other.lambda, h.residual(x)), -h.value(other.x), -floats.Dot(lambda, h.residual(other.x))}
		// The terms cancel, so their rounding is that of the products inside them.
		noise := epsilon * (floats.Norm(terms, 1) + h.normK*(norm(x)+norm(other.x))*(norm(lambda)+norm(other.lambda)+norm(h.saddle.lambda)))
		h.atMost("the Lagrangian gap is above its bound", floats.Sum(terms), far/(2*k)+noise, far, slack)
		h.atMost("the objective's gap is above its bound", math.Abs(h.value(x)-h.value(h.saddle.x)), bound/(2*k)+noise, bound, 0)
		h.atMost("the infeasibility is above its bound", norm(h.residual(x)), bound/(2*k)+noise, bound, 0)
	}
}

var (
	withLemma     = []string{"balpa", "afba", "balpa-dist"}
	allAlgorithms = []string{"balpa", "afba", "pdfp", "pd3o", "condatvu", "balpa-dist", "disa", "tripd-dist", "pdfp-dist", "tpus"}
)

func checkTheorem(t *testing.T, names []string, limit float64, theorem func(*theory)) {
	for _, name := range names {
		bothWays(t, name, func(t *testing.T, client host.Client) {
			seeded.Check(t, func(t *rapid.T) { theorem(draw(t, name, client, limit)) })
		})
	}
}

func TestSaddlePointsAreFixed(t *testing.T) { checkTheorem(t, allAlgorithms, 2, saddleStays) }
func TestFixedPointsAreSaddlePoints(t *testing.T) {
	checkTheorem(t, allAlgorithms, 2, stepBoundsResidual)
}
func TestFejerMonotonicity(t *testing.T)      { checkTheorem(t, allAlgorithms, 2, fejer) }
func TestFejerDecreaseOfLemma1(t *testing.T)  { checkTheorem(t, withLemma, 2, fejerWithDecrease) }
func TestBestStepRateOfTheorem2(t *testing.T) { checkTheorem(t, withLemma, 2, bestStepRate) }
func TestErgodicRatesOfTheorem2(t *testing.T) { checkTheorem(t, withLemma, 1, ergodicRates) }

func TestDistributedQExceedsAlphaKKT(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		h := draw(t, "balpa-dist", host.Client{}, 2)
		values := h.eigenvalues(func(v []float64) []float64 { return sum(1.0, h.q(v), -h.alpha, h.times(h.transposed(v))) })
		// Where B is huge, the least eigenvalue is below the eigensolver's own error, and only its sign cannot be told.
		if noise := epsilon * slices.Max(values); values[0] <= 0 && (h.scale <= 1e3 || values[0] < -noise) {
			t.Fatalf("Q − αKKᵀ has the eigenvalue %g at γ = %g on\n%v", values[0], h.gamma, h.sample)
		}
	})
}

// Each fault must be caught by the theorem that speaks against it.
func TestTheoremsCatchFaultsInBALPA(t *testing.T) {
	for fault, theorem := range map[string]func(*theory){
		"balpa without its correction":  fejer,
		"balpa with a flipped sign":     fejer,
		"balpa with Q missing αKKᵀ":     stepBoundsResidual,
		"balpa with its prox misplaced": saddleStays,
		"balpa": func(h *theory) { // with α = 3/L, which only plain monotonicity rules out
			if h.l > 0 {
				h.alpha, h.params["alpha"] = 3/h.l, 3/h.l
				fejer(h)
			}
		},
	} {
		client := inProcess(t, fault)
		account := falsify(100, 1, func(t *rapid.T) { theorem(draw(t, "balpa", client, 2)) })
		if !strings.Contains(account, "failed after") {
			t.Errorf("%s was not caught: %s", fault, account)
		}
	}
}
