package main

import (
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/run/bench"
	"github.com/pdbench/pdbench/internal/system/pause"
)

const (
	redrawEvery   = 200 * time.Millisecond
	announceEvery = time.Second
	// A log gets its first line after logFirst, and then ever fewer, down to one in logLeast.
	logFirst = 5 * time.Second
	logLeast = 5 * time.Minute
)

// teller shows progress on a terminal at once, and in a log now and then.
type teller struct{ began, last time.Duration }

func newTeller() *teller { return &teller{began: pause.Awake(), last: pause.Awake()} }

func (t *teller) tell(lines ...string) {
	if _, _, isTerminal := screen.size(); isTerminal {
		screen.show(lines...)
		return
	}
	now := pause.Awake()
	if wait := min(max((t.last-t.began)/2, logFirst), logLeast); now-t.last >= wait {
		t.last = now
		say("%s", strings.Join(strings.Fields(strings.Join(lines, "; ")), " "))
	}
}

// watch shows a runner's progress, and leaves it in the folder for `pdbench status`, until stop is called.
func watch(runner *bench.Runner, labels map[string]string) (stop func()) {
	done, ended := make(chan struct{}), make(chan struct{})
	host, _ := os.Hostname()
	go func() {
		defer close(ended)
		ticker, t := time.NewTicker(redrawEvery), newTeller()
		defer ticker.Stop()
		for announced := (time.Time{}); ; {
			select {
			case <-done:
				return
			case <-ticker.C:
			}
			p := runner.Progress()
			t.tell(progressLines(p, labels)...)
			if runner.Out != "" && time.Since(announced) >= announceEvery {
				announced = time.Now()
				p.Host, p.PID, p.At = host, os.Getpid(), announced.UTC()
				runner.Out.Announce(runner.Provenance.ID, p)
			}
		}
	}()
	return func() {
		close(done)
		<-ended
		screen.show()
		if runner.Out != "" {
			runner.Out.Withdraw(runner.Provenance.ID)
		}
	}
}

// progressLines has one for the whole, and one for each job. labels names the problems.
func progressLines(p results.Progress, labels map[string]string) []string {
	whole := fmt.Sprintf("[%d/%d] %s so far", p.Done, p.Total, duration(p.Seconds))
	if results.Finite(float64(p.Left)) {
		whole += ", about " + duration(float64(p.Left)) + " left"
	}
	lines := []string{whole}
	for _, a := range p.Active {
		lines = append(lines, "  "+activityLine(a, labels))
	}
	return lines
}

func activityLine(a results.Activity, labels map[string]string) string {
	state := duration(a.Seconds)
	if a.Iterations > 0 {
		state = fmt.Sprintf("iteration %d, error %.1e, %s", a.Iterations, a.Error, state)
	} else if a.Spent > 0 {
		state = fmt.Sprintf("%.0f%% of its budget, %s", 100*a.Spent, state)
		if results.Finite(float64(a.Error)) {
			state = fmt.Sprintf("width %.1e, %s", a.Error, state)
		}
	}
	return fmt.Sprintf("%s: %s, on %s", a.What, state, labels[a.Problem])
}

func duration(seconds float64) string {
	switch s := int(min(seconds+0.5, 1e9)); {
	case s < 100:
		return fmt.Sprintf("%d s", s)
	case s < 100*60:
		return fmt.Sprintf("%d min", (s+30)/60)
	default:
		return fmt.Sprintf("%d h %d min", s/3600, s/60%60)
	}
}
