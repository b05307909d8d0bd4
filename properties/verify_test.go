package properties

import (
	"flag"
	"slices"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/internal/run/builtin"
)

var seeds = flag.Uint64("verify.seeds", 1, "on how many seeds verify must pass each built-in algorithm")

// No fixed metric holds for a method that adapts its steps, mixes its iterates or draws at random.
var withoutMetric = []string{"balpa-plus", "adapdm", "malitsky-pock", "acv", "spdhg", "admm"}

func TestVerifyPassesEveryBuiltIn(t *testing.T) {
	for _, m := range builtin.Methods() {
		t.Run(m.Name, func(t *testing.T) {
			for seed := uint64(1); seed <= *seeds; seed++ {
				verdicts, err := Check(t.Context(), Options{Command: commandOf(m.Name), Checks: DefaultChecks, Seed: seed})
				if err != nil {
					t.Fatal(err)
				}
				for _, v := range verdicts {
					excused := v.Name == "locality" && !m.Network || v.Name == "solution" ||
						v.Name == "fejer" && slices.Contains(withoutMetric, m.Name)
					if (v.Outcome == Holds) == excused || v.Outcome == Fails {
						t.Errorf("seed %d: %s %s: %s", seed, v.Name, v.Outcome, v.Detail)
					}
				}
			}
		})
	}
}

func TestVerifyCatchesPlantedFaults(t *testing.T) {
	defer func(kept string) { shrinkTime = kept }(shrinkTime)
	shrinkTime = "1ms"
	for fault, property := range faults {
		t.Run(fault, func(t *testing.T) {
			verdicts, err := Check(t.Context(), Options{Command: commandOf(fault), Checks: DefaultChecks, Seed: 1, Only: property})
			if err != nil || verdicts[0].Outcome != Fails || !strings.Contains(verdicts[0].Detail, "saddle point X") {
				t.Errorf("%+v, %v", verdicts, err)
			}
		})
	}
}

// Without a fault the rewritten steps must pass, or catching the faults would show nothing.
func TestThePlantedStepsAreOtherwiseRight(t *testing.T) {
	for _, family := range []string{"balpa", "afba", "pdfp", "pd3o", "condatvu"} {
		verdicts, err := Check(t.Context(), Options{Command: commandOf(family + " without a fault"), Checks: 60, Seed: 1})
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
