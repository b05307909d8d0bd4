package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pdbench/pdbench/internal/input/build"
	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/plugin/guest"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/run/builtin"
)

var update = flag.Bool("update", false, "write testdata/surface.txt anew")

// surface lists, a line each, the names that users' scripts, suites and plugins may rely on.
type surface []string

func (s *surface) add(format string, args ...any) { *s = append(*s, fmt.Sprintf(format, args...)) }

func (s *surface) addCommand(c *cobra.Command) {
	s.add("command %s", c.CommandPath())
	c.LocalFlags().VisitAll(func(f *pflag.Flag) {
		s.add("flag %s --%s takes %s, default %q", c.CommandPath(), f.Name, f.Value.Type(), f.DefValue)
		if f.Shorthand != "" {
			s.add("flag %s --%s is -%s", c.CommandPath(), f.Name, f.Shorthand)
		}
		if complete, ok := c.GetFlagCompletionFunc(f.Name); ok && f.Name != "algorithm" {
			words, _ := complete(c, nil, "")
			for _, word := range words {
				s.add("flag %s --%s takes %s", c.CommandPath(), f.Name, word)
			}
		}
	})
	for _, child := range c.Commands() {
		s.addCommand(child)
	}
}

func (s *surface) addKeys(of string, fields []suite.Field) {
	for _, f := range fields {
		s.add("key %s %s, default %v", of, f.Key, f.Default)
		for _, word := range f.Choices() {
			s.add("key %s %s takes %s", of, f.Key, word)
		}
	}
}

// addFields lists a type as JSON has it.
func (s *surface) addFields(path string, t reflect.Type) {
	switch {
	case t.Kind() == reflect.Pointer:
		s.addFields(path, t.Elem())
	case t.Kind() == reflect.Slice:
		s.addFields(path+"[]", t.Elem())
	case t.Kind() != reflect.Struct || t == reflect.TypeFor[time.Time]():
		s.add("result %s is %s", path, t.Kind())
	default:
		for f := range t.Fields() {
			name, options, _ := strings.Cut(f.Tag.Get("json"), ",")
			if f.Anonymous {
				s.addFields(path, f.Type)
				continue
			}
			s.addFields(path+"."+name, f.Type)
			if options == "" {
				s.add("result %s.%s is always there", path, name)
			}
		}
	}
}

func (s *surface) addProtocol() {
	messages := pb.File_plugin_proto.Messages()
	for i := range messages.Len() {
		fields := messages.Get(i).Fields()
		for j := range fields.Len() {
			f := fields.Get(j)
			s.add("protocol %s = %d is %v %v", f.FullName(), f.Number(), f.Cardinality(), f.Kind())
		}
	}
	for _, method := range pb.Algorithm_ServiceDesc.Methods {
		s.add("protocol %s/%s", pb.Algorithm_ServiceDesc.ServiceName, method.MethodName)
	}
}

func (s *surface) addBuiltIns() {
	for _, m := range builtin.Methods() {
		d := guest.Describe(m)
		s.add("algorithm %s is titled %s, in the %s form by default", m.Name, d.GetTitle(), d.GetForms()[0])
		for _, form := range d.GetForms() {
			s.add("algorithm %s takes the %s form", m.Name, form)
		}
		for _, p := range m.Params {
			s.add("algorithm %s has the parameter %s", m.Name, p.Name)
		}
		for _, a := range m.Aliases {
			s.add("algorithm %s is also %s", m.Name, a.Name)
		}
	}
	for _, name := range suiteNames() {
		s.add("suite %s", name)
	}
}

func todaysSurface() []string {
	var s surface
	s.addCommand(rootCommand())
	s.addKeys("suite", suite.Settings)
	s.addKeys("algorithm", suite.Options)
	s.addKeys("file", suite.FileKeys)
	for kind, fields := range build.Keys() {
		s.addKeys(kind, fields)
	}
	for name, fields := range suite.OperatorKeys() {
		s.add("operator %s", name)
		s.addKeys(name, fields)
	}
	s.addFields("", reflect.TypeFor[results.Document]())
	s.addProtocol()
	s.addBuiltIns()
	slices.Sort(s)
	return s
}

func readLines(t *testing.T, path string) []string {
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSpace(strings.ReplaceAll(string(content), "\r", "")), "\n")
}

// checkSurfaceKeeps fails for each line of a release's surface that is gone.
func checkSurfaceKeeps(t *testing.T, path string) {
	today := todaysSurface()
	for _, line := range readLines(t, path) {
		if _, kept := slices.BinarySearch(today, line); !kept {
			t.Errorf("released, but gone or changed: %s", line)
		}
	}
}

// The first release had no such list. This one was made from its source, and must never be rewritten.
func TestTheFirstReleasesSurfaceIsKept(t *testing.T) {
	checkSurfaceKeeps(t, filepath.Join("testdata", "surface-807a7fe.txt"))
}

// Each release carries its own list, which later ones are held to. An addition also shows in review.
func TestTheListOfTheSurfaceIsCurrent(t *testing.T) {
	path, today := filepath.Join("testdata", "surface.txt"), todaysSurface()
	if *update {
		if err := os.WriteFile(path, []byte(strings.Join(today, "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if !slices.Equal(readLines(t, path), today) {
		t.Errorf("%s is out of date; renew it with: go test ./cmd/pdbench -run Surface -update", path)
	}
}
