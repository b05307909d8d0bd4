package guest

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/plugin/gradient"
	"github.com/pdbench/pdbench/internal/plugin/oracle"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/shell"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/system/machine"
	"github.com/pdbench/pdbench/internal/system/shm"
	"github.com/pdbench/pdbench/internal/system/stopwatch"
)

// Server runs one method, one run at a time. Its calls must not overlap.
type Server struct {
	pb.UnimplementedAlgorithmServer
	method algorithm.Method
	// NewSampler is gradient.NewSampler unless a test scripts the draws.
	NewSampler func(seed uint64, agent, blocks int, reshuffle bool) gradient.Sampler

	reader  shm.Reader
	layout  problem.Layout
	agents  []*agent // one, on a single machine
	network *network // nil on a single machine
	// engine is the first agent, and shell is nil unless that runs inside one.
	engine  *engine
	shell   *shell.Shell
	seconds float64
	replies []float64
	// totals is how many of the tally's numbers the host takes, and watched how many of the plugin's own.
	totals, watched int
	// inPlace says that the host reads x where it is.
	inPlace bool
}

// agent is one stepper with its state.
type agent struct {
	oracle  *oracle.Oracle
	n       int // the length of x
	w       algorithm.State
	stepper algorithm.Stepper
	// reporter is nil where the state is what is judged.
	reporter algorithm.Reporter
	watched  []*float64
}

// New returns a server of the method.
func New(method algorithm.Method) *Server {
	return &Server{method: method, NewSampler: gradient.NewSampler}
}

// Close ends the current run.
func (s *Server) Close() error {
	if s.network != nil {
		s.network.stop()
	}
	s.agents, s.network, s.engine, s.shell = nil, nil, nil, nil
	s.seconds, s.inPlace = 0, false
	return s.reader.Close()
}

// Start implements the protocol.
func (s *Server) Start(_ context.Context, request *pb.StartRequest) (*pb.StartReply, error) {
	if s.method.Start == nil {
		return nil, errors.New("the plugin's Method has no Start")
	}
	reply, err := s.load(request)
	if err != nil || reply.GetDeclined() != "" {
		return reply, err
	}
	watch := stopwatch.Start()
	for _, a := range s.agents {
		if err := a.start(s.method, reply.GetParams()); err != nil {
			reply.Declined, s.agents = err.Error(), nil
			return reply, nil
		}
	}
	known := s.agents[0].oracle.Known
	s.engine = &engine{agent: s.agents[0], method: s.method, params: reply.GetParams(),
		stepsAt: func(point []float64) algorithm.Params { return s.chooseSteps(known, request, point) }}
	if options := wire.ShellOptions(request.GetShell()); options.Active() {
		s.shell = shell.New(s.engine, shell.Problem{Form: s.engine.oracle.Form(), Constants: known, Restraint: s.engine.oracle.Restraints}, options)
	}
	_, reply.HasLyapunov = as[algorithm.Lyapunov](s.agents[0].stepper)
	_, reply.HasDecrease = as[algorithm.Descent](s.agents[0].stepper)
	_, reply.Translates = as[algorithm.Translator](s.agents[0].stepper)
	reply.TwinParams = twinParams(s.method.SameAs, known, reply.GetParams())
	_, reply.Carries = as[algorithm.Carrier](s.agents[0].stepper)
	s.inPlace = s.inPlace && (s.shell != nil || s.agents[0].reporter == nil)
	reply.InPlace = s.inPlace
	reply.Seconds = s.since(watch)
	machine.Economise(s.layout.Primal)
	reply.Solver = s.agents[0].oracle.SolverUsed
	_, reply.HasMetric = as[algorithm.Fejer](s.agents[0].stepper)
	s.totals, s.watched = wire.ShortTally, 0
	if known := request.GetTotals(); known > 0 {
		reply.Totals = min(known, wire.TallyLength)
		reply.Watched, err = s.watch()
		s.totals, s.watched = int(reply.GetTotals()), len(reply.GetWatched())
	}
	return reply, err
}

// load drops any earlier run, maps the problem and chooses the steps.
func (s *Server) load(request *pb.StartRequest) (*pb.StartReply, error) {
	if err := s.Close(); err != nil {
		return nil, err
	}
	readsRows := request.GetGradient().GetKind() != gradient.Full || slices.Contains(s.method.Needs, algorithm.NeedBlocks)
	p, err := wire.Decode(request.GetProblem(), &s.reader, readsRows)
	if err != nil {
		return nil, err
	}
	c := constantsOf(request, p)
	params := s.chooseSteps(c, request, request.GetRegion())
	reply := &pb.StartReply{Params: params, Kernels: kernel.Name(), Threads: int64(kernel.Threads()),
		OutsideCondition: s.method.Converges != nil && !s.method.Converges(c, params)}
	if err := s.prepare(p, c, request); err != nil {
		reply.Declined, s.agents = err.Error(), nil
	}
	return reply, nil
}

// since returns the seconds that have passed, less those that the oracles have spent on constants.
func (s *Server) since(watch stopwatch.Watch) float64 {
	took := watch.Elapsed()
	for _, a := range s.agents {
		took -= a.oracle.Untimed
		a.oracle.Untimed = 0
	}
	return max(took, 0).Seconds()
}

