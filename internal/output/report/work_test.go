package report

import (
	"math"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/internal/output/results"
)

// priced is a document of one problem, with the epochs, work and seconds of each row.
func priced(costs ...[3]float64) *results.Document {
	var epochs [][]float64
	for _, c := range costs {
		epochs = append(epochs, []float64{c[0]})
	}
	doc := document([]string{"A", "B", "C"}[:len(costs)], epochs, 1)
	for i, r := range doc.Runs {
		r.Work, r.SolveSeconds = new(results.Float(costs[i][1])), costs[i][2]
	}
	return doc
}

func details(doc *results.Document) (all []string) {
	for _, row := range NewView(doc).table(Epochs).Rows {
		all = append(all, row[1].Detail)
	}
	return all
}

func TestFlagsNameWhatEpochsHide(t *testing.T) {
	for want, doc := range map[string]*results.Document{
		"(50× the work)||": priced([3]float64{1, 5e9, 5}, [3]float64{200, 1e8, 0.1}, [3]float64{900, 9e9, 9}),
		"||":               priced([3]float64{1, 2e8, 0.2}, [3]float64{200, 1e8, 0.1}, [3]float64{900, 9e9, 9}),
		"(40× slow)||":     priced([3]float64{1, 1e9, 40.2}, [3]float64{200, 1e9, 1}, [3]float64{900, 9e9, 9}),
		"|":                priced([3]float64{1, 100, 0.04}, [3]float64{200, 1e9, 1}), // too short to tell
	} {
		if got := strings.Join(details(doc), "|"); got != want {
			t.Errorf("%q, not %q", got, want)
		}
	}
}

func TestRankingFollowsTheCostAndSetsApartRowsWithoutIt(t *testing.T) {
	doc := priced([3]float64{1, 5e9, 5}, [3]float64{200, 1e8, 0.1}, [3]float64{1, 0, 0.01})
	doc.Runs[2].Work, doc.Runs[2].WholeSolver = nil, &results.WholeSolver{Calls: 1}
	for cost, want := range map[string]string{"": "ABC", results.ByWork: "BAC", results.ByTime: "CBA"} {
		doc.Cost = cost
		v, got := NewView(doc), ""
		for _, s := range v.Ranking() {
			got += v.Rows[s.Row]
		}
		if got != want {
			t.Errorf("by %q: %s, not %s", cost, got, want)
		}
	}
	doc.Runs[0].Work = nil // as the first release saved it
	if rows := NewView(doc).table(Work).Rows; rows[0][1].Text != "not recorded" || rows[1][1].Text != "1.00e8" || rows[2][1].Text != "time only" {
		t.Error(rows)
	}
}

func TestTheFittedRateIsThatOfTheLastEpochs(t *testing.T) {
	r := &results.Run{Epochs: 1000}
	for epochs := 0.0; epochs <= 1000; epochs += 10 {
		r.Trace.Epochs = append(r.Trace.Epochs, epochs)
		r.Trace.Error = append(r.Trace.Error, results.Float(min(0.3, 3/math.Sqrt(epochs))))
	}
	if got := fittedRate(r); math.Abs(got+0.5) > 1e-12 {
		t.Error(got)
	}
}
