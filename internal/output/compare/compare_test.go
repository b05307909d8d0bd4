package compare

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pdbench/pdbench/internal/output/results"
)

func document(seeds int, change func(i int, r *results.Run)) *results.Document {
	doc := &results.Document{Problems: []*results.Problem{{ID: "p", Kind: "tv"}}}
	for i := range seeds {
		r := &results.Run{Identity: results.Identity{Problem: "p", Label: "A", Seed: int64(i), Slot: fmt.Sprint(i)},
			Status: results.Converged, Epochs: 100, SolveSeconds: 1, Jobs: 1}
		change(i, r)
		doc.Runs = append(doc.Runs, r)
	}
	return doc
}

func TestVerdicts(t *testing.T) {
	slow := func(_ int, r *results.Run) { r.SolveSeconds = 2 }
	for name, c := range map[string]struct {
		seeds  int
		time   bool
		change func(int, *results.Run)
		want   []string
	}{
		"nothing":            {3, true, func(int, *results.Run) {}, nil},
		"a few more epochs":  {3, false, func(_ int, r *results.Run) { r.Epochs = 110 }, []string{Small}},
		"many more":          {3, false, func(_ int, r *results.Run) { r.Epochs = 111 }, []string{Worse}},
		"many on one seed":   {3, false, func(i int, r *results.Run) { r.Epochs += float64(i / 2 * 100) }, []string{Worse}},
		"fewer":              {3, false, func(_ int, r *results.Run) { r.Epochs = 50 }, []string{Better}},
		"a lost convergence": {1, false, func(_ int, r *results.Run) { r.Status = results.Budget }, []string{Worse}},
		"time, unasked":      {9, false, slow, []string{NotJudged}},
		"time, few seeds":    {4, true, slow, []string{NotJudged + ": few seeds"}},
		"time":               {5, true, slow, []string{Worse}},
		"time, one outlier":  {5, true, func(i int, r *results.Run) { r.SolveSeconds = 0.99 + float64(i/4*9) }, []string{NotJudged + ": noise"}},
		"time, under --jobs": {5, true, func(_ int, r *results.Run) { r.SolveSeconds, r.Jobs = 2, 2 }, []string{NotJudged + ": side by side"}},
	} {
		o, err := Results(document(c.seeds, func(int, *results.Run) {}), document(c.seeds, c.change), Options{0.1, c.time})
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, change := range o.Changes {
			got = append(got, change.Verdict)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: %v, want %v", name, o.Changes, c.want)
		}
	}
}

func TestAPlannedRunWithoutAResultIsARegression(t *testing.T) {
	old, newer := document(2, func(int, *results.Run) {}), document(1, func(int, *results.Run) {})
	if o, _ := Results(old, newer, Options{}); o.Regressions() != 0 || o.OnlyOld != 1 {
		t.Errorf("not planned: %+v", o)
	}
	newer.Missing = []results.Identity{old.Runs[1].Identity}
	if o, _ := Results(old, newer, Options{}); o.Regressions() != 1 {
		t.Errorf("planned: %+v", o)
	}
	if _, err := Results(old, document(0, nil), Options{}); err == nil {
		t.Error("nothing in common passed")
	}
}