// watch finds each agent's own numbers, and returns their names.
func (s *Server) watch() (names []string, err error) {
	for i, a := range s.agents {
		var numbers map[string]*float64
		if s.shell != nil { // the method's own would be lost each time that it is started again
			numbers = s.shell.Watch()
		} else if watcher, ok := as[algorithm.Watcher](a.stepper); ok {
			numbers = watcher.Watch()
		}
		own := slices.Sorted(maps.Keys(numbers))
		if i > 0 && !slices.Equal(own, names) {
			return nil, errors.New("every agent must watch the same names")
		}
		names = own
		for _, name := range names {
			a.watched = append(a.watched, numbers[name])
		}
	}
	return names, nil
}

func constantsOf(request *pb.StartRequest, p *problem.Problem) algorithm.Constants {
	c := request.GetConstants()
	out := algorithm.Constants{
		N:            p.N,
		L:            c.GetL(),
		NormK2:       c.GetNormK2(),
		Mu:           c.GetMu(),
		Quadratic:    p.Parts()[0].Losses[0].Kind == problem.Squares,
		Form:         algorithm.Form(request.GetForm()),
		Diagonal:     len(c.GetMajorant()) > 0,
		Alpha:        c.GetAlpha(),
		MaxAlpha:     c.GetMaxAlpha(),
		BlockL:       c.GetBlockL(),
		MeanBlockL:   c.GetMeanBlockL(),
		Norm:         c.GetNorm(),
		Network:      len(c.GetAgentL()) > 0,
		MixingMin:    c.GetMixingMin(),
		MixingSecond: c.GetMixingSecond(),
	}
	if out.Network {
		out.MinL = slices.Min(c.GetAgentL())
	}
	if request.GetForm() == problem.Split { // to the method, the lifted y are further variables that f ignores
		out.Form = algorithm.Direct
		out.N += linalg.Rows(p.B)
	}
	return out
}

func (s *Server) chooseSteps(c algorithm.Constants, request *pb.StartRequest, point []float64) algorithm.Params {
	m, params := s.method, algorithm.Params{}
	if len(point) == 2 && m.Region != nil {
		maps.Copy(params, m.Region(c, point[0], point[1]))
	}
	maps.Copy(params, request.GetParams())
	if request.GetPaperSteps() && m.PaperSteps != nil {
		m.PaperSteps(c, params)
	}
	if m.Steps != nil {
		m.Steps(c, params)
	}
	return params
}

// prepare builds each agent's oracles and start point. An error declines the run.
func (s *Server) prepare(p *problem.Problem, c algorithm.Constants, request *pb.StartRequest) (err error) {
	name := problem.Base(request.GetForm()) // the host has split or mixed the problem already
	s.layout, err = p.Layout(name)
	if err != nil {
		return err
	}
	g := request.GetGradient()
	for i, part := range p.Parts() {
		form, _ := part.In(name)
		run := &oracle.Run{Known: c, Solver: request.GetSolver(), SolverTol: request.GetSolverTol(), Draw: gradient.NewUniform(g.GetSeed(), i)}
		run.Curvatures = request.GetConstants().GetMajorant()
		run.Restraints = request.GetConstants().GetRestraint()
		if g.GetKind() == gradient.SGD {
			run.Schedule = gradient.Schedule{Name: g.GetSchedule(), Horizon: g.GetHorizon(), Mu: g.GetMu(), Batch: g.GetBatch()}
		}
		loss := part.Losses[0]
		if each := request.GetConstants().GetEachBlockL(); len(each) > 0 {
			run.EachBlockL = each[i*loss.Blocks:][:loss.Blocks]
		}
		run.Estimator, err = gradient.New(loss, p.N, g.GetKind(), int(g.GetBatch()), s.NewSampler(g.GetSeed(), i, loss.Blocks, g.GetReshuffle()))
		if err != nil {
			return err
		}
		a := &agent{n: p.N, w: algorithm.State{X: make([]float64, form.Primal), Lambda: make([]float64, form.Dual)}}
		if shared := s.sharedState(request.GetState(), form.Primal); shared != nil && p.Mixing == nil {
			a.w.X, s.inPlace = shared, true
		}
		if p.Mixing != nil {
			a.w.Mu, run.Known.OwnL = make([]float64, p.N), request.GetConstants().GetAgentL()[i]
		}
		a.oracle, err = oracle.New(form, run)
		if err != nil {
			return err
		}
		s.agents = append(s.agents, a)
	}
	if p.Mixing != nil {
		s.network = newNetwork(s.agents, p.Mixing)
	}
	if start := slices.Concat(request.GetPrimal(), request.GetDual()); len(start) == 8*(s.layout.Primal+s.layout.Dual) {
		s.scatter(s.states(), shm.Numbers[float64](start))
	} else if len(start) > 0 {
		return errors.New("the start point has the wrong length")
	}
	return nil
}

// sharedState returns the host's offer of room for X, or nil.
func (s *Server) sharedState(offer *pb.Array, length int) []float64 {
	if offer.GetLength() != int64(length) {
		return nil
	}
	room, _ := s.reader.Writable(shm.Ref{Path: offer.GetPath(), Offset: offer.GetOffset()}, 8*int64(length))
	state := shm.Numbers[float64](room)
	clear(state) // an earlier start may have used it
	return state
}
