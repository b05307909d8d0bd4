package properties

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/pdbench/pdbench/internal/plugin/gradient"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/wire"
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
	needs     []string
	// ownState asks for the state where the plugin reports another point.
	ownState bool
}

// session is a started run.
type session struct {
	setup
	ctx     context.Context
	client  host.Client
	request *pb.StartRequest
	reply   *pb.StartReply
	tally   wire.Tally // after the last step
}

// within runs one call under the deadline.
func within[T any](ctx context.Context, call func(context.Context) (T, error)) (T, error) {
	limited, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	defer time.AfterFunc(callTime, func() { cancel(errHung) }).Stop()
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
		g = &pb.Gradient{Kind: u.estimator, Batch: 1, Seed: 1}
	}
	s := &session{setup: u, ctx: ctx, client: client, request: offer.Request(u.form, g, false)}
	offer.Supply(s.request, u.needs)
	s.request.Params, s.request.Region, s.request.Totals = u.params, u.region, wire.TallyLength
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
	s.reply, err = within(ctx, func(ctx context.Context) (*pb.StartReply, error) { return client.Start(ctx, s.request) })
	if err == nil {
		s.client, err = client.Reading(s.reply)
	}
	return s, err
}

// steps returns the state after each of count steps.
func (s *session) steps(count int) ([][]float64, error) {
	batch, err := within(s.ctx, func(ctx context.Context) (*host.Batch, error) {
		return s.client.Steps(ctx, s.layout, &pb.StepRequest{Count: int64(count), WholePrimal: true, Dual: true, OwnState: s.ownState})
	})
	if err != nil {
		return nil, err
	}
	states := make([][]float64, count)
	for i := range states {
		primal, dual, tally := batch.At(i)
		states[i], s.tally = slices.Concat(primal, dual), *tally
	}
	return states, nil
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
