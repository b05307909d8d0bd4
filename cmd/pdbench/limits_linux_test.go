package main

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"os"
	"strings"
	"testing"
)

// repeated is a gzip file of a head and then so many MiB of a pattern. gzip allows its members to be strung together.
func repeated(head, pattern string, mebibytes int) string {
	member := func(text string) string {
		var out bytes.Buffer
		z := gzip.NewWriter(&out)
		_, _ = z.Write([]byte(text))
		_ = z.Close()
		return out.String()
	}
	return member(head) + strings.Repeat(member(strings.Repeat(pattern, 1<<20/len(pattern))), mebibytes)
}

// claiming is a zip file with one part that says it holds 8 GiB.
func claiming(name string) string {
	var out bytes.Buffer
	z := zip.NewWriter(&out)
	_, _ = z.CreateRaw(&zip.FileHeader{Name: name, Method: zip.Deflate, UncompressedSize64: 8 << 30})
	_ = z.Close()
	return out.String()
}

func TestLimitsHoldUnderACap(t *testing.T) {
	t.Parallel()
	if os.Getenv("PDBENCH_TEST_RACE") != "" {
		t.Skip("the race detector needs more address space than the cap")
	}
	f := newFolder(t)
	const market = "%%MatrixMarket matrix coordinate real general\n"
	for name, content := range map[string]string{
		"one line":       repeated("", "1", 300),
		"many fields":    repeated("", "1,", 100),
		"many rows":      repeated("", "1,2,3,4,5,6,7,8\n", 4096),
		"blank lines":    repeated("", "                \n", 4096),
		"sparse rows":    repeated("", "1 1:1 2:1 3:1 4:1\n", 4096),
		"many entries":   repeated(market+"9 9 2000000000\n", "1 1 1\n", 4096),
		"a huge shape":   market + "100000000 100000000 1\n1 1 1\n",
		"too many rows":  market + "100000001 1 1\n1 1 1\n",
		"bytes":          repeated("\x93NUMPY\x01\x00\x3e\x00{'descr':'|u1','fortran_order':False,'shape':(134217728,),}  \n", "1", 128),
		"a binary file":  repeated("\x93NUMPY", "1", 4096),
		"an archive":     claiming("A.npy"),
		"a workbook":     claiming("xl/workbook.xml"),
		"nested structs": repeated("", "# name: a\n# type: cell\n# rows: 1\n# columns: 1\n", 4096),
		"a long range":   "# name: a\n# type: range\n# base, limit, increment\n1 99999999 1\n",
		"values.yaml":    "problems: [{kind: files, loss: {target: {values: [" + strings.Repeat("1,", 7<<20) + "1]}}}]",
		"levels.yaml":    "problems: " + strings.Repeat("[", 100) + strings.Repeat("]", 100),
		"sweep.yaml":     "problems: [{kind: genlasso, n: &a [" + strings.Repeat("9,", 99) + "9], blocks: *a, norm: *a}]",
		"agents.yaml":    "problems: [{kind: network, agents: 100001}]",
	} {
		f.write(name, content)
		suite := name
		if !strings.HasSuffix(name, ".yaml") {
			suite = f.write("s.yaml", "problems: [{kind: files, loss: {matrix: "+name+", target: 1}}]")
		}
		c := f.finish(f.launch(f.command("sh", "-c", `ulimit -v 2097152 && exec "$@"`, "sh", binary, "run", suite)), 2)
		if said := c.stderr.String(); !strings.Contains(said, "limit") || strings.Contains(said, "fatal error") {
			t.Errorf("%s: %.300s", name, said)
		}
	}
}
