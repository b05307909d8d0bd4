package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/output/results"
)

// isHelp reports whether a setting, as KEY=VALUE, is one of the shell's.
func isHelp(setting string) bool {
	key, _, _ := strings.Cut(setting, "=")
	return setting == "form=split" || slices.Contains([]string{"boost", "scale", "accelerate", "reweight", "diagonal"}, key)
}

// variant is a row's name taken apart: TITLE[SETTINGS] and what follows.
type variant struct {
	title, tail string
	settings    []string
}

func variantOf(row string) variant {
	title, rest, bracketed := strings.Cut(row, "[")
	inner, tail, closed := strings.Cut(rest, "]")
	if !bracketed || !closed {
		return variant{title: row}
	}
	return variant{title, tail, strings.Split(inner, ",")}
}

// without returns the name of the row that lacks one setting, and the settings that it keeps.
func (v variant) without(i int) (row, kept string) {
	kept = strings.Join(slices.Delete(slices.Clone(v.settings), i, i+1), ",")
	if kept == "" {
		return v.title + v.tail, ""
	}
	return v.title + "[" + kept + "]" + v.tail, kept
}

// gainsTable compares each pair of rows that differ in just one of the shell's options. It may have no rows.
func (v *View) gainsTable() Table {
	t := Table{Title: "What each option gave: the factor saved in the ranking's mean " + v.cost().Name + ", and the change in the number solved",
		Head: [][]string{{"option (added to)"}}}
	standings := make([]Standing, len(v.Rows))
	for _, s := range v.Ranking() {
		standings[s.Row] = s
	}
	var changes [][2]string
	var methods []string
	cells := map[[2]int]Cell{}
	for row, name := range v.Rows {
		helped := variantOf(name)
		for i, setting := range helped.settings {
			plainName, kept := helped.without(i)
			plain := slices.Index(v.Rows, plainName)
			if plain < 0 || !isHelp(setting) {
				continue
			}
			place := [2]int{placeOf(&changes, [2]string{setting, kept}), placeOf(&methods, helped.title+helped.tail)}
			cells[place] = v.gainCell(standings[plain], standings[row], row)
		}
	}
	for _, method := range methods {
		t.Head = append(t.Head, []string{method})
	}
	for i, change := range changes {
		row := Row(change[0] + briefly(change[1]))
		for j := range methods {
			row = append(row, cmp.Or(cells[[2]int{i, j}], Cell{Text: "–"}))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// briefly names settings in brackets, each by its value, or by its key if that is a switch.
func briefly(settings string) string {
	if settings == "" {
		return ""
	}
	var words []string
	for setting := range strings.SplitSeq(settings, ",") {
		key, value, _ := strings.Cut(setting, "=")
		switch {
		case value == "true":
			words = append(words, key)
		case isHelp(setting) && value != "false" && value != "none" && value != "auto":
			words = append(words, value)
		default:
			words = append(words, setting)
		}
	}
	return " (" + strings.Join(words, ", ") + ")"
}

// placeOf returns where an item is in a list, to which it is added if it is new.
func placeOf[T comparable](list *[]T, item T) int {
	if !slices.Contains(*list, item) {
		*list = append(*list, item)
	}
	return slices.Index(*list, item)
}

func (v *View) gainCell(plain, helped Standing, row int) Cell {
	ran := func(r *results.Run) bool { return r.Status != results.Unsupported }
	if !slices.ContainsFunc(v.Settings, func(s *Setting) bool { return slices.ContainsFunc(s.Cells[row], ran) }) {
		return Cell{Text: results.Unsupported, Failed: true}
	}
	factor := plain.mean(v.cost()) / helped.mean(v.cost())
	if !results.Finite(factor) {
		return Cell{Text: "–"}
	}
	c := Cell{Text: rough(factor) + "×"}
	if more := helped.Solved - plain.Solved; more != 0 {
		c.Detail = fmt.Sprintf("(%+d)", more)
	}
	return c
}
