package build

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/input/dataset"
)

// Input is one reading of a file.
type Input struct {
	// Key is where the suite names the file, and Name how.
	Key, Name string
	// Shape is like "442 × 10".
	Shape string
	*dataset.Reading
	// Data is nil for a program or a graph.
	Data *dataset.Data
}

// record keeps a reading, and makes its notes the problem's.
func (j *job) record(in Input) {
	if slices.ContainsFunc(j.inputs, func(other Input) bool { return other.Key == in.Key }) {
		return
	}
	j.inputs = append(j.inputs, in)
	for _, note := range in.Notes {
		j.note("%s: %s", in.Name, note)
	}
}

func (j *job) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(j.notes, note) {
		j.notes = append(j.notes, note)
	}
}

// Summaries returns one line for each file, such as "X.csv: 442 × 10, with a header and row names".
func Summaries(inputs []Input) (lines []string) {
	var done []string
	for _, in := range inputs {
		if slices.Contains(done, in.Name) {
			continue
		}
		done = append(done, in.Name)
		parts := []string{in.Shape + in.With()}
		for _, other := range inputs {
			if other.Name == in.Name && other.Shape != in.Shape && !slices.Contains(parts, other.Shape) {
				parts = append(parts, other.Shape)
			}
		}
		lines = append(lines, in.Name+": "+strings.Join(parts, "; "))
	}
	return lines
}
