package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/pkg/twwidth"
	"github.com/olekukonko/tablewriter/renderer"
	"github.com/olekukonko/tablewriter/tw"

	"github.com/pdbench/pdbench/internal/output/escape"
)

// Formats are the names that Write takes.
var Formats = []string{"table", "markdown", "csv", "latex", "json"}

// Width is the most columns that text for a terminal takes. A command sets it once, before it prints.
var Width = 100

const markdownWidth = 200

// Write prints the results in a format, with a table for each of the measures.
func (v *View) Write(w io.Writer, format string, measures []string) error {
	var out bytes.Buffer
	var err error
	switch format {
	case "json":
		return json.NewEncoder(w).Encode(v.Document)
	case "csv":
		return v.writeRuns(w)
	case "latex":
		v.writeLaTeX(&out, v.Tables(measures))
	case "markdown":
		err = v.writeMarkdown(&out, v.Tables(measures))
	default:
		for _, line := range v.Method() {
			out.WriteString(Wrap(escape.Line(line), "  ") + "\n")
		}
		for _, t := range v.Tables(measures) {
			out.WriteString("\n")
			err = t.WriteText(&out)
			if err != nil {
				break
			}
		}
	}
	if err == nil {
		_, err = out.WriteTo(w)
	}
	return err
}

// Wrap breaks a line at Width, and indents what follows the first part.
func Wrap(line, indent string) string {
	var out strings.Builder
	used := 0
	for i, word := range strings.Split(line, " ") {
		if size := twwidth.Width(word); i > 0 && used+1+size > Width {
			out.WriteString("\n" + indent)
			used = len(indent)
		} else if i > 0 {
			out.WriteByte(' ')
			used++
		}
		out.WriteString(word)
		used += twwidth.Width(word)
	}
	return out.String()
}

func (c Cell) plain() string {
	text := c.Text
	if c.Best {
		text += "*"
	}
	return escape.Line(strings.TrimSpace(text + " " + c.Detail))
}

// textColumn is the characters that text takes, with a border and its margins.
func textColumn(text string) int { return twwidth.Width(text) + 3 }

// split cuts a wide table into parts of at most width, in the units of column, each with the first column.
func (t Table) split(width int, column func(text string) int) []Table {
	widths := make([]int, len(t.Head))
	for j, heading := range t.Head {
		for _, line := range heading {
			widths[j] = max(widths[j], column(escape.Line(line)))
		}
		for _, row := range t.Rows {
			widths[j] = max(widths[j], column(row[j].plain()))
		}
	}
	var parts []Table
	for from := 1; from < len(t.Head); {
		to, used := from+1, 1+widths[0]+widths[from]
		for ; to < len(t.Head) && used+widths[to] <= width; to++ {
			used += widths[to]
		}
		part := Table{Title: t.Title, Head: slices.Concat(t.Head[:1], t.Head[from:to])}
		for _, row := range t.Rows {
			part.Rows = append(part.Rows, slices.Concat(row[:1], row[from:to]))
		}
		parts = append(parts, part)
		from = to
	}
	return parts
}

func (t Table) render(w io.Writer, join func([]string) string, text func(Cell) string, options ...tablewriter.Option) error {
	table := tablewriter.NewTable(w, append(options, tablewriter.WithHeaderAutoFormat(tw.Off), tablewriter.WithHeaderAutoWrap(tw.WrapNone),
		tablewriter.WithHeaderAlignment(tw.AlignLeft), tablewriter.WithRowAlignment(tw.AlignLeft))...)
	var head []string
	for _, heading := range t.Head {
		head = append(head, join(heading))
	}
	table.Header(head)
	for _, row := range t.Rows {
		var cells []string
		for _, c := range row {
			cells = append(cells, text(c))
		}
		if err := table.Append(cells); err != nil {
			return err
		}
	}
	return table.Render()
}

func joinEscaped(lines []string, escaped func(string) string, separator string) string {
	out := make([]string, len(lines))
	for i, line := range lines {
		out[i] = escaped(line)
	}
	return strings.Join(out, separator)
}

// WriteText prints the table for a terminal, in several parts if it is too wide.
func (t Table) WriteText(w io.Writer) error {
	if _, err := fmt.Fprintln(w, Wrap(escape.Line(t.Title), "")); err != nil {
		return err
	}
	parts, cellWidth := t.fit(Width)
	broken := func(text string) string { return strings.Join(breakText(escape.Line(text), cellWidth), "\n") }
	for _, part := range parts {
		heading := func(lines []string) string { return joinEscaped(lines, broken, "\n") }
		if err := part.render(w, heading, func(c Cell) string { return broken(c.plain()) }); err != nil {
			return err
		}
	}
	if t.Remark == "" {
		return nil
	}
	_, err := fmt.Fprintln(w, Wrap(escape.Line(t.Remark), ""))
	return err
}

func (v *View) writeMarkdown(out *bytes.Buffer, tables []Table) error {
	out.WriteString(joinEscaped(v.methodInBold(), escape.Markdown, "  \n") + "\n")
	cell := func(c Cell) string {
		text := escape.Markdown(c.Text)
		if c.Best {
			text = "**" + text + "**"
		}
		return strings.TrimSpace(text + " " + escape.Markdown(c.Detail))
	}
	for _, t := range tables {
		out.WriteString("\n" + escape.Markdown(t.Title) + "\n")
		if t.isLarge() && len(t.split(markdownWidth, textColumn)) > 1 {
			t = t.turned()
		}
		for _, part := range t.split(markdownWidth, textColumn) {
			out.WriteString("\n")
			heading := func(lines []string) string { return joinEscaped(lines, escape.Markdown, " ") }
			if err := part.render(out, heading, cell, tablewriter.WithRenderer(renderer.NewMarkdown())); err != nil {
				return err
			}
		}
		if t.Remark != "" {
			out.WriteString("\n" + escape.Markdown(t.Remark) + "\n")
		}
	}
	if notes := v.Notes(); notes != nil {
		out.WriteString("\n")
		for _, n := range notes {
			out.WriteString("- " + escape.Markdown(n.Line(len(v.Settings))) + "\n")
		}
	}
	return nil
}

// methodInBold is Method for formats that mark the best in bold.
func (v *View) methodInBold() []string {
	lines := v.Method()
	lines[len(lines)-1] = strings.Replace(lines[len(lines)-1], "* marks the best", "the best is in bold", 1)
	return lines
}
