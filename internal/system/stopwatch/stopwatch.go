// Package stopwatch times spans as short as one step.
package stopwatch

import "time"

// Watch has run since its start.
type Watch struct{ began time.Duration }

// Start returns a running watch.
func Start() Watch { return Watch{now()} }

// Elapsed is the time since the start.
func (w Watch) Elapsed() time.Duration { return now() - w.began }
