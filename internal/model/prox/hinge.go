package prox

// hinge is max(0, 1 − y).
type hinge struct{}

func (hinge) value(_ int, y float64) float64 { return max(0, 1-y) }

func (hinge) prox(_ int, v, t float64) (y, slope float64) {
	switch {
	case v+t < 1:
		return v + t, 1
	case v < 1:
		return 1, 0
	}
	return v, 1
}

func newHinge(*Penalty) scalar { return hinge{} }

func (hinge) conjugate(_ int, v float64) (nearest, value float64) {
	nearest = max(-1, min(0, v))
	return nearest, nearest
}
