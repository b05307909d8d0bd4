package bridge

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/system/machine"
	"github.com/pdbench/pdbench/internal/system/shm"
)

// message is a word and some vectors. On the pipe it is float64s alone:
//
//	how many numbers follow; how many parts there are; the length of each; the parts, of which the first is the word
type message struct {
	word  string
	parts [][]float64
}

// The words of an answer.
const (
	wordOK      = "ok"
	wordDecline = "decline"
	wordError   = "error"
)

// fromText gives each byte of UTF-8 a number.
func fromText(text string) []float64 {
	numbers := make([]float64, len(text))
	for i := range numbers {
		numbers[i] = float64(text[i])
	}
	return numbers
}

func toText(numbers []float64) string {
	text := make([]byte, len(numbers))
	for i, v := range numbers {
		text[i] = byte(v)
	}
	return strings.ToValidUTF8(string(text), "?")
}

// record gives named numbers as two parts: the names with spaces between them, and the values.
func record(named map[string]float64) [][]float64 {
	names := slices.Sorted(maps.Keys(named))
	var values []float64
	for _, name := range names {
		values = append(values, named[name])
	}
	return [][]float64{fromText(strings.Join(names, " ")), values}
}

func fromBool(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// link is the two pipes.
type link struct {
	in      *bufio.Reader
	out     io.Writer
	sending []float64
}

func (l *link) send(m message) error {
	numbers := append(l.sending[:0], 0, float64(1+len(m.parts)), float64(len(m.word)))
	for _, part := range m.parts {
		numbers = append(numbers, float64(len(part)))
	}
	numbers = append(numbers, fromText(m.word)...)
	for _, part := range m.parts {
		numbers = append(numbers, part...)
	}
	numbers[0] = float64(len(numbers) - 1)
	l.sending = numbers
	_, err := l.out.Write(shm.Bytes(numbers))
	return err
}

var errGarbled = errors.New("it sent something that is not a message of the bridge")

// count reads a number as a count of at most limit.
func count(number float64, limit int64) (int, bool) {
	return int(number), number >= 0 && number <= float64(limit) && number == math.Trunc(number)
}

func (l *link) receive() (message, error) {
	head := make([]float64, 1)
	if _, err := io.ReadFull(l.in, shm.Bytes(head)); err != nil {
		return message{}, err
	}
	length, ok := count(head[0], machine.Memory()/8)
	if !ok || length < 2 {
		return message{}, fmt.Errorf("%w: its length is %g", errGarbled, head[0])
	}
	body := make([]float64, length)
	if _, err := io.ReadFull(l.in, shm.Bytes(body)); err != nil {
		return message{}, err
	}
	return parse(body)
}

func parse(body []float64) (message, error) {
	partCount, ok := count(body[0], int64(len(body)-1))
	if !ok || partCount == 0 {
		return message{}, fmt.Errorf("%w: it has %g parts in %d numbers", errGarbled, body[0], len(body))
	}
	var parts [][]float64
	rest := body[1+partCount:]
	for _, stated := range body[1 : 1+partCount] {
		length, ok := count(stated, int64(len(rest)))
		if !ok {
			return message{}, fmt.Errorf("%w: a part has the length %g, where %d numbers are left", errGarbled, stated, len(rest))
		}
		parts = append(parts, rest[:length:length])
		rest = rest[length:]
	}
	if len(rest) > 0 {
		return message{}, fmt.Errorf("%w: %d numbers belong to no part", errGarbled, len(rest))
	}
	return message{toText(parts[0]), parts[1:]}, nil
}
