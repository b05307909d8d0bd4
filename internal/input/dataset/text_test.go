package dataset

import (
	"bytes"
	"compress/gzip"
	"math"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

func gzipped(s string) string {
	var out bytes.Buffer
	z := gzip.NewWriter(&out)
	_, _ = z.Write([]byte(s))
	_ = z.Close()
	return out.String()
}

func utf16(s string, order unicode.Endianness, mark unicode.BOMPolicy) string {
	encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(s)
	return encoded
}

const clean = "1.5,0,-2\n0,0.25,3\n"

// spellings all hold the matrix of clean.
var spellings = map[string]string{
	"clean":              clean,
	"byte-order mark":    "\ufeff" + clean,
	"UTF-16":             utf16(clean, unicode.LittleEndian, unicode.UseBOM),
	"unmarked UTF-16":    utf16(clean, unicode.BigEndian, unicode.IgnoreBOM),
	"CRLF, empty rows":   "\r\n1.5,0,-2\r\n,,\r\n0,0.25,3\r\n\r\n",
	"CR":                 "1.5,0,-2\r0,0.25,3",
	"decimal commas":     "1,5;0;-2\n0;0,25;3\n",
	"Excel's marker":     "sep=;\n1.5;0;-2\n0;0.25;3\n",
	"title and header":   "Run 7, second try\n\na,b,c\n" + clean,
	"code page":          "a,\xb5,c\n" + clean,
	"tabs":               "1.5\t0\t-2\n0\t0.25\t3\n",
	"spaces and Fortran": "# savetxt\n  1.5D+00  0.0D0 -2.0d0\n  0 2.5D-01  3\n",
	"quotes":             "\"a\nb\",\"c,d\",e\n\"1.5\",\"0\",\"−2\"\n\"0\", \"0.25\",\"3\"\n",
	"trailing commas":    "1.5,0,-2,\n0,0.25,3,\n",
	"pandas index":       ",0,1,2\n0,1.5,0,-2\n1,0,0.25,3\n",
	"R's write.table":    "\"a\" \"b\" \"c\"\n\"7\" 1.5 0 -2\n\"3\" 0 0.25 3\n",
	"R without a header": "\"1\" 1,5 0 -2\n\"2\" 0 0,25 3\n",
	"R's numeric names":  "\"\",\"2019\",\"2020\",\"2021\"\n\"1\",1.5,0,-2\n\"2\",0,0.25,3\n",
	"readr's index":      "...1,a,b,c\n1,1.5,0,-2\n2,0,0.25,3\n",
	"percent as a unit":  "a,b,c\n%,-,NA\n" + clean,
	"a margin":           ",Trial,,\n,,,\n,a,b,c\n,1.5,0,-2\n,0,0.25,3\n",
	"gzip":               gzipped(clean),
	"LIBSVM":             "# c\n+1 qid:3 1:1.5 3:-2 # c\n-1 3:3 2:0.25\n",
	"LIBSVM from 0":      "1 0:1.5 2:-2\n0 1:0.25 2:3\n",
	"Matrix Market":      "%%MatrixMarket MATRIX Coordinate Real General\n% c\n2 3 4\n1 1 1.5\n1 3 -2\n2 2 2.5D-1\n2 3 3\n",
	"as an array":        "%%MatrixMarket matrix array real general\n2 3\n1.5\n0\n0\n0.25\n-2\n3\n",
}

func read(t *testing.T, content string, src Source) (*Data, error) {
	src.Path = testenv.Write(t, t.TempDir(), "file", content)
	return Read(src)
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for name, content := range spellings {
		data, err := read(t, content, Source{})
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if m := linalg.ToDense(data.Matrix); m.Cols != 3 || !slices.Equal(m.Data, []float64{1.5, 0, -2, 0, 0.25, 3}) {
			t.Errorf("%s: %d × %d: %v", name, m.Rows, m.Cols, m.Data)
		}
	}
}

func TestKeysSettleWhatAFileLeavesOpen(t *testing.T) {
	for content, src := range map[string]Source{
		"1.5,2000\n":                            {},
		"1.5\n2000\n":                           {},
		"year,Flow\n1871,1.5\n1872,2000\n":      {Column: "flow"},
		"1871,1.5\n1872,2000\n":                 {Column: "2"},
		"k,v\na,1.5\nb,7\nA,2000\n":             {Column: "v", Where: "k=a"},
		"id,v\nx,1.5\ny,2000\n":                 {Exclude: []string{"id"}},
		"a,b,c\n2000,7,1.5\n":                   {Columns: []string{"c", "a"}},
		"# a b\n7 1.5\n8 2000\n":                {Column: "b"},
		"k,v\nx,1.5\nz,2000\n":                  {RowNames: new(true)},
		",v\n1.5,2000\n":                        {RowNames: new(false)},
		"a,b\nx,y\n1,1.5\n2,2000\n":             {Column: "y"},
		mtx + "2 2 2\n1 2 1.5\n2 2 2000\n":      {Column: "2"},
		"1,5\n2.000\n":                          {Decimal: ","},
		"1.5\t2,000\n":                          {Decimal: "."},
		"2024\n1.5\n2000\n":                     {Header: new(true)},
		"9\n9\n1.5\n2000\n":                     {Skip: 2},
		"1 1:1.5 2:2000\n":                      {Width: 2, Base: new(1)},
		"Title\nname;v\nä b;1,5\n\"c;\";2000\n": {Column: "v"},
	} {
		data, err := read(t, content, src)
		if err != nil {
			t.Errorf("%q: %v", content, err)
		} else if v, err := data.Vector(); err != nil || !slices.Equal(v, []float64{1.5, 2000}) {
			t.Errorf("%q: %v, %v", content, v, err)
		}
	}
}

// refusals maps a file to the end of its path, and what its message must say.
var refusals = map[string][2]string{
	"":                                  {"file: ", "no rows"},
	"1,2\n3,NaN\n":                      {"file:2: ", "not a finite number"},
	"NaN\n1\n":                          {"file:1: ", "not a finite number"},
	"1.2x\n1\n":                         {"file:1: ", "not a number"},
	"1.0,2\n#DIV/0!,3\n":                {"file:2: ", "not a number"},
	"1.0,2\n3,1e999\n":                  {"file:2: ", "not a finite number"},
	"1.0,2\n,3\n":                       {"file:2: ", "column 1 is empty"},
	"a,note\n1.0,fine\n":                {"file:2: ", "`exclude`"},
	"1.0,2\n3,4,5\n":                    {"file:2: ", "3 fields, not 2"},
	"1,5\n2\n3,5\n":                     {"file:2: ", "`decimal"},
	"1,5;2\n1.5;2\n":                    {"file:2: ", "`decimal`"},
	"1,234\t2\n5,678\t3\n":              {"file:1: ", "thousands"},
	"0,1,2\n0.5,1,2\n":                  {"file:1: ", "`header`"},
	"v\nm2\n1.5\n":                      {"file:2: ", "`skip"},
	"v\n1,5\n2,25\n":                    {"file:1: ", "`decimal"},
	"a,b\n0.5,1,2\n0.7,3,4\n":           {"file:1: ", "`row_names`"},
	"a,b\nNA,NA\n1,2\n":                 {"file:2: ", "not a number"},
	"k,a,b\nbob,,\nann,1,2\n":           {"file:2: ", "column 1"},
	"1,2\na,b\n3,4\n":                   {"file:2: ", "not a number"},
	symmetric + "2 2 2\n2 1 1\n1 2 3\n": {"file:3: ", "mirror image"},
	"1 1:1\n1 2:x\n":                    {"file:2: ", "not a number"},
	"1 1:1 1:2\n":                       {"file:1: ", "twice"},
	"1,0 1:1\n":                         {"file:1: ", "multilabel"},
	"1 999999999999:1\n":                {"file:1: ", "limit"},
	gzipped(clean + clean)[:30]:         {"file", "cut short"},
	"\x00\x01\x02\x00\x00":              {"file: ", "binary"},
	mtx + "2 2 1000000000\n1 1 1\n":     {"file:2: ", "claims 1000000000 entries"},
	mtx + "2 2 1\n3 1 1\n":              {"file:3: ", "no place"},
	mtx + "2 2 1\n1 1 1\n2 2 1\n":       {"file:4: ", "more than"},
	"%%MatrixMarket matrix array real general\n40000 40000\n1\n": {"file:2: ", "claims"},
	"%%MatrixMarket matrix array complex general\n1 1\n1 1\n":    {"file:1: ", "complex"},
	npy("'<f8'", "40000, 40000", ""):                             {"file: ", "claims"},
	npy("'<c16'", "1,", strings.Repeat("0", 16)):                 {"file: ", "complex"},
	npy("'|O'", "1,", "pickle"):                                  {"file: ", "pickled"},
	npy("'|u1'", "1, 1, 2", "ab"):                                {"file: ", "3 dimensions"},
	"MATLAB 7.3" + strings.Repeat(" ", 114) + "\x00\x02IM":       {"file: ", "7.3"},
}

const (
	mtx       = "%%MatrixMarket matrix coordinate real general\n"
	symmetric = "%%MatrixMarket matrix coordinate real symmetric\n"
)

func npy(descr, shape, body string) string {
	header := "{'descr': " + descr + ", 'fortran_order': False, 'shape': (" + shape + "), }\n"
	return npyMagic + "\x01\x00" + string([]byte{byte(len(header)), 0}) + header + body
}

func TestBadFilesAreRefusedWithPlaceAndCause(t *testing.T) {
	for content, want := range refusals {
		if _, err := read(t, content, Source{}); err == nil || !strings.Contains(err.Error(), want[0]) || !strings.Contains(err.Error(), want[1]) {
			t.Errorf("%.60q: %v, want %q", content, err, want)
		}
	}
}

func TestNothingIsPassedOverInSilence(t *testing.T) {
	for content, want := range map[string]string{
		"1.5\n2.5\n\n3.5\n":           "blank, though in one column that may be a missing value: line 3",
		"a,b\n1,2\n,\n3,4\n,\n":       "no value in any column: line 3",
		"1,2\n#3,4\n5,6\n":            "like a row of data: line 2",
		"v\nkg\n1.5\n":                "line 2 (\"kg\") is taken as a name or a unit",
		",b\n0.5,1\n0.7,2\n":          "holds fractions",
		",b\nx,1\ny,2\nTotal,3\n":     "Total",
		"0\n1.5\n2.5\n":               "first of 3 rows",
		mtx + "1 1 2\n1 1 1\n1 1 1\n": "added",
	} {
		if data, err := read(t, content, Source{}); err != nil || len(data.Notes) != 1 || !strings.Contains(data.Notes[0], want) {
			t.Errorf("%q: %+v, %v", content, data, err)
		}
	}
}

func TestASymmetricFileIsNeverDoubled(t *testing.T) {
	for entries, want := range map[string][]float64{
		"symmetric\n2 2 2\n1 1 3\n2 1 1\n":        {3, 1, 1, 0},
		"symmetric\n2 2 2\n1 1 3\n1 2 1\n":        {3, 1, 1, 0},
		"symmetric\n2 2 3\n1 1 3\n1 2 1\n2 1 1\n": {3, 1, 1, 0},
		"skew-symmetric\n2 2 2\n1 2 -1\n2 1 1\n":  {0, -1, 1, 0},
		"symmetric\n3 3 3\n1 2 1\n2 1 1\n3 2 5\n": {0, 1, 0, 1, 0, 5, 0, 5, 0},
	} {
		data, err := read(t, "%%MatrixMarket matrix coordinate real "+entries, Source{})
		if err != nil || !slices.Equal(linalg.ToDense(data.Matrix).Data, want) {
			t.Errorf("%q: %+v, %v", entries, data, err)
		}
	}
}

func TestDecompressionHasALimit(t *testing.T) {
	t.Setenv("PDBENCH_MEMORY", "1M")
	if _, err := read(t, gzipped(strings.Repeat("1\n", 1<<20)), Source{}); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Error(err)
	}
}

