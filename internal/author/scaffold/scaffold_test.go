package scaffold

import (
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

func create(t *testing.T, language string) {
	t.Chdir(t.TempDir())
	if _, err := Create(t.Context(), Options{Name: "mine", Language: language}); err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, name string) string {
	content, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func TestGoModRequiresJustWhatAPluginImports(t *testing.T) {
	create(t, "go")
	imported := map[string]bool{}
	for _, system := range []string{"linux", "darwin", "windows"} {
		list := exec.Command("go", "list", "-deps", "-test", "-f", "{{with .Module}}{{.Path}}{{end}}")
		list.Dir, list.Stderr = "mine", os.Stderr
		list.Env = append(os.Environ(), testenv.GoElsewhere("GOOS="+system, "GOPROXY=off")...)
		out, err := list.Output()
		if err != nil {
			t.Fatal(err)
		}
		for module := range strings.FieldsSeq(string(out)) {
			imported[module] = true
		}
	}
	want := slices.Sorted(slices.Values(slices.Concat(neededModules, []string{sdkModule, "pdbench-mine"})))
	if got := slices.Sorted(maps.Keys(imported)); !slices.Equal(got, want) {
		t.Errorf("a plugin imports\n%v\nand neededModules gives\n%v", got, want)
	}
}

// age makes a new copy look as if an earlier pdbench had written it.
func age(t *testing.T, copied string) {
	testenv.Write(t, copied, "dropped.txt", "of an earlier SDK")
	found, err := survey(copied)
	if err != nil {
		t.Fatal(err)
	}
	testenv.Write(t, copied, manifestName, string(found.text()))
}

func TestUpgradeReplacesOnlyTheCopyAndRaisesOnlyItsRequirements(t *testing.T) {
	create(t, "go")
	needs, _ := readNeeds()
	fresh, _ := survey("mine/sdk")
	age(t, "mine/sdk")
	testenv.Write(t, "mine", "main.go", "package main\n\nimport _ \"example.org/own\"\n")
	testenv.Write(t, "mine", "go.sum", "example.org/own v1.2.3 h1:own=\n")
	testenv.Write(t, "mine", "go.mod", `module own // a remark

go 1.21

require (
	example.org/own v1.2.3
	github.com/pdbench/pdbench v0.0.0
	gonum.org/v1/gonum v0.99.0
	google.golang.org/grpc v1.0.0
)

replace github.com/pdbench/pdbench => ./sdk
`)
	if done, err := Upgrade("mine"); err != nil || !strings.Contains(done, "Renewed sdk/, go.mod, go.sum") {
		t.Fatal(done, err)
	}
	if now, _ := survey("mine/sdk"); !maps.Equal(now, fresh) {
		t.Error(now.changesFrom(fresh))
	}
	all := read(t, "mine/go.mod") + read(t, "mine/go.sum") + read(t, "mine/main.go")
	for _, want := range []string{"// a remark", "\ngo " + needs.goVersion, "\texample.org/own v1.2.3", "gonum v0.99.0", "\tpgregory.net/rapid v", "h1:own=", `import _ "example.org/own"`} {
		if !strings.Contains(all, want) {
			t.Errorf("%q is gone", want)
		}
	}
	if strings.Contains(all, "grpc v1.0.0") {
		t.Error("an old requirement was not raised")
	}
	if done, err := Upgrade("mine"); err != nil || !strings.Contains(done, "already") {
		t.Error(done, err)
	}
}

func TestUpgradeRefusesACopyThatTheAuthorHasChanged(t *testing.T) {
	const copied = "mine/pdbench_sdk"
	for want, change := range map[string]func(){
		"problem.py is changed": func() { testenv.Write(t, copied, "problem.py", "# mine") },
		"own.py is new":         func() { testenv.Write(t, copied, "own.py", "# mine") },
		"core.py is gone":       func() { _ = os.Remove(filepath.Join(copied, "core.py")) },
		"not as a release":      func() { _ = os.Remove(filepath.Join(copied, manifestName)) },
		// Neither Python's caches nor git's line endings are the author's changes.
		"": func() {
			testenv.Write(t, copied, "__pycache__/core.pyc", "")
			testenv.Write(t, copied, "core.py", strings.ReplaceAll(read(t, copied+"/core.py"), "\n", "\r\n"))
		},
	} {
		create(t, "python")
		age(t, copied)
		change()
		before, _ := survey("mine")
		_, err := Upgrade("mine")
		after, _ := survey("mine")
		if isRefused := err != nil; isRefused != (want != "") || isRefused != maps.Equal(before, after) || isRefused && !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, with the changes %v", want, err, after.changesFrom(before))
		}
	}
}

func TestUpgradeRefusesAnotherFolder(t *testing.T) {
	dir := t.TempDir()
	testenv.Write(t, dir, "go.mod", "module other\n")
	testenv.Write(t, dir, "sdk/own.go", "package sdk\n")
	if _, err := Upgrade(dir); err == nil || !strings.Contains(err.Error(), "not a plugin's folder") {
		t.Error(err)
	}
}
