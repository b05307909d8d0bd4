package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pdbench/pdbench/internal/input/build"
	"github.com/pdbench/pdbench/internal/input/dataset"
	"github.com/pdbench/pdbench/internal/input/draft"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/output/escape"
	"github.com/pdbench/pdbench/internal/output/report"
)

// How much of a file is shown.
const (
	shownRows    = 5
	shownColumns = 100
	shownChoices = 30
)

func inspectCommand() *cobra.Command {
	var sets []string
	c := &cobra.Command{
		Use:   "inspect FILE | SUITE",
		Short: "Show how a file is read, or the problems of a suite",
		Example: `  pdbench inspect houses.csv
  pdbench inspect book.xlsx --set sheet=2 --set skip=3
  pdbench inspect mine.yaml`,
		Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			if !namesData(args[0]) {
				return inspectSuite(args[0], sets)
			}
			return inspectFile(args[0], sets)
		},
	}
	c.Flags().StringArrayVar(&sets, "set", nil, "a key of the file, such as header or variable, or of the suite's problems: `KEY=VALUE`")
	return c
}

func show(format string, args ...any) { fmt.Println(escape.Line(fmt.Sprintf(format, args...))) }

func inspectFile(name string, sets []string) error {
	path, err := draft.Locate(name)
	if err != nil {
		return err
	}
	if dataset.IsProgram(path) && sets == nil {
		return inspectProgram(name, path)
	}
	source, err := build.SourceOf(path, sets)
	if err != nil {
		return err
	}
	source.NumbersOnly, source.Infinite = true, true
	data, err := dataset.Read(source)
	if choice, several := errors.AsType[*dataset.ChoiceError](err); several && source.Variable == "" && source.Sheet == "" {
		return inspectChoices(name, source, choice)
	}
	if err != nil || data.TextColumns != nil {
		if edges, notEdges := dataset.ReadEdges(path); notEdges == nil && edges.HasAttributes {
			show("%s: an edge list, %d edges", name, len(edges.Ends)/2)
			showReading(&edges.Reading, "")
			return nil
		}
	}
	if err != nil {
		return err
	}
	show("%s: %s, %s%s", name, data.Format, data.Shape(), data.With())
	showReading(&data.Reading, "")
	for _, column := range data.TextColumns {
		show("note: the column %s holds text, so a suite must leave it out with `exclude`, or pick others", column)
	}
	for _, j := range build.CountingColumns(data) {
		show("note: the column %s only counts the rows", data.ColumnKey(j))
	}
	return showColumns(data)
}

func showReading(r *dataset.Reading, indent string) {
	for _, decision := range r.Decisions {
		show("%s- %s", indent, decision)
	}
	for _, note := range r.Notes {
		show("%snote: %s", indent, note)
	}
}

// inspectChoices lists the variables or sheets of a file that has several.
func inspectChoices(name string, source dataset.Source, choice *dataset.ChoiceError) error {
	show("%s holds %d; --set %s=NAME shows one", name, len(choice.Choices), choice.Key)
	for _, item := range choice.Choices[:min(len(choice.Choices), shownChoices)] {
		one := source
		if choice.Key == "sheet" {
			one.Sheet = item
		} else {
			one.Variable = item
		}
		if data, err := dataset.Read(one); err != nil {
			show("- %s: %v", item, errors.Unwrap(err))
		} else {
			rows, cols := data.Matrix.Dims()
			show("- %s: %s, %d × %d%s", item, data.Format, rows, cols, data.With())
		}
	}
	return nil
}

