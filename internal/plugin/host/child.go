package host

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/pdbench/pdbench/internal/plugin/wire"
)

var errNoHandshake = errors.New("the plugin closed its standard output without a handshake")

// child is go-plugin's runner. It reads the handshake itself, so that a bad one
// gets a clear message and go-plugin sees only a line that is known to be safe.
type child struct {
	cmd             *exec.Cmd
	dir             string
	owner, starting context.Context

	output    output
	handshake string
	exited    chan struct{}
	group     *group
	release   func() bool
	endOnce   sync.Once
}

func (c *child) Start(context.Context) error {
	lines := make(chan string, 1)
	if err := c.spawn(lines); err != nil {
		return fmt.Errorf("the plugin cannot be started: %w", err)
	}
	select {
	case c.handshake = <-lines:
		return checkHandshake(c.handshake)
	case <-c.starting.Done():
		return c.starting.Err()
	}
}

func (c *child) spawn(handshake chan<- string) error {
	stdout, err := c.output.pipe(handshake)
	if err != nil {
		return err
	}
	defer stdout.Close()
	stderr, err := c.output.pipe(nil)
	if err != nil {
		return err
	}
	defer stderr.Close()
	c.group, err = newGroup(c.dir)
	if err != nil {
		return err
	}
	c.cmd.Stdout, c.cmd.Stderr = stdout, stderr
	_, err = c.cmd.StdinPipe()
	if err != nil { // stays open, so that the plugin can tell when the host has gone
		return err
	}
	err = c.group.start(c.cmd)
	if err != nil {
		return err
	}
	c.exited = make(chan struct{})
	go func() {
		_ = c.cmd.Wait()
		close(c.exited)
	}()
	c.release = context.AfterFunc(c.owner, func() { _ = c.cmd.Process.Kill() })
	return nil
}

// end kills the plugin's whole group and waits for it.
func (c *child) end() {
	c.endOnce.Do(func() {
		if c.group != nil {
			c.group.kill()
		}
		if c.exited != nil {
			c.release()
			_ = c.cmd.Process.Kill()
			<-c.exited
		}
		_ = os.RemoveAll(c.dir)
	})
}

var handshakePattern = regexp.MustCompile(`^1\|(\d+)\|(unix|tcp)\|([^|]+)\|(\w+)(\|[^|]*)?(\|\w*)?$`)

func checkHandshake(line string) error {
	if line == "" {
		return errNoHandshake
	}
	m := handshakePattern.FindStringSubmatch(strings.TrimSpace(line))
	if m == nil {
		return fmt.Errorf("the plugin printed %.200q before its handshake; a plugin must print to standard error", strings.TrimSpace(line))
	}
	version, _ := strconv.Atoi(m[1])
	address, _, _ := net.SplitHostPort(m[3])
	switch {
	case version > wire.Version:
		return fmt.Errorf("the plugin speaks protocol version %d, and this pdbench version %d: upgrade pdbench", version, wire.Version)
	case version < wire.Version:
		return fmt.Errorf("the plugin speaks protocol version %d, and this pdbench version %d: upgrade the plugin", version, wire.Version)
	case m[4] != "grpc" || len(m[5]) > 1:
		return errors.New("the plugin's handshake must offer grpc, without a certificate")
	case m[2] == "tcp" && !net.ParseIP(address).IsLoopback():
		return fmt.Errorf("the plugin's address %.60q is not on the loopback interface", m[3])
	}
	return nil
}

func (c *child) Stdout() io.ReadCloser           { return io.NopCloser(strings.NewReader(c.handshake)) }
func (c *child) Stderr() io.ReadCloser           { return io.NopCloser(strings.NewReader("")) }
func (c *child) Name() string                    { return c.cmd.Path }
func (c *child) ID() string                      { return c.dir }
func (c *child) Diagnose(context.Context) string { return "" }
func (c *child) Wait(context.Context) error      { <-c.exited; return nil }
func (c *child) Kill(context.Context) error      { c.end(); return nil }

func (c *child) PluginToHost(network, address string) (string, string, error) {
	return network, address, nil
}

func (c *child) HostToPlugin(network, address string) (string, string, error) {
	return network, address, nil
}
