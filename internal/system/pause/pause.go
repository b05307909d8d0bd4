// Package pause notices when this process has been suspended, and keeps deadlines by the time that it has been awake.
package pause

import (
	"context"
	"slices"
	"sync"
	"time"
)

const (
	// Beat is how often the clock is read, and so how exact the length of a pause is.
	Beat = 25 * time.Millisecond
	// shortest is the gap between two readings that counts as a pause. A busy machine causes shorter ones.
	shortest = 250 * time.Millisecond
)

var clock struct {
	sync.Mutex
	began, last time.Time
	pauses      []time.Duration
	paused      time.Duration
}

func beat() {
	for range time.Tick(Beat) {
		Awake()
	}
}

// Awake returns the time since its first call, without pauses. Whoever reads the clock first after a pause finds it.
func Awake() time.Duration {
	clock.Lock()
	defer clock.Unlock()
	now := time.Now()
	if clock.began.IsZero() {
		clock.began, clock.last = now, now
		go beat()
	}
	if gap := now.Sub(clock.last); gap > shortest {
		clock.pauses = append(clock.pauses, gap-Beat)
		clock.paused += gap - Beat
	}
	clock.last = now
	return now.Sub(clock.began) - clock.paused
}

// Mark is a moment, from which pauses are counted.
type Mark int

// Now returns the present mark.
func Now() Mark {
	Awake()
	clock.Lock()
	defer clock.Unlock()
	return Mark(len(clock.pauses))
}

// Pauses returns the length of each pause since the mark.
func (m Mark) Pauses() []time.Duration {
	Awake()
	clock.Lock()
	defer clock.Unlock()
	return slices.Clone(clock.pauses[m:])
}

// Timer is a time.Timer that stands still in a pause.
type Timer struct {
	mu      sync.Mutex
	timer   *time.Timer
	due     time.Duration
	stopped bool
}

// AfterFunc calls f once the process has been awake for d.
func AfterFunc(d time.Duration, f func()) *Timer {
	t := &Timer{}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.due = dueAfter(d)
	t.timer = time.AfterFunc(d, func() {
		if t.isDue() {
			f()
		}
	})
	return t
}

func dueAfter(d time.Duration) time.Duration { return max(Awake()+d, d) } // the sum may overflow

// isDue waits on if a pause has taken some of the time.
func (t *Timer) isDue() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	left := t.due - Awake()
	if left > 0 && !t.stopped {
		t.timer.Reset(left)
	}
	return left <= 0 && !t.stopped
}

// Reset starts the timer again.
func (t *Timer) Reset(d time.Duration) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.due = dueAfter(d)
	t.timer.Reset(d)
}

// Stop ends the timer for good.
func (t *Timer) Stop() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.stopped = true
	t.timer.Stop()
}

// WithTimeout is context.WithTimeout by the time awake. The context's cause is then context.DeadlineExceeded.
func WithTimeout(ctx context.Context, d time.Duration) (context.Context, context.CancelFunc) {
	limited, cancel := context.WithCancelCause(ctx)
	timer := AfterFunc(d, func() { cancel(context.DeadlineExceeded) })
	return limited, func() {
		timer.Stop()
		cancel(nil)
	}
}
