package build

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/input/dataset"
	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

var qpsKind = Kind{
	Program:   true,
	keys:      []suite.Field{suite.Field{Key: "path"}.Required(), suite.Choice("sense", "min", "max").Optional()},
	build:     (*job).qps,
	namesFile: func(_ suite.Spec, key string) bool { return key == "path" },
}

func (j *job) qps() (*Instance, error) {
	paths, _, err := locate(j.Spec, "path")
	if err != nil {
		return nil, err
	}
	qp, err := dataset.ReadQP(paths[0])
	if err != nil {
		return nil, err
	}
	if j.Has("sense") {
		qp.Maximise = j.Text("sense") == "max"
	} else if qp.SenseNote != "" {
		qp.Notes = append(qp.Notes, qp.SenseNote)
	}
	j.notes = qp.Notes // a problem is named after its one file, so they need no prefix
	j.inputs = []Input{{Key: "path", Name: j.Text("path"), Shape: qp.Summary(), Reading: &qp.Reading}}
	if qp.Maximise {
		floats.Scale(-1, qp.Q.Value)
		floats.Scale(-1, qp.C)
		qp.Constant = -qp.Constant
	}
	warning, err := problem.CheckConvex(qp.Q)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", paths[0], err)
	} else if warning != "" {
		j.notes = append(j.notes, warning)
	}
	return &Instance{Problem: programOf(qp), Maximise: qp.Maximise}, nil
}

// programOf puts a program's equalities into D, and its other rows and bounds into a box on Bx.
func programOf(qp *dataset.QP) *problem.Problem {
	n := len(qp.C)
	quadratic := &problem.Quadratic{Q: linalg.Compact(qp.Q), C: qp.C, Constant: qp.Constant}
	p := &problem.Problem{N: n, Losses: []*problem.Loss{{Kind: problem.Squares, Quadratic: quadratic, Scale: 1, Blocks: 1}}}
	b := linalg.NewSparse(n)
	d := linalg.NewSparse(n)
	box := &prox.Penalty{Kind: prox.Box, Weight: 1}
	bound := func(a linalg.Matrix, i int, lower, upper float64, always bool) {
		if always || !math.IsInf(lower, 0) || !math.IsInf(upper, 0) {
			b.AddRow(a, i, 1)
			box.Lower = append(box.Lower, lower)
			box.Upper = append(box.Upper, upper)
		}
	}
	for i, lower := range qp.RowLower {
		if lower == qp.RowUpper[i] {
			d.AddRow(qp.A, i, 1)
			p.RHS = append(p.RHS, lower)
		} else {
			bound(qp.A, i, lower, qp.RowUpper[i], false)
		}
	}
	// With bounds alone B is the whole identity, which the direct form needs.
	onlyBounds := b.Rows == 0 && (!math.IsInf(floats.Max(qp.Lower), 0) || !math.IsInf(floats.Min(qp.Upper), 0))
	identity, generalRows := linalg.Identity(n), b.Rows
	for i := range n {
		bound(identity, i, qp.Lower[i], qp.Upper[i], onlyBounds)
	}
	box.Size = b.Rows
	p.VariableBounds = b.Rows - generalRows
	if b.Rows > 0 {
		p.B, p.Penalty = b, box
	}
	if d.Rows > 0 {
		p.D = d
	}
	return p
}
