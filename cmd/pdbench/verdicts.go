package main

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/output/escape"
	"github.com/pdbench/pdbench/internal/output/report"
	"github.com/pdbench/pdbench/properties"
)

// verification is a finished `pdbench verify`.
type verification struct {
	properties.Report
	target  string
	options properties.Options
}

func (v verification) passed() bool {
	return !slices.ContainsFunc(v.Verdicts, func(verdict properties.Verdict) bool { return verdict.Outcome == properties.Fails })
}

func (v verification) replay(property string) string {
	line := fmt.Sprintf("pdbench verify %s --property %s --seed %d --checks %d", escape.Shell(v.target), property, v.options.Seed, v.options.Checks)
	for _, setting := range v.options.Set {
		line += " --set " + escape.Shell(setting)
	}
	return line
}

func (v verification) printText() {
	for _, verdict := range v.Verdicts {
		detail := fmt.Sprintf(" (%d problems)", verdict.Checked)
		if verdict.Checked == 1 {
			detail = " (1 problem)"
		}
		switch {
		case verdict.Outcome == properties.NotApplicable:
			detail = ": " + verdict.Detail
		case verdict.Outcome == properties.Fails:
			detail = strings.ReplaceAll("\n"+verdict.Detail+"\nreplay: "+v.replay(verdict.Name), "\n", "\n    ")
		case verdict.Drawn > 2*verdict.Checked && verdict.Name != "restart":
			detail = fmt.Sprintf(" (%d problems, of %d drawn)", verdict.Checked, verdict.Drawn)
		}
		fmt.Println(escape.Lines(fmt.Sprintf("%-12s %-43s %s%s", verdict.Name, verdict.Claim, verdict.Outcome, detail)))
	}
	fmt.Println("\n" + report.Wrap(escape.Line(v.Summary), ""))
}

func (v verification) printJSON() error {
	type property struct {
		Name     string             `json:"name"`
		Claim    string             `json:"claim"`
		Outcome  properties.Outcome `json:"outcome"`
		Checked  int                `json:"checked"`
		Drawn    int                `json:"drawn"`
		Families string             `json:"families,omitempty"`
		Detail   string             `json:"detail,omitempty"`
		Replay   string             `json:"replay,omitempty"`
	}
	var all []property
	for _, verdict := range v.Verdicts {
		p := property{verdict.Name, verdict.Claim, verdict.Outcome, verdict.Checked, verdict.Drawn, verdict.Families, verdict.Detail, ""}
		if verdict.Outcome == properties.Fails {
			p.Replay = v.replay(verdict.Name)
		}
		all = append(all, p)
	}
	encoder := json.NewEncoder(os.Stdout)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(map[string]any{
		"algorithm": v.target, "seed": v.options.Seed, "checks": v.options.Checks, "set": append([]string{}, v.options.Set...),
		"passed": v.passed(), "summary": v.Summary, "untried_parameters": append([]string{}, v.Untried...), "properties": all,
	})
}
