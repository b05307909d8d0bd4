package build

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
)

var tvKind = Kind{
	Seeded: true,
	keys: []suite.Field{
		suite.Choice("signal", "steps", "trend", "image"),
		suite.Count("n", 3, 1000),
		suite.Decimal("noise", 0, 0.1),
		suite.Decimal("weight", 0, 1.0),
	},
	build: (*job).tv,
	memory: func(spec suite.Spec, _ Needs) Memory {
		n := spec.Float("n")
		if spec.Text("signal") == "image" {
			return estimateImage(n*n, 2*n*n)
		}
		return estimate(12*n, n, n)
	},
}

// pieceLength is the mean distance between a generated signal's jumps or kinks.
const pieceLength = 100

// tv denoises a piecewise constant or piecewise linear signal, or an image of rectangles.
func (j *job) tv() (*Instance, error) {
	n, random := j.Int("n"), j.random("signal", 0)
	p := &problem.Problem{Image: operator.Shape{Height: 1, Width: n}, Penalty: &prox.Penalty{Kind: prox.L1, Weight: j.Float("weight")}}
	if j.Text("signal") == "image" {
		p.Image.Height = n
	}
	p.N = p.Image.Pixels()
	signal := make([]float64, p.N)
	var identity linalg.Matrix
	switch j.Text("signal") {
	case "image":
		for range 8 {
			top := random.IntN(n)
			left := random.IntN(n)
			level := random.Float64()
			for i := top; i < min(top+n/3+1, n); i++ {
				floats.AddConst(level, signal[i*n+left:i*n+min(left+n/3+1, n)])
			}
		}
		identity, p.B = operator.Plain(operator.Identity, p.Image), operator.Plain(operator.Gradient, p.Image)
		p.Penalty.Kind, p.Penalty.Starts = prox.L2, evenGroups(2*p.N, 2)
	case "steps":
		drawPieces(signal, 0, random.IntN, random.NormFloat64)
		identity, p.B = linalg.Identity(n), operator.Plain("diff1", p.Image)
	default:
		drawPieces(signal, 1, random.IntN, random.NormFloat64)
		identity, p.B = linalg.Identity(n), operator.Plain("diff2", p.Image)
	}
	floats.AddScaled(signal, j.Float("noise"), j.normal("noise", 1, p.N).Data)
	p.Penalty.Size = linalg.Rows(p.B)
	p.Losses = []*problem.Loss{{Kind: problem.Squares, A: identity, Target: signal, Scale: 1, Blocks: min(DefaultBlocks, p.N)}}
	return &Instance{Problem: p}, nil
}

// drawPieces goes through standard normal levels, jumping to each (slope 0) or moving there in a line (slope 1).
func drawPieces(signal []float64, slope float64, intN func(int) int, normal func() float64) {
	for level := normal(); len(signal) > 0; {
		length, next := pieceLength/2+intN(pieceLength), normal()
		for i := range min(length, len(signal)) {
			signal[i] = level + slope*(next-level)*float64(i)/float64(length)
		}
		signal, level = signal[min(length, len(signal)):], next
	}
}
