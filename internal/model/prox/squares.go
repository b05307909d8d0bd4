package prox

// squares is y²/2.
type squares struct{}

func newSquares(*Penalty) scalar { return squares{} }

func (squares) value(_ int, y float64) float64 { return y * y / 2 }

func (squares) prox(_ int, v, t float64) (y, slope float64) { return v / (1 + t), 1 / (1 + t) }

func (squares) conjugate(_ int, v float64) (nearest, value float64) { return v, v * v / 2 }
