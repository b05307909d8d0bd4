package build

import (
	"cmp"
	"slices"

	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

var filesKind = Kind{
	keys:  slices.Concat(lossKeys, penaltyKeys(), constraintKeys),
	build: (*job).fromFiles,
}

var lossKeys = []suite.Field{
	suite.Choice("loss.type", problem.Squares, problem.Logistic, problem.Huber),
	suite.Array("loss.matrix", "identity"),
	suite.Array("loss.target"),
	suite.Decimal("loss.scale", 0, 1.0, "mean"),
	suite.Decimal("loss.ridge", 0, 0.0),
	suite.Count("loss.blocks", 1, nil),
	suite.Decimal("loss.delta", suite.Positive, 1.0).OnlyFor(problem.Huber),
}

var constraintKeys = []suite.Field{
	suite.Array("constraint.matrix", operatorsFor("constraint")...),
	suite.Array("constraint.rhs").Required(),
}

// assembly is a `files` problem as far as it has been read.
type assembly struct {
	*job
	problem.Problem
	// imageRows is the height of x where the target is an image, and else 0.
	imageRows int
}

func (j *job) fromFiles() (*Instance, error) {
	a := &assembly{job: j}
	for _, step := range []func() error{a.loss, a.penalty, a.constraint} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return &Instance{Problem: &a.Problem}, nil
}

// isData reports whether a key holds data and not an operator's name or nothing.
func (j *job) isData(key string) bool {
	_, named := findOperator(j.Text(key))
	return j.Has(key) && !named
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
	if a.Text("loss.scale") == "mean" {
		l.Scale = 1 / float64(len(l.Target))
	}
	l.Blocks, err = a.blocks("loss.blocks", len(l.Target))
	if err != nil {
		return err
	}
	a.Losses = []*problem.Loss{withGram(l)}
	return nil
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
	if a.Has("loss.target") {
		l.Target, err = a.vector("loss.target", rows, "rows in "+a.describe("loss.matrix"), false)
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
	isImage := a.penaltyOperator().image || a.Text("penalty.type") == "tv" || a.Text("penalty.type") == "nuclear"
	switch {
	case constant:
		l.Target, err = a.vector("loss.target", cols, "", false)
	case isImage && min(rows, cols) > 1:
		err = a.checkShape(0, rows*cols, 2*rows*cols)
		if err == nil {
			l.Target, a.imageRows = linalg.ToDense(data.Matrix).Data, rows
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

// matrix returns the matrix under a key, which multiplies x: the identity if there is none.
// A single column of x's length is taken as a row.
func (a *assembly) matrix(key string) (m linalg.Matrix, labels []float64, err error) {
	if !a.isData(key) {
		named, _ := findOperator(cmp.Or(a.Text(key), "identity"))
		m, err = named.build(a, key)
		return m, nil, err
	}
	data, err := a.read(key, false)
	if err != nil {
		return nil, nil, err
	}
	m = data.Matrix
	rows, cols := m.Dims()
	if cols == 1 && rows == a.N && a.N > 1 {
		m, rows, cols = linalg.Transpose(m), 1, rows
	}
	if cols != a.N {
		hint := ""
		if data.Target != nil && cols < a.N {
			hint = " (`width` sets the number of columns of a LIBSVM file)"
		}
		return nil, nil, a.errorf(key, "%s is %d × %d, but x has %d entries%s", a.describe(key), rows, cols, a.N, hint)
	}
	return linalg.Compact(m), data.Target, a.checkShape(m.Stored(), a.N, rows)
}

func (a *assembly) constraint() (err error) {
	if !a.HasSection("constraint") {
		return nil
	}
	a.D, _, err = a.matrix("constraint.matrix")
	if err != nil {
		return err
	}
	a.RHS, err = a.vector("constraint.rhs", linalg.Rows(a.D), "rows in "+a.describe("constraint.matrix"), false)
	return err
}
