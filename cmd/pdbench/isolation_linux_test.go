package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/pdbench/pdbench/internal/output/results"
)

// freeze starts a grandchild, says that it has got this far, and may stop this process.
func freeze(stop bool) {
	_ = exec.Command("sleep", "3600").Start()
	_ = os.WriteFile("frozen", []byte(os.Getenv("PLUGIN_UNIX_SOCKET_DIR")), 0o600)
	if stop {
		_ = syscall.Kill(os.Getpid(), syscall.SIGSTOP)
	}
}

// eventually allows for the kernel's time to deliver signals; it measures nothing.
func (f *folder) eventually(what string, done func() bool) {
	f.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			f.Fatal("gave up waiting until " + what)
		}
	}
}

// noChildIsLeft knows the host's descendants by their working folder.
func (f *folder) noChildIsLeft() {
	f.Helper()
	f.eventually("no child is left", func() bool {
		links, _ := filepath.Glob("/proc/[0-9]*/cwd")
		for _, link := range links {
			if dir, _ := os.Readlink(link); dir == f.dir {
				return false
			}
		}
		return true
	})
}

func TestAFaultyPluginCostsOnlyItsOwnRun(t *testing.T) {
	f := newFolder(t)
	long := f.path(strings.Repeat("long", 40))
	f.write(filepath.Join(filepath.Base(long), "keep"), "")
	f.env = []string{"TMPDIR=" + long}
	want := map[string][3]string{
		"panics": {results.Crashed, "panic: planted", "last words of panics"},
		"exits":  {results.Crashed, "exit status 7", "last words of exits"},
		"hangs":  {results.Timeout, "stopped after 3s", "last words of hangs"},
		"stops":  {results.Timeout, "stopped after 3s", "last words of stops"},
		"nan":    {results.Diverged, "not finite", "last words of nan"},
		"short":  {results.Crashed, "wrong length: 49 numbers, not 50"},
		"chatty": {results.Crashed, `printed "hello" before its handshake`},
	}
	line := small + "-a balpa --timeout 3s --startup-timeout 2s "
	for name := range want {
		line += f.plugin("pdbench-" + name)
	}
	for name, c := range map[string][2]string{
		"silent": {"#!/bin/sh\nsleep 3600", "did not start within 2s"}, "mute": {"#!/bin/sh\necho '1|1|unix|'$PLUGIN_UNIX_SOCKET_DIR'/none|grpc'; sleep 3600", "no such file"},
		"other": {"#!/bin/sh\necho usage >&2; exit 3", "is it a pdbench plugin?\nusage"}, "text": {"no program", "cannot be started"},
		"newer": {"#!/bin/sh\necho '1|2|unix|x|grpc'", "upgrade pdbench"}, "older": {"#!/bin/sh\necho '1|0|unix|x|grpc'", "upgrade the plugin"},
		"signed": {"#!/bin/sh\necho '1|1|unix|x|grpc|" + strings.Repeat("A", 80) + "'", "without a certificate"},
	} {
		line += "--plugin " + f.write(name, c[0]) + " "
		want[name] = [3]string{results.Crashed, c[1]}
	}
	want["balpa"] = [3]string{results.Converged}
	doc := f.json(1, line)
	for _, r := range doc.Runs {
		if w := want[r.Algorithm]; r.Status != w[0] || !strings.Contains(r.Message, w[1]) || !strings.Contains(r.Message, w[2]) || len(r.Message) > 5000 {
			t.Errorf("%s: %s, %.300q; want %q", r.Algorithm, r.Status, r.Message, w)
		}
	}
	if len(doc.Runs) != len(want) {
		t.Error(len(doc.Runs))
	}
	f.noChildIsLeft()
}

