package interior

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// method is Mehrotra's predictor–corrector method, with Gondzio's further correctors. With w = Ax
// and v = (x, w), each finite bound k is signₖ·(v[indexₖ] − boundₖ) = sₖ ≥ 0, with the multiplier zₖ ≥ 0.
type method struct {
	*reduced
	setting
	system *system
	n      int
	linear bool

	index       []int32
	sign, bound []float64
	equality    []bool // of each row; its w is constant

	now, step, trial iterate
	// The residuals of stationarity in v, of Ax = w, and of the bounds.
	dualResidual, rowResidual, boundResidual []float64
	theta                                    []float64 // Σ z/s over each entry's bounds
	change                                   []float64 // that a step is to make in each product s·z
	right                                    []float64
	// primalScale and dualScale are the norms to be expected of the two points, going by the start.
	primalScale, dualScale float64
	progress
}

// iterate is a point, or a step from one.
type iterate struct{ v, y, s, z []float64 }

// progress is what is known of the current point.
type progress struct {
	gap                  float64 // ⟨s, z⟩
	primalNorm, dualNorm float64 // of the residuals
	primalSize, dualSize float64 // of the point
	objectiveSize        float64
}

func newMethod(p *reduced, s setting) (*method, error) {
	system, err := newSystem(p, s.sumShare)
	if err != nil {
		return nil, err
	}
	m := &method{reduced: p, setting: s, system: system, n: p.a.Cols, linear: p.q.Stored() == 0, equality: make([]bool, p.a.Rows)}
	upper := slices.Concat(p.upper, p.rowUpper)
	for i, lower := range slices.Concat(p.lower, p.rowLower) {
		if i >= m.n && lower >= upper[i] {
			m.equality[i-m.n] = true
			continue
		}
		m.addBound(i, 1, lower)
		m.addBound(i, -1, upper[i])
	}
	length, bounds := len(upper), len(m.index)
	for _, w := range []*iterate{&m.now, &m.step, &m.trial} {
		*w = iterate{make([]float64, length), make([]float64, p.a.Rows), make([]float64, bounds), make([]float64, bounds)}
	}
	m.dualResidual = make([]float64, length)
	m.rowResidual = make([]float64, p.a.Rows)
	m.boundResidual = make([]float64, bounds)
	m.theta = make([]float64, length)
	m.change = make([]float64, bounds)
	m.right = make([]float64, length)
	return m, nil
}

func (m *method) addBound(i int, sign, bound float64) {
	if !math.IsInf(bound, 0) {
		m.index = append(m.index, int32(i))
		m.sign = append(m.sign, sign)
		m.bound = append(m.bound, bound)
	}
}

const (
	mostIterations = 300
	// patience is how many iterations may pass without any of the three errors falling by a tenth.
	patience = 20
	// offerFrom is the relative error from which points are offered.
	offerFrom = 1e-7
)

// run iterates until offer has had enough, or nothing more is gained.
func (m *method) run(search Search, offer func(x, y []float64) bool) error {
	m.start()
	m.measure()
	firstGap := m.gap
	least := [3]float64{math.Inf(1), math.Inf(1), math.Inf(1)}
	polishFrom := 1e-9
	for k, lastGain := 0, 0; k < mostIterations && k < lastGain+patience; k++ {
		errs := m.relativeErrors(firstGap)
		worst := max(errs[0], errs[1], errs[2])
		if worst < offerFrom && offer(m.now.v[:m.n], m.now.y) {
			return nil
		}
		if search.Polish && worst < polishFrom {
			polishFrom = worst / 100
			if m.polish(offer) {
				return nil
			}
		}
		if !(m.primalSize < 1e15*m.primalScale && m.dualSize < 1e15*m.dualScale) {
			return errDiverged
		}
		if errs[2] < 1e-25 && k > lastGain+2 {
			break
		}
		for i, e := range [3]float64{m.primalNorm, m.dualNorm, m.gap} {
			if e < 0.9*least[i] && errs[i] > max(1e-15, 1e-8*worst) {
				least[i], lastGain = e, k
			}
		}
		m.iterate()
		m.measure()
		if err := search.Spend(m.system.work); err != nil {
			return err
		}
		m.system.work = 0
	}
	if offer(m.now.v[:m.n], m.now.y) || m.polish(offer) {
		return nil
	}
	return errStalled
}

// relativeErrors are the primal and dual residuals and the gap. An objective that tends to 0 is replaced by what the sizes suggest.
func (m *method) relativeErrors(firstGap float64) [3]float64 {
	const vanishing = 1e-9
	return [3]float64{
		m.primalNorm / m.primalSize,
		m.dualNorm / m.dualSize,
		m.gap / max(m.objectiveSize, vanishing*m.primalSize*m.dualSize, vanishing*vanishing*firstGap, math.SmallestNonzeroFloat64),
	}
}

// measure sets the residuals and the progress.
func (m *method) measure() {
	now, x := m.now, m.now.v[:m.n]
	// Qx + c + Aᵀy − Σ sign·z for x, and −y − Σ sign·z for w
	inX := m.dualResidual[:m.n]
	m.q.MulVec(inX, x)
	m.objectiveSize = math.Abs(floats.Dot(inX, x))/2 + math.Abs(floats.Dot(m.c, x))
	m.dualSize = linalg.Norm(inX) + linalg.Norm(m.c) + linalg.Norm(now.y)
	floats.Add(inX, m.c)
	m.a.AddMulVecT(inX, now.y)
	for i, y := range now.y {
		m.dualResidual[m.n+i] = -y
		if m.equality[i] {
			m.dualResidual[m.n+i] = 0
		}
	}
	for k, i := range m.index {
		m.dualResidual[i] -= m.sign[k] * now.z[k]
		m.boundResidual[k] = m.sign[k]*(now.v[i]-m.bound[k]) - now.s[k]
		if math.Abs(m.boundResidual[k]) < 1e-15*now.s[k] { // the rounding of a far bound
			m.boundResidual[k] = 0
		}
	}
	m.a.MulVec(m.rowResidual, x)
	floats.Sub(m.rowResidual, now.v[m.n:])
	m.gap = floats.Dot(now.s, now.z)
	m.primalNorm = math.Hypot(linalg.Norm(m.rowResidual), linalg.Norm(m.boundResidual))
	m.dualNorm = linalg.Norm(m.dualResidual)
	m.primalSize = max(linalg.Norm(now.v), 1e-6*m.primalScale)
	m.dualSize = max(m.dualSize, 1e-6*m.dualScale)
}
