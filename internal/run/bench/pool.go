package bench

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/run/registry"
)

const (
	// mostIdle bounds the memory of processes that wait for their next run.
	mostIdle = 24
	// A process is kept only after a run so short that starting another would matter, on a problem that takes little memory.
	briefRun     = time.Second
	smallProblem = 20_000 // the lengths of x and Λ
)

// pool keeps the processes of those plugins that say that one run leaves nothing behind for the next.
type pool struct {
	mu   sync.Mutex
	idle []idleProcess // the oldest first
}

type idleProcess struct {
	*host.Process
	plugin *registry.Plugin
}

func (p *pool) has(plugin *registry.Plugin) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.ContainsFunc(p.idle, func(i idleProcess) bool { return i.plugin == plugin })
}

// take returns nil if no process of the plugin is waiting.
func (p *pool) take(plugin *registry.Plugin) *host.Process {
	p.mu.Lock()
	defer p.mu.Unlock()
	i := slices.IndexFunc(p.idle, func(i idleProcess) bool { return i.plugin == plugin })
	if i < 0 {
		return nil
	}
	process := p.idle[i].Process
	p.idle = slices.Delete(p.idle, i, i+1)
	if !process.Renew() {
		process.Close()
		return nil
	}
	return process
}

func (p *pool) put(plugin *registry.Plugin, process *host.Process) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.idle = append(p.idle, idleProcess{process, plugin})
	if len(p.idle) > mostIdle {
		p.idle[0].Close()
		p.idle = slices.Delete(p.idle, 0, 1)
	}
}

func (p *pool) close() {
	var closing sync.WaitGroup
	for _, idle := range p.idle {
		closing.Go(idle.Close)
	}
	closing.Wait()
	p.idle = nil
}

func (r *Runner) startProcess(ctx context.Context, plugin *registry.Plugin) (*host.Process, error) {
	command := plugin.Command
	command.Threads, command.Reuse = r.threads(), true
	return host.Launch(ctx, command)
}
