package build

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/input/dataset"
	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/model/graph"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// The size of generated data unless the suite gives one.
const (
	generatedRows     = 100 // for each agent
	generatedFeatures = 50
)

const defaultPenaltyRows = 5

var networkKind = Kind{
	Seeded:     true,
	Network:    true,
	PaperSteps: true,
	Titles:     map[string]string{"norm": "‖BᵀB‖"},
	keys: []suite.Field{
		suite.Array("data"),
		suite.Count("rows", 1, nil),
		suite.Count("n", 1, nil),
		suite.Choice("loss", problem.Logistic, problem.Squares),
		suite.Decimal("ridge", 0, 1.0),
		suite.Count("blocks", 1, nil),
		suite.Count("agents", 2, 10).UpTo(100_000),
		{Key: "topology", Default: "ring"},
		suite.Choice("penalty", prox.L2, prox.L1).Optional(),
		suite.Count("penalty_rows", 0, defaultPenaltyRows),
		suite.Decimal("weight", 0, 0.5),
		suite.Decimal("norm", suite.Positive, nil),
	},
	build:    (*job).network,
	memory:   networkMemory,
	shareKey: func(spec suite.Spec, _ int64) string { return spec.Text("data") },
	namesFile: func(spec suite.Spec, key string) bool {
		return key == "topology" && !slices.Contains(graph.Topologies, strings.ToLower(spec.Text(key)))
	},
}

func networkMemory(spec suite.Spec, _ Needs) Memory {
	agents := spec.Float("agents")
	n := cmp.Or(spec.Float("n"), generatedFeatures)
	penaltyRows := agents * spec.Float("penalty_rows")
	entries := fileEntries(spec) + 3*n*penaltyRows + agents*min(n*n, 1e6)
	if !spec.Has("data") {
		entries += 2 * n * cmp.Or(spec.Float("rows"), generatedRows*agents)
	}
	if strings.EqualFold(spec.Text("topology"), "complete") {
		entries += 5 * agents * agents
	}
	return estimate(entries, agents*n, penaltyRows)
}

func (j *job) network() (*Instance, error) {
	count := j.Int("agents")
	sparsity := j.Text("penalty") == prox.L1
	if sparsity && (j.Has("norm") || j.Int("penalty_rows") != defaultPenaltyRows) {
		return nil, j.errorf("penalty", "penalty: l1 is weight·‖x‖₁ at each agent, and has no Bᵢ for norm or penalty_rows to shape")
	}
	mixing, err := j.mixing(count)
	if err != nil {
		return nil, err
	}
	a, target, err := j.networkData(count)
	if err != nil {
		return nil, err
	}
	rows, n := a.Dims()
	if count > rows {
		return nil, j.errorf("agents", "%d agents are more than the %d rows of data", count, rows)
	}
	if err := j.checkShape(a.Stored()+count*n*j.Int("penalty_rows"), count*n, 0); err != nil {
		return nil, err
	}
	blocks, err := j.blocks("blocks", rows/count)
	if err != nil {
		return nil, err
	}
	agents, identity := make([]*problem.Problem, count), linalg.Identity(n)
	for i := range agents {
		from, to := rows*i/count, rows*(i+1)/count
		loss := withGram(&problem.Loss{Kind: j.Text("loss"), A: a.Slice(from, to), Target: target[from:to],
			Scale: 1 / float64(to-from), Ridge: j.Float("ridge"), Blocks: blocks})
		agents[i] = &problem.Problem{N: n, Losses: []*problem.Loss{loss}}
		if sparsity {
			agents[i].B = identity
			agents[i].Penalty = &prox.Penalty{Kind: prox.L1, Size: n, Weight: j.Float("weight")}
		} else if height := j.Int("penalty_rows"); height > 0 {
			b := j.fillNormal(linalg.NewDense(height, n, nil), "B", i*height)
			if j.Has("norm") {
				floats.Scale(math.Sqrt(j.Float("norm")/linalg.NormSquared(b, 1e-9).Estimate), b.Data)
			}
			agents[i].B = b
			agents[i].Penalty = &prox.Penalty{Kind: prox.L2, Size: height, Weight: j.Float("weight")}
		}
	}
	return &Instance{Problem: problem.Pool(agents, mixing)}, nil
}

