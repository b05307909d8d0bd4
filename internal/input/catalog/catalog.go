// Package catalog knows the public data sets that suites name, and where they lie.
package catalog

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// Set is a named data set.
type Set struct {
	Name string
	// Files are the places under the data folder where it may lie; the first is where Fetch puts it.
	Files []string
	// Remote is its path on the LIBSVM site. Without one, Origin says where to get it.
	Remote, Origin string
	// Rows and Cols are its published shape.
	Rows, Cols int
	Credit     string
}

func libsvm(name, remote string, rows, cols int, credit string, others ...string) Set {
	s := Set{Name: name, Remote: remote, Rows: rows, Cols: cols, Credit: credit}
	for _, file := range append([]string{filepath.Base(remote), name}, others...) {
		s.Files = append(s.Files, "libsvm/"+file, "libsvm/"+file+".gz", "libsvm/"+file+".bz2")
	}
	return s
}

const (
	adult = "UCI Adult (Kohavi, Becker), binarised by Platt"
	combo = "Wu et al. 2011, processed by Shi, Zhang and Li 2016"
)

// Sets lists the catalogue.
var Sets = []Set{
	libsvm("a1a", "binary/a1a", 1605, 123, adult),
	libsvm("a6a", "binary/a6a", 11220, 123, adult),
	libsvm("a9a", "binary/a9a", 32561, 123, adult),
	libsvm("covtype", "binary/covtype.libsvm.binary.bz2", 581012, 54, "UCI Covertype (Blackard, Dean, Anderson)", "covtype.binary"),
	libsvm("heart_scale", "binary/heart_scale", 270, 13, "Statlog Heart"),
	libsvm("housing_scale", "regression/housing_scale", 506, 13, "Boston Housing (Harrison, Rubinfeld)"),
	libsvm("ijcnn1", "binary/ijcnn1.bz2", 49990, 22, "IJCNN 2001 (Prokhorov), transformed by Chang and Lin"),
	libsvm("mushrooms", "binary/mushrooms", 8124, 112, "UCI Mushroom (Schlimmer)"),
	libsvm("w8a", "binary/w8a", 49749, 300, "Web pages (Platt)"),
	{Name: "maros-meszaros", Files: []string{"qps/*.QPS"}, Credit: "Maros and Mészáros 1999",
		Origin: "copy the files of QPS_Files in the GitHub repository YimingYAN/QP-Test-Problems"},
	{Name: "nile", Files: []string{"signals/nile.csv"}, Rows: 100, Cols: 2, Credit: "Cobb 1978",
		Origin: "copy statsmodels/datasets/nile/nile.csv from the statsmodels sources"},
	{Name: "cgh", Files: []string{"signals/cgh_gbm29_chr7.csv"}, Rows: 193, Cols: 5, Credit: "Bredel et al. 2005, Lai et al. 2005",
		Origin: "write the table Lai2005fig4 of the R package changepoint as CSV"},
	{Name: "camera", Files: []string{"signals/camera.png"}, Rows: 512, Cols: 512, Credit: "Lav Varshney",
		Origin: "copy camera.png from scikit-image's data folder"},
	{Name: "combo", Files: []string{"signals/combo/filtered_data/GeneraFilteredCounts.csv"}, Rows: 45, Cols: 96, Credit: combo,
		Origin: "copy it from examples/COMBO_data in the GitHub repository Leo-Simpson/c-lasso"},
	{Name: "combo-bmi", Files: []string{"signals/combo/BMI.csv"}, Rows: 96, Cols: 1, Credit: combo,
		Origin: "copy it from examples/COMBO_data in the GitHub repository Leo-Simpson/c-lasso"},
}

// Find looks a set up by name.
func Find(name string) (Set, bool) {
	for _, s := range Sets {
		if strings.EqualFold(s.Name, name) {
			return s, true
		}
	}
	return Set{}, false
}

// Dir is the data folder: PDBENCH_DATA, or pdbench/data in the user's cache folder.
func Dir() string {
	cache, _ := os.UserCacheDir()
	return cmp.Or(os.Getenv("PDBENCH_DATA"), filepath.Join(cmp.Or(cache, os.TempDir()), "pdbench", "data"))
}

// Locate returns the set's files, or an error that says how to get them.
func (s Set) Locate() ([]string, error) {
	for _, file := range s.Files {
		if found := Glob(Dir(), file); len(found) > 0 {
			return found, nil
		}
	}
	if s.Remote != "" {
		return nil, fmt.Errorf("the data set %s is not in %s: run `pdbench data fetch %s`, or set PDBENCH_DATA", s.Name, Dir(), s.Name)
	}
	return nil, fmt.Errorf("the data set %s is missing: %s, as %s (PDBENCH_DATA names the data folder)",
		s.Name, s.Origin, filepath.Join(Dir(), s.Files[0]))
}

// Glob matches a pattern under dir, whose own name is no pattern.
func Glob(dir, pattern string) []string {
	if !filepath.IsAbs(pattern) {
		pattern = filepath.Join(strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]").Replace(dir), pattern)
	}
	found, _ := filepath.Glob(pattern)
	return found
}
