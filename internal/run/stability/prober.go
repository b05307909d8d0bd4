package stability

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/plugin/gradient"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/system/pause"
	"github.com/pdbench/pdbench/internal/system/shm"
)

// callTime bounds one call on a problem of a few variables.
const callTime = 10 * time.Second

// Prober searches with one plugin. It is not safe for concurrent use.
type Prober struct {
	Client host.Client
	Method *pb.Description
	// Form may be "", for the most general that the method takes.
	Form string
	// Params fixes parameters beside the two of Axes.
	Params map[string]float64
	Seed   uint64

	// Axes is set by Prepare, and Tried counts the problems that have been run.
	Axes  Axes
	Tried int

	defaults map[string]float64
	// dangerous has the candidates that have grown anywhere, which are tried first.
	dangerous []candidate
}

// PluginError is a failure of the plugin itself.
type PluginError struct{ error }

func (e PluginError) Unwrap() error { return e.error }

// errDeclined wraps the reason why a plugin will not start.
var errDeclined = errors.New("it declines")

// Prepare chooses the form and the axes, which may be given. An error says why the method cannot be probed.
func (p *Prober) Prepare(ctx context.Context, axes []string) error {
	forms := p.Method.GetForms()
	switch {
	case p.Method.GetWholeSolver():
		return errors.New("it is a whole solver, and has no steps to set")
	case p.Method.GetNetwork():
		return errors.New("it is for networks, and the search is among problems on one machine")
	case p.Form != "" && !slices.Contains(forms, p.Form):
		return fmt.Errorf("it cannot be probed in the %.40s form, only in %s", p.Form, strings.Join(forms, " or "))
	case p.Form == "" && slices.Contains(forms, problem.Direct): // the other forms of a linear problem are direct forms of a larger one
		p.Form = problem.Direct
	case p.Form == "":
		p.Form = forms[0]
	}
	return p.chooseAxes(ctx, axes)
}

// run is a started run.
type run struct {
	client    host.Client
	layout    problem.Layout
	reply     *pb.StartReply
	constants *pb.Constants
	store     shm.Store
	state     []float64
}

// begin starts from the origin. change may alter the request. Unless there is an error, the run's store must be closed.
func (p *Prober) begin(ctx context.Context, l Linear, change func(*pb.StartRequest)) (r *run, err error) {
	r = &run{}
	defer func() {
		if err != nil {
			_ = r.store.Close()
		}
	}()
	offer, err := host.NewOffer(l.problem(), &r.store)
	if err != nil {
		return r, err
	}
	job, err := offer.Job(p.Method, p.Form, &pb.Gradient{Kind: gradient.Full}, false, host.Help{})
	if err != nil {
		return r, err
	}
	job.Request.Params = map[string]float64{}
	maps.Copy(job.Request.GetParams(), p.Params)
	change(job.Request)
	limited, cancel := pause.WithTimeout(ctx, callTime)
	defer cancel()
	r.client, r.reply, err = p.Client.Begin(limited, job)
	if err != nil {
		return r, PluginError{err}
	}
	if reason := r.reply.GetDeclined(); reason != "" {
		return r, fmt.Errorf("%w: %s", errDeclined, reason)
	}
	r.constants = job.Request.GetConstants()
	r.layout, r.state = job.Layout, make([]float64, job.Layout.Primal+job.Layout.Dual)
	return r, nil
}

func (p *Prober) beginAt(ctx context.Context, l Linear, at Point) (*run, error) {
	return p.begin(ctx, l, func(request *pb.StartRequest) {
		maps.Copy(request.GetParams(), p.Axes.params(at, request.GetConstants()))
	})
}

// typical is a problem on which a method's own steps and its condition are read.
var typical = candidate{a: operator{[]float64{1}, 1, 0.5}, d: operator{[]float64{2}, 1, 0}}.linear()

func (p *Prober) stepsAt(ctx context.Context, region []float64) (map[string]float64, error) {
	r, err := p.begin(ctx, typical, func(request *pb.StartRequest) { request.Region = region })
	if err != nil {
		return nil, err
	}
	return r.reply.GetParams(), r.store.Close()
}

// moves takes steps, and returns how each has changed the state. It stops before one that is huge or not finite.
func (r *run) moves(ctx context.Context, count int) (moves [][]float64, blewUp bool, err error) {
	limited, cancel := pause.WithTimeout(ctx, callTime)
	defer cancel()
	batch, err := r.client.Steps(limited, r.layout, &pb.StepRequest{Count: int64(count), WholePrimal: true, Dual: true, OwnState: true})
	if err != nil {
		return nil, false, PluginError{err}
	}
	for i := range count {
		x, lambda, _ := batch.At(i)
		state := slices.Concat(x, lambda)
		if !(linalg.Norm(state) < 1e100) {
			return moves, true, nil
		}
		moves = append(moves, floats.SubTo(r.state, state, r.state))
		r.state = state
	}
	return moves, false, nil
}

func longest(moves [][]float64) (length float64) {
	for _, move := range moves {
		length = max(length, linalg.Norm(move))
	}
	return length
}

// The steps of a score: enough to fit every mode of a linear map, and for any other to show a trend.
const (
	fittedSteps = 40
	trendSteps  = 400
)

// score is positive where the iteration seems to grow on a candidate, and higher the closer it comes to that.
func (p *Prober) score(ctx context.Context, c candidate, at Point) (float64, error) {
	r, err := p.beginAt(ctx, c.linear(), at)
	if err != nil {
		return 0, err
	}
	defer r.store.Close()
	p.Tried++
	moves, blewUp, err := r.moves(ctx, fittedSteps)
	if blewUp || err != nil {
		return 1e3, err
	}
	if eigenvalues, linear := modes(moves[1:]); linear { // a first step may be of another kind
		return danger(eigenvalues), nil
	}
	moves, blewUp, err = r.moves(ctx, trendSteps)
	if blewUp || err != nil {
		return 1e3, err
	}
	early, late := longest(moves[:trendSteps/4]), longest(moves[3*trendSteps/4:])
	if late < 1e-9 {
		return -1e3, nil
	}
	return math.Log(late/early)/trendSteps - 1e-5, nil
}
