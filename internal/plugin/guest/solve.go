package guest

import (
	"cmp"
	"context"
	"errors"
	"maps"

	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/system/shm"
	"github.com/pdbench/pdbench/internal/system/stopwatch"
)

// Solve implements the protocol.
func (s *Server) Solve(_ context.Context, request *pb.SolveRequest) (*pb.SolveReply, error) {
	if s.method.Solve == nil || s.method.Network {
		return nil, errors.New("the plugin's Method is not a whole solver for a single machine")
	}
	start, err := s.load(request.GetStart())
	reply := &pb.SolveReply{Start: start}
	if err != nil || start.GetDeclined() != "" {
		return reply, err
	}
	a := s.agents[0]
	watch := stopwatch.Start()
	if err := s.method.Solve(a.oracle, maps.Clone(start.GetParams()), request.GetTol(), a.w); err != nil {
		reply.GaveUp = cmp.Or(err.Error(), "no reason given")
	}
	start.Seconds = s.since(watch)
	reply.Primal = shm.Bytes(a.w.X[:a.n])
	reply.Dual = shm.Bytes(a.w.Lambda)
	s.agents = nil
	return reply, nil
}
