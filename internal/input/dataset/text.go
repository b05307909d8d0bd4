package dataset

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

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
