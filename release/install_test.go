//go:build install

package main

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

// These tests install the last commit in each way that the README gives. They compile everything afresh, which takes minutes.

const thisSystem = runtime.GOOS + "/" + runtime.GOARCH

// shell runs a script in a folder, and returns what it prints.
func shell(t *testing.T, dir, script string, env ...string) string {
	t.Helper()
	var problems strings.Builder
	cmd := exec.Command(testenv.Tool(t, "sh"), "-ec", script)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), env...), &problems
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%.3000s\n%s", script, err, out, &problems)
	}
	return string(out)
}

func clone(t *testing.T) string {
	dir := t.TempDir()
	shell(t, "..", `git clone -q . "$CLONE"`, "CLONE="+dir)
	return dir
}

// archiveOf builds an archive in a clone that it then removes, and checks its line in SHA256SUMS.
func archiveOf(t *testing.T, target string, env ...string) (path, checksum string) {
	source, out := clone(t), t.TempDir()
	path = strings.TrimSpace(shell(t, source, `go run -trimpath ./release -out "$OUT" `+target, append(env, "OUT="+out)...))
	content, errContent := os.ReadFile(path)
	listed, errListed := os.ReadFile(filepath.Join(out, "SHA256SUMS"))
	checksum = fmt.Sprintf("%x  %s\n", sha256.Sum256(content), filepath.Base(path))
	if errContent != nil || errListed != nil || string(listed) != checksum || os.RemoveAll(source) != nil {
		t.Fatal(errContent, errListed, string(listed), checksum)
	}
	return path, checksum
}

// solved counts the converged runs of each algorithm in the output of --format json.
func solved(t *testing.T, output string) map[string]int {
	var document struct {
		Runs []struct{ Label, Status, Message string }
	}
	if err := json.Unmarshal([]byte(output), &document); err != nil {
		t.Fatal(err, output)
	}
	counts := map[string]int{}
	for _, run := range document.Runs {
		if run.Status == "converged" {
			counts[run.Label]++
		} else if run.Status != "budget" {
			t.Errorf("%+v", run)
		}
	}
	return counts
}

// useWithoutGo runs the standard suite and a new Python plugin, with nothing on PATH but pdbench and Python.
func useWithoutGo(t *testing.T, folderOfBinary string) {
	home, tools := t.TempDir(), t.TempDir()
	if err := os.Symlink(testenv.Python(t, "numpy, scipy, grpc"), filepath.Join(tools, "python3")); err != nil {
		t.Fatal(err)
	}
	bare := func(script string) string {
		t.Helper()
		return shell(t, home, `env -i HOME="$PWD" PATH="$ONLY" /bin/sh -ec "$SCRIPT"`, "ONLY="+folderOfBinary+":"+tools, "SCRIPT="+script)
	}
	if counts := solved(t, bare("pdbench run --format json")); counts["BALPA"] != 12 || len(counts) != 6 {
		t.Errorf("the standard suite: %v", counts)
	}
	bare("pdbench new mine --lang python")
	if counts := solved(t, bare("pdbench run --plugin mine/pdbench-mine -a mine --set cond=1 --seeds 1 --format json")); counts["mine"] != 2 {
		t.Errorf("a Python plugin: %v", counts)
	}
}

func TestTheArchiveIsReproducibleAndNeedsNoGo(t *testing.T) {
	t.Parallel()
	archive, checksum := archiveOf(t, thisSystem)
	if _, again := archiveOf(t, thisSystem, "TZ=Asia/Tokyo", "USER=other", "GOFLAGS=-tags=reordered"); again != checksum {
		t.Errorf("two clones gave\n%s%s", checksum, again)
	}
	dir := t.TempDir()
	shell(t, dir, `tar -xzf "$ARCHIVE" --strip-components 1 && bash -n completions/pdbench.bash && ls completions/_pdbench README.md docs/tutorial.md licences/gonum.org`, "ARCHIVE="+archive)
	useWithoutGo(t, dir)
}

func TestABinaryInstalledFromAGitURL(t *testing.T) {
	t.Parallel()
	source, dir := clone(t), t.TempDir()
	// The libraries come from this computer's module cache, and pdbench from the clone.
	shell(t, dir, `
export GOPROXY="file://$(go env GOMODCACHE)/cache/download" GOSUMDB=off GOPRIVATE=github.com/pdbench GONOPROXY=github.com/pdbench GOFLAGS=-modcacherw
export GIT_ALLOW_PROTOCOL=file GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0="url.file://$SOURCE.insteadOf" GIT_CONFIG_VALUE_0=https://github.com/pdbench/pdbench
GOMODCACHE="$PWD/modules" GOBIN="$PWD/bin" CGO_ENABLED=0 go install -trimpath "github.com/pdbench/pdbench/cmd/pdbench@$(git -C "$SOURCE" rev-parse HEAD)"
rm -rf modules "$SOURCE"`, "SOURCE="+source)
	useWithoutGo(t, filepath.Join(dir, "bin"))
}
