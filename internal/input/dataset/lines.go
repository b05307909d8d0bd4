package dataset

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/pdbench/pdbench/internal/system/machine"
	"golang.org/x/text/encoding/charmap"
)

// How far sample looks ahead.
const (
	sampleLines = 1000
	sampleBytes = 1 << 20
)

// lines yields the lines of a text file that are not blank, whatever ends them.
type lines struct {
	reader  *bufio.Reader
	ahead   []numbered
	read    int   // lines taken from the reader
	number  int   // of the line last returned
	afterCR bool  // a line feed that comes next ends no line
	err     error // why reading stopped early
}

type numbered struct {
	number int
	text   string
}

func newLines(r *bufio.Reader) (*lines, error) {
	text := bufio.NewReaderSize(Decode(r), 1<<16)
	if head, _ := text.Peek(512); bytes.IndexByte(head, 0) >= 0 {
		return nil, errors.New(whyBinary(head))
	}
	return &lines{reader: text}, nil
}

// scan returns the next line, which is valid until the next call. A long one is gathered in pieces, so that refusing it takes no more memory than the limit.
func (l *lines) scan() (line []byte, ok bool) {
	var pieces [][]byte
	for length := 0; l.err == nil; {
		if _, err := l.reader.Peek(1); errors.Is(err, io.EOF) {
			return l.join(pieces, nil)
		} else if err != nil {
			l.err = errorAt(l.read+1, "%w", err)
			break
		}
		buffered, _ := l.reader.Peek(l.reader.Buffered())
		if l.afterCR && buffered[0] == '\n' {
			buffered = buffered[1:]
			_, _ = l.reader.Discard(1)
		}
		end := 0
		for end < len(buffered) && buffered[end] != '\n' && buffered[end] != '\r' {
			end++
		}
		length += end
		l.afterCR = end < len(buffered) && buffered[end] == '\r'
		_, _ = l.reader.Discard(min(end+1, len(buffered)))
		switch {
		case length > maxLine:
			l.err = errorAt(l.read+1, "the line is longer than the limit of %d MiB", maxLine>>20)
		case pieces != nil && int64(2*length) > machine.Memory():
			l.err = errorAt(l.read+1, "the line is longer than the limit of %d MiB or half of the memory, which is %s", maxLine>>20, machine.FormatSize(float64(machine.Memory())))
		case end < len(buffered) && pieces == nil:
			l.read++
			return buffered[:end], true
		case end < len(buffered):
			return l.join(pieces, buffered[:end])
		case end > 0:
			pieces = append(pieces, bytes.Clone(buffered))
		}
	}
	return nil, false
}

// join completes a line, if there is room for it and for its fields.
func (l *lines) join(pieces [][]byte, last []byte) (line []byte, ok bool) {
	const bytesPerByte, bytesPerField, manyPieces = 5, 100, 16
	if pieces == nil {
		return nil, false
	}
	l.read++
	if len(pieces) > manyPieces {
		need := 0
		for _, piece := range pieces {
			need += bytesPerByte * len(piece)
			for _, delimiter := range []byte(",;|\t :") {
				need += bytesPerField * bytes.Count(piece, []byte{delimiter})
			}
		}
		if err := checkRoom(float64(need)); err != nil {
			l.err = errorAt(l.read, "the line is too long: %w", err)
			return nil, false
		}
	}
	return bytes.Join(append(pieces, last), nil), true
}

func (l *lines) skip(count int) {
	for more := true; more && l.read < count; {
		_, more = l.scan()
	}
}

func (l *lines) fetch() (numbered, bool) {
	for line, ok := l.scan(); ok; line, ok = l.scan() {
		if len(line) == 0 {
			continue
		}
		text := string(line)
		if !utf8.Valid(line) { // a legacy code page can only matter in names
			text, _ = charmap.Windows1252.NewDecoder().String(text)
		}
		text = strings.TrimSuffix(strings.TrimPrefix(text, "\ufeff"), "\x1a")
		if strings.TrimSpace(text) != "" {
			return numbered{l.read, text}, true
		}
	}
	return numbered{}, false
}

func (l *lines) next() (string, bool) {
	line, ok := l.peek()
	if ok {
		l.number = line.number
		if len(l.ahead) == 1 {
			l.ahead = l.ahead[:0] // which keeps its place for the next line
		} else {
			l.ahead = l.ahead[1:]
		}
	}
	return line.text, ok
}

// peek returns the next line without taking it.
func (l *lines) peek() (numbered, bool) {
	if len(l.ahead) == 0 && !l.lookFurther() {
		return numbered{}, false
	}
	return l.ahead[0], true
}

func (l *lines) lookFurther() bool {
	line, ok := l.fetch()
	if ok {
		l.ahead = append(l.ahead, line)
	}
	return ok
}

// sample returns the next lines without taking them.
func (l *lines) sample() []string {
	var texts []string
	for size := 0; len(texts) < sampleLines && (size < sampleBytes || len(texts) < 3); {
		if len(texts) == len(l.ahead) && !l.lookFurther() {
			break
		}
		texts = append(texts, l.ahead[len(texts)].text)
		size += len(texts[len(texts)-1])
	}
	return texts
}

func (l *lines) errorf(format string, args ...any) error { return errorAt(l.number, format, args...) }
