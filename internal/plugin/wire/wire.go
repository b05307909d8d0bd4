// Package wire is what host and plugin agree on: the handshake, and problems as protocol messages.
package wire

import (
	"context"
	"strings"

	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"

	"github.com/pdbench/pdbench/internal/plugin/pb"
)

// Version is the protocol's version.
const Version = 1

// Name is the plugin's name within go-plugin.
const Name = "algorithm"

// MaxMessage lifts gRPC's limit of 4 MiB, which one iterate of a long signal passes.
const MaxMessage = 1<<31 - 1

// Handshake tells a plugin that pdbench started it.
var Handshake = plugin.HandshakeConfig{ProtocolVersion: Version, MagicCookieKey: "PDBENCH_PLUGIN", MagicCookieValue: "primal-dual"}

// ValidName reports whether an algorithm or a parameter may have this name.
func ValidName(name string) bool {
	return name != "" && len(name) <= 64 && name[0] >= 'a' && strings.Trim(name, "abcdefghijklmnopqrstuvwxyz0123456789_-") == ""
}

// The needs that a description may list.
const (
	NeedConvexity = "convexity"
	NeedBlocks    = "blocks"
	NeedMixing    = "mixing"
	NeedQuadratic = "quadratic"
	NeedLossProx  = "loss_prox"
)

// Needs lists them.
var Needs = []string{NeedConvexity, NeedBlocks, NeedMixing, NeedQuadratic, NeedLossProx}

// Plugin adapts the service to go-plugin. Service is nil on the host's side.
type Plugin struct {
	plugin.NetRPCUnsupportedPlugin
	Service pb.AlgorithmServer
}

// GRPCServer implements plugin.GRPCPlugin.
func (p Plugin) GRPCServer(_ *plugin.GRPCBroker, s *grpc.Server) error {
	pb.RegisterAlgorithmServer(s, p.Service)
	return nil
}

// GRPCClient implements plugin.GRPCPlugin.
func (Plugin) GRPCClient(_ context.Context, _ *plugin.GRPCBroker, c *grpc.ClientConn) (any, error) {
	return pb.NewAlgorithmClient(c), nil
}
