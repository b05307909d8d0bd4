package interior

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// krylov is iterative refinement that keeps its corrections, and takes their best combination (the generalised
// conjugate residual method). It also converges along the few directions in which the factor is far off.
type krylov struct {
	residual, product  []float64
	directions, images [][]float64
}

func (k *krylov) start(right []float64) {
	k.residual = append(k.residual[:0], right...)
	k.product = append(k.product[:0], right...)
}

// refine improves x until the residual's norm is below 1. correct turns a residual into a correction, and gives its image.
func (k *krylov) refine(x []float64, mostSteps int, correct func(direction, image []float64)) float64 {
	norm := linalg.Norm(k.residual)
	for step, idle := 0, 0; step < mostSteps && norm > 1 && idle < 2; step++ {
		if step == len(k.directions) {
			k.directions = append(k.directions, make([]float64, len(x)))
			k.images = append(k.images, make([]float64, len(x)))
		}
		direction, image := k.directions[step], k.images[step]
		copy(direction, k.residual)
		correct(direction, image)
		before := linalg.Norm(image)
		for earlier := range step {
			overlap := floats.Dot(image, k.images[earlier])
			floats.AddScaled(image, -overlap, k.images[earlier])
			floats.AddScaled(direction, -overlap, k.directions[earlier])
		}
		length := linalg.Norm(image)
		if !(length > 1e-7*before) || math.IsInf(length, 1) { // nothing new, but for rounding
			break
		}
		floats.Scale(1/length, image)
		floats.Scale(1/length, direction)
		along := floats.Dot(k.residual, image)
		floats.AddScaled(x, along, direction)
		floats.AddScaled(k.residual, -along, image)
		last := norm
		norm = linalg.Norm(k.residual)
		if norm > 0.8*last {
			idle++
		}
	}
	return norm
}
