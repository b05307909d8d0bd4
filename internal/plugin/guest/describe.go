package guest

import (
	"cmp"
	"context"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/shell"
	"github.com/pdbench/pdbench/internal/plugin/wire"
)

// Describe returns the method's description.
func Describe(m algorithm.Method) *pb.Description {
	d := &pb.Description{Name: m.Name, Title: cmp.Or(m.Title, m.Name), Summary: m.Summary, Citation: m.Citation,
		StepRule: m.StepRule, Condition: m.Condition, Network: m.Network, Proved: m.Proved, FullGradientOnly: m.FullGradientOnly,
		Factors: m.Factors, HasPaperSteps: m.PaperSteps != nil, HasRegion: m.Region != nil, WholeSolver: m.Solve != nil,
		Reusable: m.Reusable, TakesShell: true, Reads: wire.Reads(), ShellVersion: shell.Version, DiagonalSteps: m.DiagonalSteps}
	d.SameAs, d.SameAsForm = m.SameAs.Name, string(m.SameAs.Form)
	if m.Rate.Power > 0 {
		d.Rate = &pb.Rate{Power: m.Rate.Power, Averaged: m.Rate.Averaged, OfDistance: m.Rate.OfDistance}
	}
	for _, r := range m.Ranges {
		d.Ranges = append(d.Ranges, &pb.Range{Name: r.Name, Low: r.Low, High: r.High, Whole: r.Whole, Rule: string(r.Rule)})
	}
	for _, need := range m.Needs {
		d.Needs = append(d.Needs, string(need))
	}
	for _, p := range m.Params {
		d.Params = append(d.Params, &pb.Param{Name: p.Name, Doc: p.Doc, DefaultRule: p.Default})
	}
	for _, f := range m.Forms {
		d.Forms = append(d.Forms, string(f))
	}
	if d.Forms == nil {
		d.Forms = []string{string(algorithm.Lifted)}
	}
	for _, a := range m.Aliases {
		d.Aliases = append(d.Aliases, &pb.Alias{Name: a.Name, Title: a.Title, Citation: a.Citation, Note: a.Note, Form: string(a.Form)})
	}
	return d
}

// Describe implements the protocol.
func (s *Server) Describe(context.Context, *pb.DescribeRequest) (*pb.Description, error) {
	return Describe(s.method), nil
}
