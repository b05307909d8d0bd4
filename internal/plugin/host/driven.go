package host

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"google.golang.org/grpc"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/shell"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/system/shm"
	"github.com/pdbench/pdbench/internal/system/stopwatch"
)

// driven answers Step with a shell in this process, for a plugin that does not have today's.
// A run's time is the plugin's own and the shell's, without that of the calls between them.
type driven struct {
	pb.AlgorithmClient
	remote  *Remote
	shell   *shell.Shell
	layout  problem.Layout
	names   []string
	watched map[string]*float64
	seconds float64
}

func newDriven(remote *Remote, s *shell.Shell, layout problem.Layout) *driven {
	watched := s.Watch()
	return &driven{AlgorithmClient: remote.client, remote: remote, shell: s, layout: layout, names: slices.Sorted(maps.Keys(watched)), watched: watched}
}

func (d *driven) Step(ctx context.Context, request *pb.StepRequest, _ ...grpc.CallOption) (*pb.StepReply, error) {
	r, shown := d.remote, d.layout.Solution
	r.ctx = ctx
	if request.GetWholePrimal() {
		shown = d.layout.Primal
	}
	var primal, dual, records []float64
	for range request.GetCount() {
		watch := stopwatch.Start()
		r.waited = 0
		err := d.shell.Step()
		if err := cmp.Or(r.Err, err); err != nil {
			return nil, err
		}
		d.seconds += (watch.Elapsed() - r.waited).Seconds()
		primal = append(primal, r.vectors[0][:shown]...)
		if request.GetDual() {
			dual = append(dual, r.vectors[1]...)
		}
		tally := r.tally
		tally[wire.Seconds] += d.seconds
		tally[wire.Declared] += r.work
		records = append(records, tally[:]...)
		for _, name := range d.names {
			records = append(records, *d.watched[name])
		}
	}
	return &pb.StepReply{Primal: shm.Bytes(primal), Dual: shm.Bytes(dual), Tallies: shm.Bytes(records), Warning: r.warning}, nil
}
