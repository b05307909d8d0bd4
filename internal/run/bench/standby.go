package bench

import (
	"context"

	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/run/plan"
)

// standby is a plugin's process that starts while its problem is still being built and certified.
// Nothing is timed then, and the first run on the problem need not wait for it.
type standby struct {
	ready   chan struct{}
	process *host.Process
	err     error
}

// newStandby returns nil where the task has no process to start.
func (r *Runner) newStandby(ctx context.Context, task plan.Task) *standby {
	if r.Local != nil || task.Err != nil || r.pool.has(task.Plugin) || r.edited(task) != "" {
		return nil
	}
	s := &standby{ready: make(chan struct{})}
	go func() {
		defer close(s.ready)
		s.process, s.err = r.startProcess(ctx, task.Plugin)
	}()
	return s
}

// take hands the process over.
func (s *standby) take() (*host.Process, error) {
	<-s.ready
	process := s.process
	s.process = nil
	return process, s.err
}

// dismiss ends the process if no run has taken it. s may be nil.
func (s *standby) dismiss() {
	if s == nil {
		return
	}
	if process, _ := s.take(); process != nil {
		process.Close()
	}
}
