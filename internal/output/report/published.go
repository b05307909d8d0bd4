package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/output/results"
)

// publishedRow returns the published figures of a row, if it is the plain algorithm or its S- form.
func (v *View) publishedRow(row int) []float64 {
	for key, i := range v.rowOf {
		for _, p := range v.Published.Rows {
			name := key.algorithm
			if strings.HasPrefix(key.label, "S-") {
				name = "s-" + name
			}
			if i == row && p.Algorithm == name && key.qualifier != "plugin" && key.policy == "paper" && !strings.Contains(key.label, "[") {
				return p.Epochs
			}
		}
	}
	return nil
}

func (v *View) publishedFigure(s *Setting, row int) string {
	if v.Published == nil {
		return ""
	}
	for i, figure := range v.publishedRow(row) {
		matches := true
		for key, value := range v.Published.Settings[i] {
			matches = matches && fmt.Sprint(value) == fmt.Sprint(s.Params[key])
		}
		if matches {
			return "[" + results.FormatValue(figure) + "]"
		}
	}
	return ""
}

func (v *View) publishedTable() Table {
	t := Table{Title: "Epochs as published in " + v.Published.Source + "; in [brackets] above where the setting is the same", Head: [][]string{{"algorithm"}}}
	for _, setting := range v.Published.Settings {
		var heading []string
		for _, key := range sortedKeys(slices.Collect(maps.Keys(setting))) {
			heading = append(heading, v.Settings[0].describe(key, setting[key]))
		}
		t.Head = append(t.Head, heading)
	}
	for _, row := range v.Published.Rows {
		cells := []Cell{{Text: row.Algorithm}}
		for _, figure := range row.Epochs {
			cells = append(cells, Cell{Text: Short(figure)})
		}
		t.Rows = append(t.Rows, cells)
	}
	return t
}
