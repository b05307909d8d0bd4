package guest

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/system/shm"
	"github.com/pdbench/pdbench/internal/system/stopwatch"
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

// Step implements the protocol. Copying the iterates is outside the clock. The reply is valid until the next call.
func (s *Server) Step(_ context.Context, request *pb.StepRequest) (*pb.StepReply, error) {
	if s.agents == nil {
		return nil, errNotStarted
	}
	count, states := int(request.GetCount()), s.states()
	primalParts := allParts[:1]
	primalSize := s.layout.Solution
	dualParts := allParts[:0]
	dualSize := 0
	if request.GetWholePrimal() {
		primalParts, primalSize = allParts[:2], s.layout.Primal
	}
	if s.inPlace {
		primalParts, primalSize = nil, 0
	}
	if request.GetDual() {
		dualParts, dualSize = allParts[2:], s.layout.Dual
	}
	primalEnd, dualEnd := count*primalSize, count*(primalSize+dualSize)
	room, buffered := s.room(request.GetBuffer(), dualEnd+count*(s.totals+s.watched))
	primal, dual, tallies := room[:0], room[primalEnd:primalEnd], room[dualEnd:dualEnd]
	var theory *theory
	if saddle := request.GetSaddle(); len(saddle) > 0 {
		theory = s.newTheory(shm.Numbers[float64](saddle))
	}
	for range count {
		watch := stopwatch.Start()
		if err := s.step(); err != nil {
			return nil, err
		}
		if !request.GetOwnState() && s.shell == nil {
			s.report(states)
		}
		s.seconds += s.since(watch)
		for _, a := range s.agents {
			a.oracle.Iteration++
		}
		if theory != nil {
			theory.note()
		}
		if request.GetTranslated() {
			s.translate(states)
		}
		tally := s.tally()
		primal = s.gather(primal, states, primalParts)
		dual = s.gather(dual, states, dualParts)
		tallies = append(tallies, tally[:s.totals]...)
		tallies = s.appendWatched(tallies)
	}
	reply := &pb.StepReply{Buffered: buffered}
	if theory != nil {
		reply.Theory = shm.Bytes(theory.numbers)
	}
	if !buffered {
		reply.Primal = shm.Bytes(primal)
		reply.Dual = shm.Bytes(dual)
		reply.Tallies = shm.Bytes(tallies)
	}
	for _, a := range s.agents {
		reply.Warning = cmp.Or(reply.Warning, a.oracle.Warning)
	}
	return reply, nil
}

func (s *Server) step() error {
	switch {
	case s.network != nil:
		return s.network.step()
	case s.shell != nil:
		return s.shell.Step()
	}
	s.agents[0].stepper.Step()
	return nil
}

// report replaces the states of those agents that are judged at another point.
func (s *Server) report(states []algorithm.State) {
	for i, a := range s.agents {
		if a.reporter != nil {
			states[i] = a.inShape("Report", a.reporter.Report())
		}
	}
}

// translate replaces them by those of the method's twin.
func (s *Server) translate(states []algorithm.State) {
	for i, a := range s.agents {
		if t, ok := as[algorithm.Translator](a.stepper); ok {
			states[i] = a.inShape("Translate", t.Translate())
		}
	}
}

func (a *agent) inShape(call string, point algorithm.State) algorithm.State {
	if len(point.X) != len(a.w.X) || len(point.Lambda) != len(a.w.Lambda) || len(point.Mu) != len(a.w.Mu) {
		panic(call + " must return a point with the lengths of the state")
	}
	return point
}

func (s *Server) appendWatched(dst []float64) []float64 {
	for k := range s.watched {
		sum := 0.0
		for _, a := range s.agents {
			sum += *a.watched[k]
		}
		dst = append(dst, sum/float64(len(s.agents)))
	}
	return dst
}

// room returns space for a reply: the host's buffer if it offers one that can be mapped.
func (s *Server) room(offer *pb.Array, size int) (room []float64, buffered bool) {
	if offer.GetLength() >= int64(size) {
		if b, err := s.reader.Writable(shm.Ref{Path: offer.GetPath(), Offset: offer.GetOffset()}, 8*int64(size)); err == nil {
			return shm.Numbers[float64](b), true
		}
	}
	s.replies = slices.Grow(s.replies[:0], size)
	return s.replies[:size], false
}

// tally gives counts as the mean over the agents, and the numbers sent as their total.
func (s *Server) tally() (sum wire.Tally) {
	blocks, singleBlocks := 0.0, 0.0
	for _, a := range s.agents {
		blocks += float64(a.oracle.Estimator.Blocks)
		singleBlocks += float64(a.oracle.SingleBlocks)
		for i, v := range &a.oracle.Tally {
			sum[i] += v
		}
	}
	if len(s.agents) > 1 {
		for i := range sum {
			if i != wire.Sent {
				sum[i] /= float64(len(s.agents))
			}
		}
	}
	inEpoch := float64(len(s.agents) * s.agents[0].oracle.BlockCount())
	sum[wire.Seconds] = s.seconds
	sum[wire.Epochs] = blocks / inEpoch // one division, so that tenths stay round
	sum[wire.BlockEpochs] = singleBlocks / inEpoch
	return sum
}