func (j *job) networkData(agents int) (linalg.Matrix, []float64, error) {
	if !j.Has("data") {
		a, target := j.drawNetworkData(cmp.Or(j.Int("rows"), generatedRows*agents), cmp.Or(j.Int("n"), generatedFeatures))
		return a, target, nil
	}
	for _, key := range []string{"rows", "n"} {
		if j.Has(key) {
			return nil, nil, j.errorf(key, "%s sets the size of generated data, and does not go with `data`", key)
		}
	}
	data, err := j.read("data", false)
	if err != nil {
		return nil, nil, err
	}
	if len(data.Target) != linalg.Rows(data.Matrix) {
		return nil, nil, j.errorf("data", "%s must be a LIBSVM file, with a label for each row", j.describe("data"))
	}
	target, err := signs(data.Target)
	if err != nil && j.Text("loss") == problem.Logistic {
		return nil, nil, j.errorf("data", "%s: for a logistic loss %w", j.describe("data"), err)
	}
	// Under squares only the usual codings of two classes are read as classes.
	if low := slices.Min(data.Target); j.Text("loss") == problem.Squares && (err != nil || low != 0 && low != 1 || slices.Max(data.Target) != low+1) {
		target = data.Target
	}
	return linalg.Compact(data.Matrix), target, nil
}

// drawNetworkData draws standard normal features, and targets from a linear model of unit size with noise of 0.5.
func (j *job) drawNetworkData(rows, n int) (linalg.Matrix, []float64) {
	a, truth := j.normal("features", rows, n), j.normal("truth", 1, n).Data
	floats.Scale(1/linalg.Norm(truth), truth)
	target := problem.Times(a, truth)
	floats.AddScaled(target, 0.5, j.normal("noise", 1, rows).Data)
	if j.Text("loss") == problem.Logistic {
		for i, v := range target {
			target[i] = math.Copysign(1, v)
		}
	}
	return a, target
}

func (j *job) mixing(agents int) (*linalg.Sparse, error) {
	name := strings.ToLower(j.Text("topology"))
	edges := graph.Edges(name, agents, j.random("graph", 0))
	if !slices.Contains(graph.Topologies, name) {
		var err error
		edges, err = j.edgeList(agents)
		if err != nil {
			return nil, err
		}
	}
	u, err := graph.Metropolis(agents, edges)
	if err != nil {
		return nil, j.errorf("topology", "%s: %w", j.describe("topology"), err)
	}
	return u, nil
}

// edgeList reads pairs of agents. Their numbers count from 0 if one of them is 0, and else from 1.
func (j *job) edgeList(agents int) ([]graph.Edge, error) {
	paths, _, err := locate(j.Spec, "topology")
	if err != nil {
		return nil, j.errorf("topology", "topology %q is neither a file nor one of %s", j.Text("topology"), strings.Join(graph.Topologies, ", "))
	}
	list, err := dataset.ReadEdges(paths[0])
	if err != nil {
		return nil, err
	}
	edges := make([]graph.Edge, len(list.Ends)/2)
	j.record(Input{Key: "topology", Name: j.Text("topology"), Shape: fmt.Sprintf("%d edges", len(edges)), Reading: &list.Reading})
	if list.Named > 0 && list.Named != agents {
		return nil, j.errorf("topology", "%s names %d agents, but `agents` is %d", paths[0], list.Named, agents)
	}
	base := max(min(floats.Min(list.Ends), 1), 0)
	for k, v := range list.Ends {
		if v != math.Trunc(v) || v < base || v-base >= float64(agents) {
			return nil, j.errorf("topology", "%s: edge %d names agent %g, but the %d agents are numbered from %g", paths[0], k/2+1, v, agents, base)
		}
		edges[k/2][k%2] = int(v - base)
	}
	return edges, nil
}
