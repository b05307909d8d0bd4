package dataset

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

// The same program, min x₁² + x₁x₂ + x₂² − x₁ + 3 with x₁ + x₂ = 1, x₁ − x₂ ≤ 2 and 0 ≤ x₁, in each layout and with each mistake.
const writePrograms = `
import os, sys, numpy as np, scipy.io, scipy.sparse as sp
os.chdir(sys.argv[1])
P, q = np.array([[2., 1], [1, 2]]), np.array([-1, 0])
split = dict(P=P, q=q, r=3, A=np.array([1., 1]), b=np.array([1.]), G=np.array([[1., -1]]), h=np.array([2.]), lb=np.array([0, -np.inf]), ub=None)
sides = dict(P=sp.csc_matrix(P), q=q, r=3, A=sp.csc_matrix([[1., 1], [1, -1], [1, 0], [0, 1]]), l=[1, -1e20, 0, -9.9e19], u=[1, 2, 1e20, np.inf])
np.savez("split.npz", **split)
np.savez_compressed("compressed.npz", **{**split, "ub": np.zeros(0)})
scipy.io.savemat("sides.mat", sides, do_compression=True)
scipy.io.savemat("split.mat", {**split, "ub": []})
for name, change in dict(pickled={"G": sp.csr_matrix(split["G"])}, number={"ub": np.array(5, dtype=object)}, triangle={"P": np.triu(P)},
        alone={"h": None}, short={"lb": np.zeros(3)}, nan={"q": np.array([1, np.nan])}, crossed={"ub": np.array([-1, 0])}, none={"q": None}).items():
    np.savez(name + ".npz", **{**split, **change})
`

func TestProgramsInArrays(t *testing.T) {
	dir := t.TempDir()
	if out, err := exec.Command(testenv.Python(t, "numpy, scipy"), "-c", writePrograms, dir).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	const want = "[2 1 1 2] [-1 0] 3 [1 1 1 -1] [1 -Inf] [1 2] [0 -Inf] [+Inf +Inf] []"
	for _, name := range []string{"split.npz", "compressed.npz", "sides.mat", "split.mat"} {
		p, err := ReadQP(filepath.Join(dir, name))
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		got := fmt.Sprintln(linalg.ToDense(p.Q).Data, p.C, p.Constant, linalg.ToDense(p.A).Data, p.RowLower, p.RowUpper, p.Lower, p.Upper, p.Notes)
		if got != want+"\n" {
			t.Errorf("%s: %s", name, got)
		}
	}
	for name, cause := range map[string]string{
		"pickled":  `array "G": it is a pickled Python object`,
		"number":   `array "ub": it is a pickled Python object`,
		"triangle": "P is not symmetric",
		"alone":    "G and h must come together",
		"short":    "lb is 3 × 1",
		"nan":      "entry 2 of q is NaN",
		"crossed":  "bounds [0, -1] of variable 1",
		"none":     "no array q",
	} {
		if _, err := ReadQP(filepath.Join(dir, name+".npz")); err == nil || !strings.Contains(err.Error(), name+".npz: ") || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: %v, want %q", name, err, cause)
		}
	}
}

func FuzzProgramInArrays(f *testing.F) {
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for name, shape := range map[string]string{"P": "2, 2", "G": "2, 2", "q": "2,", "h": "2,"} {
		w, _ := archive.CreateHeader(&zip.FileHeader{Name: name + ".npy"})
		_, _ = io.WriteString(w, npy("'|i1'", shape, strings.Repeat("\x01", 2*strings.Count(shape, "2"))))
	}
	_ = archive.Close()
	f.Add(file.Bytes())
	f.Add([]byte(bigEndianMAT))
	f.Fuzz(func(t *testing.T, content []byte) {
		if p, _ := parseBinaryQP(bytes.NewReader(content)); p != nil && (p.A.Validate() != nil || len(p.RowLower) != p.A.Rows || len(p.C) != p.Q.Rows) {
			t.Errorf("%+v", p)
		}
	})
}
