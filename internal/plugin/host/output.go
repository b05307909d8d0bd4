package host

import (
	"bufio"
	"io"
	"os"
	"strings"
	"sync"
	"time"
)

const (
	tailSize = 4096
	// drainLimit is reached only if a process that left the plugin's group keeps a pipe open.
	drainLimit = 2 * time.Second
)

// output keeps the end of what a plugin prints.
type output struct {
	readers sync.WaitGroup
	mu      sync.Mutex
	last    []byte
}

// pipe returns a file for the plugin to print to, which the caller closes. The first line goes to first instead, if that is not nil.
func (o *output) pipe(first chan<- string) (*os.File, error) {
	r, w, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	o.readers.Go(func() {
		defer r.Close()
		reader := bufio.NewReader(r)
		if first != nil {
			line, _ := reader.ReadSlice('\n')
			first <- string(line)
		}
		_, _ = io.Copy(o, reader)
	})
	return w, nil
}

func (o *output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.last = append(o.last, p[max(len(p)-tailSize, 0):]...)
	o.last = o.last[max(len(o.last)-tailSize, 0):]
	return len(p), nil
}

// tail waits for the pipes to close, since a plugin's reply or exit can overtake what it printed before.
func (o *output) tail(limit time.Duration) string {
	drained := make(chan struct{})
	go func() {
		o.readers.Wait()
		close(drained)
	}()
	select {
	case <-drained:
	case <-time.After(limit):
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	return strings.TrimSpace(strings.ToValidUTF8(string(o.last), "?"))
}

func (o *output) forget() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.last = nil
}
