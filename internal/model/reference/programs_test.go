package reference

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

// A sample of each collection, with each kind of difficulty. benchmarks/check_programs.py takes the whole of them.
var sampled = map[string]string{
	"maros-meszaros":    "HS21 HS268 TAME VALUES QAFIRO QFORPLAN QPCBOEI2 QPCSTAIR QSCSD8 QPILOTNO DTOC3 DUALC1 PRIMALC1 STADAT1 YAO CVXQP1_M",
	"netlib":            "afiro blend bore3d cycle fit1p forplan greenbea grow7 perold sc205 sierra",
	"netlib-infeasible": "bgdbg1 cplex2 galenet klein1 pilot4i refinery vol1",
}

func TestPublicPrograms(t *testing.T) {
	testenv.Long(t)
	table, err := os.Open(testenv.Data(t, "programs/optima.csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer table.Close()
	rows, _ := csv.NewReader(table).ReadAll()
	tried := 0
	for _, row := range rows {
		set, name := row[0], row[1]
		files, _ := filepath.Glob(filepath.Join(testenv.Data(t, "programs"), set, name+".*"))
		if !slices.Contains(strings.Fields(sampled[set]), name) || len(files) == 0 {
			continue
		}
		tried++
		s := solve(t, built(t, "kind: qps, path: "+strconv.Quote(files[0])), "")
		want, err := strconv.ParseFloat(row[2], 64)
		if err != nil && s.Status != Infeasible || err == nil && (s.Status != Optimal || math.Abs(s.Objective-want) > 1e-6*max(1, math.Abs(want))) {
			t.Errorf("%s is %s at %v, not %s. %s", name, s.Status, s.Objective, row[2], s.Reason)
		}
	}
	if tried == 0 {
		t.Error("none of the files is there")
	}
}

// The two copies of the collection were converted by different people, and are read by different code.
func TestQPSAndMatlabFilesAgree(t *testing.T) {
	for _, name := range strings.Fields("HS118 HS35MOD QRECIPE QGFRDXPN QPTEST") {
		text := solve(t, built(t, "kind: qps, path: "+strconv.Quote(testenv.Data(t, "qps/"+name+".QPS"))), "")
		arrays := solve(t, built(t, "kind: qps, path: "+strconv.Quote(testenv.Data(t, "programs/maros-meszaros/"+name+".mat"))), "")
		if text.Status != Optimal || math.Abs(text.Objective/arrays.Objective-1) > 1e-7 || len(text.X) != len(arrays.X) {
			t.Errorf("%s: %v against %v", name, text.Objective, arrays.Objective)
		}
	}
}
