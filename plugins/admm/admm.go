// Package admm is OSQP's iteration with its adaptive ρ, for any penalty with a prox. It has neither OSQP's scaling nor its polish.
package admm

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
)

// OSQP's constants, but for freeChanges.
const (
	rhoMin, rhoMax = 1e-6, 1e6
	// onEqualities is the factor on ρ for the rows of D.
	onEqualities = 1e3
	// ρ is renewed only if it would change by more than this factor.
	rhoTolerance = 5
	// ρ can cycle for ever, as it does on some linear programs. So past this many changes, each doubles the wait for the next.
	freeChanges = 25
	// tiny keeps the ratio of the residuals finite.
	tiny = 1e-10
)

// Method returns ADMM.
func Method() algorithm.Method {
	return algorithm.Method{
		Name:             "admm",
		Title:            "ADMM",
		Citation:         "Stellato, Banjac, Goulart, Bemporad and Boyd 2020, arXiv:1711.08013",
		Summary:          "OSQP's iteration, for a quadratic f; its solve with the Hessian is an epoch",
		Forms:            []algorithm.Form{algorithm.Stacked},
		FullGradientOnly: true,
		Needs:            []algorithm.Need{algorithm.NeedQuadratic},
		Params: []algorithm.Param{
			{Name: "rho", Doc: "the first ρ, which equalities take 1000 times", Default: "0.1"},
			{Name: "sigma", Doc: "the proximal term's weight", Default: "1e-6"},
			{Name: "relax", Doc: "the relaxation a", Default: "1.6"},
			{Name: "interval", Doc: "iterations between updates of ρ", Default: "50"},
		},
		StepRule:  "ρ is multiplied by the root of the relative primal over the relative dual residual",
		Condition: "ρ > 0, σ > 0, 0 < a < 2",
		Steps: func(_ algorithm.Constants, p algorithm.Params) {
			p.Default("rho", 0.1)
			p.Default("sigma", 1e-6)
			p.Default("relax", 1.6)
			p.Default("interval", 50)
		},
		Converges: func(_ algorithm.Constants, p algorithm.Params) bool {
			return p["rho"] > 0 && p["sigma"] > 0 && 0 < p["relax"] && p["relax"] < 2
		},
		Region: func(_ algorithm.Constants, s, t float64) algorithm.Params {
			return algorithm.Params{"rho": 0.1 * (1 - s) / s, "relax": 1 + 0.8*t}
		},
		Rate:   algorithm.Rate{Power: 1, Averaged: true},
		Ranges: []algorithm.Range{{Name: "sigma", Low: 1e-6, High: 1}, {Name: "interval", Low: 25, High: 200, Whole: true}},
		Start:  start,
	}
}

type stepper struct {
	p                               algorithm.Problem
	w                               algorithm.State
	sigma, relax                    float64
	interval, k, changes, changedAt int
	system                          algorithm.System

	rho   float64
	rhos  []float64 // ρ for each row
	shift []float64 // σ for each variable
	q     []float64

	z      []float64 // ADMM's copy of KX
	tilde  []float64 // X̃
	image  []float64
	curved []float64
}

func start(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
	s := &stepper{
		p:        p,
		w:        w,
		sigma:    params["sigma"],
		relax:    params["relax"],
		interval: int(min(max(params["interval"], 1), math.MaxInt32)),
		system:   p.(algorithm.Diagonal).PrimalSystem(),
		rhos:     make([]float64, len(w.Lambda)),
		shift:    slices.Repeat([]float64{params["sigma"]}, len(w.X)),
		q:        p.(algorithm.Quadratic).Linear(),
		z:        make([]float64, len(w.Lambda)),
		tilde:    make([]float64, len(w.X)),
		image:    make([]float64, len(w.Lambda)),
		curved:   make([]float64, len(w.X)),
	}
	p.K(s.z, w.X)
	return s, s.setRho(params["rho"])
}

func (s *stepper) Watch() map[string]*float64 { return map[string]*float64{"rho": &s.rho} }

