package wire

import (
	"fmt"
	"slices"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/operator"
)

// The names in Description.reads. The last is followed by an operator's.
const (
	readsRowWeights   = "row_weights"
	readsRidgeWeights = "ridge_weights"
	readsTerms        = "terms"
	readsOperator     = "operator_"
)

// newerParts are those of a problem that a plugin of the first release would pass over, and so solve another problem.
var newerParts = []struct {
	name, title string
	has         func(*problem.Problem) bool
}{
	{readsRowWeights, "weights on the rows of this loss", func(p *problem.Problem) bool { return p.Losses[0].Weights != nil }},
	{readsRidgeWeights, "a ridge that spares the intercept", func(p *problem.Problem) bool { return p.Losses[0].RidgeWeights != nil }},
	{readsTerms, "a sum of unlike terms, or a term with a target", func(p *problem.Problem) bool {
		return p.Own != nil && !p.Own.IsPlain() || p.Penalty != nil && p.Penalty.Merged() == nil
	}},
}

// Reads lists the newer parts, for the Description of a plugin that uses [Decode].
func Reads() []string {
	names := ReadsStored()
	for _, name := range operator.Names() {
		names = append(names, readsOperator+name)
	}
	return names
}

// ReadsStored is Reads for one that needs every matrix's entries.
func ReadsStored() (names []string) {
	for _, part := range newerParts {
		names = append(names, part.name)
	}
	return names
}

// RenewSDK ends each message about an SDK that is too old.
const RenewSDK = "run `pdbench new --upgrade` in the plugin's folder"

// checkReads refuses a problem with a part that a plugin does not read, and that cannot be written otherwise.
func checkReads(reads []string, p *problem.Problem) error {
	for _, part := range newerParts {
		if !slices.Contains(reads, part.name) && part.has(p) {
			return fmt.Errorf("its SDK is too old for %s; %s", part.title, RenewSDK)
		}
	}
	return nil
}
