package interior

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// system solves [Q + diag(θx), Aᵀ; A, −diag(θy)]·(dx, dy) = right. It factorises that matrix with
// proximal terms on its diagonal, which make it quasi-definite, and refines the answer towards the one without.
type system struct {
	n      int            // the length of x
	matrix *linalg.Sparse // [Q Aᵀ; A 0]
	factor *linalg.LDL
	// passWork is the cost of one solve with the factor and one product.
	passWork float64
	work     float64 // since it was last taken

	diagonal    []float64 // (θx, −θy)
	regularised []float64
	curvature   []float64 // Q's diagonal
	sumShare    float64   // see setting
	krylov      krylov
}

func newSystem(p *reduced, sumShare float64) (*system, error) {
	n, m := p.a.Cols, p.a.Rows
	s := &system{n: n, sumShare: sumShare, diagonal: make([]float64, n+m), regularised: make([]float64, n+m), curvature: linalg.Diagonal(p.q)}
	s.matrix = linalg.NewSparse(n+m).Reserve(n+m, p.q.Stored()+2*p.a.Stored())
	columns := linalg.Transpose(p.a)
	for j := range n {
		index, value := p.q.Row(j)
		for k, i := range index {
			s.matrix.Add(int(i), value[k])
		}
		index, value = columns.Row(j)
		for k, i := range index {
			s.matrix.Add(n+int(i), value[k])
		}
		s.matrix.EndRow()
	}
	for i := range m {
		s.matrix.AddRow(p.a, i, 1)
	}
	analysis, err := s.chooseOrder(p)
	if err != nil {
		return nil, err
	}
	s.factor = analysis.NewLDL()
	s.passWork = analysis.Fill + float64(s.matrix.Stored()+10*(n+m))
	return s, nil
}

// chooseOrder prefers to eliminate the variables first, which gives the normal equations. They are definite,
// and lose far less to rounding than a pivot on an equality's proximal term. Long columns would fill
// them and are kept back, and a free order is taken where it is still much cheaper.
func (s *system) chooseOrder(p *reduced) (*linalg.Analysis, error) {
	var best *linalg.Analysis
	err := linalg.ErrTooLarge
	consider := func(order []int32, saving float64) {
		if order == nil {
			return
		}
		if analysis, _ := linalg.Analyse(s.matrix, order); analysis != nil && (best == nil || analysis.Work*saving < best.Work) {
			best, err = analysis, nil
		}
	}
	// An order costs about as much to find as this much work in all the factorisations.
	isCheap := func() bool { return best != nil && best.Work < 100*float64(s.matrix.Stored()+s.matrix.Rows) }
	previous := -1
	for _, longest := range []int{50 + int(math.Sqrt(float64(p.a.Rows))), 20} {
		first, count := make([]bool, s.matrix.Rows), 0
		for j := range s.n {
			index, _ := p.q.Row(j)
			isolated := len(index) == 0 || len(index) == 1 && int(index[0]) == j
			if isolated && int(s.matrix.Ptr[j+1]-s.matrix.Ptr[j]) <= longest {
				first[j] = true
				count++
			}
		}
		if count != previous && count > 0 && !isCheap() {
			consider(linalg.OrderAfter(s.matrix, first, 2e8), 2)
		}
		previous = count
	}
	if !isCheap() {
		consider(linalg.Order(s.matrix), 3)
	}
	return best, err
}

// factorise uses the diagonal as it is, plus the proximal weights of x and of y.
// It returns the number of pivots that were lost in rounding.
func (s *system) factorise(primalWeight, dualWeight float64) (lost int) {
	const rounding = 1e-15
	for j, d := range s.diagonal[:s.n] {
		s.regularised[j] = d + primalWeight + rounding*s.curvature[j]
	}
	for i := s.n; i < len(s.diagonal); i++ {
		// The row's pivot is what is left of this sum, so the sum's rounding is the least weight that means anything.
		sum := 0.0
		index, value := s.matrix.Row(i)
		for k, j := range index {
			if s.factor.Precedes(int(j), i) {
				sum += value[k] * value[k] / (s.regularised[j] + s.curvature[j])
			}
		}
		s.regularised[i] = s.diagonal[i] - dualWeight - s.sumShare*sum
	}
	// An exact pivot has the sign of its diagonal entry and is no smaller. One that is far from that is rounding,
	// on a row that depends on the earlier ones. A pivot well above that rounding keeps it from spreading.
	_ = s.factor.Factorise(s.regularised, func(i int32, pivot float64) float64 { // the rule never gives up
		if !(pivot/s.regularised[i] > 0.1) {
			lost++
			return math.Copysign(1e4*max(math.Abs(pivot), math.Abs(s.regularised[i])), s.regularised[i])
		}
		return pivot
	})
	s.work += s.factor.Work()
	return lost
}

func (s *system) multiply(dst, v []float64) {
	s.matrix.MulVec(dst, v)
	for i, d := range s.diagonal {
		dst[i] += d * v[i]
	}
}

// solve overwrites right with the solution. It refines until the errors in the two block rows are within
// their allowances, as far as mostSteps go, and returns the factor by which they are still above them.
func (s *system) solve(right []float64, dualAllowance, primalAllowance float64, mostSteps int) float64 {
	weigh := func(v []float64, x, y float64) {
		floats.Scale(x, v[:s.n])
		floats.Scale(y, v[s.n:])
	}
	k := &s.krylov
	k.start(right)
	s.factor.Solve(right)
	s.work += s.passWork
	if mostSteps == 0 {
		return 0
	}
	s.multiply(k.product, right)
	floats.Sub(k.residual, k.product)
	weigh(k.residual, 1/dualAllowance, 1/primalAllowance)
	return k.refine(right, mostSteps, func(direction, image []float64) {
		weigh(direction, dualAllowance, primalAllowance)
		s.factor.Solve(direction)
		s.multiply(image, direction)
		weigh(image, 1/dualAllowance, 1/primalAllowance)
		s.work += s.passWork
	})
}
