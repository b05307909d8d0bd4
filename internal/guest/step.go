package guest

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/pb"
	"github.com/pdbench/pdbench/internal/shm"
	"github.com/pdbench/pdbench/internal/wire"
)

var errNotStarted = errors.New("no run has been started")

// The parts of a state, in the order in which they cross the wire; each is sent for every agent before the next.
var (
	partX      = func(w algorithm.State, n int) []float64 { return w.X[:n] }
	partY      = func(w algorithm.State, n int) []float64 { return w.X[n:] }
	partMu     = func(w algorithm.State, _ int) []float64 { return w.Mu }
	partLambda = func(w algorithm.State, _ int) []float64 { return w.Lambda }
	allParts   = []func(algorithm.State, int) []float64{partX, partY, partMu, partLambda}
)

func (s *Server) states() []algorithm.State {
	states := make([]algorithm.State, len(s.agents))
	for i, a := range s.agents {
		states[i] = a.w
	}
	return states
}

func (s *Server) gather(dst []float64, states []algorithm.State, parts []func(algorithm.State, int) []float64) []float64 {
	for _, part := range parts {
		for _, w := range states {
			dst = append(dst, part(w, s.agents[0].n)...)
		}
	}
	return dst
}

func (s *Server) scatter(states []algorithm.State, src []float64) {
	for _, part := range allParts {
		for _, w := range states {
			src = src[copy(part(w, s.agents[0].n), src):]
		}
	}
}

// Step implements the protocol. Copying the iterates is outside the clock.
func (s *Server) Step(_ context.Context, request *pb.StepRequest) (*pb.StepReply, error) {
	if s.agents == nil {
		return nil, errNotStarted
	}
	count, states := int(request.GetCount()), s.states()
	primalParts, primalSize, dualParts, dualSize := allParts[:1], s.layout.Solution, allParts[:0], 0
	if request.GetWholePrimal() {
		primalParts, primalSize = allParts[:2], s.layout.Primal
	}
	if request.GetDual() {
		dualParts, dualSize = allParts[2:], s.layout.Dual
	}
	primal, dual := make([]float64, 0, count*primalSize), make([]float64, 0, count*dualSize)
	tallies := make([]float64, 0, count*wire.TallyLength)
	for range count {
		began := time.Now()
		if s.network == nil {
			s.agents[0].stepper.Step()
		} else if err := s.network.step(); err != nil {
			return nil, err
		}
		s.seconds += time.Since(began).Seconds()
		for _, a := range s.agents {
			a.oracle.Iteration++
		}
		tally := s.tally()
		primal, dual, tallies = s.gather(primal, states, primalParts), s.gather(dual, states, dualParts), append(tallies, tally[:]...)
	}
	reply := &pb.StepReply{Primal: shm.Bytes(primal), Dual: shm.Bytes(dual), Tallies: shm.Bytes(tallies)}
	for _, a := range s.agents {
		reply.Warning = cmp.Or(reply.Warning, a.oracle.Warning)
	}
	return reply, nil
}

// tally gives work as the mean over the agents, and the numbers sent as their total.
func (s *Server) tally() (sum wire.Tally) {
	for _, a := range s.agents {
		a.oracle.Tally[wire.Epochs] = a.oracle.Epochs()
		for i, v := range &a.oracle.Tally {
			sum[i] += v
		}
	}
	for i := range wire.Sent {
		sum[i] /= float64(len(s.agents))
	}
	sum[wire.Seconds] = s.seconds
	return sum
}