// fuzz holds a parser to this: an error, or a matrix that is well-formed and finite.
func fuzz(f *testing.F, format string, seeds ...string) {
	for _, content := range spellings {
		seeds = append(seeds, content)
	}
	for content := range refusals {
		seeds = append(seeds, content)
	}
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		data, err := parse(bytes.NewReader(content), Source{Format: format})
		if err != nil {
			return
		}
		if s, ok := data.Matrix.(*linalg.Sparse); ok && s.Validate() != nil {
			t.Error(s.Validate())
		}
		linalg.Each(data.Matrix, func(_, _ int, v float64) {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				t.Error(v)
			}
		})
	})
}

func FuzzAnyFormat(f *testing.F)    { fuzz(f, "") }
func FuzzCSV(f *testing.F)          { fuzz(f, "csv") }
func FuzzLIBSVM(f *testing.F)       { fuzz(f, "libsvm") }
func FuzzMatrixMarket(f *testing.F) { fuzz(f, "mtx") }
func FuzzNPY(f *testing.F)          { fuzz(f, "npy", npy("'>i2'", "2,", "abcd")) }
func FuzzNPZ(f *testing.F)          { fuzz(f, "npz", sparseNPZ()) }
func FuzzMAT(f *testing.F)          { fuzz(f, "mat", bigEndianMAT, nestedMAT(3)) }
func FuzzOctave(f *testing.F)       { fuzz(f, "octave", octaveSample) }
func FuzzXLSX(f *testing.F)         { fuzz(f, "xlsx", workbook(f)) }
