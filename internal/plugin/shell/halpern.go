package shell

import "github.com/pdbench/pdbench/internal/numeric/kernel"

// halpern pulls the reflected step towards the cycle's first point. After t steps, R ≤ 2‖z⁰ − z*‖/(ρt).
type halpern struct {
	*Shell
	anchor []float64
	rho    float64
}

func newHalpern(s *Shell) *halpern { return &halpern{Shell: s, anchor: make([]float64, len(s.z))} }

func (h *halpern) begin() {
	copy(h.anchor, h.z)
	h.rho = h.norm.traits.Rho()
}

func (h *halpern) next() bool {
	if h.isDue() && h.endsAt(h.residual()) {
		return true
	}
	Anchor(h.engine.Vectors(), h.z, h.anchor, h.rho, h.steps)
	h.engine.AddWork(3 * float64(len(h.z)))
	return false
}

// Anchor moves z and its image T(z), after t steps from z⁰, both to
//
//	t/(t + 1)·(z + ρ(T(z) − z)) + z⁰/(t + 1)
func Anchor(image [][]float64, z, anchor []float64, rho float64, t int) {
	pull := 1 / float64(t+1)
	for _, v := range image {
		kernel.Blend(z[:len(v)], v, anchor, (1-pull)*rho, (1-pull)*(1-rho), pull)
		z, anchor = z[len(v):], anchor[len(v):]
	}
}
