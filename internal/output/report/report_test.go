package report

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

// document has one setting for each column of epochs, one row for each name, and the same numbers on every seed but for a factor. 0 is a failure.
func document(names []string, epochs [][]float64, seeds int) *results.Document {
	doc := &results.Document{Format: results.Format, Suite: names[0], Provenance: []*results.Provenance{{SuiteText: names[0], Arguments: names}}}
	for column := range epochs[0] {
		p := &results.Problem{ID: fmt.Sprint(column), Kind: "genlasso", Titles: map[string]string{"norm": "‖DᵀD‖"}, Metric: results.Distance, Params: map[string]any{"norm": math.Pow(2, float64(column%50)), "n": float64(column / 50)}}
		doc.Problems = append(doc.Problems, p)
		for row, name := range names {
			for seed := range seeds {
				r := &results.Run{Identity: results.Identity{Problem: p.ID, Algorithm: name, Label: name, Policy: "theory", Seed: int64(seed)},
					Status: results.Converged, Epochs: epochs[row][column] * float64(1+seed), Error: 1e-7, Stop: results.Stop{Metric: p.Metric, Tol: 1e-6, MaxEpochs: 990}}
				if r.Epochs == 0 {
					r.Status, r.Epochs, r.Error, r.Message = results.Diverged, 5, 1e13, name
				}
				r.SolveSeconds, r.Iterations = r.Epochs/100, int64(r.Epochs)
				for k := 0.0; k <= 100; k++ {
					t := &r.Trace
					t.Epochs, t.Error = append(t.Epochs, k/100*r.Epochs), append(t.Error, results.Float(math.Pow(float64(r.Error), k/100)))
					t.Iterations, t.Seconds = append(t.Iterations, k), append(t.Seconds, k/100*r.SolveSeconds)
				}
				doc.Runs = append(doc.Runs, r)
			}
		}
	}
	return doc
}

// By hand: the best are 30, 30, 90 and none. A's ratios are 1, 3, 1; B's are 2, 1.
// With the shift of 10 and failures at 990, A's mean is (40·100·100·1000)^¼ − 10, and B's (70·40·1000·1000)^¼ − 10.
func TestRankingOnAWorkedExample(t *testing.T) {
	v := NewView(document([]string{"B", "A"}, [][]float64{{60, 30, 0, 0}, {30, 90, 90, 0}}, 1))
	ranking, costs := v.Ranking(), v.Costs(Epochs)
	if a, b := ranking[0], ranking[1]; v.Rows[a.Row] != "A" || a.Solved != 3 || b.Solved != 2 || a.Of != 4 ||
		math.Abs(a.Epochs-131.42136) > 1e-5 || math.Abs(b.Epochs-220.03266) > 1e-5 {
		t.Errorf("%+v", ranking)
	}
	profile := func(c Costs, row int) [][]float64 { x, y := c.Profile(row); return [][]float64{x, y} }
	got := [][][]float64{profile(costs.Ratios(), 1), profile(costs.Ratios(), 0), profile(costs, 1)}
	if want := [][][]float64{{{1, 3}, {0.5, 0.75}}, {{1, 2}, {0.25, 0.5}}, {{30, 90}, {0.25, 0.75}}}; !reflect.DeepEqual(got, want) {
		t.Errorf("%v, want %v", got, want)
	}
}

// Both send 10, 20 and 90 numbers in an iteration of the three problems, but are slow on different ones.
func TestWorkInOneIterationIgnoresHowLongRunsTook(t *testing.T) {
	doc := document([]string{"A", "B"}, [][]float64{{900, 10, 10}, {10, 10, 900}}, 1)
	for i, r := range doc.Runs {
		r.Counts.NumbersSent = []float64{10, 20, 90}[i/2] * float64(r.Iterations)
	}
	if v := NewView(doc); v.perIteration(0, sent) != "20" || v.perIteration(1, sent) != "20" {
		t.Error(v.perIteration(0, sent), v.perIteration(1, sent))
	}
}

func TestASmallResidualFarFromTheOptimumIsNoted(t *testing.T) {
	doc := document([]string{"near", "far"}, [][]float64{{10}, {10}}, 1)
	doc.Problems[0].Reference = results.Reference{Certified: true, Objective: -200}
	for i, r := range doc.Runs {
		r.Stop.Metric, r.Objective = results.KKT, []results.Float{-200.1, -204}[i]
	}
	if notes := NewView(doc).Notes(); len(notes) != 1 || notes[0].Subject != "far suspect" || !strings.Contains(notes[0].Text, "2e-02") {
		t.Errorf("%+v", notes)
	}
}

