package main

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"slices"

	"github.com/pdbench/pdbench/internal/output/report"
	"github.com/pdbench/pdbench/internal/output/results"
)

const (
	onOneMachine = "balpa,balpa-plus,pd3o,pdfp,afba,condatvu,pdhg,ladmm,adapdm,malitsky-pock,acv,spdhg,admm"
	onNetworks   = "balpa-dist,disa,tripd-dist,pdfp-dist,tpus,nids,pg-extra"
)

// paced are problems of each structure, with as much work as takes some tenths of a second.
var paced = []struct{ name, problem, algorithms, work string }{
	{"generalized lasso, n = 1000", "{kind: genlasso, n: 1000, cond: 1e4}", onOneMachine, "3e9"},
	{"total variation, 20,000 points", "{kind: tv, signal: steps, n: 20000}", onOneMachine, "3e8"},
	{"image, 48 × 48", "{kind: tv, signal: image, n: 48, weight: 0.1}", onOneMachine, "3e8"},
	{"program, n = 1000", "{kind: program, n: 1000, equalities: 250, inequalities: 250}", onOneMachine, "5e8"},
	{"a9a, logistic", "{kind: files, loss: {type: logistic, matrix: a9a, scale: mean, ridge: 0.01}, penalty: {weight: 0.001}}", onOneMachine, "5e8"},
	{"network of 10, logistic", "{kind: network, n: 200, rows: 10000, penalty: l1, weight: 0.01}", onNetworks, "2e8"},
}

// pace measures how far the time for a unit of work differs among the built-in algorithms, each problem within one call.
func (b *measurement) pace() error {
	t := report.Table{Title: "Nanoseconds for a unit of work", Head: [][]string{{"problem"}, {"least"}, {"most"}, {"ratio"}}}
	for _, c := range paced {
		fmt.Fprintln(os.Stderr, "measuring", c.name)
		paces := map[string][]float64{}
		for range min(*rounds, 3) {
			_, doc, err := b.document("problems: "+c.problem, "-a", c.algorithms, "--tol", "0", "--max-work", c.work)
			if err != nil { // as without its data
				fmt.Fprintln(os.Stderr, "skipped:", err)
				break
			}
			for _, r := range doc.Runs {
				if r.Status == results.Budget {
					paces[r.Label] = append(paces[r.Label], 1e9*report.Seconds.Of(r)/report.Work.Of(r))
				}
			}
		}
		if len(paces) > 0 {
			t.Rows = append(t.Rows, paceRow(c.name, paces))
		}
	}
	return t.WriteText(os.Stdout)
}

func paceRow(name string, paces map[string][]float64) []report.Cell {
	median := func(label string) float64 { return report.Median(paces[label]) }
	labels := slices.SortedFunc(maps.Keys(paces), func(a, b string) int { return cmp.Compare(median(a), median(b)) })
	least, most := labels[0], labels[len(labels)-1]
	describe := func(label string) string { return fmt.Sprintf("%s (%s)", report.Short(median(label)), label) }
	return report.Row(name, describe(least), describe(most), fmt.Sprintf("%.1f", median(most)/median(least)))
}
