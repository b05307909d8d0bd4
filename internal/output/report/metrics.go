package report

import "github.com/pdbench/pdbench/internal/output/results"

// metricWords has each metric's name on an axis, and its definition for the line that says how runs were judged.
var metricWords = map[string]struct{ axis, definition string }{
	results.Distance:  {"relative distance to x*", "distance ‖x − x*‖/‖x⁰ − x*‖"},
	results.Gap:       {"gap", "gap (the objective's relative error and the relative violation)"},
	results.KKT:       {"KKT residual", "KKT residual"},
	results.Relative:  {"relative residuals and gap", "relative (primal and dual residuals and duality gap, as in PDQP and HPR-QP)"},
	results.Absolute:  {"absolute residuals and gap", "absolute (primal and dual residuals and duality gap, as in qpbenchmark)"},
	results.Objective: {"suboptimality", "objective less the optimum"},
}
