package properties

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pdbench/pdbench/internal/model/prox"
)

// drawPenalty returns a penalty with a point y of about the size unit, and a subgradient ν there of about the size slope.
// They are the two parts of a drawn v = y + ν/(slope/unit), so that kinks, faces and their edges all come up.
func drawPenalty(t *rapid.T, f family, size int, unit, slope float64) (r *prox.Penalty, y, nu []float64) {
	r = &prox.Penalty{Kind: prox.L1, Size: size, Weight: slope * float64(rapid.IntRange(1, 4).Draw(t, "weight")) / 4}
	v := spread(t, "y* + ν*", size, 8)
	floats.Scale(unit, v)
	if f.varied {
		r.Kind = oneOf(t, "penalty", prox.Kinds...).Name
		drawParameters(t, r, unit)
	}
	if r.Kind == prox.Hinge {
		floats.AddConst(1, v)
	}
	y = make([]float64, size)
	prox.Must(r).Prox(y, v, unit/slope, nil)
	nu = minus(v, y)
	floats.Scale(slope/unit, nu)
	return r, y, nu
}

func drawParameters(t *rapid.T, r *prox.Penalty, unit float64) {
	switch r.Kind {
	case prox.L1:
		if rapid.Bool().Draw(t, "the entries have weights") {
			r.Weights = quarters(t, "weights", r.Size, 4)
			floats.AddConst(1, r.Weights)
		}
	case prox.ElasticNet:
		r.Shape = 1 / unit
	case prox.Huber:
		r.Shape = unit / 2
		r.Weight /= unit / 2
	case prox.Box:
		for range r.Size {
			sides := oneOf(t, "bounds", [2]float64{0, math.Inf(1)}, [2]float64{-1, 1}, [2]float64{math.Inf(-1), 0.5}, [2]float64{0.5, 0.5})
			r.Lower = append(r.Lower, unit*sides[0])
			r.Upper = append(r.Upper, unit*sides[1])
		}
	case prox.L2:
		for start := int32(0); r.Size > 2 && int(start) < r.Size+2; start += 2 {
			r.Starts = append(r.Starts, min(start, int32(r.Size)))
		}
	case prox.Simplex, prox.L1Ball, prox.L2Ball:
		r.Shape = unit
	case prox.Nuclear:
		r.Shape = float64(2 - r.Size%2)
	}
}
