package main

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

func TestResumeRunsOnlyWhatChanged(t *testing.T) {
	f := newFolder(t)
	f.write("a.csv", "1\n5\n2\n")
	f.write("s.yaml", "problems: [{kind: files, loss: {target: a.csv}, penalty: {matrix: diff1}}, {kind: tv, n: 20}]")
	f.plugin("pdbench-wrapped")
	wrapper := "#!" + testenv.Tool(t, "sh") + "\nexec ./pdbench-wrapped\n"
	f.write("wrapper", wrapper)
	seen := map[time.Time]bool{}
	expect := func(when, flags string, want int) {
		fresh := 0
		for _, r := range f.json(0, "run s.yaml --out out --figures 0 --plugin wrapper "+flags).Runs {
			if !seen[r.Finished] {
				seen[r.Finished], fresh = true, fresh+1
			}
		}
		if fresh != want {
			t.Errorf("%s: %d runs were made, want %d", when, fresh, want)
		}
	}
	expect("at first", "-a balpa,afba", 6)
	f.env = []string{"PDBENCH_MEMORY=1M"} // building any problem would fail
	expect("reordered", "-a wrapped,afba,balpa", 0)
	f.env = nil
	expect("one more algorithm", "-a balpa,afba,pdfp", 2)
	f.write("wrapper", wrapper+"# changed\n")
	expect("a changed plugin", "-a balpa,afba", 2)
	f.write("a.csv", "1\n5\n3\n")
	expect("a changed file", "-a balpa,afba", 3)
	if c := f.run(0, "report", "out", "--format", "json"); len(f.document(c).Runs) != 7 {
		t.Errorf("PDFP's run on the old file must be left out, and its other kept: %s", &c.stderr)
	}
	expect("a changed setting", "-a balpa,afba --set n=21", 3)
	expect("a changed tolerance", "-a balpa,afba --tol 1e-5", 6)
	expect("forced", "-a balpa,afba --force", 6)
}

const sweep = "run --set n=60 --set cond=1,100 --set norm=1e3 --seeds 2 --figures 0 -a balpa,s-pd3o,afba"

func TestAPythonPluginsOwnModulesAreInTheKey(t *testing.T) {
	t.Parallel()
	f := newFolder(t)
	testenv.Python(t, "numpy, scipy, grpc")
	f.run(0, "new", "py", "--lang", "python")
	script, _ := os.ReadFile(f.path("py/pdbench-py"))
	f.write("py/pdbench-py", strings.NewReplacer("from pdbench_sdk import", "import sys; sys.path.append('common'); import early\nfrom pdbench_sdk import",
		"    def step(self) -> None:\n", "    def step(self) -> None:\n        __import__('parts.late')\n").Replace(string(script)))
	f.write("common/early.py", "")
	f.write("py/parts/late.py", "")
	key := func() string {
		return f.json(0, small+"-a py --plugin py/pdbench-py --max-iterations 2 --out py/out --figures 0").Runs[0].Key
	}
	last := key()
	for _, edit := range []struct {
		file   string
		counts bool
	}{{"py/README.md", false}, {"common/unused.py", false}, {"common/early.py", true}, {"py/parts/late.py", true}} {
		f.write(edit.file, "# edited\n")
		if now := key(); (now != last) != edit.counts {
			t.Errorf("%s: the key has changed: %v", edit.file, now != last)
		} else {
			last = now
		}
	}
}

func TestARenamedProblemCountsOnce(t *testing.T) {
	f := newFolder(t)
	f.write("a.csv", "1\n5\n2\n")
	f.write("b.csv", "1\n5\n2\n")
	for _, step := range [][3]string{{"first", "a.csv", "balpa,afba"}, {"second", "a.csv", "balpa"}, {"third", "b.csv", "balpa"}} {
		f.write("s.yaml", "problems: [{kind: files, name: "+step[0]+", loss: {target: "+step[1]+"}, penalty: {matrix: diff1}}]")
		f.json(0, "run s.yaml --out out --figures 0 -a "+step[2])
		doc := f.json(0, "report out --figures 0")
		if len(doc.Problems) != 1 || doc.Problems[0].Params["name"] != step[0] || len(doc.Runs) != 2 || doc.Runs[1].Problem != doc.Problems[0].ID {
			t.Errorf("as %s: %d problems, %d runs", step[0], len(doc.Problems), len(doc.Runs))
		}
	}
}

func TestADryRunListsAndWritesNothing(t *testing.T) {
	f := newFolder(t)
	f.says(&f.run(0, strings.Fields(sweep+" --dry-run --out out")...).stdout, "12 of 12 runs are to be made", "│ cond=100, seed 2 │ S-PD3O │ theory │ 2 │", "MiB │ to run │")
	if _, err := os.Stat(f.path("out")); err == nil {
		t.Error("it has made the folder")
	}
	f.json(0, sweep+" --out out --shard 1/2")
	f.says(&f.run(0, strings.Fields(sweep+" --dry-run --out out")...).stdout, "6 of 12 runs", "saved")
	f.says(&f.run(2, "run", "--dry-run", "--set", "n=1e6").stderr, "needs about")
}

