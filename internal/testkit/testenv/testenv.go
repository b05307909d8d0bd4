// Package testenv gives tests what they need from outside, or skips them with the reason.
// With PDBENCH_NO_SKIP set, as in CI, a missing need fails the test instead.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

func lack(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("PDBENCH_NO_SKIP") != "" {
		t.Fatal("needs " + what)
	}
	t.Skip("needs " + what)
}

// Data returns a path under PDBENCH_DATA.
func Data(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(os.Getenv("PDBENCH_DATA"), name)
	if _, err := os.Stat(path); err != nil || os.Getenv("PDBENCH_DATA") == "" {
		lack(t, name+" under PDBENCH_DATA")
	}
	return path
}

// Tool returns the path of the first of the programs that is on PATH.
func Tool(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	lack(t, names[0]+" on PATH")
	return ""
}

// Python returns an interpreter that can import the modules, given with commas between them.
func Python(t testing.TB, modules string) string {
	t.Helper()
	for _, name := range []string{"python3", "/usr/bin/python3"} {
		if path, err := exec.LookPath(name); err == nil && exec.Command(path, "-c", "import "+modules).Run() == nil {
			return path
		}
	}
	lack(t, "Python with "+modules)
	return ""
}

// Write creates a file under dir and returns its path.
func Write(t testing.TB, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

// Long skips a test that is too slow for -short, which is how the tests run under emulation.
func Long(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("too long for -short")
	}
}

// GoElsewhere is the environment for building a module outside the checkout.
// It keeps the user's flags, without which the libraries would be compiled again.
func GoElsewhere(more ...string) []string {
	return append(more, "GOFLAGS="+os.Getenv("GOFLAGS")+" -buildvcs=false", "GOWORK=off")
}
