package properties

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// String lists the problem so that a person can repeat it.
func (s *sample) String() string {
	var out strings.Builder
	line := func(indent, name string, m linalg.Matrix) {
		if m != nil {
			d := linalg.ToDense(m)
			fmt.Fprintf(&out, "%s%s = %.6g\n", indent, name, slices.Collect(slices.Chunk(d.Data, d.Cols)))
		}
	}
	fmt.Fprintf(&out, "%s: %s form, n = %d\n", s.familyName(), s.form, s.N)
	if s.Mixing != nil {
		line("", "U", s.Mixing)
	}
	for i, p := range s.Parts() {
		indent, l := "", p.Losses[0]
		if s.Mixing != nil {
			fmt.Fprintf(&out, "agent %d:\n", i)
			indent = "  "
		}
		fmt.Fprintf(&out, "%sf = %.6g·Σ %s(Ax, %g) + %g/2·‖x‖² + %.6g·x\n", indent, l.Scale, lossName(l), l.Target, l.Ridge, l.Linear)
		line(indent, "A", l.A)
		line(indent, "B", p.B)
		if p.B != nil {
			fmt.Fprintf(&out, "%sr = %s\n", indent, showPenalty(p.Penalty))
		}
		line(indent, "D", p.D)
		if p.D != nil {
			fmt.Fprintf(&out, "d = %.6g\n", p.RHS)
		}
	}
	return out.String() + "saddle point " + s.show(s.star)
}

func (s *sample) show(w []float64) string {
	return fmt.Sprintf("X = %.6g, Λ = %.6g", w[:s.layout.Primal], w[s.layout.Primal:])
}

func lossName(l *problem.Loss) string {
	if l.Kind == problem.Huber {
		return fmt.Sprintf("huber[delta=%g]", l.Delta)
	}
	return l.Kind
}

func showPenalty(r *prox.Penalty) string {
	text := fmt.Sprintf("%.6g·%s", r.Weight, r.Kind)
	if key := prox.KindNamed(r.Kind).Shape.Key; key != "" {
		text += fmt.Sprintf(", %s %.6g", key, r.Shape)
	}
	switch {
	case r.Kind == prox.Box:
		text += fmt.Sprintf(" from %.6g to %.6g", r.Lower, r.Upper)
	case r.Kind == prox.Nuclear:
		text += fmt.Sprintf(" of %g rows", r.Shape)
	case r.Weights != nil:
		text += fmt.Sprintf(", weights %g", r.Weights)
	case r.Starts != nil:
		text += " of pairs"
	}
	return text
}
