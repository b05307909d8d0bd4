package build

import (
	"slices"

	"github.com/pdbench/pdbench/internal/input/dataset"
	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
)

var filesKind = Kind{
	keys:  slices.Concat(lossKeys, termKeys("penalty"), termKeys(suite.AnyTerm), constraintKeys, imageKeys),
	build: (*job).fromFiles,
}

var constraintKeys = []suite.Field{
	suite.Matrix("constraint.matrix", operator.Identity, rowOfOnes),
	suite.Array("constraint.rhs").Required(),
}

// assembly is a `files` problem as far as it has been read.
type assembly struct {
	*job
	problem.Problem
	// shape is that of x, or none while that is open. shapedBy is the key that settled it, or its length.
	shape    operator.Shape
	shapedBy string
	// features is the loss's matrix as it was read, or nil.
	features *dataset.Data
	terms    []problem.Term
}

// termSections lists the penalty and the terms.
func (a *assembly) termSections() []string {
	if a.HasSection("penalty") {
		return append([]string{"penalty"}, a.Values.Terms()...)
	}
	return a.Values.Terms()
}

// sections lists all that have a matrix.
func (a *assembly) sections() []string {
	all := slices.Concat([]string{"loss"}, a.termSections(), []string{"constraint"})
	return slices.DeleteFunc(all, func(section string) bool { return !a.HasSection(section) })
}

func (j *job) fromFiles() (*Instance, error) {
	a := &assembly{job: j}
	if !j.HasSection("loss") && a.termSections() == nil {
		return nil, j.Place.Errorf("the problem needs a `loss`, a `penalty` or `terms`")
	}
	for _, step := range []func() error{a.findSize, a.loss, a.readTerms, a.constraint} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	in := &Instance{Problem: &a.Problem, Intercept: j.Flag("loss.intercept")}
	if in.Intercept {
		if err := a.addIntercept(); err != nil {
			return nil, err
		}
	}
	a.SetTerms(a.terms)
	if r := a.Penalty; r != nil && r.Kind == prox.Box && linalg.IsIdentity(a.B) {
		a.VariableBounds = r.Size
	}
	err := a.completeLoss()
	if err == nil {
		in.Truth, err = a.truth()
	}
	return in, err
}

func (a *assembly) constraint() (err error) {
	if !a.HasSection("constraint") {
		return nil
	}
	a.D, _, err = a.matrix("constraint")
	if err != nil {
		return err
	}
	a.RHS, err = a.dataFor("constraint", "constraint.rhs", a.D)
	return err
}
