package bench

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/system/pause"
)

// A solver's own test may be stricter than the host's or looser. So it is first asked for fewer digits
// than the run needs, and then for one more at a time.
const (
	spareDigits  = 2
	fewestDigits = 2
	mostDigits   = 14
)

// solveWhole tightens a whole solver's tolerance until the host's own verdict is met.
// Each call starts afresh with the whole timeout, and the run is charged only for the last.
func (a *attempt) solveWhole(ctx context.Context, client host.Client, request *pb.StartRequest, layout problem.Layout) error {
	run, v := a.run, a.newVerdict()
	wanted := math.Round(min(-math.Log10(run.Stop.Tol), mostDigits))
	for digits := max(int(wanted)-spareDigits, fewestDigits); ; digits++ {
		tol := math.Pow10(-digits)
		mark := pause.Now()
		reply, err := client.Solve(ctx, &pb.SolveRequest{Start: request, Tol: tol})
		if err != nil {
			return err
		}
		if err := a.noteStart(reply.GetStart(), mark); err != nil || run.Status != "" {
			return err
		}
		run.SetupSeconds, run.SolveSeconds = 0, run.SetupSeconds
		run.WholeSolver.Calls++
		run.WholeSolver.Tol = tol
		gaveUp := fmt.Sprintf("at its tolerance %.0e: %s", tol, reply.GetGaveUp())
		if len(reply.GetPrimal()) == 0 && reply.GetGaveUp() != "" { // the last point, if there was one, stands
			run.Status, run.Message = results.Stopped, gaveUp
			return nil
		}
		if err := v.take(reply, layout); err != nil {
			return err
		}
		e := v.exactError()
		switch {
		case v.Solved(v.x, e, run.Stop.Tol):
			run.Status = results.Converged
		case reply.GetGaveUp() != "":
			run.Status, run.Message = results.Stopped, gaveUp
		case digits >= mostDigits:
			run.Status, run.Message = results.Stopped, fmt.Sprintf("its point misses the run's tolerance even at its own of %.0e", tol)
		}
		v.record(e)
		v.traceCall(e)
		run.Pictures = nil
		v.picture(e, 0)
		if run.Status != "" {
			return nil
		}
		if a.renewDeadline != nil {
			a.renewDeadline()
		}
	}
}

// take makes a whole solver's answer the point to be judged.
func (v *verdict) take(reply *pb.SolveReply, layout problem.Layout) error {
	var primalErr, dualErr error
	v.x, primalErr = host.Floats("primal vector", reply.GetPrimal(), 1, layout.Solution)
	if v.NeedsDual() {
		v.dual, dualErr = host.Floats("dual vector", reply.GetDual(), 1, layout.Dual)
	}
	return errors.Join(primalErr, dualErr)
}

// traceCall adds a call to the trace. A tighter call may happen to be quicker, and a trace's times must not fall, so it then replaces the slower ones.
func (v *verdict) traceCall(e float64) {
	t, kept := &v.run.Trace, 0
	for kept < len(t.Seconds) && t.Seconds[kept] < v.run.SolveSeconds {
		kept++
	}
	t.Iterations = append(t.Iterations[:kept], 0)
	t.Epochs = append(t.Epochs[:kept], 0)
	t.Seconds = append(t.Seconds[:kept], v.run.SolveSeconds)
	t.Error = append(t.Error[:kept], results.Float(e))
}
