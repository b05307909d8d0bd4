package host

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"google.golang.org/grpc"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/system/shm"
)

// Client calls a plugin and checks its answers, which it does not trust.
type Client struct {
	pb.AlgorithmClient
	// inbox is shared memory for iterates, which spares them gRPC's several copies. It may be nil.
	inbox []float64
	offer *pb.Array
}

// WithInbox returns a client that offers the plugin room for so many numbers in each reply, where the system allows.
func (c Client) WithInbox(store *shm.Store, numbers int) Client {
	if numbers == 0 {
		return c
	}
	if inbox, ref, err := store.Inbox(numbers); err == nil {
		c.inbox, c.offer = inbox, &pb.Array{Path: ref.Path, Length: int64(numbers)}
	}
	return c
}

// Batch holds the iterates of some steps.
type Batch struct {
	Count                 int
	Warning               string
	primal, dual, tallies []float64
}

// At returns what the i-th step left.
func (b *Batch) At(i int) (primal, dual []float64, tally *wire.Tally) {
	part := func(v []float64) []float64 { size := len(v) / b.Count; return v[i*size:][:size] }
	return part(b.primal), part(b.dual), (*wire.Tally)(part(b.tallies))
}

// Steps takes the steps of a run that has been started. The batch is valid until the next call.
func (c Client) Steps(ctx context.Context, layout problem.Layout, request *pb.StepRequest) (*Batch, error) {
	request.Buffer = c.offer
	reply, err := c.Step(ctx, request)
	if err != nil {
		return nil, err
	}
	count := int(request.GetCount())
	primal := layout.Solution
	dual := 0
	if request.GetWholePrimal() {
		primal = layout.Primal
	}
	if request.GetDual() {
		dual = layout.Dual
	}
	if inbox := shm.Bytes(c.inbox); reply.GetBuffered() && count*(primal+dual+wire.TallyLength) <= len(c.inbox) {
		primalEnd, dualEnd := 8*count*primal, 8*count*(primal+dual)
		reply.Primal = inbox[:primalEnd]
		reply.Dual = inbox[primalEnd:dualEnd]
		reply.Tallies = inbox[dualEnd:][:8*count*wire.TallyLength]
	}
	b := &Batch{Count: count, Warning: reply.GetWarning()}
	var errs [3]error
	b.primal, errs[0] = Floats("primal vector", reply.GetPrimal(), count, primal)
	b.dual, errs[1] = Floats("dual vector", reply.GetDual(), count, dual)
	b.tallies, errs[2] = Floats("tally", reply.GetTallies(), count, wire.TallyLength)
	if slices.ContainsFunc(b.tallies, func(v float64) bool { return !(v >= 0 && v < math.MaxInt64) }) {
		return nil, errors.New("the plugin returned a count or a time that is negative or not finite")
	}
	return b, errors.Join(errs[:]...)
}

// Floats reads count vectors of one length from a reply.
func Floats(what string, raw []byte, count, length int) ([]float64, error) {
	if len(raw) != 8*count*length {
		return nil, fmt.Errorf("the plugin returned a %s of the wrong length: %g numbers, not %d", what, float64(len(raw))/8/float64(max(count, 1)), length)
	}
	return shm.Numbers[float64](raw), nil
}

func checkDescription(d *pb.Description) error {
	names := []string{d.GetName()}
	for _, a := range d.GetAliases() {
		names = append(names, a.GetName())
	}
	for _, p := range d.GetParams() {
		names = append(names, p.GetName())
	}
	for _, name := range names {
		if !wire.ValidName(name) {
			return fmt.Errorf("the plugin uses the name %.70q; names are lower-case letters, digits, dashes and underscores", name)
		}
	}
	if len(d.GetForms()) == 0 {
		d.Forms = []string{problem.Lifted}
	}
	for _, form := range d.GetForms() {
		if !slices.Contains(problem.Forms, form) {
			return fmt.Errorf("the plugin names the unknown form %.40q", form)
		}
	}
	return nil
}

// InProcess calls a server directly, for tests and as the baseline of the boundary's cost.
func InProcess(server pb.AlgorithmServer) Client { return Client{AlgorithmClient: direct{server}} }

type direct struct{ server pb.AlgorithmServer }

func (d direct) Describe(ctx context.Context, r *pb.DescribeRequest, _ ...grpc.CallOption) (*pb.Description, error) {
	return d.server.Describe(ctx, r)
}

func (d direct) Start(ctx context.Context, r *pb.StartRequest, _ ...grpc.CallOption) (*pb.StartReply, error) {
	return d.server.Start(ctx, r)
}

func (d direct) Step(ctx context.Context, r *pb.StepRequest, _ ...grpc.CallOption) (*pb.StepReply, error) {
	return d.server.Step(ctx, r)
}

func (d direct) Measure(ctx context.Context, r *pb.MeasureRequest, _ ...grpc.CallOption) (*pb.MeasureReply, error) {
	return d.server.Measure(ctx, r)
}
