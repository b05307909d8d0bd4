package dataset

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/pdbench/pdbench/internal/input/table"
)

// records splits the lines of a text file into the rows of a table.
type records struct {
	text      *lines
	delimiter string // a space stands for any run of white space
	cells     []string
	// flushWidth is the number of fields in the sample's last line, if single spaces part them and none leads.
	flushWidth int
}

var (
	quotedText = regexp.MustCompile(`"[^"]*"`)
	openQuote  = regexp.MustCompile(`(^|[,;\t|])"[^"]*$`)
	sheetError = regexp.MustCompile(`^#([A-Z/0]+[!?]|N/A|#+([,;\t|]|$))`)
	// spacedThousands is one number such as 1 234,5.
	spacedThousands = regexp.MustCompile(`^[-+]?\d{1,3}( \d{3})+,\d+$`)
)

func isComment(line string) bool {
	return line[0] == '%' || line[0] == '#' && !sheetError.MatchString(line)
}

func parseCSV(text *lines, src Source) (*Data, error) {
	r := newRecords(text, src)
	return readTable(r.next, r.delimiter, src)
}

func newRecords(text *lines, src Source) *records {
	r := &records{text: text, delimiter: map[string]string{"tab": "\t", `\t`: "\t", "space": " "}[strings.ToLower(src.Delimiter)]}
	if r.delimiter == "" {
		r.delimiter = src.Delimiter
	}
	sample := text.sample()
	if len(sample) > 0 && len(sample[0]) == 5 && strings.EqualFold(sample[0][:4], "sep=") { // Excel's own marker
		r.delimiter = sample[0][4:]
		text.next()
	}
	if r.delimiter == "" {
		r.delimiter = findDelimiter(sample, src.Decimal)
	}
	if last := len(sample) - 1; r.delimiter == " " && last > 0 && !strings.Contains(" "+sample[last], "  ") {
		cells, _ := splitQuoted(sample[last], " ")
		r.flushWidth = len(cells)
	}
	return r
}

// findDelimiter goes by the later of the lines that hold a number, since titles come first.
func findDelimiter(sample []string, decimal string) string {
	const enough = 4096 // of a line
	var data []string
	for _, line := range sample {
		if len(line) > enough {
			line = line[:enough]
		}
		pieces := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(`,;|:"`, r) || unicode.IsSpace(r) })
		if !isComment(line) && slices.ContainsFunc(pieces, table.IsNumber) {
			data = append(data, quotedText.ReplaceAllString(strings.Trim(line, " "), "q"))
		}
	}
	data = data[len(data)/2:]
	if decimal != "." && hasSpacedDecimals(data) {
		return " "
	}
	for _, delimiter := range []string{";", "\t", "|", ",", " "} {
		count := 0
		for _, line := range data {
			isPadding := delimiter == "\t" && strings.Contains(line, ",\t")
			if strings.Contains(strings.TrimSpace(line), delimiter) && !isPadding {
				count++
			}
		}
		if delimiter != decimal && count > 0 && 2*count >= len(data) {
			return delimiter
		}
	}
	if decimal == "," {
		return ";"
	}
	return ","
}

// hasSpacedDecimals knows rows such as 1,5 2,25, whose commas all lie within numbers.
func hasSpacedDecimals(data []string) bool {
	severalNumbers := false
	for _, line := range data {
		numbers := 0
		for field := range strings.FieldsSeq(line) {
			if field == "q" || table.IsNumber(field) {
				numbers++
			} else if strings.ContainsAny(field, ",;|") {
				return false
			}
		}
		severalNumbers = severalNumbers || numbers > 1 && !strings.Contains(line, "\t") && !spacedThousands.MatchString(line)
	}
	return severalNumbers
}

