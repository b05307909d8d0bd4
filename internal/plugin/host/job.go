package host

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"google.golang.org/protobuf/proto"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/plugin/gradient"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/plugin/work"
	"github.com/pdbench/pdbench/internal/system/shm"
)

// Trust says when a method is spared the test for a hidden history.
type Trust int

// The degrees of trust.
const (
	TrustNothing  Trust = iota
	TrustCarriers       // if it says what it carries
	TrustAll            // it has passed the test before
)

// Job is a run that is ready to start. Its states are in the units of the problem as it was given, whatever the plugin sees.
type Job struct {
	// Request may still be given parameters, a point of the region and a start point.
	Request *pb.StartRequest
	Layout  problem.Layout
	Trust   Trust
	// Prices may be nil, and are then found when they are needed.
	Prices *work.Prices

	offer  *Offer
	help   Help
	method *pb.Description
	state  []float64
	// isStored says that scaling has turned operators into matrices.
	isStored bool
}

// Job prepares a run from zero with the plugin's own steps. The method must take the form and the help, and lack nothing.
func (o *Offer) Job(method *pb.Description, form string, g *pb.Gradient, paperSteps bool, help Help) (*Job, error) {
	layout, err := o.Layout(form)
	if err != nil {
		return nil, err
	}
	posed, err := o.Posed(form, help, g.GetKind() != gradient.Full || slices.Contains(method.GetNeeds(), wire.NeedBlocks))
	if err != nil {
		return nil, err
	}
	request := posed.Request(form, g, paperSteps)
	request.Problem, err = posed.message(method.GetReads())
	if err != nil {
		return nil, err
	}
	request.Totals = wire.TallyLength
	posed.Supply(request, method.GetNeeds())
	if help.Diagonal {
		posed.makeDiagonal(request)
	}
	return &Job{Request: request, Layout: layout, offer: posed, help: help, method: method, isStored: o.Image != posed.Image}, nil
}

// OfferState lets the plugin keep X in shared memory, where the system allows. Each batch must then be one step, without the whole of X.
func (j *Job) OfferState(store *shm.Store) {
	if units := j.offer.units; units != nil && !units.KeepsX {
		return
	}
	if state, ref, err := store.Inbox(j.Layout.Primal); err == nil {
		j.state, j.Request.State = state, &pb.Array{Path: ref.Path, Length: int64(len(state))}
	}
}

// Begin starts a job, and returns a client for its steps. That client is of no use if the reply declines the run.
func (c Client) Begin(ctx context.Context, job *Job) (Client, *pb.StartReply, error) {
	request := proto.CloneOf(job.Request)
	c.units = job.offer.units
	if c.units != nil && len(request.GetPrimal()) > 0 {
		floats.Div(shm.Numbers[float64](request.GetPrimal()), c.units.Primal)
		floats.Div(shm.Numbers[float64](request.GetDual()), c.units.Dual)
	}
	var reply *pb.StartReply
	var err error
	if job.help.Moves() {
		c.AlgorithmClient, reply, err = job.newShelling(c.AlgorithmClient, request).begin(ctx)
	} else {
		reply, err = c.Start(ctx, request)
	}
	if err != nil || reply.GetDeclined() != "" {
		return c, reply, err
	}
	if c.units != nil {
		reply.Seconds += c.units.seconds
	}
	if reply.GetInPlace() && job.state != nil {
		c.inPlace = job.state[:job.Layout.Solution]
	}
	c, err = c.Reading(reply)
	return c, reply, err
}
