package build

import (
	"fmt"
	"strings"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
)

// Formula returns the problem as it was built, and then its sizes.
func (in *Instance) Formula() []string {
	p := in.Parts()[0]
	terms, conditions := lossTerms(p), []string(nil)
	names, matrices := []string{"A"}, []linalg.Matrix{p.Losses[0].A}
	for _, t := range p.Terms() {
		number := ""
		if p.Penalty.Kind == prox.Sum {
			number = fmt.Sprint(len(names))
		}
		if !linalg.IsIdentity(t.B) {
			names, matrices = append(names, "B"+number), append(matrices, t.B)
		}
		if text := penaltyText(t.Penalty, argument(t, number)); t.IsSet() {
			conditions = append(conditions, text)
		} else {
			terms = append(terms, fmt.Sprintf("%.6g·%s", t.Weight, text))
		}
	}
	if terms == nil {
		terms = []string{"0"}
	}
	names, matrices = append(names, "D"), append(matrices, p.D)
	if p.D != nil {
		conditions = append(conditions, "Dx = d")
	}
	formula := "minimise " + strings.Join(terms, " + ")
	if in.Mixing != nil {
		formula = fmt.Sprintf("minimise the sum over %d agents of, for the first, %s", len(in.Agents), strings.Join(terms, " + "))
	}
	if conditions != nil {
		formula += " subject to " + strings.Join(conditions, " and ")
	}
	sizes := []string{fmt.Sprintf("x has %d entries", in.N)}
	if p.Image.Height > 1 {
		sizes[0] = fmt.Sprintf("x is an image of %v", p.Image)
	}
	if in.Intercept {
		sizes[0] += ", the last the intercept, which is not penalised"
	}
	if in.Maximise {
		sizes = append(sizes, "the objective is minus the file's, which is maximised")
	}
	for i, m := range matrices {
		if m != nil && (names[i] == "D" || !linalg.IsIdentity(m)) {
			sizes = append(sizes, names[i]+" is "+matrixText(m))
		}
	}
	return []string{formula, strings.Join(sizes, "; ")}
}

func matrixText(m linalg.Matrix) string {
	if a := operator.Unwrap(m).A; a != nil {
		return fmt.Sprintf("%v, the operator %s", operator.ShapeOf(m), a.Spec.Name)
	}
	return fmt.Sprintf("%v with %d entries", operator.ShapeOf(m), m.Stored())
}

func argument(t problem.Term, number string) string {
	text := "B" + number + "x"
	if linalg.IsIdentity(t.B) {
		text = "x"
	}
	switch {
	case t.Shift != nil && t.Kind == prox.KL:
		return text + " + background"
	case t.Shift != nil:
		return text + " − target"
	}
	return text
}

func lossTerms(p *problem.Problem) []string {
	l := p.Losses[0]
	if q := p.ProgramObjective(); q != nil {
		if q.Q.Stored() == 0 && linalg.MaxAbs(q.C) == 0 && q.Constant == 0 {
			return nil
		}
		text := "cᵀx"
		if q.Q.Stored() > 0 {
			text = "½xᵀQx + cᵀx"
		}
		if q.Constant != 0 {
			text += fmt.Sprintf(" + %.6g", q.Constant)
		}
		return []string{text}
	}
	row := "(Ax)ᵢ"
	if l.A != nil && linalg.IsIdentity(l.A) {
		row = "xᵢ"
	}
	text := map[string]string{
		problem.Squares:  "½(" + row + " − aᵢ)²",
		problem.Logistic: "log(1 + exp(−aᵢ" + row + "))",
		problem.Huber:    fmt.Sprintf("huber(%s − aᵢ; δ = %.6g)", row, l.Delta),
	}[l.Kind]
	if l.Weights != nil {
		text = "wᵢ·" + text
	}
	text = "Σ " + text
	if l.Scale != 1 {
		text = fmt.Sprintf("%.6g·%s", l.Scale, text)
	}
	if l.Ridge != 0 {
		return []string{text, fmt.Sprintf("%.6g/2·‖x‖²", l.Ridge)}
	}
	return []string{text}
}

func penaltyText(r *prox.Penalty, y string) string {
	text, known := map[string]string{
		prox.L1: "‖Y‖₁", prox.L2: "‖Y‖₂", prox.LInf: "‖Y‖∞", prox.Box: "lower ≤ Y ≤ upper",
		prox.L1Ball: "‖Y‖₁ ≤ S", prox.L2Ball: "‖Y‖₂ ≤ S", prox.Simplex: "Y ≥ 0 with the sum S", prox.Nuclear: "‖Y‖* in S rows",
		prox.Squares: "½‖Y‖²", prox.KL: "kl(counts, Y)",
	}[r.Kind]
	if !known {
		text = r.Kind + "(Y)"
		if key := prox.KindNamed(r.Kind).Shape.Key; key != "" {
			text = r.Kind + "(Y; " + key + " = S)"
		}
	}
	if r.Starts != nil {
		text = fmt.Sprintf("Σ over %d groups of %s", len(r.Starts)-1, text)
	}
	if isWeighted(r.Weights) {
		text = "weighted " + text
	}
	return strings.NewReplacer("Y", y, "S", fmt.Sprintf("%.6g", r.Shape)).Replace(text)
}

// isWeighted leaves out an intercept's weight of 0.
func isWeighted(weights []float64) bool {
	for i, w := range weights {
		if w != 1 && (w != 0 || i < len(weights)-1) {
			return true
		}
	}
	return false
}
