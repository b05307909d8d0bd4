package dataset

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// format is a way to store a matrix. A binary one has magic and decode, and a text one parse.
type format struct {
	name string
	// keys are those of a suite that apply to it.
	keys []string

	magic  string
	decode func(content []byte, src Source) (linalg.Matrix, error)

	// recognise tells the format by a file's first lines or its name. It is nil for the one that is left.
	recognise func(sample []string, path string) bool
	parse     func(*lines, Source) (*Data, error)
}

// formats lists the formats in the order in which they are tried. Each has a file of its own.
var formats = []format{
	{name: "npy", magic: npyMagic, decode: parseNPY},
	{name: "npz", magic: zipMagic, decode: parseNPZ, keys: []string{"variable"}},
	{name: "mat", magic: matMagic, decode: parseMAT, keys: []string{"variable"}},
	{name: "png", magic: "\x89PNG", decode: parsePNG},
	{name: "mtx", recognise: isMTX, parse: parseMTX, keys: []string{"skip"}},
	{name: "libsvm", recognise: isLIBSVM, parse: parseLIBSVM, keys: []string{"skip", "base", "width"}},
	{name: "csv", parse: parseCSV, keys: []string{"skip", "column", "exclude", "where", "header", "delimiter", "decimal"}},
}

// Formats lists what Source.Format may name.
func Formats() []string {
	var names []string
	for _, f := range formats {
		names = append(names, f.name)
	}
	return names
}

func parse(r io.Reader, src Source) (*Data, error) {
	stream, err := decompress(r)
	if err != nil {
		return nil, err
	}
	head, _ := stream.Peek(8)
	for _, f := range formats {
		if f.decode != nil && src.selects(f, bytes.HasPrefix(head, []byte(f.magic))) {
			return f.readBinary(stream, src)
		}
	}
	text, err := newLines(stream)
	if err != nil {
		return nil, err
	}
	text.skip(src.Skip)
	for _, f := range formats {
		if f.parse != nil && src.selects(f, f.recognise == nil || f.recognise(text.sample(), src.Path)) {
			return f.readText(text, src)
		}
	}
	return nil, fmt.Errorf("unknown format %q", src.Format)
}

// selects reports whether the file is to be read as f: a format that the user names wins over its looks.
func (s Source) selects(f format, looksSo bool) bool {
	if s.Format != "" {
		return s.Format == f.name
	}
	return looksSo
}

func (f format) readBinary(stream io.Reader, src Source) (*Data, error) {
	if err := f.checkKeys(src); err != nil {
		return nil, err
	}
	content, err := readAll(stream)
	if err != nil {
		return nil, err
	}
	m, err := f.decode(content, src)
	if err != nil {
		return nil, err
	}
	return finish(&Data{Matrix: m}, src)
}

func (f format) readText(text *lines, src Source) (*Data, error) {
	if err := f.checkKeys(src); err != nil {
		return nil, err
	}
	data, err := f.parse(text, src)
	if text.err != nil { // a failed read is the cause of whatever the parser then missed
		return nil, text.err
	}
	if err != nil {
		return nil, err
	}
	return finish(data, src)
}

// checkKeys refuses keys that the format would otherwise ignore.
func (f format) checkKeys(s Source) error {
	for _, key := range []struct {
		name string
		set  bool
	}{
		{"variable", s.Variable != ""},
		{"column", s.Column != ""},
		{"exclude", s.Exclude != ""},
		{"where", s.Where != ""},
		{"header", s.Header != nil},
		{"delimiter", s.Delimiter != ""},
		{"decimal", s.Decimal != ""},
		{"skip", s.Skip != 0},
		{"base", s.Base != nil},
		{"width", s.Width != 0},
	} {
		if key.set && !slices.Contains(f.keys, key.name) {
			return fmt.Errorf("the key `%s` does not apply: this is a %s file (`format` can say otherwise)", key.name, f.name)
		}
	}
	return nil
}
