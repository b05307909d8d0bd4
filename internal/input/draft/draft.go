// Package draft writes a first suite for a file of data.
package draft

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/input/build"
	"github.com/pdbench/pdbench/internal/input/catalog"
	"github.com/pdbench/pdbench/internal/input/dataset"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// weightShare is the lasso's weight over the least at which every coefficient is 0. It leaves some of them in and some out.
const weightShare = 0.1

const (
	opening = "# The suite for this run. Save it as FILE.yaml in this folder, edit it, and `pdbench run FILE.yaml`.\nname: %s\nproblems:\n"
	closing = "algorithms:\n  - {name: [balpa, pd3o, pdfp, afba, condatvu], boost: [false, true]}\n"
)

// Suite returns the text of a suite for a file or a named set. target is a column, a variable or a file, and may be "" for
// a program, a LIBSVM file, a signal or an image. Paths start from the working folder.
func Suite(name, target string) (string, error) {
	path, err := Locate(name)
	if err != nil {
		return "", err
	}
	var entry string
	if dataset.IsProgram(path) {
		entry = fmt.Sprintf("  - {kind: qps, path: %s}\n", scalar(name))
		if target != "" {
			err = fmt.Errorf("%s is a program, and has no use for --target", name)
		}
	} else {
		entry, err = fit(name, path, target)
	}
	return fmt.Sprintf(opening, scalar(cmp.Or(catalog.Stem(name), "data"))) + entry + closing, err
}

// Locate returns the file of that name, or else the named set's.
func Locate(name string) (string, error) {
	set, known := catalog.Find(name)
	if info, err := os.Stat(name); !known || err == nil && !info.IsDir() {
		return name, nil
	}
	paths, err := set.Locate()
	if err != nil {
		return "", err
	}
	return paths[0], nil
}

var plainText = regexp.MustCompile(`^[\pL\pN_./][\pL\pN_./()-]*$`)

// scalar writes text as YAML.
func scalar(text string) string {
	if plainText.MatchString(text) {
		return text
	}
	return strconv.Quote(text)
}

// regression is a loss in the making. matrix and target are the keys beside each one's path.
type regression struct {
	name           string
	matrix         []string
	target         string
	remarks        []string
	classification bool
}

func fit(name, path, target string) (string, error) {
	r := &regression{name: name}
	source := dataset.Source{Path: path, NumbersOnly: true}
	data, err := dataset.Read(source)
	choice, several := errors.AsType[*dataset.ChoiceError](err)
	_, notFile := os.Stat(target)
	switch {
	case several && len(choice.Choices) == 2 && slices.Contains(choice.Choices, target) && choice.Key == "variable":
		source.Variable = choice.Choices[1-slices.Index(choice.Choices, target)]
		r.matrix = []string{"variable: " + scalar(source.Variable)}
		r.target = fmt.Sprintf("{path: %s, variable: %s}", scalar(name), scalar(target))
		data, err = dataset.Read(source)
	case several:
		err = fmt.Errorf("%w; that takes a suite", err)
	case err != nil:
	case target == "" && data.Target == nil:
		return denoising(name, data)
	case target == "":
		r.classification = len(slices.Compact(slices.Sorted(slices.Values(data.Target)))) == 2
	case notFile == nil && !slices.Contains(data.Names, target):
		r.target = scalar(target)
	default:
		r.target = fmt.Sprintf("{path: %s, column: %s}", scalar(name), scalar(target))
		source.Exclude = []string{target}
		_, err = dataset.Read(dataset.Source{Path: path, Column: target})
		if err == nil {
			data, err = dataset.Read(source)
		}
	}
	if err != nil {
		return "", err
	}
	r.chooseFeatures(data, source.Exclude)
	weight, err := r.suitableWeight()
	return r.entry(weight), err
}

