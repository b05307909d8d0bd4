//go:build unix

package machine

import (
	"errors"
	"syscall"
)

// HasEnded reports whether no process on this computer has the id.
func HasEnded(pid int) bool { return pid > 0 && errors.Is(syscall.Kill(pid, 0), syscall.ESRCH) }
