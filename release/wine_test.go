//go:build install

package main

import (
	"archive/zip"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

// Go takes its random numbers from a library that Wine 8 lacks. This one passes the call on to the older function.
const randomLibrary = "LIBRARY bcryptprimitives\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n"

// Wine 8 also fails Go's os.RemoveAll, so this cannot show that temporary folders go.
func TestTheWindowsArchiveUnderWine(t *testing.T) {
	t.Parallel()
	testenv.Tool(t, "wine")
	linker, dir := testenv.Tool(t, "x86_64-w64-mingw32-ld"), t.TempDir()
	path, _ := archiveOf(t, "windows/amd64")
	archive, err := zip.OpenReader(path)
	if err != nil {
		t.Fatal(err)
	}
	defer archive.Close()
	if err := os.CopyFS(dir, archive); err != nil {
		t.Fatal(err)
	}
	windows := func(script string) string {
		t.Helper()
		return shell(t, dir, script, "WINEPREFIX="+filepath.Join(dir, "wine"), "WINEDEBUG=-all", "LINKER="+linker,
			"WINEDLLOVERRIDES=mscoree,mshtml=") // which Wine would offer to download
	}
	testenv.Write(t, dir, "random.def", randomLibrary)
	t.Cleanup(func() { windows("wineserver --wait") })
	windows(`mv pdbench_*/pdbench.exe . && wine wineboot && "$LINKER" --shared -e 0 -o wine/drive_c/windows/system32/bcryptprimitives.dll random.def`)

	const run = "wine pdbench.exe run --set n=100 --set cond=1 --seeds 1 --format json "
	for _, again := range []string{"", "--force"} { // the second renames over the files of the first
		if counts := solved(t, windows(run+"--out out "+again)); len(counts) != 6 {
			t.Errorf("the standard suite: %v", counts)
		}
	}
	if out := windows("wine pdbench.exe status out"); !strings.Contains(out, "12 done") {
		t.Error(out)
	}

	windows(`wine pdbench.exe new mine && GOOS=windows GOARCH=amd64 GOWORK=off go build -C mine -trimpath -buildvcs=false`)
	testenv.Write(t, dir, "my plugins/launcher.cmd", "@\"%~dp0..\\mine\\pdbench-mine.exe\"\r\n")
	for _, line := range []string{`WINEPATH="Z:$PWD/mine" ` + run, run + "--plugin mine/pdbench-mine", run + "--plugin 'my plugins/launcher'"} {
		if counts := solved(t, windows(line+" -a mine")); counts["mine"] != 2 {
			t.Errorf("%s: %v", line, counts)
		}
	}
	if out := windows("wine pdbench.exe verify mine/pdbench-mine --checks 5"); !strings.Contains(out, "Passed") {
		t.Error(out)
	}
}
