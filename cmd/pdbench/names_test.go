package main

import (
	"debug/buildinfo"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/framework/algorithm"
)

// withNamesakes gives AFBA BALPA's title, and parameters named like pdbench's options. mu scales its primal step.
func withNamesakes(m algorithm.Method) algorithm.Method {
	m.Title = "BALPA"
	m.Params = append(m.Params, algorithm.Param{Name: "mu"}, algorithm.Param{Name: "gradient"}, algorithm.Param{Name: "steps"})
	steps := m.Steps
	m.Steps = func(c algorithm.Constants, p algorithm.Params) {
		p.Default("alpha", p.Default("mu", 1)*c.Alpha)
		p.Default("steps", 7)
		steps(c, p)
	}
	return m
}

func TestAUsersPluginWinsOverABuiltIn(t *testing.T) {
	f := newFolder(t)
	const line = "run --set n=50 --set norm=1e3 --set cond=100 --seeds 1 --figures 0 "
	alone := f.json(0, line+"-a balpa,afba --out out").Runs
	realBALPA, realAFBA := alone[0], alone[1]

	c := f.run(0, strings.Fields(line+f.plugin("bin/pdbench-balpa")+"-a balpa,builtin.balpa --format json")...)
	f.says(&c.stderr, "balpa means your plugin; the built-in algorithm of that name is builtin.balpa")
	both := f.document(c).Runs
	users, builtin := both[0], both[1]
	if users.Algorithm != "balpa" || users.Epochs != realAFBA.Epochs || users.Slot == realBALPA.Slot {
		t.Errorf("the user's: %+v after %g epochs", users.Identity, users.Epochs)
	}
	if builtin.Algorithm != "builtin.balpa" || builtin.Epochs != realBALPA.Epochs || builtin.Slot != realBALPA.Slot {
		t.Errorf("the built-in: %+v after %g epochs", builtin.Identity, builtin.Epochs)
	}

	// Found on its own, it neither resumes nor replaces the built-in's run, and gets a row of its own.
	f.env = []string{"PDBENCH_PLUGINS=" + f.path("bin")}
	if r := f.json(0, line+"-a balpa --out out").Runs[0]; r.Epochs != realAFBA.Epochs {
		t.Errorf("%g epochs", r.Epochs)
	}
	if kept := f.json(0, "report out --figures 0").Runs; len(kept) != 3 {
		t.Errorf("%d runs are kept", len(kept))
	}
	f.says(&f.run(0, "report", "out", "--figures", "0").stdout, "│ BALPA │", "│ BALPA (")
	f.says(&f.run(0, "list").stdout, "builtin.balpa BALPA", "means your plugin")
	if found := f.json(0, line+"-a builtin.s-balpa,s-builtin.balpa,ba*a --max-iterations 1").Runs; len(found) != 2 {
		t.Errorf("%d runs", len(found))
	}
	f.says(&f.run(2, "new", "balpa").stderr, "is taken by "+f.path("bin/pdbench-balpa"))
	f.says(&f.run(0, "new", "pdfp").stderr, "builtin.pdfp")
}

func TestAPluginsParameterWinsOverAnOption(t *testing.T) {
	f := newFolder(t)
	line := small + f.plugin("pdbench-namesakes") + "--max-iterations 3 -a "
	c := f.run(0, strings.Fields(line+"namesakes,namesakes[mu=0.5] --format json")...)
	f.says(&c.stderr, "mu is the plugin's own parameter; pdbench's option of that name is builtin.mu")
	runs := f.document(c).Runs
	if whole, half := runs[0].Params["alpha"], runs[1].Params["alpha"]; whole != 2*half.(float64) {
		t.Errorf("mu=0.5 took alpha from %v to %v", whole, half)
	}

	r := f.json(0, line+"namesakes[mu=0.5,builtin.gradient=sgd,schedule=strong,builtin.mu=3]").Runs[0]
	for key, want := range map[string]any{"mu": 0.5, "builtin.mu": 3.0, "builtin.gradient": "sgd", "steps": 7.0, "builtin.steps": "theory"} {
		if r.Params[key] != want {
			t.Errorf("%s is %v, not %v", key, r.Params[key], want)
		}
	}
	if r := f.json(0, line+"s-namesakes[gradient=2]").Runs[0]; r.Label != "S-BALPA[gradient=2]" || r.Params["builtin.gradient"] != "saga" {
		t.Errorf("%s: %v", r.Label, r.Params)
	}
	f.says(&f.run(2, "run", "-a", "afba[form=direct,builtin.form=lifted]").stderr, "given twice")
}

func TestTheVersionIsTheModules(t *testing.T) {
	for recorded, want := range map[string]string{"v1.2.3": "v1.2.3", "(devel)": "devel", "": "devel"} {
		if got := versionOf(&debug.BuildInfo{Main: debug.Module{Version: recorded}}); got != want {
			t.Errorf("%q gives %q", recorded, got)
		}
	}
	built, err := buildinfo.ReadFile(binary)
	if err != nil {
		t.Fatal(err)
	}
	if got := newFolder(t).json(0, small+"-a afba").Provenance[0].Version; got != versionOf(built) {
		t.Errorf("the provenance has %q, and the binary %q", got, built.Main.Version)
	}
}
