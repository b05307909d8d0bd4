//go:build unix

package bridge

import (
	"errors"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// pipe is a named pipe, which any language can open as a file.
type pipe struct{ path string }

func newPipe(dir, name string) (pipe, error) {
	path := filepath.Join(dir, name)
	return pipe{path}, unix.Mkfifo(path, 0o600)
}

// accept waits for the other end. The file blocks: Go's poller would add to each round trip, and on macOS misses a pipe's end.
func (p pipe) accept(mode int) (*os.File, error) {
	for {
		fd, err := unix.Open(p.path, mode|unix.O_CLOEXEC, 0)
		if !errors.Is(err, unix.EINTR) {
			return os.NewFile(uintptr(fd), p.path), err
		}
	}
}
