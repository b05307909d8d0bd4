package wire

import (
	"fmt"
	"slices"

	"github.com/pdbench/pdbench/internal/model/problem"
)

// newerParts are those of a problem that a plugin of the first release would pass over, and so solve another problem.
var newerParts = []struct {
	name, title string
	has         func(*problem.Problem) bool
}{
	{"row_weights", "weights on the rows of this loss", func(p *problem.Problem) bool { return p.Losses[0].Weights != nil }},
	{"ridge_weights", "a ridge that spares the intercept", func(p *problem.Problem) bool { return p.Losses[0].RidgeWeights != nil }},
}

// Reads lists the newer parts, for the Description of a plugin that uses [Decode].
func Reads() (names []string) {
	for _, part := range newerParts {
		names = append(names, part.name)
	}
	return names
}

// CheckReads refuses a problem with a part that a plugin does not read.
func CheckReads(reads []string, p *problem.Problem) error {
	for _, part := range newerParts {
		if part.has(p) && !slices.Contains(reads, part.name) {
			return fmt.Errorf("its SDK is too old for %s; copy in the SDK of a new `pdbench new`", part.title)
		}
	}
	return nil
}
