package build

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

var compositionalKind = Kind{
	Seeded: true,
	keys: []suite.Field{
		suite.Count("n", 2, 50),
		suite.Count("rows", 2, 100),
		suite.Count("blocks", 1, nil),
		suite.Decimal("noise", 0, 0.5),
		suite.Decimal("weight", 0, 0.1),
	},
	build: (*job).compositional,
	memory: func(spec suite.Spec, _ Needs) Memory {
		n := spec.Float("n")
		return estimate(3*spec.Float("rows")*n+denseWork(n), n, n)
	},
}

// compositional regresses on the logarithms of shares that sum to one, with coefficients that sum to zero.
func (j *job) compositional() (*Instance, error) {
	n, rows := j.Int("n"), j.Int("rows")
	blocks, err := j.blocks("blocks", rows)
	if err != nil {
		return nil, err
	}
	a, truth := j.normal("abundance", rows, n), make([]float64, n)
	for i := range rows {
		row := a.Values(i)
		for k := 1; k < n; k++ { // neighbouring parts correlate by 0.5
			row[k] = 0.5*row[k-1] + math.Sqrt(0.75)*row[k]
		}
		floats.AddConst(-floats.LogSumExp(row), row)
	}
	centerColumns(a)
	support := truth[:min(n, 6)]
	copy(support, j.normal("truth", 1, n).Data)
	floats.AddConst(-floats.Sum(support)/float64(len(support)), support)
	target := problem.Times(a, truth)
	floats.AddScaled(target, j.Float("noise"), j.normal("noise", 1, rows).Data)
	loss := withGram(&problem.Loss{Kind: problem.Squares, A: a, Target: target, Scale: 1 / float64(rows), Blocks: blocks})
	return &Instance{Problem: &problem.Problem{N: n, Losses: []*problem.Loss{loss},
		B: linalg.Identity(n), Penalty: &prox.Penalty{Kind: prox.L1, Size: n, Weight: j.Float("weight")},
		D: linalg.NewDense(1, n, linalg.Fill(n, 1)), RHS: []float64{0}}}, nil
}