// next returns the next line that is not blank. Its cells are valid until the next call.
func (r *records) next() (table.Row, bool, error) {
	previous := r.text.number
	line, ok := r.text.next()
	if !ok {
		return table.Row{}, false, r.text.err
	}
	row := table.Row{Line: r.text.number, Gap: r.text.number - previous - 1}
	if isComment(line) {
		row.Comment = true
		line = r.uncommented(line)
	}
	if strings.Contains(line, `"`) {
		if !row.Comment {
			line = r.completeQuotes(line)
		}
		row.Cells, row.Quoted = splitQuoted(line, r.delimiter)
	} else {
		row.Cells = r.split(line)
	}
	if r.delimiter != " " && len(row.Cells) > 1 {
		row.Spaced = strings.Count(line, r.delimiter+" ") == len(row.Cells)-1
	} else if r.delimiter == " " {
		row.Spaced = strings.Contains(line, ", ")
		r.restoreEmptyNames(&row, line)
	}
	return row, true, nil
}

// restoreEmptyNames reads the indent of a header such as " a b" as pandas means it: a space after each column without a name.
func (r *records) restoreEmptyNames(row *table.Row, line string) {
	indent := len(line) - len(strings.TrimLeft(line, " "))
	if indent > 0 && indent+len(row.Cells) == r.flushWidth {
		row.Cells = slices.Insert(row.Cells, 0, make([]string, indent)...)
		if row.Quoted != nil {
			row.Quoted = slices.Insert(row.Quoted, 0, make([]bool, indent)...)
		}
	}
}

// uncommented takes the mark off a comment. A mark that is a cell of its own, as the name # or the unit % is, stays.
func (r *records) uncommented(line string) string {
	if r.delimiter != " " && strings.HasPrefix(line[1:], r.delimiter) {
		return line
	}
	return strings.TrimLeft(strings.TrimLeft(line, line[:1]), " ")
}

func (r *records) split(line string) []string {
	if r.delimiter == " " {
		r.cells = slices.AppendSeq(r.cells[:0], strings.FieldsSeq(line))
		return joinPlaceholders(r.cells)
	}
	r.cells = r.cells[:0]
	for more := true; more; {
		var cell string
		cell, line, more = strings.Cut(line, r.delimiter)
		r.cells = append(r.cells, strings.TrimSpace(cell))
	}
	return r.cells
}

// joinPlaceholders mends the name "Unnamed: 0", which pandas prints without quotes.
func joinPlaceholders(cells []string) []string {
	for j := 0; j+1 < len(cells) && cells[j] == "Unnamed:"; j++ {
		cells[j] += " " + cells[j+1]
		cells = slices.Delete(cells, j+1, j+2)
	}
	return cells
}

// completeQuotes adds the further lines of a quoted cell that holds line breaks.
func (r *records) completeQuotes(line string) string {
	for joined := 0; strings.Count(line, `"`)%2 == 1 && openQuote.MatchString(line) && joined < 100 && len(line) < sampleBytes; joined++ {
		more, _ := r.text.next()
		line += " " + more
	}
	return line
}

// splitQuoted splits a line with quotes, and tells which cells had them. encoding/csv does not tell that.
func splitQuoted(line, delimiter string) (cells []string, quoted []bool) {
	padding, ends := strings.ReplaceAll(" \t", delimiter, ""), delimiter
	if delimiter == " " {
		padding, ends = " \t", " \t"
		line = strings.TrimRight(line, padding)
	}
	for {
		line = strings.TrimLeft(line, padding)
		var inside string
		isQuoted := strings.HasPrefix(line, `"`)
		if isQuoted {
			inside, line = unquote(line[1:])
		}
		end := strings.IndexAny(line, ends)
		if end < 0 {
			end = len(line)
		}
		cells = append(cells, strings.TrimSpace(inside+line[:end]))
		quoted = append(quoted, isQuoted)
		if end == len(line) {
			return cells, quoted
		}
		line = line[end+1:]
	}
}

// unquote reads up to the closing quote. A quote within is doubled, or as R writes it, escaped.
func unquote(text string) (inside, rest string) {
	var cell strings.Builder
	for i := 0; i < len(text); i++ {
		switch {
		case strings.HasPrefix(text[i:], `""`), strings.HasPrefix(text[i:], `\"`) && i+2 < len(text) && !strings.ContainsAny(text[i+2:i+3], ",;|\t"):
			i++
		case text[i] == '"':
			return cell.String(), text[i+1:]
		}
		cell.WriteByte(text[i])
	}
	return cell.String(), ""
}
