package build

import (
	"cmp"
	"slices"

	"github.com/pdbench/pdbench/internal/input/dataset"
	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

var filesKind = Kind{
	keys:  slices.Concat(lossKeys, penaltyKeys(), constraintKeys),
	build: (*job).fromFiles,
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
	// features is the loss's matrix as it was read, or nil.
	features *dataset.Data
}

func (j *job) fromFiles() (*Instance, error) {
	a := &assembly{job: j}
	for _, step := range []func() error{a.loss, a.penalty, a.constraint} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	if j.Flag("loss.intercept") {
		a.addIntercept()
	}
	if err := a.completeLoss(); err != nil {
		return nil, err
	}
	return &Instance{Problem: &a.Problem, Intercept: j.Flag("loss.intercept")}, nil
}

// isData reports whether a key holds data and not an operator's name or nothing.
func (j *job) isData(key string) bool {
	_, named := findOperator(j.Text(key))
	return j.Has(key) && !named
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
