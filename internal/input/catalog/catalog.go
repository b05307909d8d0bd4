// Package catalog knows the public data sets that suites name, and where they lie.
package catalog

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Set is a named data set.
type Set struct {
	Name string
	// Files are the places under the data folder where it may lie; the first is where Fetch puts it.
	Files []string
	// Collection says that Files are patterns, and that the set is every problem that any of them matches.
	Collection bool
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
	{Name: "maros-meszaros", Collection: true, Files: []string{"qps/*.QPS", "programs/maros-meszaros/*"}, Credit: "Maros and Mészáros 1999",
		Origin: "copy the files of QPS_Files in the GitHub repository YimingYAN/QP-Test-Problems, or the .mat files of data in qpsolvers/maros_meszaros_qpbenchmark"},
	{Name: "netlib", Collection: true, Files: []string{"programs/netlib/*"}, Credit: "the Netlib LP collection (Gay 1985)",
		Origin: "copy the .mps.gz files of the GitHub repository coin-or-tools/Data-Netlib"},
	{Name: "netlib-infeasible", Collection: true, Files: []string{"programs/netlib-infeasible/*"}, Credit: "Netlib's infeasible LPs (Chinneck 1993)",
		Origin: "copy the .mps.gz files of the GitHub repository coin-or-tools/Data-Infeas"},
	{Name: "mpc", Collection: true, Files: []string{"programs/mpc/*"}, Credit: "Caron and the qpbenchmark contributors",
		Origin: "copy the .npz files of data in the GitHub repository qpsolvers/mpc_qpbenchmark"},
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
	var found []string
	for _, file := range s.Files {
		found = append(found, Glob(Dir(), file)...)
		if len(found) > 0 && !s.Collection {
			return found, nil
		}
	}
	if programs := distinctPrograms(found); len(programs) > 0 {
		return programs, nil
	}
	if s.Remote != "" {
		return nil, fmt.Errorf("the data set %s is not in %s: run `pdbench data fetch %s`, or set PDBENCH_DATA", s.Name, Dir(), s.Name)
	}
	return nil, fmt.Errorf("the data set %s is missing: %s, as %s (PDBENCH_DATA names the data folder)", s.Name, s.Origin, s.Places(Dir()))
}

// Places says where under dir the files of a set that is copied by hand go.
func (s Set) Places(dir string) string {
	var places []string
	for _, file := range s.Files {
		places = append(places, filepath.Join(dir, file))
	}
	return strings.Join(places, " or ")
}

// Stem is a file's name up to its first dot, which names its problem.
func Stem(path string) string {
	stem, _, _ := strings.Cut(filepath.Base(path), ".")
	return stem
}

// distinctPrograms keeps, by name, the first file of each problem. It drops what is no program, such as a README.
func distinctPrograms(paths []string) []string {
	programs := slices.DeleteFunc(paths, func(path string) bool {
		name := strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(filepath.Base(path)), ".gz"), ".bz2")
		return strings.HasPrefix(name, ".") || !slices.Contains([]string{".qps", ".mps", ".sif", ".mat", ".npz"}, filepath.Ext(name))
	})
	slices.SortStableFunc(programs, func(a, b string) int { return strings.Compare(strings.ToUpper(Stem(a)), strings.ToUpper(Stem(b))) })
	return slices.CompactFunc(programs, func(a, b string) bool { return strings.EqualFold(Stem(a), Stem(b)) })
}

// Glob matches a pattern under dir, whose own name is no pattern.
func Glob(dir, pattern string) []string {
	if !filepath.IsAbs(pattern) {
		pattern = filepath.Join(strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]").Replace(dir), pattern)
	}
	found, _ := filepath.Glob(pattern)
	return found
}
