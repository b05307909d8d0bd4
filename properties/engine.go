package properties

import (
	"flag"
	"fmt"
	"strconv"
	"strings"
	"sync"
	"testing"

	"pgregory.net/rapid"
)

// rapid takes its settings from global flags, so one search runs at a time.
var rapidFlags sync.Mutex

// shrinkTime bounds the search for a smaller case.
const shrinkTime = "2s"

// falsify looks for a case in which the property fails, and shrinks it. rapid's last call
// of the property is with the smallest case. It returns rapid's own account, or "".
func falsify(checks int, seed uint64, property func(*rapid.T)) (account string) {
	rapidFlags.Lock()
	defer rapidFlags.Unlock()
	testing.Init()
	if !flag.Parsed() {
		_ = flag.CommandLine.Parse(nil)
	}
	if testing.Short() {
		checks *= 5 // rapid divides them again
	}
	for name, value := range map[string]string{
		"rapid.checks": strconv.Itoa(checks), "rapid.shrinktime": shrinkTime, "rapid.nofailfile": "true", "rapid.failfile": "",
		// rapid reads 0 as "random", and neighbouring seeds share most of their cases.
		"rapid.seed": strconv.FormatUint(seed*0x9e3779b97f4a7c15|1, 10),
	} {
		setting := flag.Lookup(name).Value
		defer setting.Set(setting.String()) //nolint:errcheck // it held that value before
		if err := setting.Set(value); err != nil {
			panic(err)
		}
	}
	var r recorder
	rapid.Check(&r, property)
	return r.account.String()
}

// recorder is a rapid.TB outside `go test`.
type recorder struct {
	account strings.Builder
}

func (r *recorder) Errorf(format string, args ...any) { fmt.Fprintf(&r.account, format+"\n", args...) }
func (r *recorder) Error(args ...any)                 { fmt.Fprintln(&r.account, args...) }
func (r *recorder) Fatalf(format string, args ...any) { r.Errorf(format, args...) }
func (r *recorder) Fatal(args ...any)                 { r.Error(args...) }
func (r *recorder) Fail()                             { r.Error("failed") }
func (r *recorder) FailNow()                          { r.Fail() }
func (r *recorder) Failed() bool                      { return r.account.Len() > 0 }
func (*recorder) Name() string                        { return "pdbench-verify" }
func (*recorder) Helper()                             {}
func (*recorder) Logf(string, ...any)                 {}
func (*recorder) Log(...any)                          {}
func (*recorder) Skipf(string, ...any)                {}
func (*recorder) Skip(...any)                         {}
func (*recorder) SkipNow()                            {}