func TestShardsAndSharedFoldersMerge(t *testing.T) {
	t.Parallel()
	f := newFolder(t)
	want := counts(f.json(0, sweep))
	for _, part := range []string{"1", "2", "3"} {
		f.json(0, sweep+" --shard "+part+"/3 --out part"+part)
	}
	f.says(&f.run(0, "report", "part1", "part3", "--figures", "0").stderr, "3 planned runs have no result", "missing: cond=1, seed 2")
	first, second := f.start(strings.Fields(sweep+" --out both")...), f.start(strings.Fields(sweep+" --out both")...)
	f.finish(first, 0)
	f.finish(second, 0)
	for _, dirs := range []string{"part3 part1 part2", "both"} {
		if doc := f.json(0, "report --figures 0 "+dirs); !maps.Equal(counts(doc), want) || doc.Missing != nil {
			t.Errorf("%s: %v, missing %v", dirs, counts(doc), doc.Missing)
		}
	}
}

func TestDamagedAndNewerFiles(t *testing.T) {
	f := newFolder(t)
	file := "out/runs/" + f.json(0, small+"--out out --figures 0").Runs[0].Key + ".json"
	f.write(file, `{"format": 1, "runs": [`)
	f.says(&f.run(2, "report", "out").stderr, file+":1: not a results file")
	f.says(&f.run(0, strings.Fields(small+"--out out --figures 0")...).stderr, "1 saved runs are damaged, and are run again")
	for _, damage := range []string{"", `{"format": 1, "missing": [`, `{"my": "own"}`} {
		f.write("out/plan.json", damage)
		c := f.run(0, "report", "out", "--figures", "0", "--format", "json")
		if f.says(&c.stderr, "plan.json"); len(f.document(c).Runs) == 0 {
			t.Errorf("%q hides the runs", damage)
		}
		f.says(&f.run(0, strings.Fields(small+"--out out --figures 0")...).stderr, "it is made again", "runs are in out already")
	}
	if kept, _ := filepath.Glob(f.path("out/plan.json.damaged-*")); len(kept) != 3 {
		t.Errorf("the old files were not kept: %v", kept)
	}
	f.write(file, `{"format": 2, "runs": {}}`)
	for _, line := range []string{"report out", "compare out out", small + "--out out"} {
		f.says(&f.run(2, strings.Fields(line)...).stderr, "results format 2", "upgrade pdbench")
	}
}

func TestCompareGatesOnCounts(t *testing.T) {
	f := newFolder(t)
	for out, flags := range map[string]string{"old": "", "same": "", "cut": "--max-epochs 5"} {
		f.write(out, f.run(0, strings.Fields(small+"-a balpa --format json "+flags)...).stdout.String())
	}
	f.says(&f.run(0, "compare", "old", "same").stdout, "Regressions: 0")
	f.says(&f.run(1, "compare", "old", "cut").stdout, "│ converged │ budget │ WORSE │")
	f.says(&f.run(0, "compare", "cut", "old").stdout, "better")
}

// The fixture was written by the first release and must never be rewritten.
func TestFormatOneOpensWhole(t *testing.T) {
	fixture, _ := filepath.Abs(filepath.Join("testdata", "format1"))
	f := newFolder(t)
	type generic struct{ Problems, Runs []map[string]any }
	var loaded generic
	if err := json.Unmarshal(f.run(0, "report", fixture, "--out", "out", "--format", "json").stdout.Bytes(), &loaded); err != nil {
		t.Fatal(err)
	}
	files, _ := filepath.Glob(filepath.Join(fixture, "runs", "*.json"))
	contains := func(all []map[string]any, saved map[string]any) bool {
		return slices.ContainsFunc(all, func(got map[string]any) bool {
			for key, value := range saved {
				if !reflect.DeepEqual(got[key], value) {
					return false
				}
			}
			return true
		})
	}
	for _, file := range files {
		var saved generic
		if content, _ := os.ReadFile(file); json.Unmarshal(content, &saved) != nil || !contains(loaded.Runs, saved.Runs[0]) || !contains(loaded.Problems, saved.Problems[0]) {
			t.Errorf("%s was not read whole", file)
		}
	}
	if len(files) != 8 {
		t.Error(files)
	}

	// Today's runs must carry the same ids, or compare and resume would not know them.
	old, err := results.Load(fixture)
	if err != nil {
		t.Fatal(err)
	}
	f.write("s.yaml", old.Provenance[0].SuiteText)
	f.json(0, "run s.yaml --out new --figures 0")
	f.says(&f.run(0, "compare", fixture, "new").stdout, "Runs compared: 8; only in OLD: 0")
}
