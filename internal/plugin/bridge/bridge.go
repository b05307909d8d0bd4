// Package bridge serves a method that is written in a language without gRPC. The iteration runs in an
// interpreter, and asks for each oracle through a pipe, so that the oracles and their counts are Go's.
// docs/bridge.md has the conversation.
package bridge

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"time"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/plugin/guest"
)

// Bridge is a running interpreter. Its calls must not overlap.
type Bridge struct {
	// source names the author's file in messages.
	source  string
	link    link
	objects objects
	cmd     *exec.Cmd
	exited  chan struct{}
}

// Open starts the interpreter, and waits until it has opened its pipes, which are made in dir.
func Open(cmd *exec.Cmd, dir, source string) (*Bridge, error) {
	toIt, errTo := newPipe(dir, "in")
	fromIt, errFrom := newPipe(dir, "out")
	if err := errors.Join(errTo, errFrom); err != nil {
		return nil, err
	}
	cmd.Env = append(cmd.Environ(), "PDBENCH_BRIDGE_IN="+toIt.path, "PDBENCH_BRIDGE_OUT="+fromIt.path)
	cmd.Stdout, cmd.Stderr = os.Stderr, os.Stderr // standard output is for the handshake
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	b := &Bridge{source: source, cmd: cmd, exited: make(chan struct{})}
	go func() {
		_ = cmd.Wait()
		close(b.exited)
	}()
	opened := make(chan error, 2) // in either order
	go func() {
		file, err := toIt.accept(os.O_WRONLY)
		b.link.out = file
		opened <- err
	}()
	go func() {
		file, err := fromIt.accept(os.O_RDONLY)
		b.link.in = bufio.NewReaderSize(file, 1<<16)
		opened <- err
	}()
	for range 2 {
		select {
		case err := <-opened:
			if err != nil {
				return nil, err
			}
		case <-b.exited:
			return nil, b.ended()
		}
	}
	return b, nil
}

func (b *Bridge) ended() error {
	return fmt.Errorf("the interpreter of %s has ended (%v)", b.source, b.cmd.ProcessState)
}

// explain says why the pipes have failed.
func (b *Bridge) explain(err error) error {
	if !errors.Is(err, errGarbled) {
		select {
		case <-b.exited:
			return b.ended()
		case <-time.After(2 * time.Second):
		}
	}
	return fmt.Errorf("the interpreter of %s: %w", b.source, err)
}

// declined is an answer that makes a run unsupported, if it is the answer to start.
type declined string

func (d declined) Error() string { return string(d) }

// try makes a call, and serves the oracles that are asked for until its answer comes.
func (b *Bridge) try(word string, parts ...[]float64) ([][]float64, error) {
	next := message{word, parts}
	for {
		if err := b.link.send(next); err != nil {
			return nil, b.explain(err)
		}
		m, err := b.link.receive()
		switch {
		case err != nil:
			return nil, b.explain(err)
		case m.word == wordOK:
			return m.parts, nil
		case m.word == wordDecline && len(m.parts) == 1:
			return nil, declined(toText(m.parts[0]))
		case m.word == wordError && len(m.parts) == 1:
			return nil, errors.New(toText(m.parts[0]))
		}
		next = b.objects.answer(m)
	}
}

// call is try, for where a failure ends the run. The answer must have so many parts.
func (b *Bridge) call(word string, want int, parts ...[]float64) [][]float64 {
	answer, err := b.try(word, parts...)
	if err != nil {
		panic(guest.Fault(err.Error()))
	}
	b.checkParts(word, answer, want)
	return answer
}

func (b *Bridge) fail(format string, args ...any) {
	panic(guest.Fault(b.source + ": " + fmt.Sprintf(format, args...)))
}

func (b *Bridge) checkParts(word string, answer [][]float64, want int) {
	if len(answer) != want {
		b.fail("%s answered with %d vectors, not %d", word, len(answer), want)
	}
}

// take copies a part of an answer.
func (b *Bridge) take(word, name string, dst, part []float64) {
	if len(part) != len(dst) {
		b.fail("%s left %s with %d entries, not %d", word, name, len(part), len(dst))
	}
	copy(dst, part)
}

// number makes a call whose answer is one number.
func (b *Bridge) number(word string, parts ...[]float64) float64 {
	var value [1]float64
	b.take(word, "its result", value[:], b.call(word, 1, parts...)[0])
	return value[0]
}

// point makes a call whose answer is a state.
func (b *Bridge) point(word string, dst algorithm.State, parts ...[]float64) {
	answer := b.call(word, 2, parts...)
	b.take(word, "x", dst.X, answer[0])
	b.take(word, "dual", dst.Lambda, answer[1])
}
