package dataset

import (
	"flag"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/testkit/seeded"
)

// dialect is a way to write a table.
type dialect struct {
	Separator, Mark, Quoting, Header, RowNames, Labels, Title, Encoding, LineEnd, EmptyRows string
	Units                                                                                   bool
}

func drawDialect(t *rapid.T) dialect {
	one := func(label string, choices ...string) string { return rapid.SampledFrom(choices).Draw(t, label) }
	d := dialect{
		Separator: one("separator", ",", ";", "\t", " ", "|"),
		Mark:      one("mark", ".", ".", ","),
		Quoting:   one("quoting", "least", "text", "all"),
		Header:    one("header", "none", "plain", "plain", "comment", "two lines"),
		Title:     one("title", "", "", "Measurements", "Results of run 7", "Run 7, second try", "padded", "# made by a script", "apart"),
		Encoding:  one("encoding", "utf-8", "bom", "utf-16", "cp1252"),
		LineEnd:   one("line end", "\n", "\r\n", "\r"),
		EmptyRows: one("empty rows", "none", "none", "blank", "separators"),
	}
	if d.Header != "none" {
		d.Units = rapid.Bool().Draw(t, "units")
		d.RowNames = one("row names", "", "", "empty", "Unnamed: 0", "short")
		d.Labels = one("labels", "from 0", "from 1", "shuffled", "text")
	}
	if (d.Header != "plain" || d.Title == "padded" || d.Units) && d.RowNames == "short" || d.Header == "comment" && d.RowNames == "empty" { // no program writes these
		d.RowNames = ""
	}
	return d
}

func (d dialect) quote(cell string, isText bool) string {
	needed := strings.Contains(cell, d.Separator) || cell == "" && d.Separator == " "
	if needed || d.Quoting == "all" || d.Quoting == "text" && isText {
		return `"` + cell + `"`
	}
	return cell
}

func (d dialect) headerLine(cells []string, first string) string {
	if d.RowNames != "" && d.RowNames != "short" {
		cells = append([]string{first}, cells...)
	}
	var quoted []string
	for _, cell := range cells {
		quoted = append(quoted, d.quote(cell, true))
	}
	return strings.Join(quoted, d.Separator)
}

// write returns the file, and the line of each row. spoil may replace a cell.
func (d dialect) write(m *linalg.Dense, spoil func(i, j int, cell string) string) (content string, lineOf []int) {
	width := m.Cols
	if d.RowNames != "" {
		width++
	}
	var lines []string
	switch d.Title {
	case "":
	case "padded":
		lines = append(lines, "Measurements"+strings.Repeat(d.Separator, width-1))
	case "apart":
		lines = append(lines, "Results of run 7", "")
	default:
		lines = append(lines, d.Title)
	}
	if d.Header == "two lines" {
		lines = append(lines, d.headerLine([]string{"left", "left", "right", "right", "right"}[:m.Cols], ""))
	}
	if d.Header != "none" {
		header := d.headerLine([]string{"âge", "dose", "x3", "net income", "y"}[:m.Cols], strings.TrimPrefix(d.RowNames, "empty"))
		lines = append(lines, map[bool]string{true: "# "}[d.Header == "comment"]+header)
	}
	if d.Units {
		lines = append(lines, d.headerLine([]string{"kg", "", "1/s", "$", "m^2"}[:m.Cols], ""))
	}
	for i := range m.Rows {
		var cells []string
		if d.RowNames != "" {
			label := map[string]string{"from 0": fmt.Sprint(i), "from 1": fmt.Sprint(i + 1), "shuffled": fmt.Sprint((7*i + 5) % 13), "text": fmt.Sprint("case ", i)}[d.Labels]
			cells = append(cells, d.quote(label, d.RowNames == "short" || d.Labels == "text"))
		}
		for j, v := range m.Values(i) {
			cell := spoil(i, j, strings.Replace(strconv.FormatFloat(v, 'g', -1, 64), ".", d.Mark, 1))
			if cell == "" && width == 1 { // as pandas writes it
				cells = append(cells, `""`)
			} else {
				cells = append(cells, d.quote(cell, false))
			}
		}
		if i == 2 && d.EmptyRows != "none" {
			lines = append(lines, map[string]string{"separators": strings.Repeat(d.Separator, width-1)}[d.EmptyRows])
		}
		lines = append(lines, strings.Join(cells, d.Separator))
		lineOf = append(lineOf, len(lines))
	}
	return d.encode(strings.Join(lines, d.LineEnd) + d.LineEnd), lineOf
}

func (d dialect) encode(text string) string {
	switch d.Encoding {
	case "bom":
		return "\ufeff" + text
	case "utf-16":
		return utf16(text, unicode.LittleEndian, unicode.UseBOM)
	case "cp1252":
		text, _ = charmap.Windows1252.NewEncoder().String(text)
	}
	return text
}

