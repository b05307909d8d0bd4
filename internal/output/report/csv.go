package report

import (
	"encoding/csv"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pdbench/pdbench/internal/output/escape"
	"github.com/pdbench/pdbench/internal/output/results"
)

// fields formats values for CSV. A number that is not finite is left empty.
func fields(values ...any) []string {
	out := make([]string, len(values))
	for i, value := range values {
		if f, ok := value.(results.Float); ok {
			value = float64(f)
		}
		switch v := value.(type) {
		case nil:
		case float64:
			if results.Finite(v) {
				out[i] = strconv.FormatFloat(v, 'g', -1, 64)
			}
		case int64, int, bool:
			out[i] = fmt.Sprint(v)
		default:
			out[i] = escape.CSV(fmt.Sprint(v))
		}
	}
	return out
}

// eachRun visits the runs column by column.
func (v *View) eachRun(visit func(s *Setting, r *results.Run)) {
	for _, s := range v.Settings {
		for _, runs := range s.Cells {
			for _, r := range runs {
				visit(s, r)
			}
		}
	}
}

const identityColumns = "problem setting algorithm label policy seed "

func identity(s *Setting, r *results.Run) []string {
	return fields(r.Problem, s.Label(), r.Algorithm, r.Label, r.Policy, r.Seed)
}

// writeRuns prints one line for each run, with a column for each parameter of a problem or an algorithm.
func (v *View) writeRuns(w io.Writer) error {
	ofProblems, ofRuns := map[string]any{}, map[string]any{}
	v.eachRun(func(s *Setting, r *results.Run) {
		maps.Copy(ofProblems, s.Params)
		maps.Copy(ofRuns, r.Params)
	})
	problemKeys := slices.Sorted(maps.Keys(ofProblems))
	runKeys := slices.Sorted(maps.Keys(ofRuns))
	head := strings.Fields(identityColumns + `kind metric status iterations epochs error objective infeasibility disagreement
		setup_seconds solve_seconds gradients proxes k_products solves rounds numbers_sent jobs message warnings
		violation objective_error suspect reference_status work whole_solver psnr ssim reference_width`)
	for _, key := range problemKeys {
		head = append(head, escape.Line("problem."+key))
	}
	for _, key := range runKeys {
		head = append(head, escape.Line("param."+key))
	}
	out := csv.NewWriter(w)
	_ = out.Write(head) // Flush reports the first error
	v.eachRun(func(s *Setting, r *results.Run) {
		c := r.Counts
		values := []any{s.Kind, r.Stop.Metric, r.Status, r.Iterations, r.Epochs, r.Error, r.Objective, r.Infeasibility, known(r.Disagreement),
			r.SetupSeconds, r.SolveSeconds, c.Gradients, c.Proxes, c.Products, c.Solves, c.Rounds, c.NumbersSent, r.Jobs, r.Message, strings.Join(r.Warnings, "; "),
			known(r.Violation), known(r.ObjectiveError), s.doubt(r).found(), s.problemOf(r).Reference.Status, known(r.Work), r.WholeSolver != nil,
			known(r.PSNR), known(r.SSIM), known(s.problemOf(r).Reference.Width)}
		for _, key := range problemKeys {
			values = append(values, s.Params[key])
		}
		for _, key := range runKeys {
			values = append(values, r.Params[key])
		}
		_ = out.Write(append(identity(s, r), fields(values...)...))
	})
	out.Flush()
	return out.Error()
}

// writeTraces prints one line for each recorded iterate, with a column for each name that a plugin watches.
func (v *View) writeTraces(w io.Writer) error {
	watched := map[string][]results.Float{}
	v.eachRun(func(_ *Setting, r *results.Run) { maps.Copy(watched, r.Trace.Watched) })
	names := slices.Sorted(maps.Keys(watched))
	head := strings.Fields(identityColumns + "metric iteration epochs seconds rounds error work")
	for _, name := range names {
		head = append(head, escape.Line(watchedPrefix+name))
	}
	out := csv.NewWriter(w)
	_ = out.Write(head)
	v.eachRun(func(s *Setting, r *results.Run) {
		t := r.Trace
		line := append(identity(s, r), escape.CSV(r.Stop.Metric))
		for i, e := range t.Error {
			values := []any{int64(t.Iterations[i]), t.Epochs[i], t.Seconds[i], entry(t.Rounds, i), e, entry(t.Work, i)}
			for _, name := range names {
				values = append(values, entry(t.Watched[name], i))
			}
			_ = out.Write(append(line, fields(values...)...))
		}
	})
	out.Flush()
	return out.Error()
}

// entry returns nil for a list that a trace does not have.
func entry[T any](list []T, i int) any {
	if list == nil {
		return nil
	}
	return list[i]
}