// showColumns prints a line for each column, with its range and its first values.
func showColumns(data *dataset.Data) error {
	rows, cols := data.Matrix.Dims()
	cols = min(cols, shownColumns)
	least, most, stored := linalg.Fill(cols, math.Inf(1)), linalg.Fill(cols, math.Inf(-1)), make([]int, cols)
	first := linalg.NewDense(min(rows, shownRows), cols, nil)
	linalg.Each(data.Matrix, func(i, j int, v float64) {
		if j < cols {
			least[j], most[j] = min(least[j], v), max(most[j], v)
			stored[j]++
		}
		if j < cols && i < first.Rows {
			first.Values(i)[j] = v
		}
	})
	t := report.Table{Head: [][]string{{"column"}, {"least"}, {"most"}}}
	for i := range first.Rows {
		t.Head = append(t.Head, []string{fmt.Sprint("row ", i+1)})
	}
	addLine := func(name string, values ...float64) {
		texts := []string{name}
		for _, v := range values {
			texts = append(texts, fmt.Sprintf("%.7g", v))
		}
		t.Rows = append(t.Rows, report.Row(texts...))
	}
	if data.Target != nil {
		addLine("label", append([]float64{slices.Min(data.Target), slices.Max(data.Target)}, data.Target[:first.Rows]...)...)
	}
	byColumn := linalg.ToDense(linalg.Transpose(first))
	for j := range cols {
		if stored[j] < rows {
			least[j], most[j] = min(least[j], 0), max(most[j], 0)
		}
		addLine(data.ColumnKey(j), append([]float64{least[j], most[j]}, byColumn.Values(j)...)...)
	}
	if _, all := data.Matrix.Dims(); all > cols {
		t.Title = fmt.Sprintf("The first %d of %d columns; --set columns=A,B shows others", cols, all)
	}
	return t.WriteText(os.Stdout)
}

func inspectProgram(name, path string) error {
	qp, err := dataset.ReadQP(path)
	if err != nil {
		return err
	}
	show("%s: %s, %s, to %s", name, qp.Format, qp.Summary(), map[bool]string{false: "minimise", true: "maximise"}[qp.Maximise])
	showReading(&qp.Reading, "")
	if qp.SenseNote != "" {
		show("note: %s", qp.SenseNote)
	}
	t := report.Table{Head: [][]string{{"part"}, {"finite, not 0"}, {"least"}, {"most"}}}
	for _, part := range []struct {
		name   string
		values []float64
	}{{"objective", qp.C}, {"constant", []float64{qp.Constant}}, {"Q", qp.Q.Value}, {"A", qp.A.Value},
		{"rows' lower bounds", qp.RowLower}, {"rows' upper bounds", qp.RowUpper}, {"lower bounds", qp.Lower}, {"upper bounds", qp.Upper}} {
		values := slices.DeleteFunc(slices.Clone(part.values), func(v float64) bool { return v == 0 || math.IsInf(v, 0) })
		if len(values) > 0 {
			t.Rows = append(t.Rows, report.Row(part.name, fmt.Sprint(len(values)), fmt.Sprintf("%.7g", slices.Min(values)), fmt.Sprintf("%.7g", slices.Max(values))))
		}
	}
	return t.WriteText(os.Stdout)
}

// inspectSuite builds each setting, on the first seed, and shows it. A problem that is refused does not hide the others.
func inspectSuite(name string, sets []string) error {
	s, err := openSuite(name)
	for _, set := range sets {
		if err == nil {
			err = s.Set(set)
		}
	}
	if err != nil {
		return err
	}
	patterns, err := s.Problems()
	if err != nil {
		return err
	}
	var failure error
	for _, pattern := range patterns {
		for _, spec := range build.Split(pattern) {
			var inputs []build.Input
			w := build.Workspace{OnRead: func(read []build.Input) { inputs = read }}
			in, err := w.Build(spec, s.Seeds()[0], build.Needs{})
			show("%s: %s", spec.Place, strings.TrimSpace(cmp.Or(spec.Text("name"), spec.Kind)+" "+pattern.Varying(patterns)))
			showProblem(in, inputs)
			_ = w.Close() // only memory is given back
			if err != nil {
				say("%v", err)
			}
			if err != nil && !spec.Optional {
				failure = exit(exitBadInput)
			}
		}
	}
	return failure
}

func showProblem(in *build.Instance, inputs []build.Input) {
	if in != nil {
		for _, line := range in.Formula() {
			show("  %s", line)
		}
	}
	for _, input := range inputs {
		show("  %s is %s: %s, %s%s", input.Key, input.Name, input.Format, input.Shape, input.With())
		for _, decision := range input.Decisions {
			show("    - %s", decision)
		}
		if input.Names != nil {
			show("    - the columns are %s", strings.Join(input.Names[:min(len(input.Names), shownColumns)], ", "))
		}
	}
	if in != nil {
		for _, note := range in.Notes {
			show("  note: %s", note)
		}
	}
	fmt.Println()
}
