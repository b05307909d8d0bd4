package wire

import (
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/shell"
)

// ShellMessage encodes the shell's options.
func ShellMessage(o shell.Options) *pb.Shell {
	return &pb.Shell{Accelerate: o.Accelerate, Reweight: o.Reweight, Weight: o.Weight, Afresh: o.Afresh, StepWork: o.StepWork, FactorWork: o.FactorWork}
}

// ShellOptions decodes them. Those of nil are not active.
func ShellOptions(m *pb.Shell) shell.Options {
	return shell.Options{Accelerate: m.GetAccelerate(), Reweight: m.GetReweight(), Weight: m.GetWeight(), Afresh: m.GetAfresh(), StepWork: m.GetStepWork(), FactorWork: m.GetFactorWork()}
}
