package program

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// asOnWindows returns a folder with these files, under Windows's rules.
func asOnWindows(t *testing.T, files map[string]string) (dir string) {
	before := isWindows
	t.Cleanup(func() { isWindows = before })
	isWindows, dir = true, t.TempDir()
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o700); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestWindowsFindsAProgramByItsStem(t *testing.T) {
	dir := asOnWindows(t, map[string]string{"built.exe": "MZ", "built.cmd": "", "both": "#!/bin/sh", "both.cmd": "", "script": "#!python", "notes": "text"})
	for typed, want := range map[string]struct {
		file             string
		canRun, isScript bool
	}{
		"built":     {"built.exe", true, false},
		"built.cmd": {"built.cmd", true, true},
		"both":      {"both.cmd", true, true},
		"script":    {"script", true, true},
		"notes":     {"notes", false, false},
		"absent":    {"absent", false, false},
	} {
		file := Locate(filepath.Join(dir, typed))
		if filepath.Base(file) != want.file || CanRun(file) != want.canRun || IsScript(file) != want.isScript {
			t.Errorf("%s: %s, can run %t, is a script %t", typed, file, CanRun(file), IsScript(file))
		}
	}
	if Stem("a.CMD") != "a" || Stem("a.b") != "a.b" {
		t.Error(Stem("a.CMD"), Stem("a.b"))
	}
}

func TestWindowsStartsAScriptByItsFirstLine(t *testing.T) {
	dir := asOnWindows(t, map[string]string{"my python.exe": "MZ"})
	t.Setenv("PATH", dir)
	own, script := filepath.Join(dir, "my python.exe"), filepath.Join(dir, "script")
	for line, want := range map[string][]string{
		"#!/usr/bin/env python3\r\n": {"python"},
		"#! /usr/bin/env julia -q\n": {"julia", "-q"},
		"#!/no/such/Rscript\n":       {"Rscript"},
		"#!" + own + "\n":            {own},
		"#!\n":                       nil,
	} {
		if err := os.WriteFile(script, []byte(line), 0o600); err != nil {
			t.Fatal(err)
		}
		if got := Command(script, "a").Args; !slices.Equal(got, append(want, script, "a")) {
			t.Errorf("%q: %q", line, got)
		}
	}
}
