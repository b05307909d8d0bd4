package oracle

import "math"

// SetUp remembers what a method's Start has asked for, such as a factorisation. The shell starts a method
// again and again, and where the k-th request is the same as last time, it gets the same answer for free.
type SetUp struct {
	// open says that a Start is running, and again that it is not the first.
	open, again bool
	next        int
	answers     []answer
}

// request names a call on an oracle, with the one number that its answer depends on.
type request struct {
	oracle *Oracle
	call   string
	number float64
}

type answer struct {
	request
	value any
}

// Around runs a method's Start.
func (s *SetUp) Around(start func()) {
	s.open, s.again, s.next = true, len(s.answers) > 0, 0
	defer func() { s.open, s.again = false, false }()
	start()
}

// sameNumber leaves room for the rounding of a ratio that a step rule holds fixed.
const sameNumber = 1e-12

func (r request) matches(other request) bool {
	return r.oracle == other.oracle && r.call == other.call && math.Abs(r.number-other.number) <= sameNumber*math.Abs(r.number)
}

// recall returns the last Start's answer to this request, or else a new one.
func recall[T any](s *SetUp, r request, compute func() T) T {
	if !s.open {
		return compute()
	}
	if s.next == len(s.answers) {
		s.answers = append(s.answers, answer{})
	}
	at := s.next
	s.next++
	value, known := s.answers[at].value.(T)
	if !known || !s.answers[at].matches(r) {
		value = compute()
		s.answers[at] = answer{r, value}
	}
	return value
}
