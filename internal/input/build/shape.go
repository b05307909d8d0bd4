package build

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/input/dataset"
	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/model/picture"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
)

var imageKeys = []suite.Field{
	suite.Count("shape.height", 1, nil).Required().InFull(),
	suite.Count("shape.width", 1, nil).Required().InFull(),
	suite.Array("truth"),
	suite.Decimal("peak", suite.Positive, nil),
}

// dataKey is the key of what a section's matrix times x is compared with.
func dataKey(section string) string {
	if section == "constraint" {
		return "constraint.rhs"
	}
	return section + ".target"
}

// isArray reports whether a key holds more than one number for every entry.
func (j *job) isArray(key string) bool {
	_, constant := j.Values[key].V.(float64)
	return j.Has(key) && !constant
}

// wantsImage reports whether anything needs the shape of x.
func (a *assembly) wantsImage() bool {
	return a.Has("truth") || a.HasSection("shape") || slices.ContainsFunc(a.sections(), func(section string) bool {
		return a.readsImage(section) || a.Text(section+".type") == prox.Nuclear || a.Has(section+".rows")
	})
}

// shapeOfData takes a single column as a row, which is how a signal lies. It is none for a table that is
// more likely a vector whose column has not been picked.
func (a *assembly) shapeOfData(key string, data *dataset.Data) operator.Shape {
	shape := operator.ShapeOf(data.Matrix)
	switch {
	case min(shape.Height, shape.Width) == 1:
		return operator.Shape{Height: 1, Width: shape.Pixels()}
	case !a.wantsImage() && data.Table:
		return operator.Shape{}
	case !a.wantsImage() && !data.Image:
		a.note("%s is %v, and is taken as an image, row by row", a.describe(key), shape)
	}
	return shape
}

// findSize settles the length of x, and its shape where anything gives one. The first of these counts:
// `shape`, the loss's stored matrix, what an operator or its data imply, `truth`, and any other stored matrix.
func (a *assembly) findSize() error {
	a.setShape("shape", operator.Shape{Height: a.Int("shape.height"), Width: a.Int("shape.width")})
	if a.isData("loss.matrix") && a.N == 0 {
		if err := a.sizeByMatrix("loss.matrix"); err != nil {
			return err
		}
	}
	if err := a.shapeByData(); err != nil {
		return err
	}
	for _, section := range a.sections() {
		if key := section + ".matrix"; a.N == 0 && a.isData(key) {
			if err := a.sizeByMatrix(key); err != nil {
				return err
			}
		}
	}
	if a.N == 0 {
		return a.whyNoSize()
	}
	for _, section := range a.termSections() {
		if rows := a.Int(section + ".rows"); rows > 0 && a.N%rows == 0 && (a.readsImage(section) || a.operatorOf(section) == operator.Identity) {
			a.shape, a.shapedBy = operator.Shape{Height: rows, Width: a.N / rows}, section+".rows"
		}
	}
	if a.shape.Height > 1 {
		a.Image = a.shape
		return a.checkImage(a.N, a.N)
	}
	return a.checkShape(0, a.N, 0)
}

// setShape takes the first shape that fits what is known. Whatever does not fit is refused when it is read.
func (a *assembly) setShape(key string, shape operator.Shape) {
	isOpen := a.shape.Height <= 1 && shape.Height > a.shape.Height
	if isOpen && shape.Pixels() > 0 && (a.N == 0 || a.N == shape.Pixels()) {
		a.N, a.shape, a.shapedBy = shape.Pixels(), shape, key
	}
}

func (a *assembly) sizeByMatrix(key string) error {
	data, err := a.read(key, false)
	if err == nil {
		_, a.N = data.Matrix.Dims()
		a.shapedBy = key
	}
	return err
}

func (a *assembly) shapeByData() error {
	var guesses []func()
	for _, section := range a.sections() {
		name := a.operatorOf(section)
		if name == "" {
			continue
		}
		spec, implied, err := a.specOf(section)
		if err != nil {
			return err
		}
		key := dataKey(section)
		if spec.Arrays["mask"] != nil {
			key = section + ".matrix.mask"
		}
		if operator.KindNamed(name).Guesses {
			guesses = append(guesses, func() { a.setShape(key, implied) })
		} else {
			a.setShape(key, implied)
		}
	}
	if a.isArray("truth") {
		data, err := a.read("truth", false)
		if err != nil {
			return err
		}
		a.setShape("truth", a.shapeOfData("truth", data))
	}
	for k := 0; k < len(guesses) && a.N == 0; k++ {
		guesses[k]()
		a.note("the image is taken to be %v, the largest square that the data cover; `shape` says otherwise", a.shape)
	}
	return nil
}

func (a *assembly) whyNoSize() error {
	for _, section := range a.sections() {
		if key := dataKey(section); a.isArray(key) && a.operatorOf(section) == operator.Identity {
			_, err := a.vector(key, 0, "", false) // it is a table of several columns
			return err
		}
	}
	if a.HasSection("loss") && !a.Has("loss.target") {
		return a.errorf("loss.target", "the loss needs a `target`, or a `matrix` from a file that has one")
	}
	return a.errorf("loss.target", "no matrix or vector gives the length of x; `shape: {height: …, width: …}` would")
}

