package main

import (
	"bufio"
	_ "embed"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
)

var (
	//go:embed peer_kernels.py
	peerKernels string
	//go:embed peer_run.py
	peerRun string
)

// pythonCommand lets OpenBLAS choose its best kernel, and gives it our number of threads.
func pythonCommand(script string, args ...string) *exec.Cmd {
	cmd := exec.Command(*python, append([]string{"-c", script}, args...)...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool {
		return strings.HasPrefix(v, "OPENBLAS_CORETYPE=") || strings.HasPrefix(v, "OPENBLAS_L2_SIZE=")
	})
	cmd.Env = append(cmd.Env, "OPENBLAS_NUM_THREADS="+strconv.Itoa(kernel.Threads()))
	cmd.Stderr = os.Stderr
	return cmd
}

// peer is a Python process that times one kernel whenever it is asked.
type peer struct {
	cmd     *exec.Cmd
	asking  io.WriteCloser
	answers *bufio.Reader
}

func startPeer(args ...string) (p *peer, err error) {
	p = &peer{cmd: pythonCommand(peerKernels, args...)}
	p.asking, err = p.cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	out, err := p.cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	p.answers = bufio.NewReader(out)
	if err := p.cmd.Start(); err != nil {
		return nil, err
	}
	_, err = p.time() // waits for its set-up, and warms it up
	return p, err
}

func (p *peer) time() (seconds float64, err error) {
	_, err = fmt.Fprintln(p.asking)
	if err == nil {
		_, err = fmt.Fscanln(p.answers, &seconds)
	}
	return seconds, err
}

func (p *peer) close() {
	_ = p.asking.Close()
	_ = p.cmd.Wait()
}
