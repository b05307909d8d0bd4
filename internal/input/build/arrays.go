package build

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/input/catalog"
	"github.com/pdbench/pdbench/internal/input/dataset"
	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/model/graph"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// locate finds the files that a key names: beside the suite, or else a data set of that name.
func locate(spec suite.Spec, key string) ([]string, catalog.Set, error) {
	name := spec.Text(key)
	dir := spec.Dir
	if strings.HasPrefix(string(spec.Values[key].Place), "--set") {
		dir = "." // a path on the command line is the shell's
	}
	path := name
	if !filepath.IsAbs(name) {
		path = filepath.Join(dir, name)
	}
	set, known := catalog.Find(name)
	if info, err := os.Stat(path); err == nil && dir != "" && (!known || !info.IsDir()) {
		return []string{path}, catalog.Set{}, nil
	}
	if known {
		paths, err := set.Locate()
		if err != nil {
			err = spec.Values[key].Place.Errorf("%w", err)
		}
		return paths, set, err
	}
	if paths := catalog.Glob(dir, name); spec.Kind == "qps" && len(paths) > 0 {
		return paths, set, nil
	}
	return nil, set, spec.Values[key].Place.Errorf("%s: no such file: %s", key, path)
}

// namesFile reports whether a key's value is a file's name and not a word such as diff1.
func namesFile(spec suite.Spec, f suite.Field) bool {
	name := spec.Text(f.Key)
	if f.Key == "topology" {
		return !slices.Contains(graph.Topologies, strings.ToLower(name))
	}
	return name != "" && (f.Key == "path" || f.IsArray() && !slices.Contains(f.Choices(), name))
}

// Files lists the files that a problem reads.
func Files(spec suite.Spec) ([]string, error) {
	var all []string
	for _, f := range suite.Kinds[spec.Kind] {
		if namesFile(spec, f) {
			paths, _, err := locate(spec, f.Key)
			if err != nil {
				return nil, err
			}
			all = append(all, paths...)
		}
	}
	return all, nil
}

// Split makes one setting, named after its file, for each file that a `qps` problem's pattern matches.
func Split(spec suite.Spec) []suite.Spec {
	paths, _ := Files(spec)
	if spec.Kind != "qps" || len(paths) == 0 {
		return []suite.Spec{spec}
	}
	var specs []suite.Spec
	for _, path := range paths {
		one := spec
		one.Values = maps.Clone(spec.Values)
		stem, _, _ := strings.Cut(filepath.Base(path), ".")
		if len(paths) > 1 || !spec.Has("name") {
			one.Values["name"] = suite.Value{V: strings.TrimSpace(spec.Text("name") + " " + stem)}
		}
		// The path stays as short as it was written, so that results compare between machines.
		one.Dir, one.Values["path"] = filepath.Dir(path), suite.Value{V: filepath.Base(path), Place: spec.Place}
		specs = append(specs, one)
	}
	return specs
}

// read loads the array under a key and applies the keys beside it.
func (j *job) read(key string, infinite bool) (*dataset.Data, error) {
	if rows, ok := j.Values[key].V.([][]float64); ok {
		m := linalg.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))
		if !infinite && slices.ContainsFunc(m.Data, func(v float64) bool { return math.IsInf(v, 0) }) {
			return nil, j.errorf(key, "%s must be finite", key)
		}
		return j.transform(key, &dataset.Data{Matrix: m})
	}
	if j.Text(key) == "" {
		return nil, j.errorf(key, "%s must be a file or {values: [...]}", key)
	}
	paths, set, err := locate(j.Spec, key)
	if err != nil {
		return nil, err
	}
	option := func(name string) string { return key + "." + name }
	src := dataset.Source{Path: paths[0], Format: j.Text(option("format")), Variable: j.Text(option("variable")),
		Column: j.Text(option("column")), Exclude: j.Text(option("exclude")), Where: j.Text(option("where")),
		Skip: j.Int(option("skip")), Delimiter: j.Text(option("delimiter")), Decimal: j.Text(option("decimal")),
		Width: j.Int(option("width")), Infinite: infinite}
	if set.Remote != "" {
		src.Width = cmp.Or(src.Width, set.Cols)
	}
	memo := fmt.Sprint(src, j.Values[option("header")].V, j.Values[option("base")].V)
	if j.Has(option("header")) {
		src.Header = new(j.Flag(option("header")))
	}
	if j.Has(option("base")) {
		src.Base = new(j.Int(option("base")))
	}
	if j.files[memo] == nil {
		data, err := dataset.Read(src)
		if err != nil {
			return nil, err
		}
		if j.files == nil {
			j.files = map[string]*dataset.Data{}
		}
		j.files[memo] = data
	}
	return j.transform(key, j.files[memo])
}

