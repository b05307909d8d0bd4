package main

import (
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

func (f *folder) underNohup(line string) *call {
	return f.command("sh", append([]string{"-c", `trap '' HUP; exec "$@"`, "sh", binary}, strings.Fields(line)...)...)
}

// whileHeld starts a call, and returns once the plugin `waits` is within a step, with its process's id.
func (f *folder) whileHeld(c *call) (plugin int) {
	f.write("hold", "")
	_ = os.Remove(f.path("held"))
	f.launch(c)
	f.eventually("the plugin waits", func() bool {
		text, _ := os.ReadFile(f.path("held"))
		plugin, _ = strconv.Atoi(string(text))
		return plugin > 0
	})
	return plugin
}

func (f *folder) release() { _ = os.Remove(f.path("hold")) }

func TestKillsPausesAndHangupsLoseNothing(t *testing.T) {
	f := newFolder(t)
	line := sweep + " " + f.plugin("pdbench-plain") // which has a process for each run
	began := time.Now()
	want := counts(f.json(0, line+"--out unbroken"))
	whole, random, partial := time.Since(began), rand.New(rand.NewPCG(1, 1)), 0
	for round := range 20 {
		out := t.TempDir()
		c := f.launch(f.underNohup(line + "--out " + out))
		for _, signal := range []syscall.Signal{syscall.SIGHUP, syscall.SIGSTOP, syscall.SIGKILL} {
			time.Sleep(time.Duration(random.Float64() * float64(whole) / 2))
			_ = c.Process.Signal(signal)
			if signal == syscall.SIGSTOP {
				time.Sleep(time.Duration(round%4) * 100 * time.Millisecond)
				_ = c.Process.Signal(syscall.SIGCONT)
			}
		}
		_ = c.Wait()
		saved, _ := filepath.Glob(filepath.Join(out, "runs", "[^.]*.json"))
		kept, doc := 0, f.json(0, line+"--out "+out)
		for _, r := range doc.Runs {
			if r.Provenance == doc.Runs[0].Provenance {
				kept++
			}
		}
		if got := counts(doc); !maps.Equal(got, want) || len(saved) > 0 && kept != len(saved) || c.ProcessState.ExitCode() == exitInterrupted {
			t.Fatalf("%v; %d of %d saved runs were kept:\n%v\nwant %v", c.ProcessState, kept, len(saved), got, want)
		}
		if len(saved) > 0 && len(saved) < len(want) {
			partial++
		}
	}
	if partial == 0 {
		t.Error("no kill fell within the sweep")
	}
}

func TestAHangupUnderNohupAndAClosedPipeEndNothing(t *testing.T) {
	f := newFolder(t)
	c := f.underNohup(small + "-a balpa --out out --figures 0 " + f.plugin("pdbench-waits"))
	reader, writer, _ := os.Pipe()
	c.Stderr = writer
	f.whileHeld(c)
	_, _ = reader.Close(), writer.Close()
	_ = c.Process.Signal(syscall.SIGHUP)
	f.release()
	f.says(&f.finish(c, 0).stdout, "│ waits │ 1/1 │")
	if _, err := os.Stat(f.path("out/report.html")); err != nil {
		t.Error(err)
	}
}

// The pause is longer than the deadline, so a host that counted it could not pass, however quick the machine.
func TestAPauseCountsNeitherAsTimeNorAgainstTheDeadline(t *testing.T) {
	const pause = 5 * time.Second
	var both sync.WaitGroup
	for _, withPlugin := range []bool{false, true} {
		f := newFolder(t)
		c := f.command(binary, strings.Fields(small+"-a waits --timeout 4s --format json "+f.plugin("pdbench-waits"))...)
		stopped := []int{f.whileHeld(c), c.Process.Pid}
		if !withPlugin {
			stopped = stopped[1:]
		}
		for _, pid := range stopped {
			_ = syscall.Kill(pid, syscall.SIGSTOP)
		}
		f.release()
		both.Go(func() {
			time.Sleep(pause)
			for _, pid := range stopped {
				_ = syscall.Kill(pid, syscall.SIGCONT)
			}
		})
		defer func() {
			both.Wait()
			if r := f.document(f.finish(c, 0)).Runs[0]; r.Status != results.Converged || r.SolveSeconds >= 4 || !slices.IsSorted(r.Trace.Seconds) {
				t.Errorf("with the plugin stopped too: %v: %s after %g s", withPlugin, r.Status, r.SolveSeconds)
			}
		}()
	}
}

func TestAnEditDuringASweepLeavesNoStaleRun(t *testing.T) {
	f := newFolder(t)
	f.plugin("pdbench-waits")
	f.write("wrapper", "#!/bin/sh\nexec ./pdbench-waits\n")
	f.write("a.csv", "1\n5\n2\n")
	f.write("s.yaml", "problems: [{kind: tv, n: [20, 21]}, {kind: files, loss: {target: a.csv}}]")
	self, _ := os.ReadFile(binary)
	own := f.write("own", string(self))
	c := f.command(own, strings.Fields("run s.yaml -a balpa --plugin wrapper --out out --figures 0 --format json")...)
	f.whileHeld(c)
	f.write("wrapper", "#!/bin/sh\n# edited\nexec ./pdbench-waits\n")
	f.write("a.csv", "1\n5\n3\n")
	if err := os.Rename(f.write("upgrade", "no program"), own); err != nil {
		t.Fatal(err)
	}
	f.release()
	f.says(&f.finish(c, 2).stderr, "wrapper has changed since this run began", "a.csv has changed since this run began")
	doc := f.document(c)
	if len(doc.Runs) != 2 || doc.Runs[1].Algorithm != "balpa" || doc.Runs[1].Status != results.Converged || len(doc.Missing) != 2 {
		t.Errorf("%d runs, %d missing", len(doc.Runs), len(doc.Missing))
	}
}

func TestStatusAndTheLogFollowARun(t *testing.T) {
	t.Parallel()
	f := newFolder(t)
	c := f.command(binary, strings.Fields(small+"-a balpa,panics,waits,afba --out out "+f.plugin("pdbench-panics")+f.plugin("pdbench-waits"))...)
	log, _ := os.Create(f.path("log"))
	defer log.Close()
	c.Stderr = log
	f.whileHeld(c)
	f.eventually("the log has a line", func() bool {
		text, _ := os.ReadFile(log.Name())
		return strings.Contains(string(text), "waits: iteration 1, error ")
	})
	f.says(&f.run(0, "status", "out").stdout, "1 done, 1 running, 1 queued, 1 failed", "waits: iteration 1", "failed: panics crashed on genlasso: panic: planted")
	_ = c.Process.Kill()
	_ = c.Wait()
	f.says(&f.run(0, "status", "out").stdout, "1 done, 0 running, 2 queued, 1 failed", "nothing is working on the queued runs")
}

func TestATerminalShowsEachJob(t *testing.T) {
	f := newFolder(t)
	master, err := os.OpenFile("/dev/ptmx", os.O_RDWR|syscall.O_NOCTTY, 0)
	if err != nil {
		t.Skip("needs a pseudo-terminal: ", err)
	}
	defer master.Close()
	_ = unix.IoctlSetPointerInt(int(master.Fd()), unix.TIOCSPTLCK, 0)
	number, _ := unix.IoctlGetInt(int(master.Fd()), unix.TIOCGPTN)
	terminal, err := os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|syscall.O_NOCTTY, 0)
	if err != nil {
		t.Skip("needs a pseudo-terminal: ", err)
	}
	defer terminal.Close()
	shown, _ := os.Create(f.path("shown"))
	defer shown.Close()
	go func() { _, _ = io.Copy(shown, master) }()
	f.env = []string{"TERM=xterm"}
	c := f.command(binary, strings.Fields(small+"-a balpa,afba -j 2 --tol 0 --max-epochs 1e12")...)
	c.Stderr = terminal
	f.launch(c)
	f.eventually("both jobs are shown", func() bool {
		text, _ := os.ReadFile(shown.Name())
		return slices.ContainsFunc(strings.Split(string(text), "\x1b[A"), func(frame string) bool {
			return strings.Contains(frame, "BALPA: iteration ") && strings.Contains(frame, "AFBA: iteration ") && strings.Contains(frame, " left")
		})
	})
}

