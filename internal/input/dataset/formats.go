package dataset

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"sync"
)

// format is a way to store a matrix. A binary one has magic and decode, and a text one parse.
type format struct {
	name string
	// keys are those of a suite that apply to it, beside those that choose columns.
	keys []string

	// magic lists how its files may begin.
	magic []string
	// holds tells it from later formats with the same magic. It may be nil.
	holds  func(content []byte) bool
	decode func(content []byte, src Source) (*Data, error)

	// recognise tells the format by a file's first lines or its name. It is nil for the one that is left.
	recognise func(sample []string, path string) bool
	parse     func(*lines, Source) (*Data, error)
}

// formats lists the formats in the order in which they are tried. Each has a file of its own.
var formats = []format{
	{name: "npy", magic: []string{npyMagic}, decode: parseNPY},
	{name: "xlsx", magic: []string{zipMagic}, holds: isWorkbook, decode: parseXLSX, keys: []string{"sheet", "skip", "where", "header", "row_names", "decimal"}},
	{name: "npz", magic: []string{zipMagic}, decode: parseNPZ, keys: []string{"variable"}},
	{name: "mat", magic: []string{matMagic}, decode: parseMAT, keys: []string{"variable"}},
	{name: "png", magic: []string{"\x89PNG"}, decode: pngFormat.parse},
	{name: "jpeg", magic: []string{"\xff\xd8\xff"}, decode: parseJPEG},
	{name: "tiff", magic: []string{"II*\x00", "MM\x00*"}, decode: parseTIFF},
	{name: "octave", recognise: isOctave, parse: parseOctave, keys: []string{"variable", "skip", "header", "delimiter", "decimal"}},
	{name: "mtx", recognise: isMTX, parse: parseMTX, keys: []string{"skip"}},
	{name: "libsvm", recognise: isLIBSVM, parse: parseLIBSVM, keys: []string{"skip", "base", "width"}},
	{name: "csv", parse: parseCSV, keys: []string{"skip", "where", "header", "row_names", "delimiter", "decimal"}},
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
	head = bytes.Clone(head)
	whole := sync.OnceValues(func() ([]byte, error) { return readAll(stream) })
	for _, f := range formats {
		begins := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
		if f.decode == nil || !src.selects(f, slices.ContainsFunc(f.magic, begins)) {
			continue
		}
		content, err := whole()
		if err != nil {
			return nil, err
		}
		if src.Format != "" || f.holds == nil || f.holds(content) {
			return f.readBinary(content, src)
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

func (f format) readBinary(content []byte, src Source) (*Data, error) {
	if err := f.checkKeys(src); err != nil {
		return nil, err
	}
	data, err := f.decode(content, src)
	if err != nil {
		return nil, err
	}
	data.Format = f.name
	return finish(data, src)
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
	data.Format = f.name
	return finish(data, src)
}

// checkKeys refuses keys that the format would otherwise ignore.
func (f format) checkKeys(s Source) error {
	for _, key := range []struct {
		name string
		set  bool
	}{
		{"variable", s.Variable != ""},
		{"sheet", s.Sheet != ""},
		{"row_names", s.RowNames != nil},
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

// whyBinary explains the refusal of a file that is not text, by its first bytes.
func whyBinary(head []byte) string {
	for magic, why := range map[string]string{
		"\x89HDF":          "HDF5 files are not supported: save with -v7 in Matlab or Octave, or as .npz",
		"Octave-1-":        "Octave's binary format is not supported: save with -v7 or -text",
		"\xd0\xcf\x11\xe0": "this is an old or an encrypted Excel file: save it as .xlsx, without a password",
		"II+\x00":          "BigTIFF is not supported: save the picture as plain TIFF or PNG",
		"GIF8":             "GIF is not supported: save the picture as PNG",
		"PAR1":             "Parquet files are not supported: save the table as CSV",
		"X\n\x00":          "R's own format is not supported: use write.csv",
		"RDX":              "R's own format is not supported: use write.csv",
	} {
		if bytes.HasPrefix(head, []byte(magic)) {
			return why
		}
	}
	return "this is binary data in no format that pdbench reads (Matlab files must be of version 5 to 7)"
}
