package measure

import (
	"cmp"
	"math"
	"slices"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

const (
	ruizPasses = 8
	// noiseShare is how far below the largest right-hand side of its group a bound is taken for rounding.
	noiseShare = 1e-14
)

// equilibrate is Ruiz's iteration. It sets Variable, up to a factor, so that each variable's term is the largest in some row.
// The slopes and the roots of the curvatures count as two more rows, so a variable with tiny coefficients is not made huge.
func (s *Sizes) equilibrate() {
	roots := make([]float64, s.N)
	for j, curvature := range s.Curvature {
		s.Variable[j], roots[j] = 1, math.Sqrt(curvature)
	}
	everyColumn := linalg.Count(s.N)
	largest := make([]float64, s.N) // each variable's greatest share in a row
	survey := func(index []int32, value []float64) {
		size := s.largestTerm(index, value)
		for k, j := range index {
			if share := math.Abs(value[k]) * s.Variable[j] / size; share > largest[j] {
				largest[j] = share
			}
		}
	}
	for range ruizPasses {
		clear(largest)
		survey(everyColumn, s.Slope)
		survey(everyColumn, roots)
		for i := range s.Constraint {
			if index, value := s.Row(i); len(index) > 1 { // a bound on one variable says nothing of its units
				survey(index, value)
			}
		}
		for j, share := range largest {
			if share > 0 {
				s.Variable[j] /= math.Sqrt(share)
			}
		}
	}
	s.sizeRows()
}

func (s *Sizes) largestTerm(index []int32, value []float64) float64 {
	largest := 0.0
	for k, j := range index {
		if term := math.Abs(value[k]) * s.Variable[j]; term > largest {
			largest = term
		}
	}
	return largest
}

func (s *Sizes) sizeRows() {
	for i := range s.Constraint {
		s.Constraint[i] = s.largestTerm(s.Row(i))
	}
}

// grouping names, for each variable and each row, one variable of the group that the constraints and f connect it with.
// An empty row has −1.
type grouping struct{ ofVariable, ofRow []int32 }

func (s *Sizes) connect() grouping {
	g := grouping{linalg.Count(s.N), slices.Repeat([]int32{-1}, len(s.Constraint))}
	root := func(j int32) int32 {
		for ; g.ofVariable[j] != j; j = g.ofVariable[j] {
			g.ofVariable[j] = g.ofVariable[g.ofVariable[j]]
		}
		return j
	}
	// join returns a variable of the row, or −1.
	join := func(index []int32, value []float64) int32 {
		first := int32(-1)
		for k, j := range index {
			if value[k] == 0 {
				continue
			}
			if first < 0 {
				first = root(j)
			}
			g.ofVariable[root(j)] = first
		}
		return first
	}
	for i := range g.ofRow {
		g.ofRow[i] = join(s.Row(i))
	}
	if q := s.ProgramObjective(); q == nil { // a loss ties all its variables together
		join(linalg.Count(s.N), s.Curvature)
	} else {
		for j := range s.N {
			join(q.Q.Row(j))
		}
	}
	for j := range g.ofVariable {
		g.ofVariable[j] = root(int32(j))
	}
	for i, j := range g.ofRow {
		if j >= 0 {
			g.ofRow[i] = g.ofVariable[j]
		}
	}
	return g
}

// given is the size that the data give a row: its smaller bound beyond rounding, or +Inf if it has none.
func (s *Sizes) given(i int) float64 {
	if i >= len(s.lower) {
		return s.givenByTerm(i - len(s.RHS))
	}
	size := math.Inf(1)
	for _, bound := range [2]float64{math.Abs(s.lower[i]), math.Abs(s.upper[i])} {
		if bound > s.noise[i] {
			size = min(size, bound)
		}
	}
	return size
}

// givenByTerm is given for a row of B that is under no box.
func (s *Sizes) givenByTerm(i int) float64 {
	for first, r := range s.Penalty.Each() {
		switch {
		case i >= first+r.Size:
		case r.Data() != nil:
			return cmp.Or(math.Abs(r.Data()[i-first]), math.Inf(1))
		case givesSizes(r):
			return cmp.Or(r.Shape, 1) // a set's radius, or the hinge's margin
		default:
			return math.Inf(1)
		}
	}
	return math.Inf(1)
}

// ballot collects the sizes that are suggested for each group.
type ballot []vote

type vote struct {
	group int32
	size  float64
}

func (b *ballot) cast(group int32, size float64) {
	if group >= 0 && size > 0 && size <= math.MaxFloat64 {
		*b = append(*b, vote{group, size})
	}
}

// elect sets the level of each group that has votes to their lower median.
func (b ballot) elect(level []float64) {
	slices.SortFunc(b, func(x, y vote) int { return cmp.Or(int(x.group-y.group), cmp.Compare(x.size, y.size)) })
	for from, to := 0, 0; from < len(b); from = to {
		for to < len(b) && b[to].group == b[from].group {
			to++
		}
		level[b[from].group] = b[(from+to-1)/2].size
	}
}

// levelsFromData returns the factor by which each group's sizes meet its data, or 0 if it has none. It also sets noise.
func (s *Sizes) levelsFromData(g grouping) []float64 {
	// A bound that x = 0 breaks forces a size on x, which a generous bound in place of infinity does not.
	forced := make([]float64, s.N)
	for i := range s.lower {
		if group := g.ofRow[i]; group >= 0 {
			forced[group] = max(forced[group], max(s.lower[i], -s.upper[i])/s.Constraint[i])
		}
	}
	terms := slices.Concat(linalg.TermSizes(s.D, s.Variable), linalg.TermSizes(s.B, s.Variable))
	var votes ballot
	for i, group := range g.ofRow {
		if group >= 0 {
			s.noise[i] = noiseShare * forced[group] * s.Constraint[i]
			votes.cast(group, s.given(i)/terms[i]) // a long row shares its bound among all its variables
		}
	}
	for j, group := range g.ofVariable { // where f alone would put the variable
		votes.cast(group, math.Abs(s.Slope[j])/s.Curvature[j]/s.Variable[j])
	}
	level := make([]float64, s.N)
	votes.elect(level)
	return level
}

// levelsFromObjective gives the groups without data the same share in f as the other variables have.
func (s *Sizes) levelsFromObjective(g grouping, level []float64) {
	var shares, votes ballot
	for j, group := range g.ofVariable {
		size := level[group] * s.Variable[j]
		shares.cast(0, math.Abs(s.Slope[j])*size+s.Curvature[j]*size*size)
	}
	share := []float64{s.Losses[0].Misfit(1)}
	shares.elect(share)
	for j, group := range g.ofVariable {
		if level[group] == 0 {
			votes.cast(group, share[0]/math.Abs(s.Slope[j])/s.Variable[j])
			votes.cast(group, math.Sqrt(share[0]/s.Curvature[j])/s.Variable[j])
		}
	}
	votes.elect(level)
}

// rescale applies the levels. No variable is larger than its own bounds allow.
func (s *Sizes) rescale(g grouping, level []float64) {
	// A group without a level takes that of the others. If none has one, no datum has the unit of x.
	var levels ballot
	for _, size := range level {
		levels.cast(0, size)
	}
	common := []float64{1}
	levels.elect(common)
	for j, group := range g.ofVariable {
		s.Variable[j] *= cmp.Or(level[group], common[0])
	}
	for i := range s.lower {
		if index, value := s.Row(i); len(index) == 1 && value[0] != 0 {
			reach := max(-s.lower[i], s.upper[i])
			if reach > s.noise[i] {
				s.Variable[index[0]] = min(s.Variable[index[0]], reach/math.Abs(value[0]))
			}
		}
	}
	s.sizeRows()
}
