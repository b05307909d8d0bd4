package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

func fileCase(name string) string {
	path, _ := filepath.Abs(filepath.Join("testdata", "files", name, "suite.yaml"))
	return path
}

func solutionOf(p *results.Problem) (x []float64) {
	for _, v := range p.Reference.X {
		x = append(x, float64(v))
	}
	return x
}

func isNear(got results.Float, want, tolerance float64) bool {
	return math.Abs(float64(got)-want) <= tolerance*max(math.Abs(want), 1)
}

// The right values were worked out by hand or with numpy.
func TestFilesAreReadAsTheyWereMeant(t *testing.T) {
	const lasso = 25368.30182
	cases := map[string]struct {
		variables int
		objective float64
		x         []float64
		says      string
	}{
		"r-row-names":       {3, lasso, nil, "X.txt: 8 × 3, with a header and row names"},
		"unnamed-index":     {3, lasso, nil, "X.csv: 8 × 3, with a header and row names"},
		"units-row":         {3, lasso, nil, "units"},
		"commented-header":  {3, lasso, nil, "t.csv: 8 × 3 (without price), with a header; 8 × 1 (column price)"},
		"target-as-feature": {4, math.NaN(), nil, "the target is among the features, as the column price"},
		"exclude-list":      {2, 2.47968650, nil, "5 × 2"},
		"numeric-header":    {9, math.NaN(), nil, "y.csv: 9 × 1"},
		"intercept":         {5, 2.93830104, nil, "12 × 4"},
		"image-with-box":    {4, 0.125, nil, "a.png: 2 × 2"},
		"mat-struct":        {2, 0, []float64{1, 2}, "Problem.A"},
		"octave-text":       {4, 0, []float64{20, 5, 2.5, 2}, "A.mat: 4 × 4"},
		"both-triangles":    {2, 0, []float64{1, 1}, "each entry counts once"},
		"sense-in-comment":  {2, 30, nil, "maximised, as the comment on line 1 says"},
		"after-endata":      {1, -0.25, nil, "comes after ENDATA"},
		"edge-attributes":   {5, math.NaN(), nil, "e.txt: 5 edges"},
	}
	f := newFolder(t)
	for name, want := range cases {
		c := f.run(0, "run", fileCase(name), "--format", "json", "--solutions", "--max-iterations", "1", "-a", "balpa,balpa-dist")
		f.says(&c.stderr, want.says)
		problems := f.document(c).Problems
		p := problems[0]
		if len(problems) != 1 || p.Variables != want.variables || !math.IsNaN(want.objective) && !isNear(p.Reference.Objective, want.objective, 1e-8) ||
			want.x != nil && !floats.EqualApprox(solutionOf(p), want.x, 1e-8) {
			t.Errorf("%s: %+v", name, p)
		}
	}
	f.says(&f.run(2, "run", fileCase("missing-value")).stderr, "y.csv:5: column 1 (v) is empty")
	if all, _ := os.ReadDir(filepath.Join("testdata", "files")); len(all) != len(cases)+1 {
		t.Errorf("%d cases have no test", len(all)-len(cases)-1)
	}
}

const houses = "id,town,area,rooms,price\n1,Ayr,50,2,110\n2,Ely,80,3,195\n3,Rye,65,4,150\n4,Ayr,120,3,290\n5,Ely,95,5,210\n6,Rye,40,1,105\n"

func TestListsOfColumns(t *testing.T) {
	f := newFolder(t)
	f.write("h.csv", houses)
	problems := func(keys, flags string) []*results.Problem {
		f.write("s.yaml", "problems: [{kind: files, loss: {matrix: {path: h.csv, "+keys+"}, target: {path: h.csv, column: price}}}]")
		return f.json(0, "run s.yaml -a balpa --max-iterations 1 "+flags).Problems
	}
	asText := problems("exclude: 'id,town,price'", "")[0]
	for _, same := range [][2]string{{"exclude: [id, town, price]", ""}, {"exclude: town", "--set loss.matrix.exclude=id,town,price"}} {
		if got := problems(same[0], same[1]); len(got) != 1 || got[0].ID != asText.ID || got[0].Variables != 2 || got[0].Notes != nil {
			t.Errorf("%q: %+v", same, got[0])
		}
	}
	if got := problems("columns: [rooms, area]", ""); !isNear(got[0].Reference.Objective, float64(asText.Reference.Objective), 1e-9) {
		t.Errorf("%+v", got[0])
	}
	sweep := problems("columns: [[area], [id, area]]", "")
	if len(sweep) != 2 || sweep[0].Variables != 1 || !strings.Contains(strings.Join(sweep[1].Notes, ""), "the column id only counts the rows") {
		t.Errorf("%+v", sweep)
	}
}

