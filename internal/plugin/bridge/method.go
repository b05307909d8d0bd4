package bridge

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/plugin/guest"
	"github.com/pdbench/pdbench/internal/plugin/pb"
)

// Method asks the interpreter what it holds.
func (b *Bridge) Method() (algorithm.Method, error) {
	answer, err := b.try("describe")
	if err != nil {
		return algorithm.Method{}, err
	}
	d, err := parseDescription(toText(slices.Concat(answer...)))
	if err != nil {
		return algorithm.Method{}, fmt.Errorf("%s: %w", b.source, err)
	}
	m := d.Method
	m.Start = func(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
		return b.start(d, p, params, w)
	}
	if d.offers("steps") {
		m.Steps = b.stepRule("steps")
	}
	if d.offers("paper_steps") {
		m.PaperSteps = b.stepRule("paper_steps")
	}
	if d.offers("converges") {
		m.Converges = func(c algorithm.Constants, p algorithm.Params) bool {
			return b.number("converges", slices.Concat(constants(c), record(p))...) != 0
		}
	}
	if d.offers("region") {
		m.Region = func(c algorithm.Constants, s, t float64) algorithm.Params {
			return b.params("region", append(constants(c), []float64{s, t}))
		}
	}
	if d.offers("twin_params") {
		m.SameAs.Params = func(c algorithm.Constants, p algorithm.Params) algorithm.Params {
			return b.params("twin_params", slices.Concat(constants(c), record(p)))
		}
	}
	return m, nil
}

// stepRule keeps what is set already, so that a rule that overwrites cannot undo the user's choice.
func (b *Bridge) stepRule(word string) func(algorithm.Constants, algorithm.Params) {
	return func(c algorithm.Constants, p algorithm.Params) {
		chosen := b.params(word, slices.Concat(constants(c), record(p)))
		maps.Copy(chosen, p)
		maps.Copy(p, chosen)
	}
}

// params makes a call whose answer is a record.
func (b *Bridge) params(word string, parts [][]float64) algorithm.Params {
	answer := b.call(word, 2, parts...)
	names, values := strings.Fields(toText(answer[0])), answer[1]
	if len(names) != len(values) {
		b.fail("%s gave %d numbers for the parameters %s; each is one number", word, len(values), strings.Join(names, ", "))
	}
	p := algorithm.Params{}
	for i, name := range names {
		p[name] = values[i]
	}
	return p
}

// constants have the names of the Python SDK.
func constants(c algorithm.Constants) [][]float64 {
	named := map[string]float64{
		"n": float64(c.N), "lipschitz": c.L, "norm_k2": c.NormK2, "alpha": c.Alpha, "max_alpha": c.MaxAlpha, "mu": c.Mu,
		"block_lipschitz": c.BlockL, "mean_block_lipschitz": c.MeanBlockL, "norm": c.Norm,
		"quadratic": fromBool(c.Quadratic), "diagonal": fromBool(c.Diagonal),
	}
	for _, form := range []algorithm.Form{algorithm.Lifted, algorithm.Stacked, algorithm.Direct, algorithm.Mixed} {
		named[string(form)] = fromBool(c.Form == form)
	}
	return record(named)
}

// server marks its runs, since their times are an interpreter's.
type server struct {
	*guest.Server
	mark string
}

// NewServer returns the protocol's service for a bridged method. The mark is added to the name of each run's kernels.
func NewServer(method algorithm.Method, mark string) pb.AlgorithmServer {
	return server{guest.New(method), mark}
}

func (s server) Start(ctx context.Context, request *pb.StartRequest) (*pb.StartReply, error) {
	reply, err := s.Server.Start(ctx, request)
	if reply != nil {
		reply.Kernels += s.mark
	}
	return reply, err
}