func drawTable(t *rapid.T) *linalg.Dense {
	m := linalg.NewDense(rapid.IntRange(3, 9).Draw(t, "rows"), rapid.IntRange(1, 5).Draw(t, "columns"), nil)
	for j := range m.Cols {
		divisor := rapid.SampledFrom([]float64{1, 100, 100, 1000, 1e9}).Draw(t, "divisor")
		for i := range m.Rows {
			m.Values(i)[j] = float64(rapid.IntRange(-30000, 30000).Draw(t, "value")) / divisor
		}
	}
	return m
}

// openQuestions returns the keys that settle what a file leaves open, by rules that look only at how it was written.
func (d dialect) openQuestions(m *linalg.Dense) (keys []string) {
	if d.Mark == "," && d.Separator != ";" || d.Mark == "." && d.Separator == ";" {
		keys = append(keys, "`decimal`") // 1,234 may be a thousand
	}
	if d.Header == "none" && m.Data[0] == 0 && m.Cols > 2 {
		keys = append(keys, "`header`") // 0, 1, 2
	}
	if d.RowNames == "short" || d.Title != "" && d.Header == "none" {
		keys = append(keys, "`row_names`") // a title of one field less
	}
	if m.Cols == 1 && d.Title != "" || d.Header == "none" && strings.Contains(d.Title, "run 7") || d.Title == "apart" && d.Header == "none" {
		keys = append(keys, "`skip") // a title that may be a spoiled row
	}
	if d.Separator == " " && d.Title != "" {
		keys = append(keys, "`skip", "`row_names`") // a title of as many words as there are columns
	}
	return keys
}

// isUndecidable knows the files that are, byte for byte, another table in another dialect. Their reading comes with a note, or is shown by run.
func (d dialect) isUndecidable(m *linalg.Dense) bool {
	width := m.Cols
	if d.RowNames != "" {
		width++
	}
	commasAlone := d.Mark == "," && width == 1 && d.Separator != "," && d.Quoting != "all" // two columns of whole numbers
	counts := m.Data[0] == 0 || m.Data[0] == 1
	for i := range m.Rows {
		counts = counts && m.Values(i)[0] == m.Data[0]+float64(i)
	}
	return commasAlone || counts && d.Title != ""
}

func TestDrawnDialectsGiveTheSameMatrix(t *testing.T) {
	read, refused := 0, 0
	checkMany(t, func(t *rapid.T) {
		m, d := drawTable(t), drawDialect(t)
		if d.isUndecidable(m) {
			t.Skip()
		}
		content, _ := d.write(m, func(_, _ int, cell string) string { return cell })
		data, err := parse(strings.NewReader(content), Source{})
		if err != nil {
			refused++
			if !slices.ContainsFunc(d.openQuestions(m), func(key string) bool { return strings.Contains(err.Error(), key) }) {
				t.Fatalf("%+v\n%q\n%v", d, content, err)
			}
			return
		}
		read++
		if got := linalg.ToDense(data.Matrix); got.Cols != m.Cols || !slices.Equal(got.Data, m.Data) {
			t.Fatalf("%+v\n%q\nwas read as %d × %d: %v", d, content, got.Rows, got.Cols, data.Decisions)
		}
	})
	if t.Logf("%d read, %d refused", read, refused); refused*10 > read {
		t.Error("too many are refused")
	}
}

func TestASpoiledValueIsRefusedWithItsLine(t *testing.T) {
	checkMany(t, func(t *rapid.T) {
		m, d := drawTable(t), drawDialect(t)
		if _, err := parse(strings.NewReader(first(d.write(m, func(_, _ int, cell string) string { return cell }))), Source{}); err != nil || d.isUndecidable(m) {
			t.Skip()
		}
		row, column := rapid.IntRange(0, m.Rows-1).Draw(t, "row"), rapid.IntRange(0, m.Cols-1).Draw(t, "column")
		fault := rapid.SampledFrom([]string{"", "NA", "nan", "#N/A", "?", "1.2x", "<0.5", "oops"}).Draw(t, "fault")
		if row == 0 && fault == "oops" && m.Cols == 1 && (d.RowNames == "" || d.Labels == "text" && d.Header == "none") { // it is just like a header or a unit
			t.Skip()
		}
		content, lineOf := d.write(m, func(i, j int, cell string) string {
			if i == row && j == column {
				return fault
			}
			return cell
		})
		_, err := parse(strings.NewReader(content), Source{})
		if e, ok := err.(*Error); !ok || e.Line != lineOf[row] && !slices.ContainsFunc(d.openQuestions(m), func(key string) bool { return strings.Contains(err.Error(), key) }) { //nolint:errorlint // parse returns it bare
			t.Fatalf("%+v\n%q\n%#v %v, want line %d", d, content, err, err, lineOf[row])
		}
	})
}

func first[A, B any](a A, _ B) A { return a }

// checkMany draws more than rapid's hundred, since each draw is cheap and the dialects are many.
func checkMany(t *testing.T, property func(*rapid.T)) {
	checks := flag.Lookup("rapid.checks").Value
	if before := checks.String(); before == "100" {
		_ = checks.Set("5000")
		defer func() { _ = checks.Set(before) }()
	}
	seeded.Check(t, property)
}
