package properties

import (
	"os"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/framework/serve"
	"github.com/pdbench/pdbench/internal/plugin/guest"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/run/builtin"
)

// The test binary serves a built-in algorithm or a planted fault when it is started as a plugin.
func TestMain(m *testing.M) {
	if name, ok := strings.CutPrefix(os.Args[len(os.Args)-1], "serve="); ok {
		if strings.HasSuffix(name, ".m") {
			serveMatlab(name)
		}
		if name == batchFault {
			guest.ServeRaw(skipsInBatches{guest.New(method("afba"))})
		}
		serve.Main(method(name))
	}
	os.Exit(m.Run())
}

func method(name string) algorithm.Method {
	if m, ok := builtin.Find(name); ok {
		return m
	}
	if outsider, ok := strings.CutPrefix(name, "outside "); ok {
		family, fault, _ := strings.Cut(outsider, " ")
		return outsiders[family](fault)
	}
	if family, change, _ := strings.Cut(name, " "); changes[change] != nil {
		return changed(method(family), changes[change])
	}
	return faulty(name)
}

func commandOf(name string) []string { return []string{os.Args[0], "serve=" + name} }

func inProcess(t *testing.T, name string) host.Client {
	server := guest.New(method(name))
	t.Cleanup(func() { _ = server.Close() })
	return host.InProcess(server)
}

func asProcess(t *testing.T, command ...string) host.Client {
	p, err := host.Launch(t.Context(), host.Command{Path: command[0], Args: command[1:]})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.Close)
	return p.Client
}

// bothWays runs a test in this process and through a real plugin process.
func bothWays(t *testing.T, name string, test func(*testing.T, host.Client)) {
	t.Run(name, func(t *testing.T) { test(t, inProcess(t, name)) })
	t.Run(name+" as a process", func(t *testing.T) { test(t, asProcess(t, commandOf(name)...)) })
}
