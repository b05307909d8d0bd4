package wire

import (
	"cmp"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/system/shm"
)

// encoder keeps the first error.
type encoder struct {
	store *shm.Store
	err   error
}

// Encode describes p, with its arrays in the store's files.
func Encode(p *problem.Problem, store *shm.Store) (*pb.Problem, error) {
	e := &encoder{store: store}
	message := e.problem(p)
	return message, e.err
}

func share[T float64 | int32](e *encoder, v []T) *pb.Array {
	if len(v) == 0 {
		return nil
	}
	ref, err := e.store.Share(shm.Bytes(v))
	e.err = cmp.Or(e.err, err)
	return &pb.Array{Path: ref.Path, Offset: ref.Offset, Length: int64(len(v))}
}

func (e *encoder) matrix(m linalg.Matrix) *pb.Matrix {
	switch m := m.(type) {
	case *linalg.Dense:
		return &pb.Matrix{Rows: int64(m.Rows), Cols: int64(m.Cols), Values: share(e, m.Data)}
	case *linalg.Sparse:
		return &pb.Matrix{Rows: int64(m.Rows), Cols: int64(m.Cols), Values: share(e, m.Value), RowStarts: share(e, m.Ptr), Columns: share(e, m.Index)}
	}
	return nil
}

func (e *encoder) problem(p *problem.Problem) *pb.Problem {
	message := &pb.Problem{N: int64(p.N)}
	if p.Mixing != nil {
		message.Mixing = e.matrix(p.Mixing)
		for _, agent := range p.Agents {
			message.Agents = append(message.Agents, e.problem(agent))
		}
		return message
	}
	l := p.Losses[0]
	message.Loss = &pb.Loss{Kind: l.Kind, A: e.matrix(l.A), Target: share(e, l.Target), Scale: l.Scale, Ridge: l.Ridge,
		Delta: l.Delta, Linear: share(e, l.Linear), Blocks: int64(l.Blocks), RidgeWeights: share(e, l.RidgeWeights), RowWeights: share(e, l.Weights)}
	if q := l.Quadratic; q != nil {
		message.Loss.Gram = e.matrix(q.Q)
		message.Loss.GramLinear = share(e, q.C)
		message.Loss.GramConstant = q.Constant
	}
	if r := p.Penalty; r != nil {
		message.Penalty = &pb.Penalty{Kind: r.Kind, Weight: r.Weight, Weights: share(e, r.Weights), Shape: r.Shape,
			Lower: share(e, r.Lower), Upper: share(e, r.Upper), GroupStarts: share(e, r.Starts), GroupMembers: share(e, r.Members),
			Scale: share(e, r.Scale), Size: int64(r.Size)}
	}
	message.B = e.matrix(p.B)
	message.D = e.matrix(p.D)
	message.Rhs = share(e, p.RHS)
	return message
}
