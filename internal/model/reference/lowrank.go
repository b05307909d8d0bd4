package reference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// lowRank solves H + KᵀWK through one factor of H, for a constant, well-conditioned H and a K with few rows.
type lowRank struct {
	h     linalg.Factor
	k     *linalg.Dense
	moved *linalg.Dense // KH⁻¹
	schur *linalg.Dense // KH⁻¹Kᵀ
}

// newLowRank returns nil where that does not apply or pay.
func newLowRank(s *solver) *lowRank {
	rows := s.form.Dual
	if rows == 0 || rows > min(s.N/8, 200) || slices.ContainsFunc(s.Losses, func(l *problem.Loss) bool { return l.Kind != problem.Squares }) {
		return nil
	}
	system := s.hessian(s.best.x, make([]float64, s.N))
	system.MinPivot = 1e-4
	h, err := system.Factor()
	if err != nil {
		return nil
	}
	l := &lowRank{h: h, k: linalg.ToDense(linalg.Stack(s.D, s.B)), schur: linalg.NewDense(rows, rows, nil)}
	l.moved = linalg.ToDense(l.k)
	for i := range rows {
		h.Solve(l.moved.Values(i))
		l.k.MulVec(l.schur.Values(i), l.moved.Values(i))
	}
	return l
}

type woodbury struct {
	*lowRank
	root  []float64 // W^½
	inner linalg.Factor
}

// factor uses (H + KᵀWK)⁻¹ = H⁻¹ − H⁻¹KᵀW^½(I + W^½KH⁻¹KᵀW^½)⁻¹W^½KH⁻¹.
func (l *lowRank) factor(weight []float64) (linalg.Factor, error) {
	root := make([]float64, len(weight))
	for i, w := range weight {
		root[i] = math.Sqrt(w)
	}
	scaled := linalg.Map(l.schur, func(i, j int, v float64) float64 { return root[i] * v * root[j] })
	inner, err := linalg.System{Diagonal: linalg.Fill(len(root), 1), Terms: []linalg.Term{{A: scaled, Scale: 1, Symmetric: true}}}.Factor()
	return woodbury{l, root, inner}, err
}

func (w woodbury) Work() float64 { return float64(w.k.Cols) * float64(w.k.Cols) / 4 }

func (w woodbury) Solve(x []float64) {
	along := problem.Times(w.moved, x)
	floats.Mul(along, w.root)
	w.inner.Solve(along)
	floats.Mul(along, w.root)
	floats.Scale(-1, along)
	w.h.Solve(x)
	w.moved.AddMulVecT(x, along)
}
