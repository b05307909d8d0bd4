package build

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/pdbench/pdbench/internal/input/dataset"
	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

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
	data, err := j.load(key, infinite)
	if err != nil {
		return nil, err
	}
	return j.transform(key, data)
}

// load reads the file under a key, once for each workspace, and records how.
func (j *job) load(key string, infinite bool) (*dataset.Data, error) {
	paths, set, err := locate(j.Spec, key)
	if err != nil {
		return nil, err
	}
	src := source(paths[0], j.Values, key+".")
	src.Infinite = infinite
	src.Complex = key == j.complexKey
	if set.Remote != "" {
		src.Width = cmp.Or(src.Width, set.Cols)
	}
	plain, _ := json.Marshal(src) // which follows the pointers
	memo := string(plain)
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
	data := j.files[memo]
	j.record(Input{Key: key, Name: j.Text(key), Shape: data.Shape(), Reading: &data.Reading, Data: data})
	return data, nil
}

// source collects the keys beside a path.
func source(path string, v suite.Values, prefix string) dataset.Source {
	src := dataset.Source{Path: path, Format: v.Text(prefix + "format"), Variable: v.Text(prefix + "variable"), Sheet: v.Text(prefix + "sheet"),
		Column: v.Text(prefix + "column"), Columns: v.Names(prefix + "columns"), Exclude: v.Names(prefix + "exclude"), Where: v.Text(prefix + "where"),
		Skip: v.Int(prefix + "skip"), Delimiter: v.Text(prefix + "delimiter"), Decimal: v.Text(prefix + "decimal"), Width: v.Int(prefix + "width")}
	if v.Has(prefix + "header") {
		src.Header = new(v.Flag(prefix + "header"))
	}
	if v.Has(prefix + "row_names") {
		src.RowNames = new(v.Flag(prefix + "row_names"))
	}
	if v.Has(prefix + "base") {
		src.Base = new(v.Int(prefix + "base"))
	}
	return src
}

// SourceOf names a file with keys from the command line, each as KEY=VALUE.
func SourceOf(path string, sets []string) (dataset.Source, error) {
	values, err := suite.ParseReadingKeys(sets)
	return source(path, values, ""), err
}

// transform applies multiply, transpose, add, log, center and normalize, in that order, to a copy.
func (j *job) transform(key string, original *dataset.Data) (*dataset.Data, error) {
	data := *original
	if data.Complex && (j.Flag(key+".transpose") || j.Has(key+".add") || j.Flag(key+".log") || j.Flag(key+".center") || j.Has(key+".normalize")) {
		return nil, j.errorf(key, "%s is complex, and so takes only `multiply`", j.describe(key))
	}
	if j.Has(key + ".multiply") {
		data.Matrix = linalg.Map(data.Matrix, func(_, _ int, v float64) float64 { return v * j.Float(key+".multiply") })
	}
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
	if len(v) == size+1 && v[0] == 0 && data.Table && data.Names == nil {
		what += "; if its first line, 0, is the header that pandas writes, set `header: true`"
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
