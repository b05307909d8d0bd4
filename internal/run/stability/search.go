package stability

import (
	"cmp"
	"context"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/optimize"
)

// The effort of one search.
const (
	drawnInPlane = 120
	drawnInSpace = 60
	refined      = 4
	refiningRuns = 50
)

// Witness is a problem on which the iteration grows.
type Witness struct {
	Linear
	At     Point
	Form   string
	Params map[string]float64
	// Rate is the measured growth in a step.
	Rate float64
	// Inside says that the steps meet the method's own condition.
	Inside bool

	candidate candidate
}

type scored struct {
	candidate
	score float64
}

// Search returns a witness, or nil if it finds none. It draws problems, and climbs from the most dangerous of them.
func (p *Prober) Search(ctx context.Context, at Point) (*Witness, error) {
	random := rand.New(rand.NewPCG(p.Seed, math.Float64bits(at[0])^math.Float64bits(at[1])<<1))
	candidates := slices.Clone(p.dangerous)
	slices.Reverse(candidates)
	for i := range drawnInPlane + drawnInSpace {
		candidates = append(candidates, drawCandidate(random, 2+min(i/drawnInPlane, 1)))
	}
	var all []scored
	for i, c := range candidates {
		score, err := p.score(ctx, c, at)
		if err != nil {
			return nil, err
		}
		if score > 0 && i < len(p.dangerous) {
			if w, err := p.confirm(ctx, c, at); w != nil || err != nil {
				return w, err
			}
		}
		all = append(all, scored{c, score})
		if i == len(p.dangerous)+drawnInPlane-1 && slices.ContainsFunc(all, func(s scored) bool { return s.score > 1e-3 }) {
			break // a witness in the plane is the easier to read
		}
	}
	for _, start := range best(all) {
		top, err := p.climb(ctx, start, at)
		if err != nil {
			return nil, err
		}
		if top.score <= 0 {
			continue
		}
		if w, err := p.confirm(ctx, top.candidate, at); w != nil || err != nil {
			p.dangerous = append(p.dangerous, top.candidate)
			return w, err
		}
	}
	return nil, nil
}

// best returns the highest candidates, but only one of those that are alike in all but their angles.
func best(all []scored) (chosen []scored) {
	slices.SortStableFunc(all, func(a, b scored) int { return cmp.Compare(b.score, a.score) })
	kind := func(s scored) [6]float64 {
		return [6]float64{s.a.along, math.Ceil(2 * s.a.across), s.d.along, math.Ceil(2 * s.d.across), float64(s.pinned), float64(len(s.a.angles))}
	}
	for _, s := range all {
		isNew := !slices.ContainsFunc(chosen, func(other scored) bool { return kind(other) == kind(s) })
		if isNew && len(chosen) < refined {
			chosen = append(chosen, s)
		}
	}
	return chosen
}

// climb is Nelder and Mead's search over a candidate's coordinates.
func (p *Prober) climb(ctx context.Context, start scored, at Point) (top scored, err error) {
	top = start
	objective := func(v []float64) float64 {
		if err != nil {
			return 0
		}
		next := scored{candidate: start.at(v)}
		next.score, err = p.score(ctx, next.candidate, at)
		if next.score > top.score && err == nil {
			top = next
		}
		return -next.score
	}
	// It ends by its budget, and the best point has been kept.
	_, _ = optimize.Minimize(optimize.Problem{Func: objective}, start.coordinates(),
		&optimize.Settings{FuncEvaluations: refiningRuns}, &optimize.NelderMead{SimplexSize: 0.2})
	return top, err
}

const (
	// A witness's steps must grow by the factor proof, within mostSteps.
	proof     = 1e6
	mostSteps = 1 << 20
	// callSteps are taken at once.
	callSteps = 1024
)

// confirm runs a candidate until its growth is beyond doubt, so that no witness rests on a fit. It returns nil if it does not grow.
func (p *Prober) confirm(ctx context.Context, c candidate, at Point) (*Witness, error) {
	w := &Witness{Linear: c.linear(), At: at, Form: p.Form, candidate: c}
	r, err := p.beginAt(ctx, w.Linear, at)
	if err != nil {
		return nil, err
	}
	defer r.store.Close()
	w.Params = p.Axes.params(at, r.constants)
	maps.Copy(w.Params, p.Params)
	w.Inside = p.Method.GetCondition() != "" && !r.reply.GetOutsideCondition()

	var peaks []peak
	for taken, count := 0, 8; taken < mostSteps; taken, count = taken+count, min(max(taken/4, 8), callSteps) {
		moves, blewUp, err := r.moves(ctx, count)
		if err != nil {
			return nil, err
		}
		peaks = append(peaks, peak{float64(taken + len(moves)), longest(moves)})
		last, middle := peaks[len(peaks)-1], peaks[len(peaks)/2]
		switch {
		case blewUp && len(moves) == 0 && len(peaks) > 1:
			last, middle = peaks[len(peaks)-2], peaks[0]
			fallthrough
		case blewUp, len(peaks) >= 4 && last.length > proof*max(peaks[0].length, 1) && last.length > 30*middle.length:
			w.Rate = middle.rateTo(last)
			return w, nil
		case last.length < 1e-11, taken > 1<<14 && last.length <= middle.length:
			return nil, nil
		}
	}
	return nil, nil
}

// peak is the longest of some steps, which end at a count of steps.
type peak struct{ steps, length float64 }

// rateTo is +Inf for a run that has blown up at once.
func (p peak) rateTo(later peak) float64 {
	if later.steps <= p.steps {
		return math.Inf(1)
	}
	return math.Pow(later.length/p.length, 1/(later.steps-p.steps))
}
