package host

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/shell"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/plugin/work"
)

// shelling starts a job inside a shell. That takes several starts of the plugin, of which only the last is counted.
type shelling struct {
	*Job
	plugin  pb.AlgorithmClient
	request *pb.StartRequest
	problem shell.Problem
	options shell.Options
}

func (j *Job) newShelling(plugin pb.AlgorithmClient, request *pb.StartRequest) *shelling {
	s := &shelling{Job: j, plugin: plugin, request: request, options: j.help.options()}
	c := request.GetConstants()
	s.problem.Form, _ = j.offer.In(problem.Base(request.GetForm()))
	s.problem.Constants = algorithm.Constants{NormK2: c.GetNormK2(), Alpha: c.GetAlpha(), MaxAlpha: c.GetMaxAlpha()}
	s.problem.Restraint = c.GetRestraint()
	s.options.StepWork, s.options.FactorWork = j.costs()
	if s.options.Reweight {
		s.options.Weight = j.offer.firstWeight(c, j.Layout.Dual)
		request.Region = shell.FirstPoint(s.problem.Constants, s.options)
	}
	return s
}

// costs returns the work of a plain step, and that of new steps, which only diagonal ones have.
func (j *Job) costs() (step, factor float64) {
	prices := j.Prices
	if prices == nil || j.isStored {
		prices = work.New(j.offer.Problem, problem.Base(j.Request.GetForm()))
	}
	step = prices.PlainStep()
	if j.method.GetFactors() && j.Request.GetSolver() != "cg" {
		var solve float64
		factor, solve = prices.Dual()
		step += solve
	}
	if !j.help.Diagonal {
		factor = 0
	}
	return step, factor
}

func ended(reply *pb.StartReply, err error) bool { return err != nil || reply.GetDeclined() != "" }

// begin returns what answers Step: the plugin, or a shell here that drives it.
func (s *shelling) begin(ctx context.Context) (pb.AlgorithmClient, *pb.StartReply, error) {
	if reply, err := s.checkParams(ctx); ended(reply, err) {
		return s.plugin, reply, err
	}
	inPlugin := s.method.GetShellVersion() == shell.Version
	if !inPlugin { // the shell here holds the iterates
		s.request.State = nil
	}
	if s.Trust == TrustCarriers && inPlugin {
		if reply, err := s.start(ctx, true); ended(reply, err) || reply.GetCarries() {
			return s.plugin, reply, err
		}
	}
	if s.Trust != TrustAll {
		if reply, err := s.examine(ctx); ended(reply, err) {
			return s.plugin, reply, err
		}
	}
	reply, err := s.start(ctx, inPlugin)
	if ended(reply, err) || inPlugin {
		return s.plugin, reply, err
	}
	remote := NewRemote(ctx, s.plugin, s.Layout, reply)
	d := newDriven(remote, shell.New(remote, s.problem, s.options), s.Layout)
	reply.Totals, reply.Watched = wire.TallyLength, d.names
	return d, reply, remote.Err
}

func (s *shelling) start(ctx context.Context, withShell bool) (*pb.StartReply, error) {
	s.request.Shell = nil
	if withShell {
		s.request.Shell = wire.ShellMessage(s.options)
	}
	return s.plugin.Start(ctx, s.request)
}

// checkParams declines a run whose user has set a parameter that re-weighting must change: one that differs between two points of the region.
func (s *shelling) checkParams(ctx context.Context) (*pb.StartReply, error) {
	if !s.options.Reweight || len(s.request.GetParams()) == 0 {
		return nil, nil
	}
	request := proto.CloneOf(s.request)
	request.Params = nil
	var chosen [2]map[string]float64
	for i := range chosen {
		request.Region[0] /= 2
		reply, err := s.plugin.Start(ctx, request)
		if err != nil {
			return nil, err
		}
		chosen[i] = reply.GetParams()
	}
	for _, name := range slices.Sorted(maps.Keys(s.request.GetParams())) {
		if chosen[0][name] != chosen[1][name] {
			return &pb.StartReply{Declined: fmt.Sprintf("reweight chooses %s itself; leave that out, or set reweight=false", name)}, nil
		}
	}
	return nil, nil
}

// The examination is long enough for a method that adapts every 100 steps, where the problem is small enough for that to be quick.
const (
	fewestExamined = 12
	mostExamined   = 130
	examinedWork   = 5e7
)

// OnlyScale ends the reason why a method with a hidden history is declined.
const OnlyScale = "; so of the shell's options only scale applies"

// examine declines a method with a hidden history.
func (s *shelling) examine(ctx context.Context) (*pb.StartReply, error) {
	reply, err := s.start(ctx, false)
	if ended(reply, err) {
		return reply, err
	}
	remote := NewRemote(ctx, s.plugin, s.Layout, reply)
	steps := min(max(examinedWork/s.options.StepWork, fewestExamined), mostExamined)
	s.options.Afresh, err = shell.Examine(remote, int(steps))
	if err != nil {
		reply.Declined = err.Error() + OnlyScale
	}
	return reply, remote.Err
}