// chooseFeatures leaves out what is plainly no feature, and gives the rest one scale.
func (r *regression) chooseFeatures(data *dataset.Data, excluded []string) {
	for _, name := range data.TextColumns {
		excluded = append(excluded, name)
		r.remarks = append(r.remarks, fmt.Sprintf("%q is left out, since it holds text", name))
	}
	counting := build.CountingColumns(data)
	if _, cols := data.Matrix.Dims(); len(counting) < cols {
		for _, j := range counting {
			excluded = append(excluded, data.ColumnKey(j))
			r.remarks = append(r.remarks, fmt.Sprintf("%q is left out, since it only counts the rows", data.ColumnKey(j)))
		}
	}
	if excluded != nil {
		var names []string
		for _, name := range excluded {
			names = append(names, scalar(name))
		}
		r.matrix = append(r.matrix, "exclude: ["+strings.Join(names, ", ")+"]")
	}
	if _, dense := data.Matrix.(*linalg.Dense); dense {
		r.matrix = append(r.matrix, "center: true")
	}
	r.matrix = append(r.matrix, "normalize: max")
}

func (r *regression) entry(weight float64) string {
	var out strings.Builder
	out.WriteString("  - kind: files\n    loss:\n")
	if r.classification {
		out.WriteString("      type: logistic\n")
	}
	for _, remark := range r.remarks {
		fmt.Fprintf(&out, "      # %s\n", remark)
	}
	fmt.Fprintf(&out, "      matrix: {path: %s, %s}\n", scalar(r.name), strings.Join(r.matrix, ", "))
	if r.target != "" {
		fmt.Fprintf(&out, "      target: %s\n", r.target)
	}
	out.WriteString("      scale: mean\n      intercept: true\n")
	fmt.Fprintf(&out, "    penalty: {type: l1, weight: %.3g}   # %g of the weight that sets every coefficient to 0\n", weight, weightShare)
	return out.String()
}

// suitableWeight builds the problem, and takes the gradient at the best intercept alone.
func (r *regression) suitableWeight() (float64, error) {
	s, err := build.ParseSuite(strings.NewReader("problems:\n"+r.entry(1)), r.name, ".")
	if err != nil {
		return 0, err
	}
	specs, err := s.Problems()
	if err != nil {
		return 0, err
	}
	var w build.Workspace
	defer w.Close()
	in, err := w.Build(specs[0], 1, build.Needs{})
	if err != nil {
		return 0, errors.New(placeInDraft.ReplaceAllString(strings.TrimPrefix(err.Error(), r.name), r.name+":"))
	}
	l := in.Losses[0]
	mean := floats.Sum(l.Target) / float64(len(l.Target))
	x, gradient := make([]float64, in.N), make([]float64, in.N)
	x[in.N-1] = mean
	if l.Kind == problem.Logistic {
		x[in.N-1] = math.Log((1 + mean) / (1 - mean))
	}
	l.Gradient(gradient, x)
	if largest := linalg.MaxAbs(gradient[:in.N-1]); largest > 1e-12*linalg.MaxAbs(l.Target) {
		return weightShare * largest, nil
	}
	return 0, fmt.Errorf("%s: no feature varies with the target, so there is nothing to fit", r.name)
}

// placeInDraft is a line of a suite that the user has not seen.
var placeInDraft = regexp.MustCompile(`^:\d+:`)

// denoising is total variation on a signal or an image, with a weight of the size of its differences.
func denoising(name string, data *dataset.Data) (string, error) {
	rows, cols := data.Matrix.Dims()
	if min(rows, cols) > 1 && !data.Image || data.TextColumns != nil {
		choices := fmt.Sprintf("a column from 1 to %d", cols)
		if data.Names != nil {
			choices = fmt.Sprintf("one of %.30q", data.Names[:min(cols, 20)])
		}
		return "", fmt.Errorf("%s is %s: say what to fit with --target, which takes %s, or a file", name, data.Shape(), choices)
	}
	values := linalg.ToDense(data.Matrix).Data
	steps := floats.SubTo(make([]float64, len(values)-1), values[1:], values[:len(values)-1])
	weight := floats.Norm(steps, 1) / float64(max(len(steps), 1))
	penalty := "type: l1, matrix: diff1"
	if min(rows, cols) > 1 {
		penalty = "type: tv"
	}
	const entry = "  - kind: files\n    loss: {target: %s}\n    penalty: {%s, weight: %.3g}   # the mean difference between neighbours\n"
	return fmt.Sprintf(entry, scalar(name), penalty, weight), nil
}
