package dataset

import (
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

const freeForm = `NAME example
OBJSENSE
    MAX
ROWS
 G above
 N cost
 L below
 E up
 E down
 N ignored
COLUMNS
 x cost 1 above 2
 x ignored 9 up 1
 y below 3 down 1
 z cost -1
 w cost 1.0D+00
RHS
 rhs cost 5 above 1
 rhs below 2 up 3
 rhs down 4
RANGES
 rng above -2 below 2
 rng up 1 down -1
BOUNDS
 MI bnd x
 UP bnd x 4
 UP bnd y -1
 FX bnd z 2
 LO bnd w -1e30
QUADOBJ
 x x -2
 x y 1
 y y -2
ENDATA
`

func readQP(t *testing.T, content string) (*QP, error) {
	return ReadQP(testenv.Write(t, t.TempDir(), "file", content))
}

func TestEverySectionOfAProgram(t *testing.T) {
	inf := math.Inf(1)
	for _, content := range []string{
		freeForm,
		strings.Replace(freeForm, "QUADOBJ\n", "QMATRIX\n y x 1\n", 1),
		strings.Replace(freeForm, " y y -2\n", " y y -2\n y x 1\n", 1),
		strings.Replace(freeForm, "QUADOBJ\n", "ENDATA\nNAME example\nQSECTION\n", 1) + "Sent from my desk\n",
		strings.Replace(freeForm, "NAME example\nOBJSENSE\n    MAX\n", "*SENSE:Maximize\nNAME example\n", 1),
		strings.NewReplacer(" E down\n N ignored\n", " N ignored\nLAZYCONS\n E down\nUSERCUTS\n L cut\n", " z cost -1", " z cost -1 cut 4 $ a remark").Replace(freeForm),
		strings.NewReplacer(" x ignored 9 up 1\n", "", " z cost -1\n", " z cost -1 $ a remark\n x up 1\n", " MI bnd x", " MI x 0", " bnd ", " ").Replace(freeForm),
		strings.NewReplacer("\n ", "\r\n", "ROWS", "rows", " rhs ", "\t").Replace(strings.ReplaceAll(freeForm, " rhs ", "  rhs ")),
	} {
		qp, err := readQP(t, content)
		if err != nil {
			t.Fatal(err)
		}
		got := [][]float64{qp.C, {qp.Constant}, linalg.ToDense(qp.A).Data, qp.RowLower, qp.RowUpper, qp.Lower, qp.Upper, linalg.ToDense(qp.Q).Data[:6]}
		want := [][]float64{{1, 0, -1, 1}, {-5}, {2, 0, 0, 0, 0, 3, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0}, {1, 0, 3, 3}, {3, 2, 4, 4},
			{-inf, -inf, 2, -inf}, {4, -1, 2, inf}, {-2, 1, 0, 0, 1, -2}}
		if !qp.Maximise || len(qp.Notes) < 2 || !reflect.DeepEqual(got, want) {
			t.Errorf("%v, %v\nwant %v", got, qp.Notes, want)
		}
	}
}

const fixedForm = `NAME          SPACES
ROWS
 N  COST
 L  ROW 1
COLUMNS
    COL 1     COST                1.   ROW 1               2.
RHS
              ROW 1               3.
BOUNDS
 UP           COL 1               4.
ENDATA
`

func TestFixedFormWithSpacesInNames(t *testing.T) {
	const entries = "COST                1.   ROW 1               2."
	for _, written := range []string{entries, entries + "           CARD0007", "COST      1.000000000000e+00\n              ROW 1     2.000000000000e+00"} {
		qp, err := readQP(t, strings.Replace(fixedForm, entries, written, 1))
		if err != nil || !slices.Equal(slices.Concat(qp.C, qp.A.Value, qp.RowUpper, qp.Upper), []float64{1, 2, 3, 4}) {
			t.Error(written, qp, err)
		}
	}
	if qp, err := readQP(t, strings.Replace(fixedForm, entries, entries+"   ROW 1     5.", 1)); err == nil {
		t.Error("a third pair was passed over:", qp)
	}
}

func TestBadProgramsAreRefused(t *testing.T) {
	for _, c := range [][3]string{
		{" FX bnd z 2", " BV bnd z", ":28: integer variables"},
		{" z cost -1", " m 'MARKER' 'INTORG'\n z cost -1", ":16: integer variables"},
		{"ENDATA", "ENDATA\nBOUNDS\n UP bnd w 1\nENDATA", ":35: the section BOUNDS comes after ENDATA"},
		{"ENDATA", "ENDATA\nNAME second\nROWS", ":36: the section ROWS comes after ENDATA"},
		{"ENDATA", "ENDATA\nQSECTION\n z z -1", "without ENDATA"},
		{"QUADOBJ", "PWLOBJ", ":30: piecewise linear"},
		{" N ignored", " N ignored 2 1 0 0", ":10: several objectives"},
		{" y y -2", " y x 1\n z x 3", "for only one"},
		{" z cost -1", " z price -1", `:15: the row "price" is not declared`},
		{" z cost -1", " z cost nan", ":15: "},
		{" y y -2", " y x 2", ":33: the entry is given for both"},
		{" y y -2", " x y 1", ":33: the entry"},
		{"QUADOBJ", "QMATRIX", "not symmetric"},
		{"QUADOBJ", "QCMATRIX up", ":30: quadratic constraints"},
		{" MI bnd x", " LO bnd x 5", `bounds [5, 4] of column "x"`},
		{"ENDATA", "", "without ENDATA"},
	} {
		if _, err := readQP(t, strings.Replace(freeForm, c[0], c[1], 1)); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q: %v, want %q", c[1], err, c[2])
		}
	}
}

// The shapes are those in the data's own description.
func TestPublicSamplesOfPrograms(t *testing.T) {
	dir := testenv.Data(t, "formats/mps")
	for name, want := range map[string][4]int{"qjh.mps": {1, 3, 2, 5}, "qjh_qmatrix.mps": {1, 3, 2, 5}, "qjh_quadobj.mps": {1, 3, 2, 5},
		"gas11.mps": {459, 862, 2166, 0}, "rim_rng.qps": {2, 2, 4, 0}, "HS21.SIF": {1, 2, 2, 2},
		"integer_default_bounds_MI.mps": {}, "integer_default_bounds_PL.mps": {}} {
		qp, err := ReadQP(filepath.Join(dir, name))
		if want[1] == 0 && err != nil && strings.Contains(err.Error(), "integer") {
			continue
		}
		if err != nil || [4]int{qp.A.Rows, qp.A.Cols, qp.A.Stored(), qp.Q.Stored()} != want {
			t.Errorf("%s: %+v, %v", name, qp, err)
		}
	}
}

func FuzzMPS(f *testing.F) {
	f.Add(freeForm, false)
	f.Add(fixedForm, true)
	f.Fuzz(func(t *testing.T, content string, fixed bool) {
		if qp, err := parseMPS(strings.NewReader(content), fixed); err == nil && (qp.A.Validate() != nil || qp.Q.Validate() != nil) {
			t.Error(qp.A.Validate(), qp.Q.Validate())
		}
	})
}
