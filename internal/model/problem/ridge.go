package problem

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// RidgeAt is the ridge on variable j.
func (l *Loss) RidgeAt(j int) float64 {
	if l.RidgeWeights == nil {
		return l.Ridge
	}
	return l.Ridge * l.RidgeWeights[j]
}

func (l *Loss) leastRidge() float64 {
	if l.RidgeWeights == nil {
		return l.Ridge
	}
	return l.Ridge * slices.Min(l.RidgeWeights)
}

func (l *Loss) largestRidge() float64 {
	if l.RidgeWeights == nil {
		return l.Ridge
	}
	return l.Ridge * slices.Max(l.RidgeWeights)
}

// AddRidgeTo adds the ridge to the diagonal of a Hessian.
func (l *Loss) AddRidgeTo(diagonal []float64) {
	for j := range diagonal {
		diagonal[j] += l.RidgeAt(j)
	}
}

// RidgeCurves reports whether the ridge grows along a direction.
func (l *Loss) RidgeCurves(direction []float64) bool {
	for j, v := range direction {
		if v != 0 && l.RidgeAt(j) != 0 {
			return true
		}
	}
	return false
}

// AddRidge adds the ridge's gradient at x to dst.
func (l *Loss) AddRidge(dst, x []float64) {
	if l.Ridge != 0 && l.RidgeWeights == nil {
		floats.AddScaled(dst, l.Ridge, x)
	}
	for j, weight := range l.RidgeWeights {
		dst[j] += l.Ridge * weight * x[j]
	}
}

func (l *Loss) ridgeValue(x []float64) float64 {
	if l.Ridge == 0 {
		return 0
	}
	if l.RidgeWeights == nil {
		return l.Ridge / 2 * floats.Dot(x, x)
	}
	sum := 0.0
	for j, weight := range l.RidgeWeights {
		sum += weight * x[j] * x[j]
	}
	return l.Ridge / 2 * sum
}
