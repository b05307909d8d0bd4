package work

import (
	"slices"

	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/wire"
)

// goKernels are what the Go framework gave as StartReply.kernels in the release that counted no work.
var goKernels = []string{"avx512", "avx2", "portable"}

// Derived reports whether a plugin sends only the first eight totals, so that Derive must fill in the rest.
func Derived(reply *pb.StartReply) bool { return reply.GetTotals() <= wire.ShortTally }

// Derive takes a plugin's solves to be with one factorisation. The Go framework names its solver whenever that is
// of KKᵀ, so there the solves are otherwise proxes of the loss.
func Derive(t *wire.Tally, reply *pb.StartReply) {
	switch solver := reply.GetSolver(); {
	case t[wire.Solves] == 0 || solver == "cg":
	case solver == "" && slices.Contains(goKernels, reply.GetKernels()):
		t[wire.ProxFactors] = 1
		t[wire.ProxSolves] = t[wire.Solves]
	default:
		t[wire.DualFactors] = 1
	}
}
