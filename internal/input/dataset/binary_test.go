package dataset

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"image"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

// bigEndianMAT holds v = [1 3; 2 4], a double matrix stored as bytes in a small element.
var bigEndianMAT = "MATLAB 5.0" + strings.Repeat(" ", 114) + "\x01\x00MI" + "\x00\x00\x00\x0e\x00\x00\x00\x30" +
	"\x00\x00\x00\x06\x00\x00\x00\x08\x00\x00\x00\x06\x00\x00\x00\x00" + "\x00\x00\x00\x05\x00\x00\x00\x08\x00\x00\x00\x02\x00\x00\x00\x02" +
	"\x00\x01\x00\x01v\x00\x00\x00" + "\x00\x04\x00\x02\x01\x02\x03\x04"

func sparseNPZ() string {
	var out bytes.Buffer
	z := zip.NewWriter(&out)
	for name, content := range map[string]string{"format": npy("'|S3'", "", "csr"), "shape": npy("'|u1'", "2,", "\x02\x02"),
		"indptr": npy("'|u1'", "3,", "\x00\x02\x04"), "indices": npy("'|u1'", "4,", "\x00\x01\x01\x00"), "data": npy("'|i1'", "4,", "\x01\x03\x04\x02")} {
		w, _ := z.CreateHeader(&zip.FileHeader{Name: name + ".npy"})
		_, _ = w.Write([]byte(content))
	}
	_ = z.Close()
	return out.String()
}

func TestBinaryFormats(t *testing.T) {
	var picture bytes.Buffer
	if err := png.Encode(&picture, &image.Gray{Pix: []byte{51, 153, 102, 204}, Stride: 2, Rect: image.Rect(0, 0, 2, 2)}); err != nil {
		t.Fatal(err)
	}
	for content, want := range map[string][]float64{bigEndianMAT: {1, 3, 2, 4}, sparseNPZ(): {1, 3, 2, 4}, picture.String(): {0.2, 0.6, 0.4, 0.8}} {
		if data, err := read(t, content, Source{}); err != nil || !slices.Equal(linalg.ToDense(data.Matrix).Data, want) {
			t.Errorf("%.10q: %+v, %v", content, data, err)
		}
		for cut := 1; cut < len(content); cut++ {
			if _, err := parse(strings.NewReader(content[:cut]), Source{}); err == nil {
				t.Errorf("%.10q was read from %d of its %d bytes", content, cut, len(content))
			}
		}
	}
}

// reading is what Python makes of a file.
type reading struct {
	Path, Variable, Sheet, Refusal string
	Values                         [][]float64
	Target                         []float64
}

func matchPython(t *testing.T, mode, dir string, least int) {
	cmd := exec.Command(testenv.Python(t, "numpy, scipy, sklearn, pandas, openpyxl"), filepath.Join("testdata", "readings.py"), mode, dir)
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	var readings []reading
	if err != nil || json.Unmarshal(out, &readings) != nil || len(readings) < least {
		t.Fatal(err, len(readings))
	}
	for _, want := range readings {
		data, err := Read(Source{Path: want.Path, Variable: want.Variable, Sheet: want.Sheet})
		switch {
		case err != nil && (want.Refusal == "" || !strings.Contains(err.Error(), want.Refusal)), err == nil && want.Refusal != "":
			t.Errorf("%s %s: %v, want %q", want.Path, want.Variable, err, want.Refusal)
		case err == nil:
			m := linalg.ToDense(data.Matrix)
			if m.Rows != len(want.Values) || !slices.Equal(m.Data, slices.Concat(want.Values...)) || !slices.Equal(data.Target, want.Target) {
				t.Errorf("%s %s: %v, want %v", want.Path, want.Variable, m.Data, want.Values)
			}
		}
	}
}

func TestFilesThatPythonWrites(t *testing.T) { matchPython(t, "write", t.TempDir(), 170) }

func TestPublicSamplesOfEachFormat(t *testing.T) {
	matchPython(t, "read", testenv.Data(t, "formats"), 65)
}

// The shapes are those of the two problems' descriptions: a square system of 100 unknowns.
func TestPublicMatlabStructs(t *testing.T) {
	for _, name := range []string{"heat_100.mat", "tomo_100.mat"} {
		data, err := Read(Source{Path: testenv.Data(t, "formats/mat/"+name), Variable: "Problem.A"})
		if err != nil || data.Shape() != "100 × 100 (variable Problem.A)" {
			t.Errorf("%s: %+v, %v", name, data, err)
		}
	}
}