func TestACopyOfTheTargetAmongTheFeaturesIsNamed(t *testing.T) {
	f := newFolder(t)
	f.write("h.csv", houses)
	f.write("y.csv", "0.11\n0.195\n0.15\n0.29\n0.21\n0.105\n")
	f.write("s.yaml", "problems: [{kind: files, loss: {matrix: {path: h.csv, exclude: [id, town], center: true}, target: y.csv}}]")
	f.says(&f.run(0, "run", "s.yaml", "-a", "balpa", "--max-iterations", "1").stderr, "the target is among the features, as the column price of h.csv")
}

func TestInspectShowsWhatWasRead(t *testing.T) {
	f := newFolder(t)
	f.write("h.csv", "Survey\n"+strings.ReplaceAll(houses, ",", ";"))
	f.says(&f.run(0, "inspect", "h.csv").stdout, "h.csv: csv, 6 × 4, with a header and a title", "separated by semicolons", `line 1 is a title: "Survey"`,
		"the column town holds text", "the column id only counts the rows", "│ area │ 40 │ 120 │ 50 │ 80 │ 65 │ 120 │ 95 │")
	f.says(&f.run(0, "inspect", "h.csv", "--set", "column=price").stdout, "6 × 1 (column price)")
	f.says(&f.run(2, "inspect", "h.csv", "--set", "colum=price").stderr, `did you mean "column"?`)
	beside := func(name, file string) string { return filepath.Join(filepath.Dir(fileCase(name)), file) }
	f.says(&f.run(0, "inspect", beside("mat-struct", "m.mat")).stdout, "Problem.A: mat, 3 × 2", "Problem.b: mat, 3 × 1")
	f.says(&f.run(0, "inspect", beside("sense-in-comment", "p.mps")).stdout, "a linear program, 1 × 2, to maximise", "│ objective │ 2 │ 3 │ 4 │")
	f.says(&f.run(0, "inspect", beside("edge-attributes", "e.txt")).stdout, "5 edges")
	f.says(&f.run(2, "inspect", beside("missing-value", "y.csv")).stderr, "y.csv:5:")
	f.says(&f.run(0, "inspect", fileCase("intercept")).stdout, "minimise Σ ½((Ax)ᵢ − aᵢ)² + 1·‖x‖₁", "x has 5 entries, the last the intercept", "loss.target is y.csv: csv, 12 × 1")
	f.says(&f.run(0, "inspect", "standard", "--set", "n=30").stdout, "subject to Dx = d", "D is 20 × 30")
}

