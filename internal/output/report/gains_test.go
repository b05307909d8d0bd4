package report

import (
	"fmt"
	"testing"
)

func TestGainsCompareRowsThatDifferInOneOption(t *testing.T) {
	names := []string{"A", "A[scale=ruiz]", "A[reweight=true,scale=ruiz]", "A[alpha=2]", "B", "B[scale=ruiz]"}
	doc := document(names, [][]float64{{400}, {100}, {200}, {7}, {900}, {30}}, 1)
	var got []string
	for _, row := range NewView(doc).gainsTable().Rows {
		got = append(got, row[0].Text, row[1].Text, row[2].Text)
	}
	if want := "[scale=ruiz 4× 30× reweight=true (ruiz) 0.5× –]"; fmt.Sprint(got) != want {
		t.Errorf("%v, want %s", got, want)
	}
}