func TestProcessesAreReusedOnlyWhereNoStateCanPass(t *testing.T) {
	f := newFolder(t)
	testenv.Python(t, "numpy, scipy, grpc")
	f.run(0, "new", "py", "--lang", "python")
	script, _ := os.ReadFile(f.path("py/pdbench-py"))
	// Each step counts in a global. The step with alpha=0.2 ends the process.
	f.write("py/pdbench-py", strings.NewReplacer("class Method(", "steps = []\n\n\nclass Method(", "    def step(self) -> None:\n",
		"    def step(self) -> None:\n        assert len(steps) == self.problem.iteration\n        steps.append(1)\n"+
			"        self.alpha != 0.2 or __import__('os')._exit(5)\n").Replace(string(script)))
	doc := f.json(1, small+"--seeds 3 -a balpa,remembers,reusable,py,py[alpha=0.2] --plugin py/pdbench-py "+f.plugin("pdbench-remembers")+f.plugin("pdbench-reusable"))
	got := map[string]string{}
	for _, r := range doc.Runs {
		got[r.Label] += map[bool]string{false: " new ", true: " used "}[r.Reused] + r.Status
		if r.Label == "py[alpha=0.2]" && !strings.Contains(r.Message, "exit status 5") {
			t.Error(r.Message)
		}
	}
	want := map[string]string{"remembers": " new converged new converged new converged", "py": " new converged new converged new converged"}
	for label, runs := range want {
		if got[label] != runs {
			t.Errorf("%s:%s", label, got[label])
		}
	}
	if all := fmt.Sprint(got); !strings.Contains(got["BALPA"], "used converged") || !strings.Contains(got["reusable"], "used crashed") || !strings.Contains(got["py[alpha=0.2]"], "used crashed") {
		t.Error(all)
	}
	for _, r := range f.json(0, small+"--seeds 3 -a py --plugin py/pdbench-py").Runs {
		if r.Status != results.Converged {
			t.Errorf("%s: %s", r.Status, r.Message)
		}
	}
}

// Every built-in algorithm gives the same bits in a process that has served other problems and options as in a new one.
func TestReuseChangesNoResult(t *testing.T) {
	f := newFolder(t)
	f.write("s.yaml", "problems: [{kind: tv, n: 12}, {kind: genlasso, n: 50}, {kind: network, agents: [3, 4], n: 6, weight: 0.05}]\nstop: {max_iterations: 30}")
	const line = "run s.yaml -a balpa[boost=[true,false]],s-balpa,pdhg,admm,spdhg,acv,balpa-plus,balpa-dist "
	together, apart := counts(f.json(0, line)), map[string]string{}
	for _, shard := range []string{"1/4", "2/4", "3/4", "4/4"} {
		maps.Copy(apart, counts(f.json(0, line+"--shard "+shard)))
	}
	if !maps.Equal(together, apart) {
		t.Errorf("%v\n%v", together, apart)
	}
}
