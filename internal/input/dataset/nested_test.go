package dataset

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"io"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func matElement(kind uint32, body []byte) []byte {
	tag := binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(nil, kind), uint32(len(body)))
	return append(append(tag, body...), make([]byte, -len(body)&7)...)
}

// nestedMAT holds s.a.a.….a = 7, with so many levels.
func nestedMAT(levels int) string {
	header := func(class byte, name string) []byte {
		return bytes.Join([][]byte{matElement(6, []byte{class, 0, 0, 0, 0, 0, 0, 0}), matElement(5, []byte{1, 0, 0, 0, 1, 0, 0, 0}), matElement(1, []byte(name))}, nil)
	}
	value := matElement(matMatrix, append(header(matDoubleClass, ""), matElement(2, []byte{7})...))
	for level := levels; level > 0; level-- {
		name := map[bool]string{true: "s"}[level == 1]
		value = matElement(matMatrix, bytes.Join([][]byte{header(matStructClass, name), matElement(5, []byte{2, 0, 0, 0}), matElement(1, []byte("a\x00")), value}, nil))
	}
	return "MATLAB 5.0" + strings.Repeat(" ", 114) + "\x00\x01IM" + string(value)
}

func nestedOctave(levels int) string {
	return strings.Repeat("# name: a\n# type: scalar struct\n# ndims: 2\n 1 1\n# length: 1\n", levels) + "# name: a\n# type: scalar\n7\n"
}

func TestStructsAtAnyDepthUpToTheLimit(t *testing.T) {
	for _, nested := range []func(int) string{nestedMAT, nestedOctave} {
		if data, err := read(t, nested(maxDepth), Source{}); err != nil || strings.Count(data.Part, ".a") != maxDepth {
			t.Error(err)
		}
		if _, err := read(t, nested(maxDepth+1), Source{}); err == nil || !strings.Contains(err.Error(), "limit of 500 levels") {
			t.Error(err)
		}
	}
}

func workbook(t testing.TB) string {
	book := excelize.NewFile()
	for cell, row := range map[string][]any{"A1": {"a", "b"}, "A2": {1.5, 2}, "A3": {3, 4}} {
		if err := book.SetSheetRow("Sheet1", cell, &row); err != nil {
			t.Fatal(err)
		}
	}
	content, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return content.String()
}

// withSheet returns the workbook with its sheet's XML edited.
func withSheet(t *testing.T, edit func(string) string) string {
	content := workbook(t)
	z, err := zip.NewReader(strings.NewReader(content), int64(len(content)))
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	edited := zip.NewWriter(&out)
	for _, f := range z.File {
		r, _ := f.Open()
		part, _ := io.ReadAll(r)
		if strings.HasSuffix(f.Name, "sheet1.xml") {
			part = []byte(edit(string(part)))
		}
		w, _ := edited.Create(f.Name)
		_, _ = w.Write(part)
	}
	_ = edited.Close()
	return out.String()
}

func TestADamagedWorkbookIsNotReadInPart(t *testing.T) {
	if data, err := read(t, withSheet(t, func(xml string) string { return xml }), Source{}); err != nil || data.Shape() != "2 × 2" {
		t.Fatal(data, err)
	}
	t.Setenv("PDBENCH_MEMORY", "64M")
	for want, edit := range map[string]func(string) string{
		"damaged":                   func(xml string) string { return strings.Split(xml, `<row r="3"`)[0] },
		"limit of":                  func(xml string) string { return xml + strings.Repeat(" ", 4<<20) },
		"nested":                    func(xml string) string { return strings.Repeat("<a>", 1000) + xml },
		":3: column 2 (b) is empty": func(xml string) string { return strings.Replace(xml, "<v>4</v>", "<f>A3+1</f>", 1) },
	} {
		if _, err := read(t, withSheet(t, edit), Source{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
	}
}
