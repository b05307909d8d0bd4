package build

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

var genlassoKind = Kind{
	Seeded:     true,
	PaperSteps: true,
	Titles:     map[string]string{"norm": "‖DᵀD‖"},
	keys: []suite.Field{
		suite.Count("n", 1, 500),
		suite.Count("blocks", 1, 10),
		suite.Count("penalty_rows", 0, 20),
		suite.Count("constraint_rows", 0, 20),
		suite.Choice("design", "unit", "raw"),
		suite.Decimal("norm", suite.Positive, 1e3),
		suite.Decimal("cond", 1, 1.0),
	},
	build:    (*job).genlasso,
	memory:   genlassoMemory,
	shareKey: designKey,
}

func designKey(spec suite.Spec, seed int64) string {
	return fmt.Sprint("genlasso ", spec.Int("n"), spec.Int("blocks"), seed)
}

func genlassoMemory(spec suite.Spec, needs Needs) Memory {
	n, blocks := spec.Float("n"), spec.Float("blocks")
	rows := spec.Float("penalty_rows") + spec.Float("constraint_rows")
	keptBlocks := 0.0
	if needs.Rows {
		keptBlocks = blocks
	} else if needs.BlockNorms {
		keptBlocks = 1
	}
	return estimate((3+2*keptBlocks)*n*n+4*rows*n+2*n*blocks, n, rows)
}

// design is the generalized lasso's A and a with variance 1. The unit design is
// the same numbers under a smaller Scale, so every setting of one size and seed shares it.
type design struct {
	key   string
	needs Needs
	loss  problem.Loss
	norms []linalg.Eigenvalue
}

func (j *job) genlasso() (*Instance, error) {
	n, key := j.Int("n"), designKey(j.Spec, j.seed)
	if j.design == nil || j.design.key != key || j.design.needs != j.needs {
		d, err := j.drawDesign(n, j.Int("blocks"))
		if err != nil {
			return nil, err
		}
		d.key, d.needs, j.design = key, j.needs, d
	}
	loss := j.design.loss
	if j.Text("design") == "unit" {
		loss.Scale /= float64(2 * n)
	}
	p := &problem.Problem{N: n, Losses: []*problem.Loss{&loss}}
	b := j.normal("B", j.Int("penalty_rows"), n)
	d := j.normal("D", j.Int("constraint_rows"), n)
	rhs := j.normal("d", 1, d.Rows).Data
	for i := 1; i < d.Rows; i++ {
		scale := math.Pow(j.Float("cond"), -0.5*float64(i)/float64(d.Rows-1))
		floats.Scale(scale, d.Values(i))
		rhs[i] *= scale
	}
	if b.Rows > 0 {
		p.B, p.Penalty = b, &prox.Penalty{Kind: prox.L1, Size: b.Rows, Weight: 1}
	}
	if d.Rows > 0 {
		p.D, p.RHS = d, rhs
	}
	if stacked := linalg.Stack(p.D, p.B); stacked != nil {
		scale := math.Sqrt(j.Float("norm") / linalg.NormSquared(stacked, 1e-9).Estimate)
		for _, v := range [][]float64{b.Data, d.Data, rhs} {
			floats.Scale(scale, v)
		}
	}
	return &Instance{Problem: p, Norm: j.Float("norm"), BlockNorms: j.design.norms}, nil
}

// drawDesign adds a panel of rows to the Gram matrix while they are in the cache,
// and keeps only as many rows as the runs need.
func (j *job) drawDesign(n, blocks int) (*design, error) {
	const panel = 384
	height, kept := 2*n, panel
	if j.needs.Rows {
		kept = blocks * height
	} else if j.needs.BlockNorms {
		kept = height
	}
	rows, err := j.Floats(kept * n)
	if err != nil {
		return nil, err
	}
	sums, err := j.Floats(n * n)
	if err != nil {
		return nil, err
	}
	gram := linalg.NewDense(n, n, sums)
	c := make([]float64, n)
	target := j.normal("a", blocks, height).Data
	d := &design{}
	for block := range blocks {
		buffer := rows
		if j.needs.Rows {
			buffer = rows[block*height*n:]
		}
		for from := 0; from < height; from += panel {
			count := min(panel, height-from)
			first := block*height + from
			at := from * n
			if j.needs == (Needs{}) {
				at = 0
			}
			a := j.fillNormal(linalg.NewDense(count, n, buffer[at:][:count*n]), "A", first)
			kernel.AddGram(gram.Dense, 1, a.Dense, false)
			a.AddMulVecT(c, target[first:][:count])
		}
		if j.needs.BlockNorms {
			d.norms = append(d.norms, problem.BlockNorm(linalg.NewDense(height, n, buffer[:height*n])))
		}
	}
	gram.Mirror()
	floats.Scale(-1, c)
	d.loss = problem.Loss{Kind: problem.Squares, Scale: 1 / float64(blocks), Blocks: blocks,
		Quadratic: &problem.Quadratic{Q: gram, C: c, Constant: floats.Dot(target, target) / 2, SumOfSquares: true}}
	if j.needs.Rows {
		d.loss.A, d.loss.Target = linalg.NewDense(kept, n, rows), target
	}
	return d, nil
}
