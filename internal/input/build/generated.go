package build

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// pieceLength is the mean distance between a generated signal's jumps or kinks.
const pieceLength = 100

// tv denoises a piecewise constant or piecewise linear signal, or an image of rectangles.
func (j *job) tv() (*Instance, error) {
	n, random := j.Int("n"), j.random("signal", 0)
	p := &problem.Problem{N: n, Penalty: &prox.Penalty{Kind: prox.L1, Weight: j.Float("weight")}}
	if j.Text("signal") == "image" {
		p.N = n * n
	}
	signal := make([]float64, p.N)
	switch j.Text("signal") {
	case "image":
		for range 8 {
			top, left, level := random.IntN(n), random.IntN(n), random.Float64()
			for i := top; i < min(top+n/3+1, n); i++ {
				floats.AddConst(level, signal[i*n+left:i*n+min(left+n/3+1, n)])
			}
		}
		p.B = linalg.Gradient2D(n, n)
		p.Penalty.Kind, p.Penalty.Starts = prox.L2, evenGroups(2*p.N, 2)
	case "steps":
		drawPieces(signal, 0, random.IntN, random.NormFloat64)
		p.B = linalg.Difference(n, 1)
	default:
		drawPieces(signal, 1, random.IntN, random.NormFloat64)
		p.B = linalg.Difference(n, 2)
	}
	floats.AddScaled(signal, j.Float("noise"), j.normal("noise", 1, p.N).Data)
	p.Penalty.Size = linalg.Rows(p.B)
	p.Losses = []*problem.Loss{{Kind: problem.Squares, A: linalg.Identity(p.N), Target: signal, Scale: 1, Blocks: min(DefaultBlocks, p.N)}}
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
