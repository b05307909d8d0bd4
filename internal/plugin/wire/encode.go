package wire

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/system/machine"
	"github.com/pdbench/pdbench/internal/system/shm"
)

// encoder keeps the first error.
type encoder struct {
	store *shm.Store
	reads []string
	err   error
}

// Encode describes p to a plugin that reads these newer parts, with its arrays in the store's files.
func Encode(p *problem.Problem, reads []string, store *shm.Store) (*pb.Problem, error) {
	if err := checkReads(reads, p); err != nil {
		return nil, err
	}
	e := &encoder{store: store, reads: reads}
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
	case nil:
		return nil
	case *linalg.Dense:
		return &pb.Matrix{Rows: int64(m.Rows), Cols: int64(m.Cols), Values: share(e, m.Data)}
	case *linalg.Sparse:
		return &pb.Matrix{Rows: int64(m.Rows), Cols: int64(m.Cols), Values: share(e, m.Value), RowStarts: share(e, m.Ptr), Columns: share(e, m.Index)}
	}
	if !slices.Contains(e.reads, readsTerms) {
		return e.stored(m)
	}
	rows, cols := m.Dims()
	message := &pb.Matrix{Rows: int64(rows), Cols: int64(cols)}
	a := operator.Unwrap(m)
	if a.A == nil {
		for _, part := range operator.PartsOf(m) {
			message.Parts = append(message.Parts, e.matrix(part))
		}
		return message
	}
	if !slices.Contains(e.reads, readsOperator+a.A.Spec.Name) {
		message = e.stored(m)
	}
	message.Operator = e.operator(a)
	return message
}

// stored gives the entries of what has none stored.
func (e *encoder) stored(m linalg.Matrix) *pb.Matrix {
	if linalg.CanStore(m) && 24*int64(m.Stored()) < machine.Memory() {
		return e.matrix(linalg.Explicit(m))
	}
	e.err = cmp.Or(e.err, fmt.Errorf("it needs this problem's operators as matrices, and one of those would have %.2g entries, which is too many", float64(m.Stored())))
	return &pb.Matrix{}
}

func (e *encoder) operator(a operator.Scaled) *pb.Operator {
	spec := a.A.Spec
	message := &pb.Operator{Name: spec.Name, Height: int64(spec.Height), Width: int64(spec.Width), Numbers: spec.Numbers, Words: spec.Words,
		Arrays: map[string]*pb.Matrix{}, Factor: a.Factor, RowScale: share(e, a.Rows),
		Basis: string(a.A.Basis), Narrow: a.A.Narrow(), Views: int64(operator.Views(a.A)), Work: int64(a.A.Work())}
	for key, array := range spec.Arrays {
		message.Arrays[key] = e.matrix(array)
	}
	return message
}

func (e *encoder) penalty(r *prox.Penalty) *pb.Penalty {
	if r == nil {
		return nil
	}
	if !slices.Contains(e.reads, readsTerms) {
		r = r.Merged()
	}
	message := &pb.Penalty{Kind: r.Kind, Weight: r.Weight, Weights: share(e, r.Weights), Shape: r.Shape,
		Lower: share(e, r.Lower), Upper: share(e, r.Upper), GroupStarts: share(e, r.Starts), GroupMembers: share(e, r.Members),
		Scale: share(e, r.Scale), Size: int64(r.Size), Shift: share(e, r.Shift), Counts: share(e, r.Counts)}
	for _, term := range r.Terms {
		message.Terms = append(message.Terms, e.penalty(term))
	}
	return message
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
	message.Penalty, message.Own = e.penalty(p.Penalty), e.penalty(p.Own)
	message.Height, message.Width, message.OnOperators = int64(p.Image.Height), int64(p.Image.Width), p.OnOperators()
	message.B = e.matrix(p.B)
	message.D = e.matrix(p.D)
	message.Rhs = share(e, p.RHS)
	return message
}
