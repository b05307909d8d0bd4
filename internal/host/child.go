package host

import (
	"bufio"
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

	"github.com/pdbench/pdbench/internal/wire"
)

var errNoHandshake = errors.New("the plugin closed its standard output without a handshake")

// child is go-plugin's runner. It reads the handshake itself, so that a bad one
// gets a clear message and go-plugin sees only a line that is known to be safe.
type child struct {
	cmd             *exec.Cmd
	dir             string
	owner, starting context.Context

	tail      tail
	handshake string
	exited    chan struct{}
	group     *group
	release   func() bool
	endOnce   sync.Once
}

func (c *child) Start(context.Context) error {
	stdout, toHost, err := os.Pipe()
	if err != nil {
		return err
	}
	lines := make(chan string, 1)
	go func() {
		defer stdout.Close()
		reader := bufio.NewReader(stdout)
		line, _ := reader.ReadSlice('\n')
		lines <- string(line)
		_, _ = io.Copy(&c.tail, reader)
	}()
	err = c.spawn(toHost)
	_ = toHost.Close()
	if err != nil {
		return fmt.Errorf("the plugin cannot be started: %w", err)
	}
	select {
	case c.handshake = <-lines:
		return checkHandshake(c.handshake)
	case <-c.starting.Done():
		return c.starting.Err()
	}
}

func (c *child) spawn(stdout *os.File) (err error) {
	if c.group, err = newGroup(c.dir); err != nil {
		return err
	}
	c.group.add(c.cmd)
	c.cmd.Stdout, c.cmd.Stderr, c.cmd.WaitDelay = stdout, &c.tail, grace
	if _, err = c.cmd.StdinPipe(); err != nil { // stays open, so that the plugin can tell when the host has gone
		return err
	}
	if err = c.cmd.Start(); err != nil {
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

// tail keeps the end of what is written to it.
type tail struct {
	mu   sync.Mutex
	last []byte
}

const tailSize = 4096

func (t *tail) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.last = append(t.last, p[max(len(p)-tailSize, 0):]...)
	t.last = t.last[max(len(t.last)-tailSize, 0):]
	return len(p), nil
}

func (t *tail) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return strings.TrimSpace(strings.ToValidUTF8(string(t.last), "?"))
}
