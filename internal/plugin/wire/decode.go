package wire

import (
	"cmp"
	"errors"
	"maps"
	"unsafe"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/system/shm"
)

// decoder keeps the first error.
type decoder struct {
	reader    *shm.Reader
	readsRows bool
	err       error
}

// Decode maps a problem, and faults in the arrays that the run will read. A network has only its Agents and Mixing set.
func Decode(message *pb.Problem, reader *shm.Reader, readsRows bool) (*problem.Problem, error) {
	d := &decoder{reader: reader, readsRows: readsRows}
	p := d.problem(message)
	return p, d.err
}

func view[T float64 | int32](d *decoder, a *pb.Array) []T {
	if a.GetLength() == 0 {
		return nil
	}
	b, err := d.reader.Bytes(shm.Ref{Path: a.GetPath(), Offset: a.GetOffset()}, a.GetLength()*int64(unsafe.Sizeof(*new(T))))
	d.err = cmp.Or(d.err, err)
	shm.Touch(b)
	return shm.Numbers[T](b)
}

func (d *decoder) matrix(m *pb.Matrix) linalg.Matrix {
	if m == nil {
		return nil
	}
	if a := m.GetOperator(); a != nil && operator.KindNamed(a.GetName()).Name != "" {
		return d.operator(a)
	}
	if len(m.GetParts()) > 0 {
		var parts []linalg.Matrix
		for _, part := range m.GetParts() {
			parts = append(parts, d.matrix(part))
		}
		return operator.Stack(parts...)
	}
	rows := int(m.GetRows())
	cols := int(m.GetCols())
	values := view[float64](d, m.GetValues())
	if m.GetRowStarts() == nil {
		if len(values) != rows*cols {
			d.err = cmp.Or(d.err, errors.New("a dense matrix's values do not fit its shape"))
			return nil
		}
		return linalg.NewDense(rows, cols, values)
	}
	s := &linalg.Sparse{Sparse: kernel.Sparse{Rows: rows, Cols: cols, Value: values,
		Ptr: view[int32](d, m.GetRowStarts()), Index: view[int32](d, m.GetColumns())}}
	d.err = cmp.Or(d.err, s.Validate())
	return s
}

func (d *decoder) problem(message *pb.Problem) *problem.Problem {
	p := &problem.Problem{N: int(message.GetN())}
	if message.GetMixing() != nil {
		p.Mixing, _ = d.matrix(message.GetMixing()).(*linalg.Sparse)
		for _, agent := range message.GetAgents() {
			p.Agents = append(p.Agents, d.problem(agent))
		}
		return p
	}
	m := message.GetLoss()
	l := &problem.Loss{Kind: m.GetKind(), Scale: m.GetScale(), Ridge: m.GetRidge(), Delta: m.GetDelta(),
		Linear: view[float64](d, m.GetLinear()), Blocks: int(m.GetBlocks()), RidgeWeights: view[float64](d, m.GetRidgeWeights())}
	if m.GetGram() != nil {
		l.Quadratic = &problem.Quadratic{Q: d.matrix(m.GetGram()), C: view[float64](d, m.GetGramLinear()), Constant: m.GetGramConstant()}
	}
	if l.Quadratic == nil || d.readsRows {
		l.A, l.Target = d.matrix(m.GetA()), view[float64](d, m.GetTarget())
		l.Weights = view[float64](d, m.GetRowWeights())
	}
	p.Losses = []*problem.Loss{l}
	p.B = d.matrix(message.GetB())
	p.D = d.matrix(message.GetD())
	p.RHS = view[float64](d, message.GetRhs())
	p.Penalty, p.Own = d.penalty(message.GetPenalty(), linalg.Rows(p.B)), d.penalty(message.GetOwn(), p.N)
	p.Image = operator.Shape{Height: int(message.GetHeight()), Width: int(message.GetWidth())}
	return p
}

func (d *decoder) penalty(m *pb.Penalty, usualSize int) *prox.Penalty {
	if m == nil {
		return nil
	}
	r := &prox.Penalty{Kind: m.GetKind(), Size: cmp.Or(int(m.GetSize()), usualSize), Weight: m.GetWeight(),
		Weights: view[float64](d, m.GetWeights()), Scale: view[float64](d, m.GetScale()),
		Shape: m.GetShape(), Lower: view[float64](d, m.GetLower()), Upper: view[float64](d, m.GetUpper()),
		Starts: view[int32](d, m.GetGroupStarts()), Members: view[int32](d, m.GetGroupMembers()),
		Shift: view[float64](d, m.GetShift()), Counts: view[float64](d, m.GetCounts())}
	for _, term := range m.GetTerms() {
		r.Terms = append(r.Terms, d.penalty(term, 0))
	}
	return r
}

func (d *decoder) operator(m *pb.Operator) linalg.Matrix {
	spec := operator.NewSpec(m.GetName(), operator.Shape{Height: int(m.GetHeight()), Width: int(m.GetWidth())})
	maps.Copy(spec.Numbers, m.GetNumbers())
	maps.Copy(spec.Words, m.GetWords())
	for key, array := range m.GetArrays() {
		spec.Arrays[key], _ = d.matrix(array).(*linalg.Dense)
	}
	a, err := operator.New(spec)
	if err != nil {
		d.err = cmp.Or(d.err, err)
		return nil
	}
	return operator.Scale(a, m.GetFactor(), view[float64](d, m.GetRowScale()))
}