// transform applies transpose, add, log, center and normalize, in that order, to a copy.
func (j *job) transform(key string, original *dataset.Data) (*dataset.Data, error) {
	data := *original
	if j.Flag(key + ".transpose") {
		data.Matrix = linalg.Transpose(data.Matrix)
	}
	rows, cols := data.Matrix.Dims()
	if j.Has(key+".add") || j.Flag(key+".log") || j.Flag(key+".center") {
		if err := j.checkShape(rows*cols, cols, 0); err != nil {
			return nil, err
		}
		m := linalg.ToDense(data.Matrix)
		for k := range m.Data {
			m.Data[k] += j.Float(key + ".add")
		}
		for k := 0; j.Flag(key+".log") && k < len(m.Data); k++ {
			if m.Data[k] <= 0 {
				return nil, j.errorf(key+".log", "%s: row %d, column %d is %g and has no logarithm; `add` shifts the values first", key, k/cols+1, k%cols+1, m.Data[k])
			}
			m.Data[k] = math.Log(m.Data[k])
		}
		if j.Flag(key + ".center") {
			centerColumns(m)
		}
		data.Matrix = m
	}
	if j.Text(key+".normalize") == "max" {
		largest := linalg.Fill(cols, math.SmallestNonzeroFloat64)
		linalg.Each(data.Matrix, func(_, k int, v float64) { largest[k] = max(largest[k], math.Abs(v)) })
		data.Matrix = linalg.Map(data.Matrix, func(_, k int, v float64) float64 { return v / largest[k] })
	}
	return &data, nil
}

// centerColumns takes each column's mean off it. A single row is a vector, and is centred as one.
func centerColumns(m *linalg.Dense) {
	if m.Rows == 1 {
		m = linalg.NewDense(m.Cols, 1, m.Data)
	}
	sums := make([]float64, m.Cols)
	m.AddMulVecT(sums, linalg.Fill(m.Rows, 1))
	for k := range m.Data {
		m.Data[k] -= sums[k%m.Cols] / float64(m.Rows)
	}
}

// vector reads a key as size numbers; a plain number stands for every entry. what says where the size comes from.
func (j *job) vector(key string, size int, what string, infinite bool) ([]float64, error) {
	if v, ok := j.Values[key].V.(float64); ok {
		if math.IsInf(v, 0) && !infinite {
			return nil, j.errorf(key, "%s must be finite", key)
		}
		return linalg.Fill(size, v), nil
	}
	data, err := j.read(key, infinite)
	if err != nil {
		return nil, err
	}
	v, err := data.Vector()
	if err != nil {
		return nil, j.errorf(key, "%s: %w", j.describe(key), err)
	}
	if len(v) != size {
		return nil, j.errorf(key, "%s has %d values, but there are %d %s", j.describe(key), len(v), size, what)
	}
	return v, nil
}

// describe names a key with its file.
func (j *job) describe(key string) string {
	if name := j.Text(key); name != "" {
		return fmt.Sprintf("%s (%s)", key, name)
	}
	return key
}
