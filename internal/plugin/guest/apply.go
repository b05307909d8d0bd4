package guest

import (
	"context"
	"errors"
	"slices"

	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/shell"
	"github.com/pdbench/pdbench/internal/system/shm"
	"github.com/pdbench/pdbench/internal/system/stopwatch"
)

// Apply implements the protocol.
func (s *Server) Apply(ctx context.Context, request *pb.ApplyRequest) (reply *pb.ApplyReply, err error) {
	if s.agents == nil || s.network != nil {
		return nil, errors.New("no run has been started on a single machine")
	}
	e := s.engine
	reply = &pb.ApplyReply{}
	if given := shm.Numbers[float64](request.GetVectors()); len(given) > 0 {
		for _, v := range e.Vectors() {
			given = given[copy(v, given):]
		}
	}
	watch := stopwatch.Start()
	if request.GetBegin() {
		if err := e.Begin(shell.Steps{Point: request.GetRegion(), Restraint: shm.Numbers[float64](request.GetRestraint())}); err != nil {
			reply.Declined = err.Error()
		}
	}
	if request.GetStep() && reply.GetDeclined() == "" {
		e.Step()
	}
	if request.GetMeasure() != nil {
		reply.Measure, err = s.Measure(ctx, request.GetMeasure())
	}
	vectors := e.Vectors()
	s.seconds += s.since(watch)
	if request.GetMeasure() == nil {
		traits := e.Traits()
		reply.Reflection, reply.HasVariables = traits.Reflection, traits.HasVariables
		reply.Vectors = shm.Bytes(slices.Concat(vectors...))
		for _, v := range vectors[2:] {
			reply.Carried = append(reply.Carried, int64(len(v)))
		}
	}
	tally := s.tally()
	reply.Tally, reply.Warning = shm.Bytes(tally[:]), e.oracle.Warning
	return reply, err
}
