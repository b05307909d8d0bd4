package problem

import (
	"errors"
	"fmt"
	"math"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// CheckConvex returns an error if Q is clearly indefinite, and a warning if it is so by no more than the rounding
// of entries printed to six digits or so. It scales Q to a unit diagonal first, so the variables' units do not matter.
func CheckConvex(q linalg.Matrix) (warning string, err error) {
	if q.Stored() == 0 {
		return "", nil
	}
	diagonal := linalg.Diagonal(q)
	scaled := linalg.Map(q, func(i, j int, v float64) float64 {
		if v == 0 {
			return 0
		}
		if err == nil && diagonal[i] <= 0 {
			err = fmt.Errorf("the objective is non-convex: Q has %g on its diagonal for variable %d, in a row that is not zero", diagonal[i], i+1)
		}
		return v / (math.Sqrt(diagonal[i]) * math.Sqrt(diagonal[j]))
	})
	if err != nil {
		return "", err
	}
	n := len(diagonal)
	size := math.Sqrt(linalg.NormBound(n, scaled))
	indefinite := func(shift float64) bool {
		_, err := linalg.System{Diagonal: linalg.Fill(n, shift*size), Terms: []linalg.Term{{A: scaled, Scale: 1, Symmetric: true}}}.Factor()
		return errors.Is(err, linalg.ErrNotDefinite)
	}
	switch {
	case size == 0 || !indefinite(1e-12):
		return "", nil
	case indefinite(1e-5):
		return "", errors.New("the objective is non-convex: Q has a clearly negative eigenvalue")
	}
	return "Q is indefinite, but by less than 1e-5 of its norm at a unit diagonal; that is taken as rounding in the file", nil
}