func TestAFileRunsWithoutASuite(t *testing.T) {
	f := newFolder(t)
	f.write("my data.csv", houses)
	first := f.run(0, "run", "my data.csv", "--target", "price", "--format", "json", "--solutions")
	f.says(&first.stderr, "exclude: [price, town, id]", "intercept: true")
	doc := f.document(first)
	if x := solutionOf(doc.Problems[0]); len(x) != 3 || x[0] <= 0 || math.Abs(x[2]-1060.0/6) > 1e-6 { // the features are centred
		t.Errorf("x = %v", x)
	}
	printed, _, _ := strings.Cut(f.run(0, "run", "my data.csv", "--target", "price").stdout.String(), "\n\n")
	f.write("saved.yaml", printed)
	if again := f.json(0, "run saved.yaml"); again.Problems[0].ID != doc.Problems[0].ID || len(again.Runs) != len(doc.Runs) {
		t.Errorf("the printed suite is another:\n%s", printed)
	}
	for _, r := range doc.Runs {
		if r.Status != results.Converged {
			t.Errorf("%s: %s", r.Label, r.Status)
		}
	}
	f.says(&f.run(2, "run", "my data.csv").stderr, "--target", `"area"`)
	f.says(&f.run(2, "run", "my data.csv", "--target", "prize").stderr, `"prize"`, `"price"`)
	f.says(&f.run(2, "run", "saved.yaml", "--target", "price").stderr, "is a suite")
	f.write("classes", "1 1:1 2:0.5\n-1 1:-1\n1 2:2\n-1 1:0.5 2:1\n-1 2:-1\n")
	f.says(&f.run(0, "run", "classes", "-a", "balpa").stdout, "type: logistic")
	f.write("signal.txt", "1\n1.5\n4\n4.5\n")
	f.says(&f.run(0, "run", "signal.txt", "-a", "balpa").stdout, "matrix: diff1")
	program := f.json(0, "run -a balpa "+filepath.Join(filepath.Dir(fileCase("sense-in-comment")), "p.mps"))
	if !isNear(program.Problems[0].Reference.Objective, 30, 1e-8) {
		t.Errorf("%+v", program.Problems[0])
	}
}

// The model has a range, every kind of bound, and a column that no row uses.
const mathProg = `var x >= -1, <= 4; var y; var z <= -2; var unused >= 0, <= 3; var f = 2;
minimize cost: -3*x - 2*y - z - f + 0*unused;
s.t. a: 1 <= x + y <= 5; s.t. b: x - y + z >= -10; s.t. c: x + 2*z + f = -1;
end;`

func TestProgramsThatGLPKAndClpWrite(t *testing.T) {
	f := newFolder(t)
	glpsol, clp := testenv.Tool(t, "glpsol"), testenv.Tool(t, "clp")
	optimum := func(output, before string) float64 {
		_, rest, _ := strings.Cut(output[max(strings.LastIndex(output, before), 0):], before)
		v, ok := parseLeading(rest)
		if !ok {
			t.Fatalf("no optimum in:\n%s", output)
		}
		return v
	}
	tool := func(program string, args ...string) string {
		return f.finish(f.launch(f.command(program, args...)), 0).stdout.String()
	}
	expect := func(file string, want float64) {
		if p := f.json(0, "run -a balpa --max-iterations 1 "+file).Problems[0]; !isNear(p.Reference.Objective, want, 1e-7) {
			t.Errorf("%s: %v, but its writer finds %v", file, p.Reference.Objective, want)
		}
	}
	f.write("model.mod", mathProg)
	f.write("constant.mps", "NAME\nROWS\n N obj\n G c\nCOLUMNS\n x obj 1 c 1\nRHS\n r c 2 obj 5\nENDATA\n")
	for name, source := range map[string][]string{"model": {"-m", "model.mod"}, "constant": {"--freemps", "constant.mps"}} {
		want := optimum(tool(glpsol, append(source, "--wmps", "fixed.mps", "--wfreemps", "free.mps", "-o", "/dev/stdout")...), map[string]string{"model": "cost =", "constant": "obj ="}[name])
		expect("fixed.mps", want)
		expect("free.mps", want)
		for _, format := range []string{"2", "4"} { // two pairs on a line, in 12 characters and in full
			tool(clp, "fixed.mps", "-presolve", "off", "-outputFormat", format, "-export", "clp.mps")
			expect("clp.mps", optimum(tool(clp, "clp.mps", "-primalS"), "Optimal objective"))
		}
	}
	f.write("q.mps", "NAME\nROWS\n N  obj\n G  c\nCOLUMNS\n    x obj -1 c 1\n    y obj -1 c 1\nRHS\n    r c -2\nQUADOBJ\n    x x 2\n    x y 1\n    y y 2\nENDATA\n")
	expect("q.mps", -1.0/3)
}

func parseLeading(text string) (v float64, ok bool) {
	_, err := fmt.Sscan(text, &v)
	return v, err == nil
}
