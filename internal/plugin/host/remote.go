package host

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/shell"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/system/shm"
	"github.com/pdbench/pdbench/internal/system/stopwatch"
)

// mostCarried bounds the carried vectors' total length, in states.
const mostCarried = 1000

// Remote is a started plugin as a shell.Engine. Each of its calls is one Apply.
type Remote struct {
	// Err is the first failure. The calls after it do nothing.
	Err error

	ctx     context.Context
	client  pb.AlgorithmClient
	traits  shell.Traits
	flat    []float64
	vectors [][]float64

	tally   wire.Tally
	work    float64 // the shell's own
	waited  time.Duration
	warning string
}

// NewRemote takes over a run that the plugin has just started, with no shell of its own.
func NewRemote(ctx context.Context, client pb.AlgorithmClient, layout problem.Layout, started *pb.StartReply) *Remote {
	r := &Remote{ctx: ctx, client: client, traits: shell.Traits{Carries: started.GetCarries(), HasDistance: started.GetHasMetric()}}
	r.flat = make([]float64, layout.Primal+layout.Dual)
	r.vectors = [][]float64{r.flat[:layout.Primal], r.flat[layout.Primal:]}
	r.take(r.apply(&pb.ApplyRequest{}))
	return r
}

func (r *Remote) apply(request *pb.ApplyRequest) *pb.ApplyReply {
	if r.Err != nil {
		return nil
	}
	watch := stopwatch.Start()
	reply, err := r.client.Apply(r.ctx, request)
	r.waited += watch.Elapsed()
	r.Err = err
	copy(r.tally[:], r.numbers("tally", reply.GetTally(), wire.TallyLength))
	r.warning = reply.GetWarning()
	return reply
}

// numbers returns nil after a failure.
func (r *Remote) numbers(what string, raw []byte, length int) (v []float64) {
	if r.Err == nil {
		v, r.Err = Floats(what, raw, 1, length)
	}
	return v
}

// take keeps the vectors and the traits of a reply. The first one fixes the lengths of the carried vectors.
func (r *Remote) take(reply *pb.ApplyReply) {
	if r.Err != nil || reply.GetDeclined() != "" {
		return
	}
	if len(r.vectors) == 2 && len(reply.GetCarried()) > 0 {
		r.layOut(reply.GetCarried())
	}
	copy(r.flat, r.numbers("state with its carried vectors", reply.GetVectors(), len(r.flat)))
	r.traits.Reflection, r.traits.HasVariables = reply.GetReflection(), reply.GetHasVariables()
}

func (r *Remote) layOut(carried []int64) {
	lengths, total := []int64{int64(len(r.vectors[0])), int64(len(r.vectors[1]))}, int64(len(r.flat))
	for _, length := range carried {
		if length < 0 || length > mostCarried*int64(len(r.flat))-total {
			r.Err = fmt.Errorf("the plugin carries a vector of length %d, which is negative or makes more than %d states in all", length, mostCarried)
			return
		}
		total += length
	}
	r.flat, r.vectors = make([]float64, total), nil
	rest := r.flat
	for _, length := range slices.Concat(lengths, carried) {
		r.vectors, rest = append(r.vectors, rest[:length]), rest[length:]
	}
}

func (r *Remote) Vectors() [][]float64            { return r.vectors }
func (r *Remote) Traits() shell.Traits            { return r.traits }
func (r *Remote) AddWork(multiplications float64) { r.work += multiplications }

func (r *Remote) Step() { r.take(r.apply(&pb.ApplyRequest{Vectors: shm.Bytes(r.flat), Step: true})) }

func (r *Remote) Begin(steps shell.Steps) error {
	return r.begin(&pb.ApplyRequest{Region: steps.Point, Restraint: shm.Bytes(steps.Restraint)})
}

// StepAfresh is Begin and then Step, in one call.
func (r *Remote) StepAfresh() error { return r.begin(&pb.ApplyRequest{Step: true}) }

func (r *Remote) begin(request *pb.ApplyRequest) error {
	request.Vectors, request.Begin = shm.Bytes(r.flat[:shell.Length(r.vectors[:2])]), true
	reply := r.apply(request)
	r.take(reply)
	if reason := reply.GetDeclined(); reason != "" {
		return errors.New(reason)
	}
	return nil
}

func (r *Remote) Variables(w []float64) {
	reply := r.apply(&pb.ApplyRequest{Measure: &pb.MeasureRequest{States: shm.Bytes(w)}})
	copy(w, r.numbers("vector of variables", reply.GetMeasure().GetVariables(), len(w)))
}

func (r *Remote) Distance(d []float64) float64 {
	reply := r.apply(&pb.ApplyRequest{Measure: &pb.MeasureRequest{Differences: shm.Bytes(d)}})
	if distances := r.numbers("distance", reply.GetMeasure().GetDistances(), 1); distances != nil {
		return distances[0]
	}
	return 0
}
