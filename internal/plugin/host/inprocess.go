package host

import (
	"context"

	"google.golang.org/grpc"

	"github.com/pdbench/pdbench/internal/plugin/pb"
)

// InProcess calls a server directly, for tests and as the baseline of the boundary's cost.
func InProcess(server pb.AlgorithmServer) Client { return Client{AlgorithmClient: direct{server}} }

type direct struct{ server pb.AlgorithmServer }

func (d direct) Describe(ctx context.Context, r *pb.DescribeRequest, _ ...grpc.CallOption) (*pb.Description, error) {
	return d.server.Describe(ctx, r)
}

func (d direct) Start(ctx context.Context, r *pb.StartRequest, _ ...grpc.CallOption) (*pb.StartReply, error) {
	return d.server.Start(ctx, r)
}

func (d direct) Step(ctx context.Context, r *pb.StepRequest, _ ...grpc.CallOption) (*pb.StepReply, error) {
	return d.server.Step(ctx, r)
}

func (d direct) Measure(ctx context.Context, r *pb.MeasureRequest, _ ...grpc.CallOption) (*pb.MeasureReply, error) {
	return d.server.Measure(ctx, r)
}

func (d direct) Solve(ctx context.Context, r *pb.SolveRequest, _ ...grpc.CallOption) (*pb.SolveReply, error) {
	return d.server.Solve(ctx, r)
}

func (d direct) Apply(ctx context.Context, r *pb.ApplyRequest, _ ...grpc.CallOption) (*pb.ApplyReply, error) {
	return d.server.Apply(ctx, r)
}
