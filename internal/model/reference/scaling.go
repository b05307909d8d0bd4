package reference

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/measure"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// weights put a move in x, and a row's residual, on the scale of the objective: each weight times a square is like a change in it.
type weights struct{ column, row []float64 }

// A scaling gives the columns' weights. Newton's method is tried with each in turn.
type scaling func(*measure.Sizes) []float64

var scalings = []scaling{byCurvature, byPenalty, alike}

// byCurvature is Jacobi's scaling, under which a feature in any units is the same to Newton's method.
func byCurvature(s *measure.Sizes) []float64 {
	column := make([]float64, s.N)
	level := 0.0
	for j, size := range s.Variable {
		column[j] = cmp.Or(s.Curvature[j], math.Abs(s.Slope[j])/size)
		level += column[j] * size * size / float64(s.N)
	}
	level = cmp.Or(level, penaltyLevel(s), 1)
	for j, size := range s.Variable {
		column[j] = cmp.Or(column[j], level/(size*size))
	}
	return column
}

// alike suits a penalty that ties the variables together in their own units.
func alike(s *measure.Sizes) []float64 {
	return linalg.Fill(s.N, floats.Sum(byCurvature(s))/float64(s.N))
}

// byPenalty suits a penalty that outweighs f, and that the constraints keep from vanishing.
func byPenalty(s *measure.Sizes) []float64 {
	column := alike(s)
	size := linalg.MaxAbs(s.Variable)
	floats.AddConst(float64(s.N)*penaltyLevel(s)/(size*size), column)
	return column
}

// penaltyLevel is each variable's share of the penalty, where they have their sizes.
func penaltyLevel(s *measure.Sizes) float64 { return s.PenaltySize(s.Variable) / float64(s.N) }

// newWeights gives each row of K unit length under the columns' weights, or each of the penalty's groups.
func newWeights(s *measure.Sizes, column []float64) weights {
	lengths := make([]float64, s.Pooled().Dual)
	for i := range lengths {
		index, value := s.Row(i)
		for k, j := range index {
			lengths[i] += value[k] * value[k] / column[j]
		}
		lengths[i] = math.Sqrt(lengths[i])
	}
	if r := prox.Must(s.Penalty); r != nil {
		r.Pool(lengths[len(s.RHS):])
	}
	row := lengths
	for i, length := range lengths {
		row[i] = column[0] // any weight will do for an empty row
		if length > 0 {
			row[i] = 1 / (length * length)
		}
	}
	return weights{column, row}
}
