package bench

import (
	"fmt"
	"time"

	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/system/pause"
)

// suspensions are the host's pauses during one call. A plugin that was suspended with the host has one within the time of a single step.
type suspensions []time.Duration

// within takes out, and returns in seconds, the pauses that a step of this length can have held. A shorter step went on while the host stood still.
func (s *suspensions) within(seconds float64, run *results.Run) (lost float64) {
	var others suspensions
	for _, p := range *s {
		if (p - 2*pause.Beat).Seconds() <= seconds-lost {
			lost = min(lost+p.Seconds(), seconds)
		} else {
			others = append(others, p)
		}
	}
	*s = others
	if lost > 0 {
		addWarning(run, fmt.Sprintf("the time for which pdbench was suspended is left out of this run's, to within %v", 2*pause.Beat))
	}
	return lost
}

// awake returns the seconds that a plugin reports for a call since the mark, without the pauses in them.
func awake(seconds float64, since pause.Mark, run *results.Run) float64 {
	pauses := suspensions(since.Pauses())
	return seconds - pauses.within(seconds, run)
}
