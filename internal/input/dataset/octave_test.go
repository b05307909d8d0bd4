package dataset

import (
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

const octaveSample = "# name: s\n# type: scalar struct\n# ndims: 2\n 1 1\n# length: 2\n# name: t\n# type: string\n# elements: 1\n# length: 2\nab\n\n" +
	"# name: A\n# type: sparse matrix\n# nnz: 1\n# rows: 2\n# columns: 2\n2 1 0.5\n"

const octaveScript = `
A = [1.5 0 -2; 0 0.25 3]; S = sparse(A); i = int32([1 2; 3 4]); mask = A > 0; smask = S > 0; f = single(A); x = 0.1;
d = 2 * eye(2, 3); p = eye(3)(:, [2 3 1]); r = 0:0.25:1; found = find([0 1 1]); z = 1i; cube = ones(2, 2, 2); gap = [1 NaN];
words = "one\n\n# name: A\n# type: scalar\n7\n"; none = []; global g; g = 4;
s.note = "x"; s.deep.deeper.A = 2 * A; s.cells = {"y", A'}; runs(1).x = 1; runs(2).x = A; later = 5;
save text.txt; save -v6 six.mat; save -v7 seven.mat; save -zip zipped.txt.gz; save -binary binary.dat A; save -ascii -double plain.txt A;
h = @(v) A * v; save handle.txt h x; csvwrite("comma.csv", A); dlmwrite("tabs.txt", A, "\t");
`

func TestFilesThatOctaveWrites(t *testing.T) {
	dir := t.TempDir()
	octave := exec.Command(testenv.Tool(t, "octave-cli"), "--quiet", "--norc", "--eval", octaveScript)
	octave.Dir = dir
	if out, err := octave.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	expect := func(file, variable string, cols int, want ...float64) {
		data, err := Read(Source{Path: filepath.Join(dir, file), Variable: variable})
		if err != nil {
			t.Errorf("%s: %v", variable, err)
		} else if m := linalg.ToDense(data.Matrix); m.Cols != cols || !slices.Equal(m.Data, want) {
			t.Errorf("%s in %s: %+v", variable, file, m.Dense)
		}
	}
	refuse := func(file, variable, cause string) {
		if _, err := Read(Source{Path: filepath.Join(dir, file), Variable: variable}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s in %s: %v, want %q", variable, file, err, cause)
		}
	}
	a := []float64{1.5, 0, -2, 0, 0.25, 3}
	for _, file := range []string{"text.txt", "six.mat", "seven.mat", "zipped.txt.gz"} {
		for _, name := range []string{"A", "S", "f", "runs(2).x"} {
			expect(file, name, 3, a...)
		}
		expect(file, "i", 2, 1, 2, 3, 4)
		expect(file, "mask", 3, 1, 0, 0, 0, 1, 1)
		expect(file, "d", 3, 2, 0, 0, 0, 2, 0)
		expect(file, "p", 3, 0, 0, 1, 1, 0, 0, 0, 1, 0)
		expect(file, "r", 5, 0, 0.25, 0.5, 0.75, 1)
		expect(file, "found", 2, 2, 3)
		expect(file, "s.deep.deeper.A", 3, 3, 0, -4, 0, 0.5, 6)
		expect(file, "s.cells{2}", 2, 1.5, 0, 0, 0.25, -2, 3)
		expect(file, "x", 1, 0.1)
		expect(file, "g", 1, 4)
		for variable, cause := range map[string]string{"": "`variable`", "z": "complex", "cube": "dimensions", "gap": "finite", "words": "text", "none": "empty"} {
			refuse(file, variable, cause)
		}
	}
	expect("text.txt", "smask", 3, 1, 0, 0, 0, 1, 1)
	expect("handle.txt", "", 1, 0.1)
	for _, file := range []string{"plain.txt", "comma.csv", "tabs.txt"} {
		expect(file, "", 3, a...)
	}
	refuse("binary.dat", "", "-v7")
}
