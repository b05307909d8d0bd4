package properties

import (
	"flag"
	"slices"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/internal/run/builtin"
)

var seeds = flag.Uint64("verify.seeds", 1, "on how many seeds verify must pass each built-in algorithm")

// ownTheorems has what must hold for each method on one machine, and not merely fail to apply.
var ownTheorems = map[string][]string{
	"balpa":         {"fejer", "decrease", "rate", "shell", "halpern"},
	"afba":          {"fejer", "decrease", "rate", "shell", "halpern"},
	"pd3o":          {"fejer", "rate", "shell", "halpern"},
	"pdfp":          {"fejer", "twin", "shell", "halpern"},
	"condatvu":      {"fejer", "rate", "shell", "halpern"},
	"pdhg":          {"fejer", "rate", "shell", "halpern"},
	"ladmm":         {"fejer", "shell"},
	"adapdm":        {"lyapunov"},
	"malitsky-pock": {"lyapunov", "rate"},
	"admm":          {"lyapunov", "rate"},
	"acv":           {"rate"},
	"spdhg":         {"rate"},
}

// testChecks keeps `go test` quick. A run on more seeds takes verify's default.
func testChecks() int {
	if *seeds > 1 {
		return DefaultChecks
	}
	return DefaultChecks / 4
}

func mustPass(t *testing.T, options Options) Report {
	t.Helper()
	options.FailFast = true
	report, err := Examine(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	if last := report.Verdicts[len(report.Verdicts)-1]; last.Outcome == Fails {
		t.Fatalf("seed %d: %s fails: %s", options.Seed, last.Name, last.Detail)
	}
	return report
}

func mustFail(t *testing.T, name, property string) {
	t.Helper()
	verdicts, err := Check(t.Context(), Options{Command: commandOf(name), Checks: DefaultChecks, Seed: 1, Only: property, FailFast: true})
	if err != nil || verdicts[0].Outcome != Fails || !strings.Contains(verdicts[0].Detail, "saddle point X") {
		t.Errorf("%+v, %v", verdicts, err)
	}
}

func TestVerifyPassesEveryBuiltIn(t *testing.T) {
	for _, m := range builtin.Methods() {
		wanted := []string{"steps", "saddle", "fixed", "convergence", "bounded", "determinism", "restart", "batching"}
		wanted = slices.Concat(wanted, m.Proved, ownTheorems[m.Name])
		if m.Network {
			wanted = append(wanted, "fejer", "locality")
		}
		t.Run(m.Name, func(t *testing.T) {
			for seed := uint64(1); seed <= *seeds; seed++ {
				for _, v := range mustPass(t, Options{Command: commandOf(m.Name), Checks: testChecks(), Seed: seed}).Verdicts {
					if v.Outcome != Holds && slices.Contains(wanted, v.Name) {
						t.Errorf("seed %d: %s %s: %s", seed, v.Name, v.Outcome, v.Detail)
					}
				}
			}
		})
	}
}

func TestVerifyCatchesPlantedFaults(t *testing.T) {
	for fault, property := range faults {
		t.Run(fault, func(t *testing.T) { mustFail(t, fault, property) })
	}
}

// Without a fault the rewritten steps must pass, or catching the faults would show nothing.
func TestThePlantedStepsAreOtherwiseRight(t *testing.T) {
	for _, family := range []string{"balpa", "afba", "pdfp", "pd3o", "condatvu"} {
		verdicts, err := Check(t.Context(), Options{Command: commandOf(family + " without a fault"), Checks: 30, Seed: 1})
		for _, v := range verdicts {
			if err != nil || v.Outcome == Fails {
				t.Errorf("%s: %+v, %v", family, v, err)
			}
		}
	}
}

func TestAFailureIsShrunkAndRepeats(t *testing.T) {
	options := Options{Command: commandOf("balpa with its prox misplaced"), Checks: DefaultChecks, Seed: 5, Only: "saddle"}
	for range 2 {
		verdicts, _ := Check(t.Context(), options)
		if detail := verdicts[0].Detail; !strings.Contains(detail, "n = 1\n") || !strings.Contains(detail, " > ") {
			t.Errorf("not shrunk to one variable, with both sides:\n%s", detail)
		}
	}
}

func TestZeroChecksIsAnError(t *testing.T) {
	for _, options := range []Options{{Command: commandOf("afba")}, {Command: commandOf("afba"), Checks: 5, Only: "locality"}} {
		if _, err := Check(t.Context(), options); err == nil {
			t.Errorf("%+v passed", options)
		}
	}
}

func TestVerifyFromAnAuthorsTest(t *testing.T) { Verify(t, method("pdfp")) }

// Each of these draws once raised an alarm: by a fault of the method, or of verify.
func TestDrawsThatOnceFailed(t *testing.T) {
	for _, c := range []struct {
		name, property string
		seed           uint64
	}{{"balpa-plus", "convergence", 17}, {"balpa-plus", "convergence", 19}, {"admm", "convergence", 13}, {"pdhg", "shell", 5}} {
		mustPass(t, Options{Command: commandOf(c.name), Checks: 200, Seed: c.seed, Only: c.property})
	}
}
