// Package golden gives tests two small problems with iterates from an independent numpy implementation.
package golden

import (
	"embed"
	"encoding/json"
	"slices"
	"testing"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

//go:embed lasso.json network.json
var files embed.FS

// Run is one algorithm's record.
type Run struct {
	Alpha, Beta, Gamma float64
	Iterations         int   `json:"iterations_to_1e-6"`
	Blocks             []int `json:"blocks_drawn"`
	After              map[int]struct{ X, Lambda []float64 }
}

// Params returns the steps that the record gives.
func (r Run) Params() map[string]float64 {
	if r.Gamma > 0 {
		return map[string]float64{"alpha": r.Alpha, "gamma": r.Gamma}
	}
	return map[string]float64{"alpha": r.Alpha, "beta": r.Beta}
}

// Case is a problem, its optimum and the runs on it.
type Case struct {
	*problem.Problem
	Optimum                    []float64
	Lipschitz, Norm, Objective float64
	fields                     map[string]json.RawMessage
	t                          testing.TB
}

func field[T any](c *Case, key string) (v T) {
	if err := json.Unmarshal(c.fields[key], &v); err != nil {
		c.t.Fatal(key, err)
	}
	return v
}

// Run returns the record under a name such as "balpa+saga".
func (c *Case) Run(name string) Run { return field[Run](c, name) }

func open(t testing.TB, name string) *Case {
	c := &Case{t: t}
	content, _ := files.ReadFile(name)
	if err := json.Unmarshal(content, &c.fields); err != nil {
		t.Fatal(err)
	}
	c.Lipschitz = field[float64](c, "lipschitz")
	return c
}

func dense(rows [][]float64) *linalg.Dense {
	return linalg.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))
}

// Lasso returns the generalized lasso.
func Lasso(t testing.TB) *Case {
	c := open(t, "lasso.json")
	blocks, b := field[[][][]float64](c, "A"), dense(field[[][]float64](c, "B"))
	loss := &problem.Loss{Kind: problem.Squares, A: dense(slices.Concat(blocks...)), Target: slices.Concat(field[[][]float64](c, "a")...),
		Scale: 1 / float64(len(blocks)), Blocks: len(blocks)}
	c.Problem = &problem.Problem{N: b.Cols, Losses: []*problem.Loss{loss}, D: dense(field[[][]float64](c, "D")), RHS: field[[]float64](c, "d"),
		B: b, Penalty: &prox.Penalty{Kind: prox.L1, Size: b.Rows, Weight: field[float64](c, "weight")}}
	c.Optimum, c.Norm, c.Objective = field[[]float64](c, "X_star")[:c.N], field[float64](c, "norm"), field[float64](c, "objective")
	return c
}

// Network returns logistic regression on a ring of four agents.
func Network(t testing.TB) *Case {
	c := open(t, "network.json")
	var agents []*problem.Problem
	for i, rows := range field[[][][]float64](c, "A") {
		b := dense(field[[][][]float64](c, "B")[i])
		loss := &problem.Loss{Kind: problem.Logistic, A: dense(rows), Target: field[[][]float64](c, "a")[i], Scale: 1 / float64(len(rows)), Ridge: 1, Blocks: len(rows)}
		agents = append(agents, &problem.Problem{N: b.Cols, Losses: []*problem.Loss{loss}, B: b,
			Penalty: &prox.Penalty{Kind: prox.L2, Size: b.Rows, Weight: field[float64](c, "weight")}})
	}
	u, mixing := dense(field[[][]float64](c, "U")), linalg.NewSparse(len(agents))
	for i := range agents {
		mixing.AddRow(u, i, 1)
	}
	c.Problem, c.Optimum = problem.Pool(agents, mixing), field[[]float64](c, "x_star")
	return c
}
