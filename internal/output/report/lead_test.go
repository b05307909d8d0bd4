package report

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/olekukonko/tablewriter/pkg/twwidth"
)

// A wins six settings and loses one; it ties one within 5%, and one by two failures. The sign test of 6 against 1 has p = 2·(1 + 7)/128.
func TestWinsTiesAndLossesOnAWorkedExample(t *testing.T) {
	v := NewView(document([]string{"A", "B"}, [][]float64{{10, 10, 10, 10, 10, 10, 30, 100, 0}, {20, 20, 20, 20, 20, 0, 10, 104, 0}}, 2))
	if r := v.Costs(Epochs).Against(0, 1, countTie); r.String() != "12–4–2" || math.Abs(r.P-0.125) > 1e-12 {
		t.Errorf("%+v", r)
	}
	if remark := v.rankingTable().Remark; !strings.Contains(remark, "wins 12, ties 4 and loses 2, which could be chance") {
		t.Error(remark)
	}
}

// The logarithms of 10 + epochs are 3 and 5, fifty times each. Their mean is 4 with a standard error of 0.1.
func TestTheBootstrapIntervalIsNearTheNormalOne(t *testing.T) {
	epochs := slices.Repeat([]float64{math.Exp(3) - epochShift, math.Exp(5) - epochShift}, 50)
	interval := NewView(document([]string{"A"}, [][]float64{epochs}, 1)).Costs(Epochs).Intervals(epochShift)[0]
	for side, want := range []float64{4 - 0.196, 4 + 0.196} {
		if got := math.Log(interval[side] + epochShift); math.Abs(got-want) > 0.03 {
			t.Errorf("end %d is %.3f in logarithms, want %.3f", side, got, want)
		}
	}
}

func TestAMedianCurveEndsWithTheMedianRun(t *testing.T) {
	for seeds, end := range map[int]float64{3: 200, 4: 250, 5: 300} {
		v := NewView(document([]string{"A"}, [][]float64{{100}}, seeds))
		s := v.curves(v.Settings[0], curvePoints)[0].Series[0]
		if last := len(s.X) - 1; s.X[last] != end || len(slices.Compact(slices.Clone(s.Y))) != len(s.Y) {
			t.Errorf("%d seeds: it ends at %g with %v", seeds, s.X[last], s.Y[last-3:])
		}
	}
}

func TestTablesFitTheTerminal(t *testing.T) {
	defer func(width int) { Width = width }(Width)
	names, epochs := many(20, 100)
	names[0] = "BALPA[accelerate=hybrid,diagonal=true,form=split,reweight=true,scale=auto]"
	for _, Width = range []int{50, 80, 200} {
		var out bytes.Buffer
		if err := NewView(document(names, epochs, 3)).Write(&out, "table", []string{"epochs", "time", "pairs"}); err != nil {
			t.Fatal(err)
		}
		for line := range strings.Lines(out.String()) {
			if strings.Contains(line, "│") && twwidth.Width(line) > Width {
				t.Fatalf("at %d columns:\n%s", Width, line)
			}
		}
		if !strings.Contains(out.String(), "│ problem ") {
			t.Errorf("at %d columns the problems are not rows", Width)
		}
	}
}
