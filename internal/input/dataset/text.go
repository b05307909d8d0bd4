package dataset

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Decode returns r as UTF-8 without a byte-order mark. It knows UTF-16 and
// UTF-32 by their marks, and unmarked UTF-16 by its zero bytes.
func Decode(r *bufio.Reader) io.Reader {
	head, _ := r.Peek(4)
	has := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	wide := func(zero int) bool {
		return len(head) == 4 && head[zero] == 0 && head[zero+2] == 0 && head[1-zero] != 0
	}
	switch {
	case has("\xef\xbb\xbf"):
		_, _ = r.Discard(3)
	case has("\xff\xfe\x00\x00"), has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder().Reader(r)
	case has("\xff\xfe"), has("\xfe\xff"), wide(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(r)
	case wide(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Reader(r)
	}
	return r
}

// lines yields the lines of a text file that are not blank, whatever ends them.
type lines struct {
	scanner *bufio.Scanner
	ahead   []numbered
	read    int   // lines taken from the scanner
	number  int   // of the line last returned
	err     error // why reading stopped early
}

type numbered struct {
	number int
	text   string
}

func newLines(r *bufio.Reader) (*lines, error) {
	text := bufio.NewReaderSize(Decode(r), 1<<16)
	if head, _ := text.Peek(512); bytes.IndexByte(head, 0) >= 0 {
		return nil, errors.New("this is binary data in no format that pdbench reads (Matlab files must be of version 5 to 7)")
	}
	l := &lines{scanner: bufio.NewScanner(text)}
	l.scanner.Buffer(make([]byte, 1<<16), maxLine)
	searched := 0
	l.scanner.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		for ; searched < len(data) && data[searched] != '\n' && data[searched] != '\r'; searched++ {
		}
		if !atEOF && searched+1 >= len(data) || len(data) == 0 {
			return 0, nil, nil
		}
		end, advance := searched, min(searched+1, len(data))
		if bytes.HasPrefix(data[end:], []byte("\r\n")) {
			advance++
		}
		searched = 0
		return advance, data[:end], nil
	})
	return l, nil
}

func (l *lines) skip(count int) {
	for ; l.read < count && l.scanner.Scan(); l.read++ {
	}
}

func (l *lines) fetch() bool {
	for l.scanner.Scan() {
		l.read++
		text := l.scanner.Text()
		if !utf8.ValidString(text) { // a legacy code page can only matter in names
			text, _ = charmap.Windows1252.NewDecoder().String(text)
		}
		text = strings.TrimSuffix(strings.TrimPrefix(text, "\ufeff"), "\x1a")
		if strings.TrimSpace(text) != "" {
			l.ahead = append(l.ahead, numbered{l.read, text})
			return true
		}
	}
	if err := l.scanner.Err(); errors.Is(err, bufio.ErrTooLong) {
		l.err = errorAt(l.read+1, "the line is longer than the limit of %d MiB", maxLine>>20)
	} else if err != nil {
		l.err = errorAt(l.read+1, "%w", err)
	}
	return false
}

func (l *lines) next() (string, bool) {
	if len(l.ahead) == 0 && !l.fetch() {
		return "", false
	}
	line := l.ahead[0]
	l.ahead, l.number = l.ahead[:copy(l.ahead, l.ahead[1:])], line.number
	return line.text, true
}

// sample returns the next lines without taking them.
func (l *lines) sample() []string {
	for len(l.ahead) < 100 && l.fetch() {
	}
	texts := make([]string, len(l.ahead))
	for i, line := range l.ahead {
		texts[i] = line.text
	}
	return texts
}

func (l *lines) errorf(format string, args ...any) error { return errorAt(l.number, format, args...) }

var numberSpellings = strings.NewReplacer("D", "e", "d", "e", "−", "-")

// ParseNumber reads a decimal number, also with Fortran's D exponent or a typeset minus.
func ParseNumber(text string) (float64, bool) {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil {
		v, err = strconv.ParseFloat(numberSpellings.Replace(text), 64)
	}
	return v, (err == nil || math.IsInf(v, 0)) && !hasGoSpelling(text)
}

// number reads a value that src admits.
func (s Source) number(text string) (float64, error) {
	v, ok := ParseNumber(text)
	if !ok {
		return 0, fmt.Errorf("%.40q is not a number", text)
	}
	if !s.admits(v) {
		return 0, fmt.Errorf("%.40q is not a finite number", text)
	}
	return v, nil
}

// hasGoSpelling finds what strconv reads but no data file means: hexadecimal numbers and underscores.
func hasGoSpelling(text string) bool {
	for i := range len(text) {
		if c := text[i]; c == 'x' || c == 'X' || c == '_' {
			return true
		}
	}
	return false
}
