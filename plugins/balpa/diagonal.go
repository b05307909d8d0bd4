package balpa

import (
	"cmp"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/framework/algorithm"
)

// diagonal is BALPA with the primal step A = diag(αⱼ), where 1/αⱼ = mⱼ + cⱼ/α and ∇²F ⪯ diag(m), and with
// Q = Γ⁻¹ + KAKᵀ for a diagonal Γ. It converges if A⁻¹ ≻ diag(m)/2 and Γ ≻ 0, so for every α > 0 and γ > 0.
type diagonal struct {
	p          algorithm.Problem
	w          algorithm.State
	alphas     []float64
	shift      []float64 // Γ⁻¹
	q          algorithm.System
	reflection float64

	g        []float64 // ∇F(X)
	bar      []float64 // X̄
	ktLambda []float64 // KᵀΛ, kept from the last step
	ktMove   []float64 // Kᵀ(Λ⁺ − Λ)
	move     []float64 // KX̄ − b, and then Λ⁺ − Λ
}

func startDiagonal(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
	s := &diagonal{
		p:          p,
		w:          w,
		alphas:     make([]float64, len(w.X)),
		q:          p.(algorithm.Diagonal).DualSystem(),
		reflection: 2,
		g:          make([]float64, len(w.X)),
		bar:        make([]float64, len(w.X)),
		ktLambda:   make([]float64, len(w.X)),
		ktMove:     make([]float64, len(w.X)),
		move:       make([]float64, len(w.Lambda)),
	}
	curvature, alpha := p.(algorithm.Curvature), params["alpha"]
	restraint := curvature.Restraint()
	for j, m := range curvature.Majorant() {
		s.alphas[j] = 1 / (m + restraint[j]/alpha)
		s.reflection = min(s.reflection, 2-s.alphas[j]*m/2)
	}

	// Γ⁻¹ = diag(KAKᵀ)/(γα‖K‖²). The rows of KAKᵀ differ too much in size for one I/γ to suit them all.
	share := 1 / (params["gamma"] * alpha * p.Constants().NormK2)
	s.shift = curvature.RowSquares(s.alphas)
	for i, size := range s.shift {
		s.shift[i] = share * cmp.Or(size, alpha)
	}
	if err := s.factor(); err != nil {
		return nil, err
	}
	p.KT(s.ktLambda, w.Lambda)
	return s, nil
}

// factor takes a larger Γ⁻¹ where dependent rows defeat the first.
func (s *diagonal) factor() error {
	err := s.q.Factor(s.shift, s.alphas)
	for tries := 0; err != nil && tries < 2; tries++ {
		floats.Scale(100, s.shift)
		err = s.q.Factor(s.shift, s.alphas)
	}
	return err
}

func (s *diagonal) Step() {
	p, x, lambda := s.p, s.w.X, s.w.Lambda
	g, bar, ktLambda, ktMove := s.g, s.bar, s.ktLambda, s.ktMove

	// X̄ = prox_{AR}(X − A(KᵀΛ + g)), with g = ∇F(X)
	p.Gradient(g, x)
	for j, alpha := range s.alphas {
		bar[j] = x[j] - alpha*(ktLambda[j]+g[j])
	}
	p.(algorithm.Diagonal).DiagonalProx(bar, bar, s.alphas)

	// Λ⁺ = Λ + Q⁻¹(KX̄ − b)
	p.K(s.move, bar)
	floats.Sub(s.move, p.RHS())
	s.q.Solve(s.move)
	floats.Add(lambda, s.move)

	// X⁺ = X̄ − AKᵀ(Λ⁺ − Λ). The product is with the change itself, since a long step would magnify the rounding of KᵀΛ⁺ − KᵀΛ.
	p.KT(ktMove, s.move)
	for j, alpha := range s.alphas {
		x[j] = bar[j] - alpha*ktMove[j]
	}
	floats.Add(ktLambda, ktMove)
}

// Distance is ⟨δX, A⁻¹δX⟩ + ‖δΛ‖²_Q.
func (s *diagonal) Distance(d algorithm.Difference) float64 {
	kt := make([]float64, len(d.X))
	s.p.KT(kt, d.Lambda)
	move := algorithm.Move{X: d.X, Lambda: d.Lambda, Carried: [][]float64{kt}}
	return s.Inner(move, move)
}

// Decrease is Lemma 1's Σ(1/αⱼ − mⱼ/2)(X̄ − X)ⱼ² + ⟨Λ⁺ − Λ, Γ⁻¹(Λ⁺ − Λ)⟩.
func (s *diagonal) Decrease(move algorithm.Difference) float64 {
	sum := 0.0
	for j, m := range s.p.(algorithm.Curvature).Majorant() {
		lead := move.X[j] + s.alphas[j]*s.ktMove[j]
		sum += (1/s.alphas[j] - m/2) * lead * lead
	}
	for i, shift := range s.shift {
		sum += shift * move.Lambda[i] * move.Lambda[i]
	}
	return sum
}

// Carried is KᵀΛ.
func (s *diagonal) Carried() [][]float64 { return [][]float64{s.ktLambda} }

// Reflection is 2 − maxⱼ αⱼmⱼ/2.
func (s *diagonal) Reflection() float64 { return s.reflection }

// Inner is Distance's inner product.
func (s *diagonal) Inner(a, b algorithm.Move) float64 {
	aKT, bKT := a.Carried[0], b.Carried[0]
	sum := 0.0
	for j, alpha := range s.alphas {
		sum += a.X[j]*b.X[j]/alpha + alpha*aKT[j]*bKT[j]
	}
	for i, shift := range s.shift {
		sum += shift * a.Lambda[i] * b.Lambda[i]
	}
	return sum
}
