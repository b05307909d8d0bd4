package shell

import (
	"math"

	"github.com/pdbench/pdbench/internal/numeric/anderson"
)

// memory is how much a scheme's record still counts after another of its cycles.
const memory = 0.5

// hybrid gives each cycle to Anderson or to Halpern, whichever has lately brought R down further for its work.
// Anderson wins where T is nearly linear, and Halpern where R stands still for long, as on linear programs.
type hybrid struct {
	*Shell
	mixing              *mixing
	halpern             *halpern
	mixes               bool
	ofMixing, ofHalpern record
	// mixingCost is the work of a step with mixing, in steps without.
	mixingCost float64
}

// record is what a scheme has done, with earlier cycles counting less.
type record struct {
	fall, work float64 // the fall is that of log R
	lastRun    int     // the step at which its last cycle ended
}

func (r record) rate() float64 { return r.fall / r.work }

// Anderson's history is over twenty states. Past mostMixed numbers in a state that takes too much memory. On an image that
// has outgrown the cache it takes too much time, unless the operators' products outweigh it.
const (
	mostMixed, mostInCache = 1 << 22, 1 << 19
	dearMixing             = 3
)

func newHybridOrHalpern(s *Shell, stepWork float64, onOperators bool) scheme {
	length := len(s.z)
	cost := 1 + (3*anderson.Depth+2)*float64(length)/(stepWork+3*float64(length))
	if length > mostMixed || onOperators && length > mostInCache && cost > dearMixing {
		return newHalpern(s)
	}
	return &hybrid{Shell: s, mixing: newMixing(s), halpern: newHalpern(s), mixes: true, mixingCost: cost}
}

func (h *hybrid) begin() {
	if h.mixes {
		h.mixing.begin()
	} else {
		h.halpern.begin()
	}
}

func (h *hybrid) next() bool {
	var ended bool
	if h.mixes {
		ended = h.mixing.next() || h.cutShort()
	} else {
		ended = h.halpern.next()
	}
	if ended {
		h.choose()
	}
	return ended
}

// cutShort ends a cycle of mixing that has gone on for long, so that one which does not pay wastes little.
func (h *hybrid) cutShort() bool {
	if h.steps < max(2*shortestMixing, h.total/50) {
		return false
	}
	h.last = h.mixing.accepted
	h.moveTo(h.mixing.mixer.Last.Image)
	return true
}

// choose notes the cycle that has ended, and picks the scheme of the next.
func (h *hybrid) choose() {
	own, other, cost := &h.ofHalpern, &h.ofMixing, 1.0
	if h.mixes {
		own, other, cost = other, own, h.mixingCost
	}
	if h.last > 0 && h.first > 0 {
		own.fall = memory*own.fall + max(math.Log(h.first/h.last), 0)
	}
	own.work = memory*own.work + cost*float64(h.steps)
	own.lastRun = h.total

	// A scheme that has rested for half of the run gets another try.
	rested := 2*other.lastRun <= h.total && h.total > 4*shortestMixing
	if rested || other.rate() > own.rate() {
		h.mixes = !h.mixes
		h.mixing.mixer.Reset()
	}
}
