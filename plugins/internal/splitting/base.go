// Package splitting holds what the built-in algorithms share: the predictor, the dual step and the step rules.
package splitting

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
)

// Base is the state of a primal–dual iteration. On a network it is one agent's: K then
// also has the rows ((I − U)/2)^½ of consensus, whose multiplier is carried as Mu.
type Base struct {
	algorithm.Problem
	algorithm.State
	Alpha, Beta float64

	G    []float64 // the gradient, or its estimate
	Bar  []float64 // the predictor X̄
	Pull []float64 // KᵀΛ, kept so that a step needs one product each way
	// Image and Mixed are scratch, as long as Λ and μ.
	Image, Mixed []float64
}

// New returns the state at w.
func New(p algorithm.Problem, params algorithm.Params, w algorithm.State) Base {
	b := Base{Problem: p, State: w, Alpha: params["alpha"], Beta: params["beta"],
		G: Like(w.X), Bar: Like(w.X), Pull: Like(w.X), Image: Like(w.Lambda), Mixed: Like(w.Mu)}
	b.UpdatePull()
	return b
}

// Like returns zeros of v's length.
func Like(v []float64) []float64 { return make([]float64, len(v)) }

// Norm2 is the squared length.
func Norm2(v []float64) float64 { return floats.Dot(v, v) }

// PullOf sets dst = KᵀΛ for the multipliers of w.
func (b *Base) PullOf(dst []float64, w algorithm.State) []float64 {
	b.KT(dst, w.Lambda)
	floats.Add(dst[:len(w.Mu)], w.Mu)
	return dst
}

// UpdatePull must follow every change of the multipliers.
func (b *Base) UpdatePull() { b.PullOf(b.Pull, b.State) }

// Descend sets dst = prox_{αR}(X − α(KᵀΛ + G)). dst may be X.
func (b *Base) Descend(dst []float64, alpha float64) {
	for i, x := range b.X {
		dst[i] = x - alpha*(b.Pull[i]+b.G[i])
	}
	b.Prox(dst, dst, alpha)
}

// Predict takes the gradient at X and sets X̄. It returns this iteration's α.
func (b *Base) Predict() float64 {
	alpha := b.StepSize(b.Alpha)
	b.Gradient(b.G, b.X)
	b.Descend(b.Bar, alpha)
	return alpha
}

// Ascend sets Λ ← prox_{βH*}(Λ + βKz).
func (b *Base) Ascend(z []float64) {
	b.K(b.Image, z)
	floats.AddScaled(b.Lambda, b.Beta, b.Image)
	b.DualProx(b.Lambda, b.Lambda, b.Beta)
	b.Agree(z, b.Beta)
	b.UpdatePull()
}

// Agree sets μ ← μ + step·(x − Ux)/2 for the x of z. On one machine it does nothing.
func (b *Base) Agree(z []float64, step float64) {
	if b.Mu == nil {
		return
	}
	b.Exchange(b.Mixed, z[:len(b.Mu)])
	for i, mixed := range b.Mixed {
		b.Mu[i] += step / 2 * (z[i] - mixed)
	}
}

// Corrected runs a dual step, which must update Pull, and then sets X = X̄ + αKᵀ(Λ − Λ⁺).
func (b *Base) Corrected(alpha float64, dualStep func()) {
	copy(b.X, b.Pull)
	dualStep()
	for i, bar := range b.Bar {
		b.X[i] = bar + alpha*(b.X[i]-b.Pull[i])
	}
}

// Residual sets Image = Kz − b.
func (b *Base) Residual(z []float64) {
	b.K(b.Image, z)
	floats.Sub(b.Image, b.RHS())
}

// Plain is the distance ‖δX‖²/α + ‖δΛ‖²/β.
func (b *Base) Plain(d algorithm.Difference) float64 {
	return Norm2(d.X)/b.Alpha + (Norm2(d.Lambda)+d.MuNorm2)/b.Beta
}
