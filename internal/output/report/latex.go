package report

import (
	"bytes"
	"fmt"
	"math"
	"strings"
	"unicode"

	"github.com/pdbench/pdbench/internal/output/escape"
)

// latexPage is the width of an article's text, in points.
const latexPage = 345

// latexColumn estimates the points that text takes in \footnotesize, with its column's margins.
func latexColumn(text string) int {
	points := 6.0
	for _, letter := range text {
		switch {
		case unicode.IsUpper(letter) || letter == '=' || letter == '+':
			points += 6.5
		case strings.ContainsRune(" .,-()[]*ilt", letter):
			points += 2.9
		default:
			points += 4.3
		}
	}
	return int(math.Ceil(points))
}

func (v *View) writeLaTeX(out *bytes.Buffer, tables []Table) {
	out.WriteString("% Needs \\usepackage{booktabs}.\n")
	lines := v.methodInBold()
	lines[0] += "."
	method, floats := joinEscaped(lines, escape.LaTeX, " "), 0
	for _, t := range tables {
		for _, part := range t.split(latexPage, latexColumn) {
			fmt.Fprintf(out, "\\begin{table}[htbp]\n\\centering\n\\caption{%s. %s}\n\\smallskip\\footnotesize\\setlength{\\tabcolsep}{3pt}\n", escape.LaTeX(t.Title), method)
			part.writeTabular(out)
			out.WriteString("\\end{table}\n")
			floats++
			if floats%16 == 0 { // LaTeX holds back only so many floats
				out.WriteString("\\clearpage\n")
			}
		}
	}
	for _, n := range v.Notes() {
		out.WriteString("% " + escape.LaTeX(n.Line(len(v.Settings))) + "\n")
	}
}

func (t Table) writeTabular(out *bytes.Buffer) {
	fmt.Fprintf(out, "\\begin{tabular}{l%s}\n\\toprule\n", strings.Repeat("r", len(t.Head)-1))
	var head []string
	for _, heading := range t.Head {
		head = append(head, `\shortstack[r]{`+joinEscaped(heading, escape.LaTeX, `\\`)+"}")
	}
	out.WriteString(strings.Join(head, " & ") + " \\\\\n\\midrule\n")
	for _, row := range t.Rows {
		var cells []string
		for _, c := range row {
			text := "{" + escape.LaTeX(c.Text) + "}" // the braces keep a leading parenthesis from being the rule's argument
			if c.Best {
				text = `\textbf` + text
			}
			cells = append(cells, strings.TrimSpace(text+" "+escape.LaTeX(c.Detail)))
		}
		out.WriteString(strings.Join(cells, " & ") + " \\\\\n")
	}
	out.WriteString("\\bottomrule\n\\end{tabular}\n")
}
