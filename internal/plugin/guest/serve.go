// Package guest is the plugin's side of the protocol.
package guest

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"sync"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/system/machine"
)

// Fault is the value of a panic whose text says all, so that Go's stack would only be in the way.
type Fault string

// Serve answers the host with the method until the host ends, and then exits.
func Serve(method algorithm.Method) { ServeRaw(New(method)) }

// IsWanted reports whether a host has started this process, and not a person.
func IsWanted() bool {
	return os.Getenv(wire.Handshake.MagicCookieKey) == wire.Handshake.MagicCookieValue
}

// ServeRaw is Serve for any implementation of the service.
func ServeRaw(server pb.AlgorithmServer) {
	if !IsWanted() {
		fmt.Fprintf(os.Stderr, "This is a pdbench plugin. Use it with\n  pdbench verify %[1]s\n  pdbench run --plugin %[1]s\n", os.Args[0])
		os.Exit(2)
	}
	go func() { // the host holds standard input open for as long as it lives
		_, _ = io.Copy(io.Discard, os.Stdin)
		os.Exit(0)
	}()
	// go-plugin forwards output over gRPC, which loses the last words of a dying process.
	stderr := os.Stderr
	direct := sync.OnceFunc(func() { os.Stdout, os.Stderr = stderr, stderr })
	guard := func(ctx context.Context, request any, _ *grpc.UnaryServerInfo, handle grpc.UnaryHandler) (reply any, err error) {
		direct()
		defer func() {
			switch p := recover().(type) {
			case nil:
			case Fault:
				err = errors.New(string(p))
			default:
				fmt.Fprintf(stderr, "panic: %v\n%s", p, debug.Stack())
				err = fmt.Errorf("panic: %v", p)
			}
		}()
		return handle(ctx, request)
	}
	machine.TuneCollector(50)
	kernel.Steady()
	plugin.Serve(&plugin.ServeConfig{
		HandshakeConfig: wire.Handshake,
		Plugins:         plugin.PluginSet{wire.Name: wire.Plugin{Service: server}},
		Logger:          hclog.NewNullLogger(),
		GRPCServer: func(options []grpc.ServerOption) *grpc.Server {
			return grpc.NewServer(append(options, grpc.MaxRecvMsgSize(wire.MaxMessage), grpc.UnaryInterceptor(guard),
				grpc.NumStreamWorkers(4))...)
		},
	})
	os.Exit(0)
}
