package guest

import (
	"context"
	"errors"
	"slices"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/system/shm"
)

// Measure implements the protocol.
func (s *Server) Measure(_ context.Context, request *pb.MeasureRequest) (*pb.MeasureReply, error) {
	if s.agents == nil {
		return nil, errNotStarted
	}
	states := s.clonedStates()
	size := s.layout.Primal + s.layout.Dual
	var variables, distances []float64
	for flat := range slices.Chunk(shm.Numbers[float64](request.GetStates()), size) {
		s.scatter(states, flat)
		for i, a := range s.agents {
			if t, ok := as[algorithm.Transformer](a.stepper); ok {
				t.Variables(states[i])
			}
		}
		variables = s.gather(variables, states, allParts)
	}
	for flat := range slices.Chunk(shm.Numbers[float64](request.GetDifferences()), size) {
		s.scatter(states, flat)
		shares, sum := s.network.muShares(states), 0.0
		for i, a := range s.agents {
			f, ok := as[algorithm.Fejer](a.stepper)
			if !ok {
				return nil, errors.New("the algorithm declares no metric")
			}
			sum += f.Distance(algorithm.Difference{State: states[i], MuNorm2: shares[i]})
		}
		distances = append(distances, sum)
	}
	return &pb.MeasureReply{Variables: shm.Bytes(variables), Distances: shm.Bytes(distances)}, nil
}
