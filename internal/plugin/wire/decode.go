package wire

import (
	"cmp"
	"errors"
	"unsafe"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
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
	if r := message.GetPenalty(); r != nil {
		p.Penalty = &prox.Penalty{Kind: r.GetKind(), Size: cmp.Or(int(r.GetSize()), linalg.Rows(p.B)), Weight: r.GetWeight(),
			Weights: view[float64](d, r.GetWeights()), Scale: view[float64](d, r.GetScale()),
			Shape: r.GetShape(), Lower: view[float64](d, r.GetLower()), Upper: view[float64](d, r.GetUpper()),
			Starts: view[int32](d, r.GetGroupStarts()), Members: view[int32](d, r.GetGroupMembers())}
	}
	return p
}
