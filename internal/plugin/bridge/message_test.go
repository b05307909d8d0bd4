package bridge

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/system/shm"
)

func received(numbers ...float64) (message, error) {
	l := link{in: bufio.NewReader(bytes.NewReader(shm.Bytes(numbers)))}
	return l.receive()
}

func TestAMessageIsAsTheManualSays(t *testing.T) {
	numbers := []float64{9, 3, 2, 0, 3, 'o', 'k', 0.5, -1, math.Inf(1)}
	want := message{"ok", [][]float64{{}, {0.5, -1, math.Inf(1)}}}
	if got, err := received(numbers...); err != nil || !reflect.DeepEqual(got, want) {
		t.Error(got, err)
	}
	var sent bytes.Buffer
	if err := (&link{out: &sent}).send(want); err != nil || !bytes.Equal(sent.Bytes(), shm.Bytes(numbers)) {
		t.Error(sent.Bytes(), err)
	}
	if _, err := received(numbers[:7]...); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("half a message: %v", err)
	}
}

func TestAGarbledMessageIsRefused(t *testing.T) {
	for _, numbers := range [][]float64{{0}, {-3}, {2.5}, {1e300}, {math.NaN()}, {2, 0, 0}, {2, 5, 0}, {3, 1, 2, 'k'}, {3, 1, -1, 'k'}, {4, 1, 1, 'k', 7}} {
		if _, err := received(numbers...); !errors.Is(err, errGarbled) {
			t.Errorf("%v: %v", numbers, err)
		}
	}
}

func TestADescription(t *testing.T) {
	d, err := parseDescription("name\tm\r\nparameters\ta\tstep\nrate\t2\tof_distance\nranges\ta\t1\t5\twhole\ncarried\nhas\tsteps\nfactors\t1\n")
	if err != nil {
		t.Fatal(err)
	}
	if d.Name != "m" || !d.Factors || !d.carries || !d.offers("steps") || d.offers("region") || d.Rate != (algorithm.Rate{Power: 2, OfDistance: true}) ||
		!slices.Equal(d.Params, []algorithm.Param{{Name: "a", Doc: "step"}}) || !slices.Equal(d.Ranges, []algorithm.Range{{Name: "a", Low: 1, High: 5, Whole: true}}) {
		t.Errorf("%+v", d)
	}
	for text, want := range map[string]string{
		"title\tm": "no name", "label\tm": "label: a method has nothing of that name", "rate": "a power above 0", "rate\t1\tmean": `"mean" is none of`,
		"ranges\ta\t1": "two numbers", "has\tsteep": `"steep" is none of`, "factors\tmaybe": "factors: ",
	} {
		if _, err := parseDescription(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func FuzzWhatAnInterpreterSends(f *testing.F) {
	f.Add(shm.Bytes([]float64{2, 1, 1, 'k', 0}))
	f.Add([]byte("name\tm\nranges\ta\t1\t5\twhole\nrate\t1\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if d, err := parseDescription(string(data)); err == nil && d.Name == "" {
			t.Error("took a method without a name")
		}
		body := make([]float64, 1+len(data)/8)
		copy(shm.Bytes(body), data)
		if m, err := parse(body); err == nil && len(slices.Concat(m.parts...)) >= len(body) {
			t.Errorf("%v gave %v", body, m)
		}
	})
}