func (a *assembly) needsShape(section string) error {
	return a.errorf(section+".type", "the penalty needs the shape of x: give the target as a matrix, or set %s.rows", section)
}

// readData reads what a section is to fit, which may be complex beside an operator whose rows come in such pairs.
func (a *assembly) readData(section, key string) (*dataset.Data, error) {
	if operator.KindNamed(a.operatorOf(section)).Complex {
		a.complexKey = key
	}
	return a.read(key, false)
}

// outputOf returns the shape of a matrix times x.
func (a *assembly) outputOf(m linalg.Matrix) operator.Shape {
	if inner := operator.Unwrap(m).A; inner != nil {
		return inner.Output
	}
	return operator.Shape{Height: 1, Width: linalg.Rows(m)}
}

// dataFor reads what a section's matrix m times x is to fit.
func (a *assembly) dataFor(section, key string, m linalg.Matrix) ([]float64, error) {
	if a.isArray(key) {
		data, err := a.readData(section, key)
		if err != nil {
			return nil, err
		}
		if data.Complex {
			return a.samples(section, key, dense(data.Matrix), linalg.Rows(m))
		}
	}
	return a.rowValues(section, key, m, false)
}

// rowValues reads a number for each row of a section's matrix m: as a vector, or in the shape of m times x.
func (a *assembly) rowValues(section, key string, m linalg.Matrix, infinite bool) ([]float64, error) {
	output := a.outputOf(m)
	if !a.isArray(key) || output.Height == 1 {
		return a.vector(key, output.Pixels(), "rows in "+a.matrixName(section), infinite)
	}
	data, err := a.read(key, infinite)
	if err != nil {
		return nil, err
	}
	shape := operator.ShapeOf(data.Matrix)
	isReshaped := a.shapedBy == section+".rows" || a.shapedBy == "penalty.rows"
	if shape == output || shape.Pixels() == output.Pixels() && (min(shape.Height, shape.Width) == 1 || isReshaped) {
		return dense(data.Matrix).Data, nil
	}
	wanted := fmt.Sprintf("the image is %v, by %s", a.shape, a.describe(a.shapedBy))
	if output != a.shape {
		wanted = fmt.Sprintf("%s gives %v for an image of %v", a.operatorOf(section), output, a.shape)
	}
	if shape.Height == output.Width && shape.Width == output.Height {
		wanted += "; `transpose: true` beside its path would fit"
	}
	return nil, a.errorf(key, "the shapes differ: %s is %v, but %s", a.describe(key), shape, wanted)
}

func (a *assembly) matrixName(section string) string {
	if section == "penalty" {
		return "the penalty's matrix"
	}
	return a.describe(section + ".matrix")
}

// samples takes complex data as they are if they are as many as the samples, and else where the operator's mask is not 0.
func (a *assembly) samples(section, key string, pairs *linalg.Dense, rows int) (values []float64, err error) {
	given := operator.Shape{Height: pairs.Rows, Width: pairs.Cols / 2}
	if len(pairs.Data) == rows && min(given.Height, given.Width) == 1 {
		return pairs.Data, nil
	}
	if given != a.shape {
		return nil, a.errorf(key, "the shapes differ: %s is %v, but the mask is %v and takes %d samples", a.describe(key), given, a.shape, rows/2)
	}
	spec, _, err := a.specOf(section)
	for k, kept := range spec.Arrays["mask"].Data {
		if kept != 0 {
			values = append(values, pairs.Data[2*k], pairs.Data[2*k+1])
		}
	}
	return values, err
}

// truth returns nil if there is none.
func (a *assembly) truth() (*picture.Truth, error) {
	const key = "truth"
	if !a.Has(key) {
		if a.Has("peak") {
			return nil, a.errorf("peak", "peak is for PSNR and SSIM, which need `truth`")
		}
		return nil, nil
	}
	data, err := a.read(key, false)
	if err != nil {
		return nil, err
	}
	shape, pixels := a.shapeOfData(key, data), dense(data.Matrix).Data
	if len(pixels) != a.N || shape.Height > 1 && shape != a.shape {
		return nil, a.errorf(key, "the shapes differ: %s is %v, but x is %v, by %s", a.describe(key), shape,
			operator.Shape{Height: max(a.shape.Height, 1), Width: a.N / max(a.shape.Height, 1)}, a.describe(a.shapedBy))
	}
	peak := floats.Max(pixels) - floats.Min(pixels)
	switch {
	case a.Has("peak"):
		peak = a.Float("peak")
	case data.Image && a.Has(key+".multiply"):
		peak = math.Abs(a.Float(key + ".multiply"))
	case data.Image:
		peak = 1
	}
	if peak == 0 {
		return nil, a.errorf(key, "%s is constant, so `peak` must say what range PSNR is against", a.describe(key))
	}
	return &picture.Truth{Image: picture.Image{Shape: a.shape, Pixels: pixels}, Peak: peak}, nil
}
