package build

import (
	"math"

	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
	"gonum.org/v1/gonum/floats"
)

var lossKeys = []suite.Field{
	suite.Choice("loss.type", problem.Squares, problem.Logistic, problem.Huber),
	suite.Matrix("loss.matrix", operator.Identity),
	suite.Array("loss.target"),
	suite.Decimal("loss.scale", 0, 1.0, "mean"),
	suite.Decimal("loss.ridge", 0, 0.0),
	suite.Count("loss.blocks", 1, nil),
	suite.Decimal("loss.delta", suite.Positive, 1.0).OnlyFor(problem.Huber),
	suite.Switch("loss.intercept").Optional(),
	suite.Array("loss.weights"),
}

func (a *assembly) loss() (err error) {
	if !a.HasSection("loss") {
		a.Losses = []*problem.Loss{problem.NoLoss(a.N)}
		return nil
	}
	l := &problem.Loss{Kind: a.Text("loss.type"), Scale: a.Float("loss.scale"), Ridge: a.Float("loss.ridge"), Delta: a.Float("loss.delta")}
	if a.isData("loss.matrix") {
		err = a.lossWithMatrix(l)
	} else {
		err = a.lossOnOperator(l)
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
	if l.A == nil {
		return nil
	}
	total := float64(len(l.Target))
	if a.Has("loss.weights") {
		weights, err := a.rowWeights(l.A)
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
	if err == nil && !a.OnOperators() && a.fitsGram() {
		withGram(l)
	}
	return err
}

// fitsGram reports whether there is memory for a Gram matrix, and for the reference's work on it.
func (a *assembly) fitsGram() bool { return tooLarge(a.Place, 8*denseWork(float64(a.N))) == nil }

func (a *assembly) rowWeights(rows linalg.Matrix) ([]float64, error) {
	const key = "loss.weights"
	weights, err := a.rowValues("loss", key, rows, false)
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
	if linalg.IsImplicit(l.A) {
		weighOperator(l, weights)
		return
	}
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

// weighOperator keeps every row, and so the operator.
func weighOperator(l *problem.Loss, weights []float64) {
	if l.Kind != problem.Squares {
		l.Weights = weights
		return
	}
	roots := make([]float64, len(weights))
	for i, weight := range weights {
		roots[i] = math.Sqrt(weight)
	}
	l.A, l.Target = operator.Scale(l.A, 1, roots), floats.MulTo(make([]float64, len(roots)), roots, l.Target)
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
	if cols != a.N {
		return a.errorf("loss.matrix", "the shapes differ: %s has %d columns, but `shape` is %v", a.describe("loss.matrix"), cols, a.shape)
	}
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

func (a *assembly) lossOnOperator(l *problem.Loss) (err error) {
	if !a.Has("loss.target") {
		return a.errorf("loss.matrix", "the loss needs a `target`, or a `matrix` from a file that has one")
	}
	l.A, _, err = a.matrix("loss")
	if err == nil {
		l.Target, err = a.dataFor("loss", "loss.target", l.A)
	}
	return err
}
