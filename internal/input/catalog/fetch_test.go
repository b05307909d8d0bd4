package catalog

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestFetchKeepsOnlyAWholeFileOfThePublishedShape(t *testing.T) {
	set, _ := Find("HEART_scale")
	good := strings.Repeat("+1 1:0.5 13:1\n", 270)
	for want, handle := range map[string]http.HandlerFunc{
		"":                      func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write([]byte(good)) },
		"404":                   http.NotFound,
		"published as 270 × 13": func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write([]byte(good[14:])) },
		"is not heart_scale":    func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write([]byte("<html>sign in</html>")) },
		"unexpected EOF": func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Length", "99999")
			_, _ = w.Write([]byte(good))
		},
	} {
		t.Setenv("PDBENCH_DATA", t.TempDir())
		mux := http.NewServeMux()
		mux.Handle("/mirror/binary/heart_scale", handle)
		server := httptest.NewServer(mux)
		var shown int64
		_, err := set.Fetch(t.Context(), server.URL+"/mirror/", func(done, _ int64) { shown = done })
		server.Close()
		_, missing := set.Locate()
		left, _ := os.ReadDir(filepath.Join(Dir(), "libsvm"))
		if want == "" && (err != nil || missing != nil || len(left) != 1 || shown != int64(len(good))) {
			t.Error(err, missing, left, shown)
		}
		if want != "" && (err == nil || !strings.Contains(err.Error(), want) || len(left) != 0 || !strings.Contains(missing.Error(), "pdbench data fetch heart_scale")) {
			t.Error(want, err, missing, left)
		}
	}
}
