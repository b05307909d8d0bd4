package dataset

import (
	"encoding/csv"
	"regexp"
	"strings"
)

// records splits lines into trimmed fields.
type records struct {
	text      *lines
	delimiter string // a space stands for any run of white space
}

var (
	quoted     = regexp.MustCompile(`"[^"]*"`)
	openQuote  = regexp.MustCompile(`(^|[,;\t|])"[^"]*$`)
	sheetError = regexp.MustCompile(`^#([A-Z/0]+[!?]|N/A|#)`)
)

func isComment(line string) bool {
	return line[0] == '%' || line[0] == '#' && !sheetError.MatchString(line)
}

func newRecords(text *lines, src Source) *records {
	r := &records{text, map[string]string{"tab": "\t", `\t`: "\t", "space": " "}[strings.ToLower(src.Delimiter)]}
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
	return r
}

// findDelimiter goes by the later lines, since titles come first.
func findDelimiter(sample []string, decimal string) string {
	var data []string
	for _, line := range sample {
		if !isComment(line) {
			data = append(data, quoted.ReplaceAllString(strings.TrimSpace(line), "q"))
		}
	}
	data = data[len(data)/2:]
	for _, delimiter := range []string{";", "\t", "|", ",", " "} {
		count := 0
		for _, line := range data {
			if strings.Contains(line, delimiter) && (delimiter != "\t" || !strings.Contains(line, ",\t")) {
				count++
			}
		}
		if delimiter != decimal && 2*count > len(data) {
			return delimiter
		}
	}
	if decimal == "," {
		return ";"
	}
	return ","
}

// next returns the next row that is neither empty nor a comment, or nil.
func (r *records) next() []string {
	for {
		line, ok := r.text.next()
		if !ok {
			return nil
		}
		if isComment(line) {
			continue
		}
		fields := r.split(line)
		for i, field := range fields {
			fields[i] = strings.TrimSpace(field)
		}
		if len(trimEmpty(fields)) > 0 {
			return fields
		}
	}
}

func (r *records) split(line string) []string {
	if !strings.Contains(line, `"`) {
		if r.delimiter == " " {
			return strings.Fields(line)
		}
		return strings.Split(line, r.delimiter)
	}
	for joined := 0; strings.Count(line, `"`)%2 == 1 && openQuote.MatchString(line) && joined < 100; joined++ {
		more, _ := r.text.next()
		line += " " + more
	}
	reader := csv.NewReader(strings.NewReader(strings.TrimRight(line, " ")))
	reader.Comma = []rune(r.delimiter)[0]
	reader.LazyQuotes = true
	reader.TrimLeadingSpace = r.delimiter != "\t"
	if fields, err := reader.Read(); err == nil {
		return fields
	}
	return []string{line}
}
