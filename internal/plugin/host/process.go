// Package host starts plugins, talks to them, and sees to it that they end.
package host

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"syscall"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"github.com/hashicorp/go-plugin/runner"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/system/pause"
	"github.com/pdbench/pdbench/internal/system/program"
	"github.com/pdbench/pdbench/internal/system/tempdir"
)

// DefaultStartup is how long a plugin may take to answer for the first time.
const DefaultStartup = 10 * time.Second

// startupKey names a longer or shorter time for every command, as Matlab needs.
const startupKey = "PDBENCH_STARTUP_TIMEOUT"

// grace is how long a plugin may take to end by itself.
const grace = 300 * time.Millisecond

// Command says how to start a plugin.
type Command struct {
	Path string
	// Shown, if set, stands for Path in lists of processes.
	Shown     string
	Args, Env []string
	// Threads and Startup have defaults if zero.
	Threads int
	Startup time.Duration
	// Reuse tells the plugin that the host would keep its process for further runs.
	Reuse bool
}

func (c Command) startup() (time.Duration, error) {
	text := os.Getenv(startupKey)
	if c.Startup != 0 || text == "" {
		return cmp.Or(c.Startup, DefaultStartup), nil
	}
	limit, err := time.ParseDuration(text)
	if err != nil || limit <= 0 {
		return 0, fmt.Errorf("%s is %.40q, which is not a time such as 90s", startupKey, text)
	}
	return limit, nil
}

// Process is a running plugin.
type Process struct {
	Client
	Description *pb.Description
	child       *child
	plugin      *plugin.Client
}

// Launch starts a plugin and asks it to describe itself. The plugin is killed when ctx ends.
func Launch(ctx context.Context, command Command) (*Process, error) {
	startup, err := command.startup()
	if err != nil {
		return nil, err
	}
	dir, err := tempdir.Make()
	if err != nil {
		return nil, err
	}
	starting, cancel := pause.WithTimeout(ctx, startup)
	defer cancel()
	c := &child{cmd: program.Command(command.Path, command.Args...), dir: dir, owner: ctx, starting: starting}
	c.cmd.Args[0] = cmp.Or(command.Shown, c.cmd.Args[0])
	c.cmd.Env = append(os.Environ(), command.Env...)
	c.cmd.Env = append(c.cmd.Env, "PDBENCH_REUSE="+map[bool]string{true: "1"}[command.Reuse])
	if command.Threads > 0 {
		for _, name := range []string{"GOMAXPROCS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"} {
			c.cmd.Env = append(c.cmd.Env, name+"="+strconv.Itoa(command.Threads))
		}
	}
	p := &Process{child: c, plugin: plugin.NewClient(&plugin.ClientConfig{
		HandshakeConfig:  wire.Handshake,
		Plugins:          plugin.PluginSet{wire.Name: wire.Plugin{}},
		AllowedProtocols: []plugin.Protocol{plugin.ProtocolGRPC},
		Logger:           hclog.NewNullLogger(),
		SkipHostEnv:      true,
		SyncStdout:       &c.output,
		SyncStderr:       &c.output,
		UnixSocketConfig: &plugin.UnixSocketConfig{TempDir: dir},
		GRPCDialOptions:  []grpc.DialOption{grpc.WithStaticStreamWindowSize(1 << 24), grpc.WithStaticConnWindowSize(1 << 24)},
		RunnerFunc: func(_ hclog.Logger, template *exec.Cmd, _ string) (runner.Runner, error) {
			c.cmd.Env = append(c.cmd.Env, template.Env...)
			return c, nil
		},
	})}
	if err := p.connect(starting); err != nil {
		if errors.Is(context.Cause(starting), context.DeadlineExceeded) {
			err = fmt.Errorf("the plugin did not start within %v (--startup-timeout, or %s)", startup, startupKey)
		}
		err = p.Explain(err)
		p.Close()
		return nil, err
	}
	return p, nil
}

func (p *Process) connect(ctx context.Context) error {
	connection, err := p.plugin.Client()
	if err != nil {
		return err
	}
	raw, err := connection.Dispense(wire.Name)
	if err != nil {
		return err
	}
	p.AlgorithmClient, _ = raw.(pb.AlgorithmClient)
	p.Description, err = p.Describe(ctx, &pb.DescribeRequest{})
	if err != nil {
		return err
	}
	return checkDescription(p.Description)
}

// Explain ends the plugin after a failed call, and adds how it ended and the tail of its output.
func (p *Process) Explain(err error) error {
	message := status.Convert(err).Message()
	if status.Code(err) == codes.Unavailable || errors.Is(err, errNoHandshake) {
		select {
		case <-p.child.exited:
			message = fmt.Sprintf("the plugin ended (%v)", p.child.cmd.ProcessState)
			if errors.Is(err, errNoHandshake) {
				message += " without a handshake; is it a pdbench plugin?"
			}
		case <-time.After(2 * grace):
		}
	}
	return errors.New(p.WithLastWords(message))
}

// WithLastWords ends the plugin, and adds the tail of its output to a message.
func (p *Process) WithLastWords(message string) string {
	p.child.end()
	if tail := p.child.output.tail(drainLimit); tail != "" {
		message += "\n" + tail
	}
	return message
}

// Renew prepares a process for another run, and reports whether it is still alive.
func (p *Process) Renew() bool {
	select {
	case <-p.child.exited:
		return false
	default:
		p.child.output.forget()
		return true
	}
}

// WasTerminated reports whether a signal that asks programs to end has ended the plugin.
func (p *Process) WasTerminated() bool {
	select {
	case <-p.child.exited:
		how, ok := p.child.cmd.ProcessState.Sys().(syscall.WaitStatus)
		return ok && how.Signaled() && (how.Signal() == syscall.SIGTERM || how.Signal() == syscall.SIGHUP)
	default:
		return false
	}
}

// Close ends the plugin and whatever it started, and removes its socket.
func (p *Process) Close() {
	watchdog := time.AfterFunc(grace, p.child.end) // go-plugin would wait for a frozen plugin for ever
	p.plugin.Kill()
	watchdog.Stop()
	p.child.end()
}
