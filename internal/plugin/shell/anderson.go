package shell

import (
	"github.com/pdbench/pdbench/internal/numeric/anderson"
	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// shortestMixing is the fewest steps of a cycle of mixing. New steps cost its history, which takes anderson.Depth to fill.
const shortestMixing = 16

// mixing is Anderson's method with a safeguard: a mixed point whose R is above the last one's is given up for the plain step.
type mixing struct {
	*Shell
	mixer *anderson.Mixer
	move  []float64
	// mixed says that z is a mixed point, and accepted is the R of the last point that was kept.
	mixed       bool
	accepted    float64
	firstLength float64
	// changes is how often the weights had changed when the history began.
	changes int
}

func newMixing(s *Shell) *mixing {
	return &mixing{Shell: s, mixer: anderson.New(len(s.z), len(s.z), s.norm.inner, s.engine.AddWork), move: make([]float64, len(s.z))}
}

// begin keeps the history unless T has changed.
func (m *mixing) begin() {
	if m.weight != nil && m.weight.changes != m.changes {
		m.mixer.Reset()
		m.changes = m.weight.changes
	}
	m.mixed = false
}

func (m *mixing) next() bool {
	residual := m.residual()
	if m.mixed && !(residual <= m.accepted) {
		m.mixer.Forget()
		m.mixed = false
		m.moveTo(m.mixer.Last.Image)
		return false
	}
	m.accepted = residual
	kernel.Combine(m.move, 1, m.image, -1, m.z)
	if m.firstLength == 0 {
		m.firstLength = linalg.Norm(m.move)
	}
	m.mixer.Add(anderson.Sample{Image: m.image, Move: m.move})
	if m.isDue() && m.endsAt(residual) && m.steps >= shortestMixing && m.weight != nil {
		return true
	}
	m.mixed = m.mixer.Mix(m.image, m.firstLength)
	m.moveTo(m.image)
	return false
}
