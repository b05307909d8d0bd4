package stability

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

func number(v float64) string {
	return strings.NewReplacer("+Inf", ".inf", "-Inf", "-.inf").Replace(strconv.FormatFloat(v+0, 'g', -1, 64))
}

func list[T any](items []T, write func(T) string) string {
	parts := make([]string, len(items))
	for i, item := range items {
		parts[i] = write(item)
	}
	return "[" + strings.Join(parts, ", ") + "]"
}

func vector(v []float64) string   { return list(v, number) }
func matrix(m [][]float64) string { return list(m, vector) }

// Suite returns a suite file on which the algorithm of this name diverges.
func (w *Witness) Suite(algorithm string) string {
	var out strings.Builder
	fmt.Fprintf(&out, "name: witness\ndescription: %s grows by %.6g in each step\nproblems:\n  - kind: files\n", algorithm, w.Rate)
	fmt.Fprintf(&out, "    loss:\n      matrix: {values: %s}\n      target: {values: %s}\n", matrix(w.A), vector(w.Target))
	fmt.Fprintf(&out, "    constraint:\n      matrix: {values: %s}\n      rhs: {values: %s}\n", matrix(w.D), vector(w.RHS))
	if w.HasBox() {
		fmt.Fprintf(&out, "    penalty: {type: box, lower: {values: %s}, upper: {values: %s}}\n", vector(w.Lower), vector(w.Upper))
	}
	formKey := "form"
	if _, taken := w.Params[formKey]; taken {
		formKey = "builtin.form"
	}
	fmt.Fprintf(&out, "algorithms:\n  - {name: %s, %s: %s", algorithm, formKey, w.Form)
	for _, name := range slices.Sorted(maps.Keys(w.Params)) {
		fmt.Fprintf(&out, ", %s: %s", name, number(w.Params[name]))
	}
	// A run counts as diverged at 1e12 times its first error. This leaves room for a mode that starts as small as rounding.
	steps := math.Ceil(math.Log(1e30)/math.Log(w.Rate)) + 100
	fmt.Fprintf(&out, "}\nstop: {metric: distance, tol: 0, max_iterations: %.0f}\n", steps)
	return out.String()
}
