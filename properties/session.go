package properties

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/pdbench/pdbench/internal/plugin/gradient"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/system/pause"
	"github.com/pdbench/pdbench/internal/system/shm"
)

// callTime bounds one call on a problem of a few variables.
const callTime = 10 * time.Second

var errHung = errors.New("the plugin did not answer within " + callTime.String())

// setup is everything that decides a run.
type setup struct {
	*sample
	start     []float64
	params    map[string]float64
	region    []float64
	estimator string // "" for the full gradient
	batch     int
	solver    string
	method    *pb.Description // may be nil, for one that needs nothing
	help      host.Help
	// constants, if set, stand in for the problem's own.
	constants *pb.Constants
	trust     host.Trust
	// ownState asks for the state where the plugin reports another point.
	ownState bool
}

// session is a started run.
type session struct {
	setup
	ctx     context.Context
	client  host.Client
	job     *host.Job
	request *pb.StartRequest
	reply   *pb.StartReply
	tally   wire.Tally // after the last step
	// pace is the epochs of a step in the last call, and at least 1. A step with an inner iteration has many.
	pace float64
}

// within runs one call under the deadline.
func within[T any](ctx context.Context, call func(context.Context) (T, error)) (T, error) {
	limited, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	defer pause.AfterFunc(callTime, func() { cancel(errHung) }).Stop()
	v, err := call(limited)
	if err != nil && limited.Err() != nil {
		err = context.Cause(limited)
	}
	return v, err
}

// prepare shares the problem through store, which must outlive the session.
func prepare(ctx context.Context, client host.Client, store *shm.Store, u setup) (*session, error) {
	offer, err := host.NewOffer(u.Problem, store)
	if err != nil {
		return nil, err
	}
	g := &pb.Gradient{Kind: gradient.Full}
	if u.estimator != "" {
		g = &pb.Gradient{Kind: u.estimator, Batch: int64(min(max(u.batch, 1), u.Losses[0].Blocks)), Seed: 1, Schedule: "sqrt"}
	}
	job, err := offer.Job(u.method, u.form, g, false, u.help)
	if err != nil {
		return nil, err
	}
	job.Trust = u.trust
	s := &session{setup: u, ctx: ctx, client: client, job: job, request: job.Request}
	s.request.Params, s.request.Region = u.params, u.region
	s.request.Constants = cmp.Or(u.constants, s.request.GetConstants())
	s.request.Solver = cmp.Or(u.solver, s.request.GetSolver())
	s.request.Primal = shm.Bytes(u.start[:u.layout.Primal])
	s.request.Dual = shm.Bytes(u.start[u.layout.Primal:])
	return s, nil
}

// begin prepares a run and starts it.
func begin(ctx context.Context, client host.Client, store *shm.Store, u setup) (*session, error) {
	s, err := prepare(ctx, client, store, u)
	if err != nil {
		return nil, err
	}
	s.reply, err = within(ctx, func(ctx context.Context) (reply *pb.StartReply, err error) {
		s.client, reply, err = client.Begin(ctx, s.job)
		return reply, err
	})
	return s, err
}

// take takes steps. The batch is valid until the next call.
func (s *session) take(request *pb.StepRequest) (*host.Batch, error) {
	request.OwnState = s.ownState
	return within(s.ctx, func(ctx context.Context) (*host.Batch, error) { return s.client.Steps(ctx, s.layout, request) })
}

// steps returns the state after each of count steps.
func (s *session) steps(count int) ([][]float64, error) {
	batch, err := s.take(&pb.StepRequest{Count: int64(count), WholePrimal: true, Dual: true})
	if err != nil {
		return nil, err
	}
	return s.statesOf(batch), nil
}

func (s *session) statesOf(batch *host.Batch) [][]float64 {
	states := make([][]float64, batch.Count)
	for i := range states {
		primal, dual, tally := batch.At(i)
		states[i], s.tally = slices.Concat(primal, dual), *tally
	}
	return states
}

// measure returns the plugin's own variables of some states, and its squared norms of some differences.
func (s *session) measure(states, differences [][]float64) (variables [][]float64, distances []float64, err error) {
	reply, err := within(s.ctx, func(ctx context.Context) (*pb.MeasureReply, error) {
		return s.client.Measure(ctx, &pb.MeasureRequest{States: shm.Bytes(slices.Concat(states...)), Differences: shm.Bytes(slices.Concat(differences...))})
	})
	if err != nil {
		return nil, nil, err
	}
	flat, err := host.Floats("vector of variables", reply.GetVariables(), len(states), len(s.star))
	if err != nil {
		return nil, nil, err
	}
	distances, err = host.Floats("distance", reply.GetDistances(), len(differences), 1)
	return slices.Collect(slices.Chunk(flat, len(s.star))), distances, err
}
