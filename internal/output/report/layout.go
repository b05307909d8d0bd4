package report

import (
	"slices"
	"strings"

	"github.com/olekukonko/tablewriter/pkg/twwidth"

	"github.com/pdbench/pdbench/internal/output/escape"
)

// turned returns a table with the settings down and the algorithms across.
func (t Table) turned() Table {
	across := Table{Title: t.Title, Head: [][]string{{"problem"}}}
	for _, row := range t.Rows {
		across.Head = append(across.Head, breakName(row[0].Text))
	}
	for j, heading := range t.Head[1:] {
		cells := Row(strings.Join(heading, " "))
		for _, row := range t.Rows {
			cells = append(cells, row[j+1])
		}
		across.Rows = append(across.Rows, cells)
	}
	return across
}

// breakName puts each of an algorithm's options on a line of its own.
func breakName(name string) []string {
	return strings.Split(strings.NewReplacer("[", "\n[", ",", ",\n", " (", "\n(").Replace(escape.Line(name)), "\n")
}

// isLarge reports whether a table reads better turned.
func (t Table) isLarge() bool {
	settings := len(t.Head) - 1
	return t.OfSettings && settings >= 6 && 2*settings >= len(t.Rows)
}

// fit returns the table in as few parts as fit the width. It turns one that is large, and breaks cells if that saves a part.
func (t Table) fit(width int) (parts []Table, cellWidth int) {
	if t.isLarge() && len(t.split(width, textColumn)) > 1 {
		t = t.turned()
	}
	for _, most := range []int{width / 2, width / 3, 28, 22} { // of a cell
		most = max(min(most, width/2)-4, 8)
		broken := func(text string) int { return widest(breakText(text, most)) + 3 }
		if split := t.split(width, broken); parts == nil || len(split) < len(parts) {
			parts, cellWidth = split, most
		}
	}
	return parts, cellWidth
}

func widest(lines []string) (width int) {
	for _, line := range lines {
		width = max(width, twwidth.Width(line))
	}
	return width
}

// breakText breaks text that is too wide: before its detail if that is enough, and else wherever a word, an option or a name may end.
func breakText(text string, width int) []string {
	if twwidth.Width(text) <= width {
		return []string{text}
	}
	if figure, detail, found := strings.Cut(text, " ("); found && widest([]string{figure, "(" + detail}) <= width {
		return []string{figure, "(" + detail}
	}
	lines := []string{""}
	for piece := range strings.SplitSeq(strings.NewReplacer("[", "\n[", ",", ",\n", " ", " \n", "/", "/\n").Replace(text), "\n") {
		last := &lines[len(lines)-1]
		if *last != "" && twwidth.Width(strings.TrimRight(*last+piece, " ")) > width {
			lines = append(lines, piece)
		} else {
			*last += piece
		}
	}
	for i, line := range lines {
		lines[i] = strings.TrimRight(line, " ")
	}
	return slices.DeleteFunc(lines, func(line string) bool { return line == "" })
}