func text(t *testing.T, v *View, format string) string {
	var out bytes.Buffer
	if err := v.Write(&out, format, nil); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestCellsKeepFailuresAndMarkTheBest(t *testing.T) {
	doc := document([]string{"PD3O", "B"}, [][]float64{{10, 10, 10, 0}, {20, 5, 20, 20}}, 3)
	doc.Runs[8].Status = results.Crashed                                      // PD3O, second setting, its slowest seed
	doc.Runs[12].Status, doc.Runs[13].Status = results.Budget, results.Budget // PD3O, third setting
	var got []string
	for _, row := range NewView(doc).Tables(nil)[0].Rows {
		for _, c := range row {
			got = append(got, c.plain())
		}
	}
	want := []string{"PD3O", "20* (10–30)", "20 (1 crashed)", "budget (2 of 3)", "diverged (at 1e+13)", "B", "40 (20–60)", "10* (5–15)", "40* (20–60)", "40* (20–60)"}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%q\nwant %q", got, want)
	}
}

func many(rows, columns int) (names []string, epochs [][]float64) {
	for row := range rows {
		names, epochs = append(names, fmt.Sprint("algorithm ", row)), append(epochs, nil)
		for column := range columns {
			epochs[row] = append(epochs[row], float64((row*7+column*13)%300))
		}
	}
	return names, epochs
}

func TestWideTablesAreSplitToFitATerminal(t *testing.T) {
	names, epochs := many(3, 20)
	out := text(t, NewView(document(names, epochs, 2)), "table")
	for line := range strings.Lines(out) {
		if utf8.RuneCountInString(line) > Width+1 {
			t.Fatalf("too wide: %s", line)
		}
	}
	if strings.Count(out, "‖DᵀD‖=") != 2*20 {
		t.Errorf("columns were lost:\n%s", out)
	}
}

const hostile = "=1+1 <img src=x onerror=alert(1)></script> \\input{/etc/passwd} $&%#_^~ |[a](b) \x1b[2J\u202e ../x\nnext ũ 日"

func hostileView() *View {
	doc := document([]string{hostile, "[B]"}, [][]float64{{10, 0}, {20, 30}}, 2)
	doc.Problems[0].Params["name"], doc.Problems[0].Notes = hostile, []string{hostile}
	return NewView(doc)
}

func TestNamesStayText(t *testing.T) {
	// Nothing is wrapped at this width, so a line break can only come from a name.
	defer func(width int) { Width = width }(Width)
	Width = 1000
	v := hostileView()
	for format, forbidden := range map[string]string{
		"table": "[\x1b\u202e]|\nnext", "markdown": `<img|[^\\]\|\\\[a|[^\\]\]\(b|` + "\x1b|\nnext", "latex": `\\input|[^ -~\n]|\nnext`, "csv": "\x1b",
	} {
		if found := regexp.MustCompile(forbidden).FindString(text(t, v, format)); found != "" {
			t.Errorf("%s has %q", format, found)
		}
	}
	dir := t.TempDir()
	if err := v.WriteFolder(dir, DefaultFigures); err != nil {
		t.Fatal(err)
	}
	figures, _ := filepath.Glob(filepath.Join(dir, "figures", "*"))
	for _, path := range append(figures, filepath.Join(dir, "runs.csv"), filepath.Join(dir, "traces.csv"), filepath.Join(dir, PageName)) {
		content, _ := os.ReadFile(path)
		if !regexp.MustCompile(`^[a-z0-9-]+\.\w+$`).MatchString(filepath.Base(path)) || filepath.Ext(path) != ".csv" && bytes.Contains(content, []byte("<img")) {
			t.Errorf("%s has an unsafe name or content", path)
		}
		if lines, err := csv.NewReader(bytes.NewReader(content)).ReadAll(); filepath.Ext(path) == ".csv" && (err != nil || strings.Contains(fmt.Sprintf("%q", lines), `"=`)) {
			t.Errorf("%s has a formula, or %v", path, err)
		}
	}
	if len(figures) < 3*(3+2*3) {
		t.Errorf("only %d files of figures", len(figures))
	}
}

func TestLaTeXCompiles(t *testing.T) {
	pdflatex, dir := testenv.Tool(t, "pdflatex"), t.TempDir()
	names, epochs := many(3, 120)
	testenv.Write(t, dir, "main.tex", `\documentclass{article}\usepackage{booktabs}\begin{document}`+"\n"+
		text(t, hostileView(), "latex")+text(t, NewView(document(names, epochs, 2)), "latex")+`\end{document}`)
	cmd := exec.Command(pdflatex, "-halt-on-error", "-no-shell-escape", "main.tex")
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestPandasReadsTheTraces(t *testing.T) {
	python, dir := testenv.Python(t, "pandas"), t.TempDir()
	if err := hostileView().WriteFolder(dir, 0); err != nil {
		t.Fatal(err)
	}
	out, err := exec.Command(python, "-c", "import pandas, sys; t = pandas.read_csv(sys.argv[1]); print(len(t), t.error.dtype, t.iteration.dtype, t.epochs.max())", filepath.Join(dir, "traces.csv")).CombinedOutput()
	if string(out) != "808 float64 int64 60.0\n" {
		t.Errorf("%s, %v", out, err)
	}
}

func BenchmarkTenThousandRuns(b *testing.B) {
	names, epochs := many(5, 2000)
	doc := document(names, epochs, 1)
	for b.Loop() {
		if err := NewView(doc).WriteFolder(b.TempDir(), DefaultFigures); err != nil {
			b.Fatal(err)
		}
	}
}
