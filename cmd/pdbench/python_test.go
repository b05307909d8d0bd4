package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

func TestTheWheelServesANetworkPluginLikeItsGoTwin(t *testing.T) {
	t.Parallel()
	python, f := testenv.Python(t, "numpy, scipy, grpc, build.__main__, wheel, ensurepip"), newFolder(t)
	if err := os.CopyFS(f.path("source"), os.DirFS(filepath.Join("..", "..", "framework", "python"))); err != nil {
		t.Fatal(err)
	}
	f.env = testenv.GoElsewhere("GOPROXY=off", "PYTHON="+python, "PYTHONPATH=", "PIP_NO_INDEX=1", "PIP_DISABLE_PIP_VERSION_CHECK=1")
	// With no index, the dependencies that the wheel declares must be met by the system's packages.
	c := f.shell(`
(cd source && "$PYTHON" -m build --no-isolation --outdir ../dist)
rm -r source
"$PYTHON" -m venv --system-site-packages venv
venv/bin/pip install dist/*.whl
venv/bin/pip show --files pdbench-sdk
. venv/bin/activate
pdbench new pygossip --lang python --network
rm -r pygossip/pdbench_sdk
pdbench verify pygossip/pdbench-pygossip --checks 3
pdbench new gossip --network
go build -C gossip -o ../pygossip/pdbench-gossip`)
	f.says(&c.stdout, "Requires: grpcio, numpy, protobuf, scipy", "pdbench_sdk/py.typed", "one hop in a round holds", "never grows holds")
	f.env = append(f.env, "PATH="+f.path("venv/bin")+string(filepath.ListSeparator)+os.Getenv("PATH"))
	f.installed("pygossip")
	f.write("s.yaml", "problems: {kind: network, agents: 5, n: 6, penalty_rows: 2, weight: 0.05, topology: [ring, star]}\nstop: {max_iterations: 100}")
	f.checkTwin("run s.yaml", "gossip", "pygossip", "[gradient=[full,saga]]")
}

// The tables that Go writes are the oracle.
const compareFrames = `import sys
import numpy, pandas, pdbench_sdk
for source in sys.argv[2:]:
    loaded = pdbench_sdk.load(source)
    for frame, name, numbers in (loaded.runs, "runs", "iterations epochs error"), (loaded.traces, "traces", "iteration epochs error"):
        table = pandas.read_csv(f"{sys.argv[1]}/{name}.csv", dtype={"problem": str})
        order = ["problem", "label", "policy", "seed", numbers.split()[0]]
        frame, table = frame.sort_values(order), table.sort_values(order)
        assert len(frame) == len(table) > 0 and list(frame.label) == list(table.label), (source, name, len(frame), len(table))
        for column in numbers.split():
            numpy.testing.assert_allclose(frame[column], table[column], rtol=1e-9, err_msg=column)
    print(*sorted(set(loaded.runs.status)), *sorted(set(loaded.runs["problem.n"].dropna())))
`

func TestPythonLoadsWhatTheReportShows(t *testing.T) {
	t.Parallel()
	python, f := testenv.Python(t, "numpy, scipy, grpc, pandas"), newFolder(t)
	sdk, _ := filepath.Abs(filepath.Join("..", "..", "framework", "python"))
	released, _ := filepath.Abs(filepath.Join("testdata", "format1"))
	f.env = []string{"PYTHONPATH=" + sdk, "PYTHONDONTWRITEBYTECODE=1"}
	script := func(status int, text string, args ...string) *call {
		t.Helper()
		return f.finish(f.launch(f.command(python, append([]string{"-c", text}, args...)...)), status)
	}
	// The second command repeats some runs of the first, and leaves others.
	f.json(0, "run --set n=50,60 --set norm=1e3 --set cond=1 --seeds 2 -a balpa,afba[alpha=30],disa --out out --figures 0")
	f.json(0, "run --set n=50 --set norm=1e3 --set cond=1 --seeds 2 -a balpa,s-balpa --tol 1e-3 --out out --figures 0")
	f.write("all.json", f.run(0, strings.Fields("report out --out page --figures 0 --format json")...).stdout.String())
	f.says(&script(0, compareFrames, "page", "out", "all.json").stdout, "converged diverged unsupported 50 60 converged")
	f.run(0, "report", released, "--out", "old", "--figures", "0")
	script(0, compareFrames, "old", released)

	const withoutPandas = `import sys; sys.modules["pandas"] = None; import pdbench_sdk; print(pdbench_sdk.load("out").runs[0]["status"])`
	f.says(&script(0, withoutPandas).stdout, "converged")
	f.write("cut.json", "{\n\"format\": 1,")
	f.write("new.json", `{"format": 99}`)
	for path, want := range map[string]string{"cut.json": "cut.json:2: not a results file", "new.json": "newer than", ".": "holds no results"} {
		f.says(&script(1, "import sys, pdbench_sdk; pdbench_sdk.load(sys.argv[1])", path).stderr, want)
	}
}
