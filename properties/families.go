package properties

import "pgregory.net/rapid"

// shape is a family of problems near unit scale, each made for one thing that a method must get right.
// A correct method may be slow on any other problem, so only these can demand that it converges.
type shape struct {
	name string
	// smoothness is L, and conditioning is L over the ridge. A conditioning of 0 means no ridge.
	smoothness, conditioning []float64
	// coupling is about ‖K‖.
	coupling []float64
	// sharp gives the loss long rows and a kink at x*, and takes a far start.
	sharp bool
	// exact takes a start that is optimal in part, so that some differences are 0.
	exact bool
	// degenerate adds rows that depend on the others.
	degenerate bool
	// unlike gives the rows of K different lengths.
	unlike bool
	// program draws a linear or quadratic program in standard form, with more bounds than variables.
	program bool
	// largest is the most variables.
	largest int
}

var (
	balanced   = &shape{name: "balanced", smoothness: []float64{2}, conditioning: []float64{2}, coupling: []float64{1}, largest: 6}
	fDominates = &shape{name: "F dominates", smoothness: []float64{30}, conditioning: []float64{1, 4}, coupling: []float64{1, 0.3}, largest: 5}
	degenerate = &shape{name: "degenerate", smoothness: []float64{1, 0.2}, conditioning: []float64{1, 5}, coupling: []float64{1, 3}, degenerate: true, largest: 4}
	shapes     = []*shape{
		balanced,
		{name: "coupling dominates", smoothness: []float64{0, 0, 0.03}, conditioning: []float64{1, 0}, coupling: []float64{1, 4, 0.25}, largest: 5},
		fDominates,
		{name: "ill-conditioned F", smoothness: []float64{1, 10, 0.1}, conditioning: []float64{50, 200, 0}, coupling: []float64{1, 0.2, 5}, largest: 6},
		{name: "sharp curvature", smoothness: []float64{10, 100}, conditioning: []float64{100, 300}, coupling: []float64{1, 0.2}, sharp: true, largest: 4},
		{name: "exact start", smoothness: []float64{1, 0}, conditioning: []float64{1, 4}, coupling: []float64{1}, exact: true, largest: 3},
		degenerate,
		{name: "other units", smoothness: []float64{0.05, 20}, conditioning: []float64{2, 10}, coupling: []float64{0.1, 10}, largest: 4},
		{name: "program", smoothness: []float64{0, 0, 1}, conditioning: []float64{0}, coupling: []float64{1}, program: true, largest: 8},
		{name: "more variables", smoothness: []float64{1, 5}, conditioning: []float64{10, 30}, coupling: []float64{1, 3}, largest: 16},
		{name: "unlike rows", smoothness: []float64{0.2, 1}, conditioning: []float64{2, 10}, coupling: []float64{1}, unlike: true, largest: 4},
	}
)

// anyScale names the problems that have no shape.
const anyScale = "any scale"

// family says what kind of problem to draw.
type family struct {
	form    string
	network bool
	// shape is nil for problems of any scale. maxScale is then the largest power of ten by which K is scaled; the smallest is −3.
	shape    *shape
	maxScale int
	// varied allows every penalty, the Huber loss, and mixing matrices other than Metropolis's.
	varied bool
	// quadratic allows only the loss squares.
	quadratic bool
	// leastRidge is a strong convexity that f must have.
	leastRidge float64
	// shrink, if not 0, is a factor on a shape's L and ‖K‖, which brings fixed steps within their condition.
	shrink float64
}

func drawSample(t *rapid.T, f family) *sample {
	s := &sample{form: f.form, shape: f.shape, scale: 1}
	switch {
	case f.network:
		s.drawNetwork(t, f)
	case f.shape == nil:
		s.drawAnyScale(t, f)
	case f.shape.program:
		s.drawProgram(t, f)
	default:
		s.drawShaped(t, f)
	}
	s.layout, _ = s.Layout(f.form)
	return s
}

func (s *sample) familyName() string {
	if s.shape == nil {
		return anyScale
	}
	return s.shape.name
}
