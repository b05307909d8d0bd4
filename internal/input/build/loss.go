package build

import (
	"cmp"
	"math"

	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"gonum.org/v1/gonum/floats"
)

var lossKeys = []suite.Field{
	suite.Choice("loss.type", problem.Squares, problem.Logistic, problem.Huber),
	suite.Array("loss.matrix", "identity"),
	suite.Array("loss.target"),
	suite.Decimal("loss.scale", 0, 1.0, "mean"),
	suite.Decimal("loss.ridge", 0, 0.0),
	suite.Count("loss.blocks", 1, nil),
	suite.Decimal("loss.delta", suite.Positive, 1.0).OnlyFor(problem.Huber),
	suite.Switch("loss.intercept").Optional(),
	suite.Array("loss.weights"),
}

func (a *assembly) loss() (err error) {
	l := &problem.Loss{Kind: a.Text("loss.type"), Scale: a.Float("loss.scale"), Ridge: a.Float("loss.ridge"), Delta: a.Float("loss.delta")}
	if a.isData("loss.matrix") {
		err = a.lossWithMatrix(l)
	} else {
		err = a.lossOnIdentity(l)
	}
	if err != nil {
		return err
	}
	if l.Kind == problem.Logistic {
		l.Target, err = signs(l.Target)
		if err != nil {
			key := map[bool]string{true: "loss.target", false: "loss.matrix"}[a.Has("loss.target")]
			return a.errorf(key, "%s: for a logistic loss %w", a.describe(key), err)
		}
	}
	a.Losses = []*problem.Loss{l}
	return nil
}

// completeLoss weighs the rows, once all their columns are there.
func (a *assembly) completeLoss() (err error) {
	l := a.Losses[0]
	total := float64(len(l.Target))
	if a.Has("loss.weights") {
		weights, err := a.rowWeights(len(l.Target))
		if err != nil {
			return err
		}
		total = floats.Sum(weights)
		weigh(l, weights)
	}
	if a.Text("loss.scale") == "mean" {
		l.Scale = 1 / total
	}
	l.Blocks, err = a.blocks("loss.blocks", len(l.Target))
	if err == nil && a.fitsGram() {
		withGram(l)
	}
	return err
}

// fitsGram reports whether there is memory for a Gram matrix, and for the reference's work on it.
func (a *assembly) fitsGram() bool { return tooLarge(a.Place, 8*denseWork(float64(a.N))) == nil }

func (a *assembly) rowWeights(rows int) ([]float64, error) {
	const key = "loss.weights"
	weights, err := a.vector(key, rows, "rows in the loss", false)
	if err != nil {
		return nil, err
	}
	if i := floats.MinIdx(weights); weights[i] < 0 {
		return nil, a.errorf(key, "%s: the weight of row %d is %g; a negative weight makes the loss non-convex", a.describe(key), i+1, weights[i])
	}
	if total := floats.Sum(weights); total == 0 || math.IsInf(total, 1) {
		return nil, a.errorf(key, "%s: the weights add up to %g", a.describe(key), total)
	}
	a.checkAmongFeatures(key, weights)
	return weights, nil
}

// weigh drops the rows of weight 0. Under squares it multiplies the others by their weights' roots, which any plugin can read.
func weigh(l *problem.Loss, weights []float64) {
	_, n := l.A.Dims()
	rows := linalg.NewSparse(n)
	var target []float64
	for i, weight := range weights {
		factor := 1.0
		switch {
		case weight == 0:
			continue
		case l.Kind == problem.Squares:
			factor = math.Sqrt(weight)
		default:
			l.Weights = append(l.Weights, weight)
		}
		rows.AddRow(l.A, i, factor)
		target = append(target, factor*l.Target[i])
	}
	l.A, l.Target = linalg.Compact(rows), target
	if l.Weights != nil && floats.Min(l.Weights) == 1 && floats.Max(l.Weights) == 1 {
		l.Weights = nil
	}
}

func (a *assembly) lossWithMatrix(l *problem.Loss) error {
	data, err := a.read("loss.matrix", false)
	if err != nil {
		return err
	}
	rows, cols := data.Matrix.Dims()
	if err := a.checkShape(data.Matrix.Stored()+rows, cols, 0); err != nil {
		return err
	}
	a.N = cols
	l.A = linalg.Compact(data.Matrix)
	l.Target = data.Target
	a.features = data
	a.checkCounting()
	if a.Has("loss.target") {
		l.Target, err = a.vector("loss.target", rows, "rows in "+a.describe("loss.matrix"), false)
		if err == nil {
			a.checkAmongFeatures("loss.target", l.Target)
		}
	} else if len(l.Target) != rows {
		err = a.errorf("loss.matrix", "loss.target is missing; only a LIBSVM file brings its own")
	}
	return err
}

// lossOnIdentity takes the length of x from the target, or from another matrix if the target is a number.
func (a *assembly) lossOnIdentity(l *problem.Loss) error {
	key := "loss.target"
	if !a.Has(key) {
		return a.errorf(key, "the loss needs a `matrix` or a `target`")
	}
	_, constant := a.Values[key].V.(float64)
	if constant {
		key = "penalty.matrix"
		if !a.isData(key) {
			key = "constraint.matrix"
		}
		if !a.isData(key) {
			return a.errorf("loss.target", "no matrix or vector gives the length of x")
		}
	}
	data, err := a.read(key, false)
	if err != nil {
		return err
	}
	rows, cols := data.Matrix.Dims()
	wantsImage := a.penaltyOperator().image || a.Text("penalty.type") == "tv" || a.Text("penalty.type") == "nuclear" || a.Has("penalty.rows")
	// A table with several columns is more likely a vector whose column has not been picked.
	isImage := wantsImage || !data.Table
	switch {
	case constant:
		l.Target, err = a.vector("loss.target", cols, "", false)
	case isImage && min(rows, cols) > 1:
		err = a.checkShape(0, rows*cols, 2*rows*cols)
		if err == nil {
			l.Target, a.imageRows = linalg.ToDense(data.Matrix).Data, rows
		}
		if !wantsImage && !data.Image {
			a.note("%s is %d × %d, and is taken as an image, row by row", a.describe(key), rows, cols)
		}
	default:
		l.Target, err = a.vector(key, max(rows, cols), "", false)
	}
	a.N = len(l.Target)
	err = cmp.Or(err, a.checkShape(0, a.N, a.N))
	if err == nil {
		l.A = linalg.Identity(a.N)
	}
	return err
}
