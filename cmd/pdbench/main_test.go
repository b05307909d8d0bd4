package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

// binary is an installed pdbench; the tests use it as a user would, outside the checkout.
// The long ones are parallel, unless a deadline or the shared cache of references is their subject.
var binary string

func TestMain(m *testing.M) {
	// Under nohup pdbench would inherit these as ignored. Caught ones are reset for a child.
	for _, s := range []os.Signal{syscall.SIGHUP, os.Interrupt} {
		if signal.Ignored(s) {
			signal.Notify(make(chan os.Signal, 1), s)
		}
	}
	if name, ok := strings.CutPrefix(filepath.Base(os.Args[0]), "pdbench-"); ok {
		misbehave(name)
	}
	dir, err := os.MkdirTemp("", "pdbench-test")
	if err != nil {
		log.Fatal(err)
	}
	install := exec.Command("go", "install", ".")
	if os.Getenv("PDBENCH_TEST_RACE") != "" {
		install = exec.Command("go", "install", "-race", ".")
	}
	install.Env = append(os.Environ(), "GOBIN="+dir)
	if out, err := install.CombinedOutput(); err != nil {
		log.Fatalf("%v\n%s", err, out)
	}
	binary = filepath.Join(dir, "pdbench")
	for key, value := range map[string]string{"PDBENCH_CACHE": filepath.Join(dir, "cache"), "PDBENCH_PLUGINS": filepath.Join(dir, "plugins"),
		"PATH": dir + string(filepath.ListSeparator) + os.Getenv("PATH")} {
		if err := os.Setenv(key, value); err != nil {
			log.Fatal(err)
		}
	}
	status := m.Run()
	_ = os.RemoveAll(dir)
	os.Exit(status)
}

// folder is an empty folder in which a user works.
type folder struct {
	*testing.T
	dir string
	env []string
}

func newFolder(t *testing.T) *folder { return &folder{T: t, dir: t.TempDir()} }

func (f *folder) path(name string) string           { return filepath.Join(f.dir, name) }
func (f *folder) write(name, content string) string { return testenv.Write(f, f.dir, name, content) }

func (f *folder) read(name string) string {
	f.Helper()
	content, err := os.ReadFile(f.path(name))
	if err != nil {
		f.Fatal(err)
	}
	return string(content)
}

// plugin links this test binary at path, where it misbehaves by that name, and returns the flag that loads it.
func (f *folder) plugin(path string) string {
	self, _ := os.Executable()
	if err := os.MkdirAll(filepath.Dir(f.path(path)), 0o700); err != nil || os.Symlink(self, f.path(path)) != nil {
		f.Fatal(path, err)
	}
	return "--plugin " + path + " "
}

type call struct {
	*exec.Cmd
	stdout, stderr bytes.Buffer
}

func (f *folder) command(program string, args ...string) *call {
	c := &call{Cmd: exec.Command(program, args...)}
	c.Dir, c.Env, c.Stdout, c.Stderr = f.dir, append(os.Environ(), f.env...), &c.stdout, &c.stderr
	return c
}

func (f *folder) start(args ...string) *call { return f.launch(f.command(binary, args...)) }

func (f *folder) launch(c *call) *call {
	if err := c.Start(); err != nil {
		f.Fatal(err)
	}
	f.Cleanup(func() { _ = c.Process.Kill() })
	return c
}

// finish waits, and fails the test on another exit status.
func (f *folder) finish(c *call, status int) *call {
	f.Helper()
	_ = c.Wait()
	if c.ProcessState.ExitCode() != status {
		f.Fatalf("%q: %v, want status %d\n%.3000s\n%s", c.Args, c.ProcessState, status, &c.stdout, &c.stderr)
	}
	return c
}

func (f *folder) run(status int, args ...string) *call {
	f.Helper()
	return f.finish(f.start(args...), status)
}

func (f *folder) document(c *call) *results.Document {
	f.Helper()
	doc := &results.Document{}
	if err := json.Unmarshal(c.stdout.Bytes(), doc); err != nil {
		f.Fatal(err)
	}
	return doc
}

// json runs a command line whose words have no spaces.
func (f *folder) json(status int, line string) *results.Document {
	f.Helper()
	return f.document(f.run(status, append(strings.Fields(line), "--format", "json")...))
}

func (f *folder) says(output *bytes.Buffer, parts ...string) {
	f.Helper()
	for _, part := range parts {
		if !strings.Contains(strings.Join(strings.Fields(output.String()), " "), part) {
			f.Errorf("%q is not in:\n%s", part, output)
		}
	}
}

// counts holds what must not depend on how or where a run was made.
func counts(doc *results.Document) map[string]string {
	all := map[string]string{}
	for _, r := range doc.Runs {
		all[r.Slot] = fmt.Sprint(r.Label, r.Status, r.Iterations, r.Epochs, r.Error, r.Counts)
	}
	return all
}

func problemOf(doc *results.Document, r *results.Run) *results.Problem {
	for _, p := range doc.Problems {
		if p.ID == r.Problem {
			return p
		}
	}
	return nil
}
