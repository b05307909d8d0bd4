// Package properties tests an algorithm against its theory, with rapid, on drawn
// problems whose saddle point is known by construction.
//
// [Verify] does that from a plugin's own `go test`, and [Check] for any executable.
// The package's own tests hold the BALPA paper's theorems.
package properties

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/framework/serve"
	"github.com/pdbench/pdbench/internal/plugin/host"
)

// Options describe one verification. Fields may be added, so name those that you set.
type Options struct {
	// Command is the plugin's executable and its arguments; Env adds to its environment.
	Command, Env []string
	// Checks is the number of problems for each property, at least 1. Costly properties take a share of it.
	Checks int
	Seed   uint64
	// Only, if set, is the name of the one property to test.
	Only string
	// Set fixes parameters of the method, and options such as form or boost, each as NAME=VALUE.
	Set []string
	// FailFast ends at the first failure, and does not shrink it.
	FailFast bool
}

// DefaultChecks is what `pdbench verify` and [Verify] use.
const DefaultChecks = 200

// Outcome is the verdict on a property.
type Outcome string

// The outcomes.
const (
	Holds         Outcome = "holds"
	Fails         Outcome = "fails"
	NotApplicable Outcome = "does not apply"
)

// Verdict is the result for one property.
type Verdict struct {
	// Name is what Options.Only takes, and Claim the property in words.
	Name, Claim string
	Outcome     Outcome
	// Checked counts the problems on which it was tested.
	Checked int
	// Detail is the smallest failure that was found, or why the property does not apply.
	Detail string
	// Drawn counts the problems that were tried, with those that the plugin declined. Families says how many of Checked each family had.
	Drawn    int
	Families string
}

// Report is the result of a verification.
type Report struct {
	Verdicts []Verdict
	// Untried lists the parameters that never left their defaults.
	Untried []string
	// Summary says how much was shown.
	Summary string
}

// Check is [Examine] for a caller that wants only the verdicts.
func Check(ctx context.Context, options Options) ([]Verdict, error) {
	report, err := Examine(ctx, options)
	return report.Verdicts, err
}

// Examine starts a plugin and tests every property across the process boundary. The same
// options give the same verdicts. It is an error if nothing could be checked.
func Examine(ctx context.Context, options Options) (report Report, err error) {
	if options.Checks < 1 || len(options.Command) == 0 {
		return report, errors.New("verifying needs a plugin and at least one check")
	}
	chosen := slices.DeleteFunc(slices.Clone(catalogue), func(p property) bool { return options.Only != "" && p.name != options.Only })
	if len(chosen) == 0 {
		var names []string
		for _, p := range catalogue {
			names = append(names, p.name)
		}
		return report, fmt.Errorf("unknown property %q: use one of %s", options.Only, strings.Join(names, ", "))
	}
	v := &verifier{ctx: ctx, command: host.Command{Path: options.Command[0], Args: options.Command[1:], Env: options.Env, Threads: 1},
		varied: map[string]bool{}, ofRegion: map[string]bool{}}
	defer v.stop()
	if err := v.restart(); err != nil {
		report.Verdicts = []Verdict{{Name: "starts", Claim: "the plugin starts and describes itself", Outcome: Fails, Detail: err.Error()}}
		report.Summary = "The plugin does not start."
		return report, ctx.Err()
	}
	v.settings, err = parseSettings(options.Set, v.description)
	if err != nil {
		return report, err
	}
	if v.description.GetHasRegion() && !v.description.GetWholeSolver() {
		v.findRegionParams()
	}
	for _, p := range chosen {
		verdict := v.judge(p, options)
		report.Verdicts = append(report.Verdicts, verdict)
		if verdict.Outcome == Fails && options.FailFast {
			break
		}
	}
	v.summarise(&report, chosen)
	if !slices.ContainsFunc(report.Verdicts, func(v Verdict) bool { return v.Outcome != NotApplicable }) {
		return report, cmp.Or(ctx.Err(), errors.New("nothing was checked: "+whyNothing(report.Verdicts, v.description.GetWholeSolver())))
	}
	return report, ctx.Err()
}

// whyNothing picks the reason that says most. A whole solver's one property is the last.
func whyNothing(verdicts []Verdict, wholeSolver bool) string {
	if wholeSolver {
		return verdicts[len(verdicts)-1].Detail
	}
	return verdicts[min(1, len(verdicts)-1)].Detail // that of `saddle`, which every other method has
}

// servingKey tells a copy of the test binary which method to serve.
const servingKey = "PDBENCH_VERIFY_METHOD"

// Verify fails the test unless every property that applies holds for the method.
//
// The method runs in a child process: a copy of the test binary, which runs the same test
// up to this call. So the test should do and print nothing else before it.
func Verify(t *testing.T, method algorithm.Method) {
	t.Helper()
	if name, serving := os.LookupEnv(servingKey); serving {
		if name == method.Name {
			serve.Main(method)
		}
		return
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(t.Name()), "/", "$/^") + "$"
	report, err := Examine(t.Context(), Options{Command: []string{self, "-test.run=" + pattern}, Env: []string{servingKey + "=" + method.Name}, Checks: DefaultChecks, Seed: 1})
	if err != nil {
		t.Error(err)
	}
	for _, v := range report.Verdicts {
		log := t.Logf
		if v.Outcome == Fails {
			log = t.Errorf
		}
		log("%s: %s\n%s", v.Claim, v.Outcome, v.Detail)
	}
	t.Log(report.Summary)
}
