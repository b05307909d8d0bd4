package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/pdbench/pdbench/framework/serve"
	"github.com/pdbench/pdbench/internal/author/python"
	"github.com/pdbench/pdbench/internal/plugin/guest"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/run/builtin"
)

// serveArgument makes the binary serve one of its own algorithms as a plugin.
const serveArgument = "serve-plugin"

// serveBuiltin returns only if there is none of that name.
func serveBuiltin(name string) {
	if method, ok := builtin.Find(name); ok {
		method.Reusable = true // said here, so that a method that a user derives from one does not inherit the promise
		serve.Main(method)
	}
	for _, solver := range builtin.Solvers() {
		if solver.Name != name {
			continue
		}
		err := python.Serve(context.Background(), solver.Script, solver.Modules...)
		if errors.Is(err, python.ErrMissing) {
			guest.ServeRaw(absentSolver{Solver: solver, reason: fmt.Sprintf("%v; on Debian, install %s", err, solver.Packages)})
		}
		if err != nil {
			say("%s: %v", name, err)
			os.Exit(exitFailed)
		}
		os.Exit(0)
	}
}

func describeSolver(solver builtin.Solver) *pb.Description {
	d := guest.Describe(solver.Method)
	d.WholeSolver, d.Reads = true, wire.ReadsStored()
	return d
}

// absentSolver stands in for a solver that is not installed, so that its runs are unsupported and say why.
type absentSolver struct {
	pb.UnimplementedAlgorithmServer
	Solver builtin.Solver
	reason string
}

func (a absentSolver) Describe(context.Context, *pb.DescribeRequest) (*pb.Description, error) {
	return describeSolver(a.Solver), nil
}

func (a absentSolver) Solve(context.Context, *pb.SolveRequest) (*pb.SolveReply, error) {
	return &pb.SolveReply{Start: &pb.StartReply{Declined: a.reason}}, nil
}