// setRho factorises P + σI + KᵀρK.
func (s *stepper) setRho(rho float64) error {
	s.rho = rho
	for i := range s.rhos {
		s.rhos[i] = rho
	}
	floats.Scale(onEqualities, s.rhos[:len(s.p.RHS())])
	return s.system.Factor(s.shift, s.rhos)
}

func (s *stepper) Step() {
	p, x, y, z, a := s.p, s.w.X, s.w.Lambda, s.z, s.relax

	// (P + σI + KᵀρK)X̃ = σX − q + Kᵀ(ρz − Λ)
	for i, rho := range s.rhos {
		s.image[i] = rho*z[i] - y[i]
	}
	p.KT(s.tilde, s.image)
	for i := range x {
		s.tilde[i] += s.sigma*x[i] - s.q[i]
	}
	s.system.Solve(s.tilde)

	// X⁺ = aX̃ + (1 − a)X
	for i := range x {
		x[i] = a*s.tilde[i] + (1-a)*x[i]
	}

	// v = Λ + ρẑ, with ẑ = aKX̃ + (1 − a)z
	v := s.image
	p.K(v, s.tilde)
	for i, rho := range s.rhos {
		v[i] = y[i] + rho*(a*v[i]+(1-a)*z[i])
	}

	// Λ⁺ = prox_{ρH*}(v), z⁺ = (v − Λ⁺)/ρ, which is prox_{H/ρ}(ẑ + Λ/ρ)
	p.(algorithm.Diagonal).DiagonalDualProx(y, v, s.rhos)
	for i, rho := range s.rhos {
		z[i] = (v[i] - y[i]) / rho
	}

	s.k++
	if s.k%s.interval == 0 && len(y) > 0 {
		s.adaptRho()
	}
}

// Lyapunov is Douglas–Rachford's σ‖X − X*‖² + Σρᵢ(zᵢ − (KX*)ᵢ + (Λᵢ − Λᵢ*)/ρᵢ)². A step that has changed ρ starts it anew.
func (s *stepper) Lyapunov(star algorithm.Saddle) float64 {
	if s.changedAt == s.k {
		return math.NaN()
	}
	image := make([]float64, len(s.z))
	s.p.K(image, star.X)
	sum := s.sigma * floats.Dot(star.Offset.X, star.Offset.X)
	for i, rho := range s.rhos {
		offset := s.z[i] - image[i] + star.Offset.Lambda[i]/rho
		sum += rho * offset * offset
	}
	return sum
}

func largest(v []float64) float64 { return floats.Norm(v, math.Inf(1)) }

func (s *stepper) adaptRho() {
	p := s.p

	// ‖KX − z‖/max(‖KX‖, ‖z‖), in the ∞-norm
	p.K(s.image, s.w.X)
	size := max(largest(s.image), largest(s.z))
	floats.Sub(s.image, s.z)
	primal := largest(s.image) / (size + tiny)

	// ‖PX + q + KᵀΛ‖/max(‖PX‖, ‖q‖, ‖KᵀΛ‖)
	p.(algorithm.Quadratic).Hessian(s.curved, s.w.X)
	p.KT(s.tilde, s.w.Lambda)
	size = max(largest(s.curved), largest(s.q), largest(s.tilde))
	floats.Add(s.curved, s.q)
	floats.Add(s.curved, s.tilde)
	dual := largest(s.curved) / (size + tiny)

	last := s.rho
	rho := min(max(last*math.Sqrt(primal/(dual+tiny)), rhoMin), rhoMax)
	if !(rho > rhoTolerance*last || rho < last/rhoTolerance) {
		return
	}
	s.changes++
	s.changedAt = s.k
	if s.changes > freeChanges && s.interval < math.MaxInt32/2 {
		s.interval *= 2
	}
	if s.setRho(rho) != nil { // σ is lost in the rounding of so large a ρ
		_ = s.setRho(last) // this one has been factorised before
	}
}