// The flood has no deadline, since how long it takes depends on the machine.
func TestAFaultyPluginThatFloodsIsCutToItsTail(t *testing.T) {
	f := newFolder(t)
	runs := f.json(1, small+"-a balpa "+f.plugin("pdbench-floods")).Runs
	if len(runs) != 2 || runs[0].Status != results.Converged {
		t.Fatalf("%d runs, the first %s", len(runs), runs[0].Status)
	}
	if r := runs[1]; r.Status != results.Crashed || !strings.Contains(r.Message, "exit status 1") || !strings.HasSuffix(r.Message, "xxxx") || len(r.Message) > 5000 {
		t.Errorf("%s, %d bytes: %.300q", r.Status, len(r.Message), r.Message)
	}
	f.noChildIsLeft()
}

func TestNothingOutlivesTheHost(t *testing.T) {
	for signal, status := range map[syscall.Signal]int{syscall.SIGINT: 130, syscall.SIGTERM: 130, syscall.SIGKILL: -1} {
		for _, fault := range []string{"hangs", "stops"} {
			f := newFolder(t)
			c := f.start(strings.Fields(small + "-a balpa " + f.plugin("pdbench-"+fault))...)
			var sockets []byte
			f.eventually("the plugin froze", func() bool { sockets, _ = os.ReadFile(f.path("frozen")); return len(sockets) > 0 })
			private, _ := filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", c.Process.Pid))
			for _, path := range append(private, filepath.Dir(string(sockets))) {
				target, isFolder := os.Readlink(path)
				if info, err := os.Stat(path); (isFolder != nil || strings.Contains(target, "memfd")) && (err != nil || info.Mode().Perm()&0o077 != 0) {
					t.Errorf("%s is not private: %v", path, err)
				}
			}
			_ = c.Process.Signal(signal)
			f.finish(c, status)
			if signal != syscall.SIGKILL {
				f.says(&c.stdout, "│ BALPA │")
			}
			f.noChildIsLeft()
			if _, err := os.Stat(filepath.Dir(string(sockets))); err == nil {
				t.Errorf("%v left %s", signal, sockets)
			}
		}
	}
}

func TestDiscovery(t *testing.T) {
	f := newFolder(t)
	f.plugin("pdbench-here")
	f.plugin("bin/pdbench-found")
	f.plugin("user/pdbench-own")
	f.env = []string{"PATH=.::" + f.path("bin"), "PDBENCH_PLUGINS=" + f.path("user")}
	f.says(&f.run(2, "run", "-a", "here").stderr, "unknown algorithm")
	f.write("user/pdbench-twin", "#!/bin/sh")
	f.write("bin/pdbench-twin", "#!/bin/sh")
	f.says(&f.run(2, "run", "-a", "twin").stderr, "two plugins", f.path("bin/pdbench-twin"), f.path("user/pdbench-twin"))
	for _, name := range []string{"found", "own"} {
		if doc := f.json(0, small+"-a "+name); doc.Runs[0].Status != results.Converged {
			t.Error(doc.Runs[0])
		}
	}
}

func TestAFullDiskLosesNothingThatWasSaved(t *testing.T) {
	f := newFolder(t)
	f.json(0, small+"-a balpa --out out --timeout 2s")
	saved, _ := filepath.Glob(f.path("out/runs/*"))
	// A limit on file sizes makes writes fail as a full disk does. It is set after the start, since shared memory counts too.
	c := f.start(strings.Fields(small + "-a balpa --out out --force --timeout 2s " + f.plugin("pdbench-hangs"))...)
	f.eventually("the plugin froze", func() bool { _, err := os.Stat(f.path("frozen")); return err == nil })
	before, _ := os.ReadFile(saved[0])
	if err := unix.Prlimit(c.Process.Pid, unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: 100, Max: 100}, nil); err != nil {
		t.Fatal(err)
	}
	f.says(&f.finish(c, 2).stderr, "saving out/runs/")
	now, _ := filepath.Glob(f.path("out/runs/*"))
	if after, _ := os.ReadFile(saved[0]); len(now) != 1 || !bytes.Equal(before, after) || len(f.json(0, "report out").Missing) != 1 {
		t.Error(now)
	}
}
