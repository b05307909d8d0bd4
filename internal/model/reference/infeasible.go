package reference

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/certificate"
	"github.com/pdbench/pdbench/internal/model/interior"
	"github.com/pdbench/pdbench/internal/model/measure"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// disprove looks for a proof that the problem has no solution, with one of the interior-point method's settings.
// An error means that the search cannot go on.
func (s *search) disprove(attempt int) (*claim, error) {
	if s.feasible == nil {
		find := s.leastViolation
		if r := s.Penalty; r != nil && r.IsSet() && r.Kind != prox.Box {
			find = s.leastDistance
		}
		ray, err := find(attempt)
		if ray != nil {
			return &claim{Status: Infeasible, Ray: ray}, nil
		}
		if s.feasible == nil {
			return nil, err
		}
	}
	switch {
	case s.IsProgram():
		return s.findRay(attempt, Unbounded, s.descentRays(), certificate.Unbounded)
	case s.mayBeSeparable():
		return s.findRay(attempt, NoMinimiser, s.separatingRays(), certificate.NoMinimiser)
	}
	return nil, nil // every loss and penalty is bounded below
}

// noteFeasible keeps x if it is feasible.
func (s *search) noteFeasible(x []float64) bool {
	if s.Violation(s.pair.R, x, 1).Share <= certificate.SharpResidual {
		s.feasible = slices.Clone(x)
	}
	return s.feasible != nil
}

// solveAuxiliary runs a linear program that always has a solution, until enough is true of a point.
func (s *search) solveAuxiliary(p *interior.Program, attempt int, enough func(interior.Point) bool) error {
	const mostOffers = 16 // they all come near the solution, so more would show nothing new
	offers := 0
	err := interior.Solve(p, attempt, interior.Search{Spend: s.spend, Polish: true, Offer: func(w interior.Point) bool {
		offers++
		return enough(w) || offers == mostOffers
	}})
	if interior.MayRetry(err) {
		return nil
	}
	return err
}

// leastViolation minimises the sum of the rows' violations, each over its size. It finds a feasible
// point, or else its multipliers are Farkas's. The variables' own bounds are kept as they are.
func (s *search) leastViolation(attempt int) (ray []float64, err error) {
	if s.noteFeasible(s.best.x) {
		return nil, nil
	}
	rows := s.BoundedRows()
	soft := rows - s.VariableBounds
	p := &interior.Program{A: linalg.NewSparse(0), C: make([]float64, s.N), Size: slices.Clone(s.Variable)}
	p.Lower, p.Upper = s.CleanIntervals()
	for i := range rows {
		p.A.AddEntries(s.Row(i))
		for _, side := range [2]struct{ bound, sign float64 }{{p.Lower[i], 1}, {p.Upper[i], -1}} {
			if i < soft && !math.IsInf(side.bound, 0) {
				size := cmp.Or(s.Constraint[i], math.Abs(side.bound), 1)
				p.A.Add(len(p.C), side.sign)
				p.C = append(p.C, 1/size)
				p.Size = append(p.Size, size)
			}
		}
		p.A.EndRow()
	}
	p.A.Cols = len(p.C)
	for j := s.N; j < len(p.C); j++ {
		addBound(p, j, 0, math.Inf(1))
	}
	err = s.solveAuxiliary(p, attempt, func(w interior.Point) bool {
		if s.noteFeasible(w.X[:s.N]) {
			return true
		}
		ray = s.cleanFarkas(w.Y[:soft])
		return ray != nil
	})
	return ray, err
}

func addBound(p *interior.Program, j int, lower, upper float64) {
	p.A.Add(j, 1)
	p.A.EndRow()
	p.Lower = append(p.Lower, lower)
	p.Upper = append(p.Upper, upper)
}

// cleanings are the shares of a ray's largest entry below which its entries are taken for zeros, in turn.
var cleanings = []float64{0, 1e-14, 1e-12, 1e-10, 1e-8, 1e-6}

// cleaned returns v without the entries whose weighted magnitudes are below a share of the largest.
func cleaned(v []float64, weight func(i int) float64, share float64) []float64 {
	largest := 0.0
	for i, entry := range v {
		largest = max(largest, math.Abs(entry)*weight(i))
	}
	out := make([]float64, len(v))
	for i, entry := range v {
		if math.Abs(entry)*weight(i) >= share*largest {
			out[i] = entry
		}
	}
	return out
}

// cleanFarkas completes the rows' multipliers with those of the variables' bounds, and returns them if they pass the check.
func (s *search) cleanFarkas(rows []float64) []float64 {
	form, combined := s.Pooled(), make([]float64, s.N)
	for _, share := range cleanings {
		ray := make([]float64, form.Dual)
		copy(ray, cleaned(rows, func(i int) float64 { return cmp.Or(s.Constraint[i], 1) }, share))
		form.KT(combined, ray)
		for i := form.Dual - s.VariableBounds; i < form.Dual; i++ {
			index, value := s.Row(i)
			for k, j := range index {
				if value[k] != 0 {
					ray[i] = -combined[j] / value[k]
				}
			}
		}
		if certificate.Infeasible(s.Sizes, ray) == nil {
			return ray
		}
	}
	return nil
}

// leastDistance is leastViolation for a set that is no box. It minimises ‖Dx − d‖² + ‖Bx − y‖² over x and the y in the set,
// with each row over its size. The residuals are then Farkas's multipliers.
func (s *search) leastDistance(attempt int) ([]float64, error) {
	if attempt > 0 || s.noteFeasible(s.best.x) { // Newton's method has one setting
		return nil, nil
	}
	split, size := len(s.RHS), s.Penalty.Size
	scale := slices.Clone(s.Constraint)
	s.pair.R.Pool(scale[split:])
	rows, picker := linalg.NewSparse(s.N+size), linalg.NewSparse(s.N+size)
	for i := range scale {
		scale[i] = 1 / cmp.Or(scale[i], 1)
		rows.AddEntries(s.Row(i))
		if i >= split {
			rows.Add(s.N+i-split, -1)
			picker.Add(s.N+i-split, 1)
			picker.EndRow()
		}
		rows.EndRow()
	}
	target := slices.Concat(s.RHS, make([]float64, size))
	floats.Mul(target, scale)
	loss := &problem.Loss{Kind: problem.Squares, A: linalg.ScaleRows(rows, scale), Target: target, Scale: 1, Blocks: 1}
	nearest := searchWithin(s.budget, measure.NewSizes(&problem.Problem{N: s.N + size, Losses: []*problem.Loss{loss}, B: picker, Penalty: s.Penalty}))
	err := nearest.newton()
	if s.noteFeasible(nearest.best.x[:s.N]) {
		return nil, nil
	}
	ray := problem.Times(loss.A, nearest.best.x)
	floats.Sub(ray, target)
	floats.Mul(ray, scale)
	if s.D != nil && linalg.IsIdentity(s.B) { // then ν can cancel Dᵀλ exactly
		clear(ray[split:])
		s.D.AddMulVecT(ray[split:], ray[:split])
		floats.Scale(-1, ray[split:])
	}
	if certificate.Infeasible(s.Sizes, ray) != nil {
		return nil, err
	}
	return ray, nil
}
