package host

import (
	"fmt"
	"testing"
	"time"
)

func TestTheTailHasWordsThatArriveLate(t *testing.T) {
	for _, c := range []struct {
		first chan string
		want  string
	}{{nil, "first\nlate"}, {make(chan string, 1), "late"}} {
		var o output
		w, err := o.pipe(c.first)
		if err != nil {
			t.Fatal(err)
		}
		time.AfterFunc(20*time.Millisecond, func() {
			fmt.Fprint(w, "first\nlate\n")
			_ = w.Close()
		})
		if got := o.tail(time.Minute); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestAPipeLeftOpenDoesNotHangTheHost(t *testing.T) {
	var o output
	w, err := o.pipe(nil)
	if err != nil {
		t.Fatal(err)
	}
	defer w.Close()
	fmt.Fprint(&o, "so far")
	if got := o.tail(time.Millisecond); got != "so far" {
		t.Errorf("got %q", got)
	}
}
