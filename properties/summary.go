package properties

import (
	"fmt"
	"slices"
	"strings"
)

// summarise says how much the verdicts show. A property that is not for this kind of method is not missed.
func (v *verifier) summarise(report *Report, chosen []property) {
	var held, failed, open, theorems []string
	problems := 0
	for i := range report.Verdicts {
		verdict := &report.Verdicts[i]
		reason, isForeign := strings.CutPrefix(verdict.Detail, foreignMark)
		verdict.Detail = reason
		problems += verdict.Checked
		switch {
		case verdict.Outcome == Fails:
			failed = append(failed, verdict.Name)
		case verdict.Outcome == Holds && chosen[i].theorem:
			theorems = append(theorems, verdict.Name)
			fallthrough
		case verdict.Outcome == Holds:
			held = append(held, verdict.Name)
		case !isForeign && !chosen[i].theorem && verdict.Name != "shell":
			open = append(open, verdict.Name)
		}
	}
	for _, name := range parameterNames(v.description) {
		if !v.varied[name] {
			report.Untried = append(report.Untried, name)
		}
	}

	shown := fmt.Sprintf("%d of %d properties hold, on %d problems.", len(held), len(report.Verdicts), problems)
	if failed != nil {
		report.Summary = fmt.Sprintf("Failed: %s. %s", strings.Join(failed, ", "), shown)
		return
	}
	var gaps []string
	if len(chosen) < len(catalogue) {
		gaps = append(gaps, "Only "+chosen[0].name+" was tested.")
	} else if theorems == nil && !v.description.GetWholeSolver() {
		gaps = append(gaps, "No theorem of its own was tested, so a fault shows only where it spoils convergence.")
	}
	if open != nil {
		gaps = append(gaps, "Not judged: "+strings.Join(open, ", ")+".")
	}
	if report.Untried != nil {
		gaps = append(gaps, "Never left their defaults: "+strings.Join(report.Untried, ", ")+"; use --set, or declare Ranges.")
	}
	verdict := "Passed: "
	if gaps != nil {
		verdict = "Passed in part: "
	}
	if theorems != nil {
		shown += " Of its own theorems: " + strings.Join(theorems, ", ") + "."
	}
	report.Summary = strings.Join(slices.Insert(gaps, 0, verdict+shown), " ")
}
